//! What the winding leaves on record: the peak stress with its place and stage, and the extremes at the ends.

use super::Drum;
use super::barrel::{Barrel, Side};
use super::rope::Layer;
use super::stress::{Pull, Stresses};
use crate::shell::wave::Wave;
use crate::simd::{Lanes, Mask};

/// The flanges' pull on the barrel. Every stage of a layer takes that of the finished layer.
#[derive(Clone, Copy)]
struct Thrust<L> {
    stress: L,
    /// Scaled.
    moment: L,
}

pub struct Record<L> {
    pub stresses: Stresses<L>,
    pub peak: L,
    peak_squared: L,
    position: L,
    stage: L,
    outer: L,
    /// The highest stress that `note_all` has seen at each node; empty unless wanted.
    pub envelope: Vec<L>,
    /// For each end, the lowest and the highest deflection and moment.
    ends: [[Wave<L>; 2]; 2],
    disc_moment: L,
    peak_load: L,
    peak_thrust: L,
    thrust: Thrust<L>,
    flanges: bool,
    radius: L,
    wall: L,
    start: L,
    pitch: L,
}

impl<L: Lanes> Record<L> {
    /// An empty record; `barrel` must still be bare.
    #[inline(always)]
    pub fn new(drum: &Drum, row: usize, barrel: &mut Barrel<L>) -> Self {
        let (zero, flanges) = (L::zero(), drum.flanges);
        if flanges {
            let mut field = std::mem::take(&mut barrel.end_moment_field);
            barrel.solve(L::one(), &mut field);
            barrel.end_moment_field = field;
        }
        Self {
            stresses: Stresses::new(drum, row, &barrel.scales),
            peak: zero,
            peak_squared: zero,
            position: zero,
            stage: zero,
            outer: zero,
            envelope: Vec::new(),
            ends: [[Wave::zero(); 2]; 2],
            disc_moment: zero,
            peak_load: zero,
            peak_thrust: zero,
            thrust: Thrust { stress: zero, moment: zero },
            flanges,
            radius: drum.radius.load(row),
            wall: drum.wall.load(row),
            start: drum.start.load(row),
            pitch: drum.pitch.load(row),
        }
    }

    /// Starts on the stages of a layer that ends with at most `load` on one place of the barrel.
    ///
    /// The flange pressure is a third of the barrel's at the barrel, and falls linearly to zero at the top
    /// layer (DNV-ST-0378, 5.2.2). Its whole static moment is put on the junction.
    #[inline(always)]
    pub fn begin(&mut self, barrel: &Barrel<L>, layer: &Layer<L>, load: L) {
        self.peak_load = self.peak_load.max(load);
        if self.flanges {
            let (surface, height) = (self.radius + self.wall * 0.5, layer.height);
            let scale = load / (self.pitch * surface * self.radius * 3.0) * height;
            let force = scale * (surface * 0.5 + height * (1.0 / 6.0));
            let moment = scale * height * (surface * (1.0 / 6.0) + height * (1.0 / 12.0)) + force * self.wall * 0.5;
            // It opens the corner between flange and barrel, which stretches the outer surface.
            self.thrust = Thrust { stress: force / self.wall, moment: -moment / barrel.scales.moment };
            self.peak_thrust = self.peak_thrust.max(force);
        }
    }

    /// The rope as the turn of this `rank` in `layer` goes on.
    #[inline(always)]
    pub fn pull(&self, layer: &Layer<L>, rank: L) -> Pull<L> {
        let turn = if layer.behind == Side::Left { rank } else { layer.last_rank() - rank };
        Pull { position: turn.mul_add(self.pitch, self.start), tension: layer.tension_of(rank), radius: layer.radius }
    }

    #[inline(always)]
    fn with_thrust(&self, barrel: &Barrel<L>, index: usize, state: Wave<L>) -> Wave<L> {
        if self.flanges { barrel.end_moment_field[index].scale_add(self.thrust.moment, state) } else { state }
    }

    #[inline(always)]
    fn stress_squared(&self, barrel: &Barrel<L>, index: usize, state: Wave<L>, pull: &Pull<L>) -> (L, L::Mask) {
        self.stresses.squared(
            barrel.nodes[index].position,
            self.with_thrust(barrel, index, state),
            pull,
            self.thrust.stress,
        )
    }

    /// Fills `squares` with the squared stress of `field` at each node, were the layer's largest pull right
    /// there, and returns the largest.
    #[inline(always)]
    pub fn under_own_turns(&self, barrel: &Barrel<L>, layer: &Layer<L>, field: &[Wave<L>], squares: &mut [L]) -> L {
        let mut highest = L::zero();
        for index in 0..field.len() {
            let pull =
                Pull { position: barrel.nodes[index].position, tension: layer.first_tension, radius: layer.radius };
            squares[index] = self.stress_squared(barrel, index, field[index], &pull).0;
            highest = highest.max(squares[index]);
        }
        highest
    }

