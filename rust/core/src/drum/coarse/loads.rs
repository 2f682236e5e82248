//! The range that holds every place's load through all the stages of a layer.
//!
//! It is narrow where it also proves that no turn goes slack. Elsewhere it runs from zero to the ceiling of `slack`.

use super::influence::Movement;
use super::slack::WorstPlace;
use crate::drum::Drum;
use crate::drum::rope::Layer;
use crate::drum::rows::Rows;
use crate::drum::thrust::Thrust;
use crate::simd::{Lanes, Mask};

/// No bound is given where the rope answers a change in the loads with more than this share of it.
const STRONGEST_RELIEF: f64 = 0.9;
/// Each gives a true range. A third would gain about 1%.
const NARROWINGS: usize = 2;

#[derive(Clone, Copy)]
pub struct LoadRange<L> {
    pub mid: L,
    pub half: L,
}

/// The largest values of the whole winding.
pub struct Winding<L> {
    pub range: LoadRange<L>,
    pub load: L,
    pub tension: L,
    /// Neither its force nor its moment is ever negative.
    pub thrust: Thrust<L>,
}

impl<L: Lanes> Winding<L> {
    #[inline(always)]
    fn none() -> Self {
        let zero = L::zero();
        let (range, thrust) = (LoadRange { mid: zero, half: zero }, Thrust { force: zero, moment: zero });
        Self { range, load: zero, tension: zero, thrust }
    }
}

pub struct Loads<L: Lanes> {
    /// Of each layer.
    pub ranges: Vec<LoadRange<L>>,
    /// At least the thrust of each layer.
    thrusts: Vec<Thrust<L>>,
    /// At least the largest tension in each layer, during the one in hand.
    largest: Vec<L>,
    cases: Vec<Thrust<L>>,
    worst_place: WorstPlace<L>,
}

/// The spring that this layer adds to a place.
#[inline(always)]
fn added<L: Lanes>(layer: &Layer<L>) -> L {
    layer.below.share * layer.stack.share * layer.spring
}

impl<L: Lanes> Loads<L> {
    #[inline(always)]
    pub fn new() -> Self {
        let (ranges, thrusts, largest, cases) = Default::default();
        Self { ranges, thrusts, largest, cases, worst_place: WorstPlace::new() }
    }

    /// Fills `ranges`. They hold in the lanes that it returns.
    #[inline(never)]
    pub fn enclose(
        &mut self,
        drum: &Drum,
        rows: &Rows,
        layers: &[Layer<L>],
        movement: &Movement<L>,
    ) -> (Winding<L>, L::Mask) {
        L::scope(
            #[inline(always)]
            || {
                let mut sound = self.while_taut(drum, rows, layers, movement);
                if !sound.all() {
                    sound = sound | self.with_slack(drum, rows, layers, movement, !sound);
                }
                let mut most = Winding::<L>::none();
                for ((layer, range), thrust) in layers.iter().zip(&self.ranges).zip(&self.thrusts) {
                    most = Winding {
                        range: LoadRange { mid: most.range.mid.max(range.mid), half: most.range.half.max(range.half) },
                        load: most.load.max(range.mid + range.half),
                        tension: most.tension.max(layer.first_tension),
                        thrust: most.thrust.max(*thrust),
                    };
                    sound = sound & range.half.is_finite() & drum.thrust.pushes_outward::<L>(rows, layer.number);
                }
                (most, sound)
            },
        )
    }

    /// Fills `ranges` and `thrusts`, and returns the lanes in which they prove that no turn goes slack.
    #[inline(always)]
    fn while_taut(&mut self, drum: &Drum, rows: &Rows, layers: &[Layer<L>], movement: &Movement<L>) -> L::Mask {
        let zero = L::zero();
        let (mut sound, mut on_rigid) = (zero.lt(L::one()), [zero; 2]);
        self.ranges.clear();
        self.thrusts.clear();
        self.largest.resize(layers.len(), zero);
        for (number, layer) in layers.iter().enumerate() {
            // On a rigid barrel: the least load of a place before this layer, and the most after it.
            on_rigid[1] = layer.below.share.mul_add(layer.first_tension, on_rigid[1]);
            let relief = movement.pattern * (layer.stack.spring + added(layer));
            let (mut range, mut least_tension) = (self.first_range(layers, movement, on_rigid, relief), zero);
            for _ in 0..NARROWINGS {
                (range, least_tension) = self.narrowed(&layers[..=number], movement, range);
            }
            sound = sound & relief.lt(L::splat(STRONGEST_RELIEF)) & least_tension.gt(zero) & range.half.is_finite();
            self.ranges.push(range);
            let thrust = self.thrust(drum, rows, number, range.mid + range.half);
            self.thrusts.push(thrust);
            on_rigid[0] = layer.below.share.mul_add(layer.tension_of(layer.last_rank), on_rigid[0]);
        }
        sound
    }

