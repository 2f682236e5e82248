//! The range that holds every place's load through all the stages of a layer, and the proof that no turn goes slack.

use super::influence::Movement;
use crate::drum::Drum;
use crate::drum::rope::Layer;
use crate::drum::rows::Rows;
use crate::drum::thrust::Thrust;
use crate::simd::Lanes;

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

pub struct Loads<L> {
    /// Of each layer.
    pub ranges: Vec<LoadRange<L>>,
    /// At least the largest tension in each layer, during the one in hand.
    largest: Vec<L>,
    cases: Vec<Thrust<L>>,
}

/// The least and the most of (`mid` times the even movement) ± (`half` times that of a pattern).
#[inline(always)]
fn moved<L: Lanes>(movement: &Movement<L>, mid: L, half: L) -> [L; 2] {
    let ([one, other], spread) = ([movement.even[0] * mid, movement.even[1] * mid], movement.pattern * half);
    [one.min(other) - spread, one.max(other) + spread]
}

/// The spring that this layer adds to a place.
#[inline(always)]
fn added<L: Lanes>(layer: &Layer<L>) -> L {
    layer.below.share * layer.stack.share * layer.spring
}

impl<L: Lanes> Loads<L> {
    pub fn new() -> Self {
        Self { ranges: Vec::new(), largest: Vec::new(), cases: Vec::new() }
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
                let (zero, none) = (L::zero(), Thrust { force: L::zero(), moment: L::zero() });
                let mut most =
                    Winding { range: LoadRange { mid: zero, half: zero }, load: zero, tension: zero, thrust: none };
                let (mut sound, mut on_rigid) = (zero.lt(L::one()), [zero; 2]);
                self.ranges.clear();
                self.largest.resize(layers.len(), zero);
                for (number, layer) in layers.iter().enumerate() {
                    // On a rigid barrel: the least load of a place before this layer, and the most after it.
                    on_rigid[1] = layer.below.share.mul_add(layer.first_tension, on_rigid[1]);
                    let relief = movement.pattern * (layer.stack.spring + added(layer));
                    let (mut range, mut least_tension) = (self.first_range(layers, movement, on_rigid, relief), zero);
                    for _ in 0..NARROWINGS {
                        (range, least_tension) = self.narrowed(&layers[..=number], movement, range);
                    }
                    sound =
                        sound & relief.lt(L::splat(STRONGEST_RELIEF)) & least_tension.gt(zero) & range.half.is_finite();
                    self.ranges.push(range);
                    on_rigid[0] = layer.below.share.mul_add(layer.tension_of(layer.last_rank), on_rigid[0]);

                    most.range =
                        LoadRange { mid: most.range.mid.max(range.mid), half: most.range.half.max(range.half) };
                    most.load = most.load.max(range.mid + range.half);
                    most.tension = most.tension.max(layer.first_tension);
                    drum.thrust.cases(rows, range.mid + range.half, &self.largest[..=number], &mut self.cases);
                    for case in &self.cases {
                        let Thrust { force, moment } = most.thrust;
                        most.thrust = Thrust { force: force.max(case.force), moment: moment.max(case.moment) };
                    }
                    sound = sound & drum.thrust.pushes_outward::<L>(rows, number);
                }
                (most, sound)
            },
        )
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
        let since_laid = moved(movement, range.half - fall, range.half + fall);
        let (mut loads, mut least_tension) = ([far, -far], far);
        self.largest[..=top].fill(zero);
        // A place has the top layer's turn, or not yet.
        for count in [top, top + 1] {
            let mut carried = [zero; 2];
            for (number, layer) in layers[..count].iter().enumerate().rev() {
                let sunk = match self.ranges.get(number) {
                    Some(then) => moved(movement, range.mid - then.mid, range.half + then.half),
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
