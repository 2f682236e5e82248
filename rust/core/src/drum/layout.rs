//! Laying out a bare barrel: the turns' places, the rings, and the gauges at which stress is read.

use super::Drum;
use super::barrel::{Barrel, Detail, End, Node, Plan};
use super::complex::Complex;
use super::cut::Cut;
use super::joint::Joint;
use super::ring::{self, Hold, Ring};
use super::rows::Rows;
use super::span::{Above, ROUNDING, Span};
use super::wall::Wall;
use crate::simd::{Lanes, Mask};

// What stands at a `Mark`.
const FORCE: f64 = 0.0;
const RING_FACE: f64 = 1.0;
const END: f64 = 2.0;
const MIDDLE: f64 = 3.0;
const STATION: f64 = 4.0;
const STATION_ON_FACE: f64 = 5.0;

/// A node that is no turn, as plain numbers, so that each lane can sort and fetch its own.
type Mark<L> = [L; 6];
const POSITION: usize = 0;
const KIND: usize = 1;
/// Of the ring that pulls, or of the station.
const NUMBER: usize = 2;
const SPRING: usize = 3;
const FACTOR: usize = 4;

#[inline(always)]
fn gauge<L: Lanes>(position: L, kind: L, number: f64) -> Mark<L> {
    [position, kind, L::splat(number), L::zero(), L::zero(), L::zero()]
}

#[inline(always)]
fn is<L: Lanes>(kind: L, wanted: f64) -> L::Mask {
    (kind - wanted).abs().lt(L::splat(0.5))
}

pub struct Layout<L> {
    marks: Vec<Mark<L>>,
    rings: Vec<Ring<L>>,
}

impl<L: Lanes> Layout<L> {
    pub fn new() -> Self {
        Self { marks: Vec::new(), rings: Vec::new() }
    }

    /// Makes `barrel` the bare barrels of these rows.
    #[inline(never)]
    pub fn lay_out(&mut self, barrel: &mut Barrel<L>, drum: &Drum, rows: &Rows, joint: &Joint<L>) {
        L::scope(
            #[inline(always)]
            || {
                let (length, span) = (rows.load::<L>(&drum.length), Span::new(drum, rows, joint.sizes.disc));
                let Plan { wall, end, centre, over_disc, .. } = &mut barrel.plan;
                *wall = Wall::new(joint.sizes.tube, rows.load(&drum.hoop_gain), joint.sizes.poisson, span.pitch);
                *end = End::new(wall, joint);
                (*centre, *over_disc) =
                    ((wall.inside(wall.width, L::zero()), wall.width.recip()), L::one().lt(L::zero()));
                ring::lay_out(&mut self.rings, drum, rows, wall, &span);
                self.mark_rings(drum, &span);
                self.mark_stations(drum, rows, &span);
                self.merge(barrel, rows.turns, length, &span);
                find_turns_above(barrel, rows.turns, &span);
                if !drum.bounds_only {
                    self.fade_turns_over_rings(barrel, length);
                }
                for stations in &mut barrel.stations {
                    stations.resize(barrel.nodes.len(), Cut::symmetry_plane().idle());
                }
            },
        )
    }

    #[inline(always)]
    fn mark_rings(&mut self, drum: &Drum, span: &Span<L>) {
        let halves = if drum.two_ropes { 0.5 } else { 1.0 };
        self.marks.clear();
        for (ring, &Ring { middle, width, holds, .. }) in self.rings.iter().enumerate() {
            let at = span.folded(middle);
            self.marks.push(gauge(span.folded(middle - width * 0.5), L::splat(RING_FACE), -1.0));
            for (number, Hold { give, factor }) in [ring as f64, -1.0].into_iter().zip(holds) {
                self.marks.push([at, L::splat(FORCE), L::splat(number), give.recip() * halves, factor.re, factor.im]);
            }
            self.marks.push(gauge(span.folded(middle + width * 0.5), L::splat(RING_FACE), -1.0));
        }
    }