    /// Replaces them in the `chosen` lanes by those that allow for slack, and returns the lanes in which those hold.
    #[inline(never)]
    fn with_slack(
        &mut self,
        drum: &Drum,
        rows: &Rows,
        layers: &[Layer<L>],
        movement: &Movement<L>,
        chosen: L::Mask,
    ) -> L::Mask {
        L::scope(
            #[inline(always)]
            || {
                let mut sound = chosen;
                for top in 0..layers.len() {
                    let (load, holds) = self.worst_place.lay(&layers[..=top], movement, &mut self.largest[..=top]);
                    let (own, range) = (self.thrust(drum, rows, top, load), &mut self.ranges[top]);
                    let thrust = &mut self.thrusts[top];
                    for (kept, new) in [
                        (&mut range.mid, load * 0.5),
                        (&mut range.half, load * 0.5),
                        (&mut thrust.force, own.force),
                        (&mut thrust.moment, own.moment),
                    ] {
                        *kept = L::select(chosen, new, *kept);
                    }
                    sound = sound & holds;
                }
                sound
            },
        )
    }

    /// At least that of every case, with this `top` layer and at most this `load` on a place.
    #[inline(always)]
    fn thrust(&mut self, drum: &Drum, rows: &Rows, top: usize, load: L) -> Thrust<L> {
        let mut most = Thrust { force: L::zero(), moment: L::zero() };
        if drum.thrust.pushes() {
            drum.thrust.cases(rows, load, &self.largest[..=top], &mut self.cases);
            for case in &self.cases {
                most = most.max(*case);
            }
        }
        most
    }

    /// A range of the next layer's loads. Each strays from its `mid` by some fixed amount, and by no more than the share
    /// `relief` of the most that any strays.
    #[inline(always)]
    fn first_range(
        &self,
        layers: &[Layer<L>],
        movement: &Movement<L>,
        [least, most]: [L; 2],
        relief: L,
    ) -> LoadRange<L> {
        let [low, high] = movement.even;
        let (usual, unevenness) = ((low + high) * 0.5, (high - low) * 0.5);
        let (mut pressing, mut stiffness) = ((least + most) * 0.5, L::one());
        for (layer, range) in layers.iter().zip(&self.ranges) {
            let share = added(layer) * usual;
            (pressing, stiffness) = (share.mul_add(range.mid, pressing), stiffness + share);
        }
        let (mid, mut fixed) = (pressing / stiffness, (most - least) * 0.5);
        for (layer, range) in layers.iter().zip(&self.ranges) {
            let strays = unevenness.mul_add((mid - range.mid).abs(), movement.pattern * range.half);
            fixed = added(layer).mul_add(strays, fixed);
        }
        LoadRange { mid, half: fixed / (L::one() - relief) }
    }

    /// The range of the loads and the least tension during the last of the `layers`, given that the loads lie in `range`.
    /// Fills `largest`.
    #[inline(always)]
    fn narrowed(&mut self, layers: &[Layer<L>], movement: &Movement<L>, range: LoadRange<L>) -> (LoadRange<L>, L) {
        let (top, zero, far) = (layers.len() - 1, L::zero(), L::splat(f64::INFINITY));
        // Within a layer, a load may rise by the whole range, but it falls only as its place moves in.
        let fall = layers[top].stack.spring * movement.pattern * range.half;
        let since_laid = movement.under(range.half - fall, range.half + fall);
        let (mut loads, mut least_tension) = ([far, -far], far);
        self.largest[..=top].fill(zero);
        // A place has the top layer's turn, or not yet.
        for count in [top, top + 1] {
            let mut carried = [zero; 2];
            for (number, layer) in layers[..count].iter().enumerate().rev() {
                let sunk = match self.ranges.get(number) {
                    Some(then) => movement.under(range.mid - then.mid, range.half + then.half),
                    None => since_laid,
                };
                let (by_sinking, by_carrying) = (layer.spring * layer.stack.share, layer.spring * layer.stack.give);
                let least = (-by_sinking).mul_add(sunk[1], layer.tension_of(layer.last_rank));
                let most = (-by_sinking).mul_add(sunk[0], layer.first_tension);
                least_tension = least_tension.min((-by_carrying).mul_add(carried[1], least));
                self.largest[number] = self.largest[number].max((-by_carrying).mul_add(carried[0], most));
                let passed = L::one() - by_carrying;
                carried = [passed.mul_add(carried[0], least), passed.mul_add(carried[1], most)];
            }
            loads = [loads[0].min(carried[0]), loads[1].max(carried[1])];
        }
        (LoadRange { mid: (loads[0] + loads[1]) * 0.5, half: (loads[1] - loads[0]) * 0.5 }, least_tension)
    }
}
