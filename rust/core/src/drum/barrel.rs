//! The barrel as a row of nodes: one end, the turns, rings and gauges in their order, and the other end.
//!
//! That order differs from lane to lane, so a node may be a turn in some lanes and something else in others.
//! With two ropes only the first half is modelled, and the far end is the plane of symmetry.

use super::complex::{Complex, Map};
use super::cut::{Contact, Cut, Station};
use super::joint::{Joint, Row};
use super::wall::Wall;
use crate::simd::{Lanes, Mask};

/// The drum on one side of a node. It also names the direction in which that side lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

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
    /// The turn's number from the left, or −1 for anything else.
    pub turn: L,
    /// The node presses inward with `load − spring·(its movement)`.
    pub spring: L,
    pub load: L,
    /// The factor on its squared stress in the search for the peak. It falls to zero as a turn moves over a disc or a
    /// ring, where the section at the face takes over.
    pub weight: L,
}

impl<L: Lanes> Node<L> {
    #[inline(always)]
    pub fn is_turn(&self) -> L::Mask {
        self.turn.ge(L::zero())
    }
}

/// What a node has in addition, unless it is a plain turn in every lane.
#[derive(Clone, Copy)]
pub struct Detail<L: Lanes> {
    /// See [`Contact`]: the factors to the left and to the right.
    pub factors: [Complex<L>; 2],
    pub local: L,
    /// The spring of a ring.
    pub spring: L,
    /// The index of the turn that presses on the place where this node's stress is read.
    pub under: L,
    /// The true z there less the sum of the waves, and the pressure there, for a unit load of that turn.
    pub inside: Complex<L>,
    pub pressure: L,
    /// Whether it is no turn, and the peak is sought here.
    pub gauge: L::Mask,
    /// Whether the stress is that of a linearised section, and whether that is at a ring's face.
    pub section: L::Mask,
    pub ring_face: L::Mask,
    /// The moment and the force that a unit load puts on the left and right joint's block, not on the barrel.
    pub on_block: [Complex<L>; 2],
    /// The number of the ring that pulls here, and of the station that lies here, or −1.
    pub ring: L,
    pub station: L,
}

impl<L: Lanes> Detail<L> {
    /// Whether it is a turn that lies over a disc.
    #[inline(always)]
    pub fn over_disc(&self) -> L::Mask {
        (self.on_block[0].im + self.on_block[1].im).gt(L::zero())
    }
}

/// The sum of the waves at a node, and its net inward force.
#[derive(Clone, Copy)]
pub struct State<L> {
    pub wave: Complex<L>,
    pub force: L,
}

impl<L: Lanes> State<L> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { wave: Complex::zero(), force: L::zero() }
    }
}

/// An end of the barrel: a 2×2 condition on its forces, with a source for each load on the flange.
#[derive(Clone, Copy)]
pub struct End<L> {
    pub reflection: Map<L>,
    /// The moment and the shear there, from the wave that runs into the end and from the one that leaves it.
    from_arriving: Map<L>,
    from_leaving: Map<L>,
    /// The waves that leave it for a unit thrust, and for a unit moment of the flange.
    pub sources: [Complex<L>; 2],
}

impl<L: Lanes> End<L> {
    #[inline(always)]
    pub fn new(wall: &Wall<L>, joint: &Joint<L>) -> Self {
        let (moment, zero) = (wall.to_moment, Complex::zero());
        let (shear, turned, moved) = (moment * wall.lambda, moment * wall.rotation, moment * wall.deflection);
        let (from_arriving, from_leaving) = (Map::reading(moment, shear), Map::reading(moment, zero - shear));
        // The end turns and moves as the joint gives under the barrel's forces.
        let arriving = mismatch(joint, &Map::reading(turned, moved), &from_arriving);
        let leaving = mismatch(joint, &Map::reading(zero - turned, moved), &from_leaving).inverse();
        let thrust = Complex::new(joint.rotation[2], joint.deflection[2] - wall.compliance.vn);
        let cancelled = leaving.after(&arriving);
        Self {
            reflection: Map { of_re: zero - cancelled.of_re, of_im: zero - cancelled.of_im },
            from_arriving,
            from_leaving,
            sources: [leaving.apply(thrust), leaving.apply(Complex::new(joint.rotation[3], joint.deflection[3]))],
        }
    }

