//! The barrel as a row of nodes: one end, the turns and rings in their order, and the other end.
//!
//! That order differs from lane to lane, so a node is a turn in some lanes and a ring in others.
//! With two ropes only the first half is modelled, and the far end is the plane of symmetry.

use super::Drum;
use crate::shell::Scales;
use crate::shell::cut::{Cut, Station};
use crate::shell::wave::Wave;
use crate::simd::{Lanes, Mask};

/// The shell on one side of a node. It also names the direction in which that side lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    #[inline(always)]
    pub fn other(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }

    /// The index of the node that is `rank` nodes in from this side's end.
    #[inline(always)]
    pub fn node(self, rank: usize, count: usize) -> usize {
        if self == Self::Left { rank } else { count - 1 - rank }
    }
}

#[derive(Clone, Copy)]
pub struct Node<L> {
    pub position: L,
    /// The turn's number from the left, or −1 for a ring or an end.
    pub turn: L,
    /// The node presses inward with `load − spring·w`.
    pub spring: L,
    pub load: L,
}

impl<L: Lanes> Node<L> {
    #[inline(always)]
    pub fn is_turn(&self) -> L::Mask {
        self.turn.ge(L::zero())
    }
}

pub struct Barrel<L> {
    pub scales: Scales<L>,
    pub nodes: Vec<Node<L>>,
    /// Entry j is the step from node j − 1 to node j; the first and last are steps of no length.
    pub steps: Vec<Wave<L>>,
    /// Each node with the shell to its left, and with the shell to its right.
    pub stations: [Vec<Station<L>>; 2],
    /// Deflection and moment at each node under a unit moment on both ends, once `Record` asks.
    pub end_moment_field: Vec<Wave<L>>,
    pub disc_radial: L,
    disc_rotational: L,
    pub two_ropes: bool,
}

impl<L: Lanes> Barrel<L> {
    /// Only the storage: `lay_out` fills it.
    #[inline(always)]
    pub fn new(drum: &Drum, row: usize) -> Self {
        let (count, zero) = (drum.turns + drum.ring_positions.width() + 2, L::zero());
        let stations = vec![Cut::endless().loaded(zero); count];
        Self {
            scales: Self::scales(drum, row),
            nodes: vec![Node { position: zero, turn: L::splat(-1.0), spring: zero, load: zero }; count],
            steps: vec![Wave { w: L::one(), m: zero }; count + 1],
            stations: [stations.clone(), stations],
            end_moment_field: vec![Wave::zero(); if drum.flanges { count } else { 0 }],
            disc_radial: zero,
            disc_rotational: zero,
            two_ropes: drum.two_ropes,
        }
    }

    #[inline(always)]
    fn scales(drum: &Drum, row: usize) -> Scales<L> {
        Scales::new(drum.radius.load(row), drum.wall.load(row), drum.modulus.load(row), drum.poisson.load(row))
    }

    /// The bare barrels of the rows from `row` on.
    #[inline(always)]
    pub fn lay_out(&mut self, drum: &Drum, row: usize) {
        let scales = Self::scales(drum, row);
        self.scales = scales;
        self.disc_radial = scales.radial(drum.disc_radial.load(row));
        self.disc_rotational = scales.rotational(drum.disc_rotational.load(row));
        let (start, pitch) = (drum.start.load::<L>(row), drum.pitch.load::<L>(row));
        let (far, pitch_step) = (L::splat(f64::INFINITY), Wave::step(scales.beta * pitch));

        // Merge the turns with the rings. Rings are few, so lanes fetch their next one singly.
        let (mut turn, mut ring, mut ring_position, mut ring_spring) = (L::zero(), L::splat(-1.0), far, far);
        let (mut was_turn, last) = (L::one().lt(L::zero()), self.nodes.len() - 1);
        for index in 1..last {
            if !was_turn.all() {
                ring = ring + L::one().keep(!was_turn);
                for lane in 0..L::WIDTH {
                    let entry = |table: &[f64]| table.get(ring.lane(lane) as usize).copied().unwrap_or(f64::INFINITY);
                    *ring_position.lane_mut(lane) = entry(drum.ring_positions.row(row + lane));
                    *ring_spring.lane_mut(lane) = entry(drum.ring_springs.row(row + lane));
                }
            }
            let turn_position = turn.mul_add(pitch, start);
            let is_turn = turn.lt(L::splat(drum.turns as f64)) & turn_position.le(ring_position);
            let position = L::select(is_turn, turn_position, ring_position);
            self.steps[index] = match (is_turn & was_turn).all() {
                true => pitch_step,
                false => Wave::select(is_turn & was_turn, pitch_step, self.step_to(position, index)),
            };
            self.nodes[index] = Node {
                position,
                turn: L::select(is_turn, turn, L::splat(-1.0)),
                spring: scales.radial(ring_spring).keep(!is_turn),
                load: L::zero(),
            };
            (turn, was_turn) = (turn + L::one().keep(is_turn), is_turn);
        }
        self.nodes[last].position = drum.length.load::<L>(row) * if drum.two_ropes { 0.5 } else { 1.0 };
        self.steps[last] = self.step_to(self.nodes[last].position, last);
    }