    /// A station inside a disc or a ring reads the section at the nearest face. Ends with all the marks in order.
    #[inline(always)]
    fn mark_stations(&mut self, drum: &Drum, rows: &Rows, span: &Span<L>) {
        for station in 0..drum.stations.width() {
            let given = rows.entry::<L>(&drum.stations, station);
            let near = (span.far_face - span.face) * ROUNDING;
            let mut on_face = given.le(span.face + near) | given.ge(span.far_face - near);
            let mut position = given.max(span.face).min(span.far_face);
            for &Ring { middle, width, .. } in &self.rings {
                let inside = (given - middle).abs().le(width * 0.5 + near);
                let face = middle + L::select(given.lt(middle), -width, width) * 0.5;
                (position, on_face) = (L::select(inside & !on_face, face, position), on_face | inside);
            }
            let kind = L::select(on_face, L::splat(STATION_ON_FACE), L::splat(STATION));
            self.marks.push(gauge(span.folded(position), kind, station as f64));
        }
        for next in 1..self.marks.len() {
            for place in (0..next).rev() {
                let (first, second) = (self.marks[place], self.marks[place + 1]);
                let swap = second[POSITION].lt(first[POSITION]);
                if !swap.any() {
                    break;
                }
                for entry in 0..first.len() {
                    self.marks[place][entry] = L::select(swap, second[entry], first[entry]);
                    self.marks[place + 1][entry] = L::select(swap, first[entry], second[entry]);
                }
            }
        }
    }

    /// Merges the turns with the marks, between the two ends.
    #[inline(always)]
    fn merge(&mut self, barrel: &mut Barrel<L>, turns: usize, length: L, span: &Span<L>) {
        let (Barrel { plan, nodes, .. }, zero, never) = (barrel, L::zero(), L::one().lt(L::zero()));
        let (wall, count) = (&plan.wall, turns + self.marks.len() + 2);
        let (far_end, kind) = if plan.two_ropes { (length * 0.5, MIDDLE) } else { (span.far_face, END) };
        self.marks.insert(0, gauge(span.face, L::splat(END), -1.0));
        self.marks.push(gauge(far_end, L::splat(kind), -1.0));
        nodes.clear();
        plan.steps.clear();
        plan.detail_of.clear();
        plan.details.clear();
        let pitch_step = wall.lambda.decay(span.pitch);
        let (mut turn, mut next, mut mark) = (zero, zero, self.marks[0]);
        let (mut was_plain, mut last) = (never, span.face);
        while nodes.len() < count {
            let index = nodes.len();
            let (centre, on_barrel, over_disc) = span.turn(turn, wall.width);
            // A mark at a disc's face reads the barrel, so it stands inboard of the turns over that disc.
            let before_mark = centre.le(mark[POSITION]) & centre.lt(span.far_face);
            let before_mark = before_mark | next.ge(L::splat((self.marks.len() - 1) as f64));
            let is_turn = if index == 0 { never } else { turn.lt(L::splat(turns as f64)) & before_mark };
            let (position, plain) = (L::select(is_turn, centre, mark[POSITION]), is_turn & !over_disc);
            let step = Complex::select(plain & was_plain, pitch_step, Complex::one());
            let apart = !(plain & was_plain) & position.gt(last);
            plan.steps.push(if apart.any() {
                Complex::select(apart, wall.lambda.decay((position - last).max(zero)), step)
            } else {
                step
            });
            let mut node = Node { position, turn, spring: zero, load: zero, weight: L::one() };
            if plain.all() {
                plan.detail_of.push(usize::MAX);
            } else {
                let kind = L::select(is_turn, -L::one(), mark[KIND]);
                let factor = Complex::select(is_turn, Complex::one(), Complex::new(mark[FACTOR], mark[FACTOR + 1]));
                let is_station = kind.ge(L::splat(STATION));
                let mut detail = Detail {
                    factors: [factor; 2],
                    local: wall.local.keep(is_turn),
                    spring: mark[SPRING].keep(!is_turn),
                    under: L::splat(index as f64),
                    inside: Complex::select(is_turn, plan.centre.0, Complex::zero()),
                    pressure: plan.centre.1.keep(is_turn),
                    gauge: !(is_turn | is(kind, FORCE) | is_station),
                    section: is(kind, RING_FACE) | is(kind, END) | is(kind, STATION_ON_FACE),
                    ring_face: is(kind, RING_FACE),
                    on_block: [Complex::zero(); 2],
                    ring: L::select(is(kind, FORCE), mark[NUMBER], -L::one()),
                    station: L::select(is_station, mark[NUMBER], -L::one()),
                };
                (node.turn, node.spring) = (L::select(is_turn, turn, -L::one()), detail.spring);
                node.weight = L::one().keep(is_turn | detail.gauge);
                if (is_turn & over_disc).any() {
                    span.put_on_blocks(&mut detail, wall, turn, is_turn & over_disc);
                    let fading = (on_barrel * 2.0 / wall.width - 1.0).max(zero);
                    node.weight = L::select(is_turn & over_disc, fading, node.weight);
                    plan.over_disc = plan.over_disc | (is_turn & over_disc);
                }
                plan.detail_of.push(plan.details.len());
                plan.details.push(detail);
                next = (next + L::one().keep(!is_turn)).min(L::splat((self.marks.len() - 1) as f64));
                mark = self.fetch(next);
            }
            nodes.push(node);
            (turn, was_plain, last) = (turn + L::one().keep(is_turn), plain, position);
            if plain.all() {
                // Most turns lie well clear of the next mark and of the far face, and need none of those questions.
                let room = (mark[POSITION].min(span.far_face - wall.width * 0.5) - position) / span.pitch - 0.01;
                let clear = room.min(-turn + turns as f64).smallest().max(0.0) as usize;
                plan.steps.resize(plan.steps.len() + clear, pitch_step);
                plan.detail_of.resize(plan.steps.len(), usize::MAX);
                for _ in 0..clear {
                    last = turn.mul_add(span.pitch, span.start);
                    nodes.push(Node { position: last, turn, ..node });
                    turn = turn + 1.0;
                }
            }
        }
        plan.steps.push(Complex::one());
    }