    /// The moment and the shear at the end when a wave arrives, and the end sends `source` of its own.
    #[inline(always)]
    pub fn forces(&self, arriving: Complex<L>, source: Complex<L>) -> Complex<L> {
        self.from_arriving.apply_add(arriving, self.from_leaving.apply(self.reflection.apply_add(arriving, source)))
    }

    /// The same with no source, as a map.
    #[inline(always)]
    pub fn force_map(&self) -> Map<L> {
        let echo = self.from_leaving.after(&self.reflection);
        Map { of_re: echo.of_re + self.from_arriving.of_re, of_im: echo.of_im + self.from_arriving.of_im }
    }
}

/// The rotation and deflection of a wave, less what the joint gives under its forces.
#[inline(always)]
fn mismatch<L: Lanes>(joint: &Joint<L>, movement: &Map<L>, forces: &Map<L>) -> Map<L> {
    let (turns, moves): (&Row<L>, &Row<L>) = (&joint.rotation, &joint.deflection);
    let given = Map { of_re: Complex::new(turns[0], moves[0]), of_im: Complex::new(turns[1], moves[1]) }.after(forces);
    Map { of_re: movement.of_re - given.of_re, of_im: movement.of_im - given.of_im }
}

/// Where things are, which the winding does not change.
pub struct Plan<L: Lanes> {
    pub wall: Wall<L>,
    pub end: End<L>,
    pub two_ropes: bool,
    /// Entry j is the decay from node j − 1 to node j; the first and last are steps of no length.
    pub steps: Vec<Complex<L>>,
    /// For each node, its entry in `details`, or one past any.
    pub detail_of: Vec<usize>,
    pub details: Vec<Detail<L>>,
    /// The `inside` and `pressure` of a plain turn, at its centre.
    pub centre: (Complex<L>, L),
    /// The lanes with a turn that lies over a disc.
    pub over_disc: L::Mask,
}

impl<L: Lanes> Plan<L> {
    #[inline(always)]
    pub fn detail(&self, index: usize) -> Option<&Detail<L>> {
        self.details.get(self.detail_of[index])
    }

    #[inline(always)]
    pub fn contact(&self, index: usize, side: Side) -> Contact<L> {
        let emit = self.wall.emit;
        match self.detail(index) {
            None => Contact { emit, local: self.wall.local, factors: None },
            Some(Detail { factors, local, .. }) => {
                Contact { emit, local: *local, factors: Some([factors[side as usize], factors[side.other() as usize]]) }
            }
        }
    }

    /// Calls `body` with the node's contact towards `side`. A plain turn gets a copy of `body` without the factors.
    #[inline(always)]
    pub fn with_contact<R>(&self, index: usize, side: Side, mut body: impl FnMut(Contact<L>) -> R) -> R {
        match self.contact(index, side) {
            Contact { emit, local, factors: None } => body(Contact { emit, local, factors: None }),
            Contact { emit, local, factors: Some(factors) } => body(Contact { emit, local, factors: Some(factors) }),
        }
    }

    /// The step from node `index` to its neighbour on `side`.
    #[inline(always)]
    pub fn step(&self, index: usize, side: Side) -> Complex<L> {
        self.steps[index + side as usize]
    }

    #[inline(always)]
    pub fn has_disc(&self, side: Side) -> bool {
        side == Side::Left || !self.two_ropes
    }

    #[inline(always)]
    pub fn end(&self, side: Side, source: Complex<L>) -> Cut<L> {
        match self.has_disc(side) {
            true => Cut { reflection: self.end.reflection, source },
            false => Cut::symmetry_plane(),
        }
    }