    #[inline(always)]
    fn step_to(&self, position: L, index: usize) -> Wave<L> {
        Wave::step(((position - self.nodes[index - 1].position) * self.scales.beta).max(L::zero()))
    }

    /// The step from node `index` to its neighbour on `side`.
    #[inline(always)]
    pub fn step(&self, index: usize, side: Side) -> Wave<L> {
        self.steps[index + side as usize]
    }

    #[inline(always)]
    pub fn has_disc(&self, side: Side) -> bool {
        side == Side::Left || !self.two_ropes
    }

    #[inline(always)]
    pub fn end(&self, side: Side, moment: L) -> Cut<L> {
        match self.has_disc(side) {
            true => Cut::disc(self.disc_radial, self.disc_rotational, moment),
            false => Cut::symmetry_plane(),
        }
    }

    /// Condenses the shell on `side` of every node, with `moment` on that end.
    #[inline(always)]
    pub fn condense(&mut self, side: Side, moment: L) {
        let (mut cut, count) = (self.end(side, moment), self.nodes.len());
        let (nodes, steps) = (&self.nodes[..], &self.steps[side as usize..][..count]);
        let stations = &mut self.stations[side as usize][..count];
        for rank in 0..count {
            let index = side.node(rank, count);
            let (Node { spring, load, .. }, beyond) = (nodes[index], cut.carried(steps[index]));
            // Most nodes of a bare barrel hold nothing, and the next one need not wait for their arithmetic.
            (stations[index], cut) = match (spring + load.abs()).gt(L::zero()).any() {
                true => (beyond.station(spring, load), beyond.station(spring, load).cut()),
                false => (beyond.loaded(load), beyond),
            };
        }
    }

    /// Once `side` is condensed, visits every node, from the other end on, with its station, the wave that it
    /// sends into that side, and its net force.
    #[inline(always)]
    pub fn spread(&self, side: Side, moment: L, mut visit: impl FnMut(usize, &Station<L>, Wave<L>, L)) {
        let count = self.nodes.len();
        let (stations, steps) = (&self.stations[side as usize][..count], &self.steps[side as usize..][..count]);
        let (_, mut arriving) = stations[side.node(count - 1, count)].cut().meet(&self.end(side.other(), moment));
        for rank in (0..count).rev() {
            let index = side.node(rank, count);
            let (station, step) = (stations[index], steps[index]);
            let force = station.force(arriving);
            let sent = arriving.pushed(force);
            visit(index, &station, sent, force);
            arriving = sent * step;
        }
    }

    /// Deflection and moment at every node, with `moment` on both ends.
    #[inline(always)]
    pub fn solve(&mut self, moment: L, field: &mut [Wave<L>]) {
        self.condense(Side::Left, moment);
        self.spread(
            Side::Left,
            moment,
            #[inline(always)]
            |index, station, sent, _| field[index] = station.beyond.state(sent),
        );
    }
}