    /// Each lane's own mark.
    #[inline(always)]
    fn fetch(&self, numbers: L) -> Mark<L> {
        let mut mark = self.marks[numbers.lane(0) as usize];
        if (numbers - numbers.lane(0)).abs().gt(L::zero()).any() {
            for lane in 1..L::WIDTH {
                for (entry, own) in mark.iter_mut().zip(&self.marks[numbers.lane(lane) as usize]) {
                    *entry.lane_mut(lane) = own.lane(lane);
                }
            }
        }
        mark
    }

    #[inline(always)]
    fn fade_turns_over_rings(&self, barrel: &mut Barrel<L>, length: L) {
        let per_ramp = (barrel.plan.wall.width.min(barrel.plan.wall.tube.wall) * 0.25).recip();
        for &Ring { middle, width, .. } in &self.rings {
            let middle = if barrel.plan.two_ropes { middle.min(length - middle) } else { middle };
            for node in &mut barrel.nodes {
                // The plane of symmetry fades too: it is the one other gauge on the barrel's surface.
                let at_middle = (node.position * 2.0).ge(length);
                let clear = ((node.position - middle).abs() - width * 0.5) * per_ramp + 1.0;
                let fades = if barrel.plan.two_ropes { node.is_turn() | at_middle } else { node.is_turn() };
                node.weight = L::select(fades, node.weight.min(clear.max(L::zero())), node.weight);
            }
        }
    }
}

/// Ties each gauge between the ends to the turn, if any, that presses on its place.
#[inline(always)]
fn find_turns_above<L: Lanes>(barrel: &mut Barrel<L>, turns: usize, span: &Span<L>) {
    let (Barrel { plan, nodes, .. }, zero) = (barrel, L::zero());
    let (wall, last) = (&plan.wall, nodes.len() - 1);
    for index in 1..if plan.two_ropes { last + 1 } else { last } {
        let Some(detail) = plan.details.get_mut(plan.detail_of[index]) else { continue };
        let position = nodes[index].position;
        let Above { turn: nearest, offset, width, over_disc, presses } = span.above(position, turns, wall.width);
        let mut sought = presses & !nodes[index].is_turn() & detail.spring.abs().le(zero);
        if !sought.any() {
            continue;
        }
        detail.inside = Complex::select(sought, wall.inside(width, offset.abs()), detail.inside);
        if (sought & over_disc).any() {
            let reversed = span.reversed_at(wall, nearest, offset);
            detail.inside = Complex::select(sought & over_disc, detail.inside + reversed, detail.inside);
        }
        detail.pressure = L::select(sought, plan.centre.1, detail.pressure);
        for distance in 1..last {
            for other in [index.saturating_sub(distance), last.min(index + distance)] {
                let found = sought & (nodes[other].turn - nearest).abs().le(zero);
                (detail.under, sought) = (L::select(found, L::splat(other as f64), detail.under), sought & !found);
            }
            if !sought.any() {
                break;
            }
        }
    }
}