    /// The true z at a node and the pressure there, when the sum of its waves is `wave` and the nodes have these forces.
    #[inline(always)]
    pub fn sample(&self, index: usize, wave: Complex<L>, field: &[State<L>]) -> (Complex<L>, L) {
        let ((inside, pressure), force) = (self.centre, field[index].force);
        let Some(detail) = self.detail(index) else { return (inside.scale_add(force, wave), pressure * force) };
        let first = detail.under.lane(0);
        let force = match (detail.under - first).abs().gt(L::zero()).any() {
            true => L::from_fn(|lane| field[detail.under.lane(lane) as usize].force.lane(lane)),
            false => field[first as usize].force,
        };
        (detail.inside.scale_add(force, wave), detail.pressure * force)
    }
}

pub struct Barrel<L: Lanes> {
    pub plan: Plan<L>,
    pub nodes: Vec<Node<L>>,
    /// Each node with the drum to its left, and with the drum to its right.
    pub stations: [Vec<Station<L>>; 2],
}

impl<L: Lanes> Barrel<L> {
    /// Only the storage, which `Layout` fills for each group of drums. Its `joint` is any.
    #[inline(never)]
    pub fn new(joint: &Joint<L>, two_ropes: bool) -> Self {
        L::scope(
            #[inline(always)]
            || {
                let (tube, zero) = (joint.sizes.tube, L::zero());
                let wall = Wall::new(tube, L::one(), joint.sizes.poisson, tube.wall);
                let (end, centre, over_disc) = (End::new(&wall, joint), (Complex::zero(), zero), zero.lt(zero));
                let (steps, detail_of, details) = Default::default();
                let plan = Plan { wall, end, two_ropes, steps, detail_of, details, centre, over_disc };
                Self { plan, nodes: Vec::new(), stations: Default::default() }
            },
        )
    }

    /// Brings the stations on `side` up to date, for the nodes that are `ranks` in from its end.
    #[inline(never)]
    pub fn condense(&mut self, side: Side, ranks: std::ops::Range<usize>, source: Complex<L>) {
        L::scope(
            #[inline(always)]
            || {
                let (plan, count, stations) = (&self.plan, self.nodes.len(), &mut self.stations[side as usize]);
                let mut cut = plan.end(side, source);
                if ranks.start > 0 {
                    let index = side.node(ranks.start - 1, count);
                    cut = stations[index].cut(&plan.contact(index, side));
                }
                for rank in ranks {
                    let index = side.node(rank, count);
                    let (node, beyond) = (&self.nodes[index], cut.carried(plan.step(index, side)));
                    (stations[index], cut) = plan.with_contact(
                        index,
                        side,
                        #[inline(always)]
                        |contact| {
                            let station = beyond.station(&contact, node.spring, node.load);
                            (station, station.cut(&contact))
                        },
                    );
                }
            },
        )
    }

    /// Condenses the right side of every node as it was before any turn went on.
    pub fn condense_bare(&mut self) {
        let wound = self.nodes.clone();
        for (index, node) in self.nodes.iter_mut().enumerate() {
            (node.spring, node.load) = (self.plan.detail(index).map_or(L::zero(), |detail| detail.spring), L::zero());
        }
        self.condense(Side::Right, 0..wound.len(), Complex::zero());
        self.nodes = wound;
    }

    /// Once `side` is condensed, visits every node, from the other end on, with the wave that it sends into that side
    /// and its state. Returns the waves that run into the left and the right end.
    #[inline(always)]
    pub fn spread(
        &self,
        side: Side,
        source: Complex<L>,
        mut visit: impl FnMut(usize, Complex<L>, State<L>),
    ) -> [Complex<L>; 2] {
        let (plan, count) = (&self.plan, self.nodes.len());
        let (stations, first) = (&self.stations[side as usize][..count], side.node(count - 1, count));
        let whole = stations[first].cut(&plan.contact(first, side));
        let (into_other_end, mut arriving) = whole.meet(&plan.end(side.other(), source));
        for rank in (0..count).rev() {
            let index = side.node(rank, count);
            let force = stations[index].force(arriving);
            let sent = plan.contact(index, side).sent(arriving, force);
            visit(index, sent, State { wave: sent + stations[index].beyond.returned(sent), force });
            arriving = sent * plan.step(index, side);
        }
        if side == Side::Left { [arriving, into_other_end] } else { [into_other_end, arriving] }
    }
}