    /// Notes the state of one node at one stage, in the lanes that `count`.
    #[inline(always)]
    pub fn note(&mut self, barrel: &Barrel<L>, index: usize, state: Wave<L>, pull: &Pull<L>, stage: L, count: L::Mask) {
        let (squared, outer) = self.stress_squared(barrel, index, state, pull);
        let higher = count & squared.gt(self.peak_squared);
        if higher.any() {
            self.peak_squared = L::select(higher, squared, self.peak_squared);
            self.peak = L::select(higher, squared.sqrt(), self.peak);
            self.position = L::select(higher, barrel.nodes[index].position, self.position);
            self.stage = L::select(higher, stage, self.stage);
            self.outer = L::select(higher, L::one().keep(outer), self.outer);
        }
    }

    /// Notes a whole `field`, as the turn of this `rank` goes on.
    #[inline(always)]
    pub fn note_all(&mut self, barrel: &Barrel<L>, field: &[Wave<L>], layer: &Layer<L>, rank: L, count: L::Mask) {
        let (pull, stage) = (self.pull(layer, rank), layer.stage(rank));
        for (index, &state) in field.iter().enumerate() {
            self.note(barrel, index, state, &pull, stage, count);
            if index < self.envelope.len() {
                self.envelope[index] =
                    self.envelope[index].max(self.stress_squared(barrel, index, state, &pull).0.sqrt().keep(count));
            }
        }
    }

    /// Notes that the rope's pressure stresses no node above `stress` during this layer. The other loads
    /// are added at their worst, since no equivalent stress of a sum exceeds the sum of theirs.
    #[inline(always)]
    pub fn note_bound(&mut self, barrel: &Barrel<L>, layer: &Layer<L>, stress: L) {
        let middle = barrel.nodes[barrel.nodes.len() - 1].position * if barrel.two_ropes { 1.0 } else { 0.5 };
        let pull = Pull { position: middle, tension: layer.first_tension, radius: layer.radius };
        let beam = self.stresses.squared(middle, Wave::zero(), &pull, self.thrust.stress).0;
        let (slope, mut thrust) = (self.stresses.slope, L::zero());
        for state in &barrel.end_moment_field {
            thrust = thrust.max(slope.w.mul_add(state.w.square(), slope.m * state.m.square()));
        }
        self.peak = self.peak.max(stress + beam.sqrt() + thrust.sqrt() * self.thrust.moment.abs());
    }

    /// Notes the `lowest` and `highest` deflection and moment that the rope gave one end during a layer.
    #[inline(always)]
    pub fn note_end(&mut self, barrel: &Barrel<L>, side: Side, [lowest, highest]: [Wave<L>; 2]) {
        if barrel.has_disc(side) {
            for state in [lowest, highest] {
                let state = self.with_thrust(barrel, side.node(0, barrel.nodes.len()), state);
                widen(&mut self.ends[side as usize], state);
                // The disc takes what the barrel leaves of the flange's moment.
                self.disc_moment = self.disc_moment.max((state.m - self.thrust.moment).abs());
            }
        }
    }

    /// The first eleven of [`super::OUTPUTS`].
    #[inline(always)]
    pub fn results(&self, barrel: &Barrel<L>) -> [L; 11] {
        let (mut peak, mut range) = (Wave::<L>::zero(), Wave::<L>::zero());
        for [lowest, highest] in self.ends {
            peak = Wave { w: peak.w.max(highest.w).max(-lowest.w), m: peak.m.max(highest.m).max(-lowest.m) };
            range = Wave { w: range.w.max(highest.w - lowest.w), m: range.m.max(highest.m - lowest.m) };
        }
        let (moment, shear) = (barrel.scales.moment, barrel.disc_radial / self.radius);
        [
            self.peak,
            self.position,
            self.stage,
            self.outer,
            peak.m * moment,
            range.m * moment,
            peak.w * shear,
            range.w * shear,
            self.disc_moment * moment,
            self.peak_thrust,
            self.peak_load,
        ]
    }
}

/// Stretches the lowest and highest deflection and moment to take in `state`.
#[inline(always)]
pub fn widen<L: Lanes>([lowest, highest]: &mut [Wave<L>; 2], state: Wave<L>) {
    *lowest = Wave { w: lowest.w.min(state.w), m: lowest.m.min(state.m) };
    *highest = Wave { w: highest.w.max(state.w), m: highest.m.max(state.m) };
}
