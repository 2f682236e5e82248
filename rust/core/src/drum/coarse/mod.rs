//! Coarse upper bounds on the whole winding, without winding the drum. docs/theory/bounds.md has the proof.
//!
//! At any stage of a layer, every place's load lies within some `half` of a common `mid` value. The bare barrel's
//! answer is then `mid` times that to an even load, which `band` sums in closed form, plus at most `half` times that to
//! the worst pattern of ±1. `influence` finds both, with the waves that the ends and the rings of `supports` send back.
//! `loads` finds `mid` and `half` layer by layer, with `slack` where turns may lose their tension, and `ends`
//! bounds the sections.

mod band;
mod ends;
mod influence;
mod loads;
mod slack;
mod supports;

use std::ops::Range;

use super::barrel::End;
use super::joint::Joint;
use super::ring::{self, Ring};
use super::rope::{self, Layer};
use super::rows::{Order, Rows};
use super::sections::SECTIONS;
use super::span::Span;
use super::stress::{Pull, Stresses};
use super::turn_stress::in_plane;
use super::wall::Wall;
use super::{Drum, MIXED_ROW_NANOSECONDS};
use crate::batch::{Fault, Kernel, Watch};
use crate::simd::Lanes;
use band::Band;
use ends::Ends;
use influence::{Influence, Rays};
use loads::{LoadRange, Loads};
use supports::Supports;

/// The outputs of [`CoarseBounds`] begin with these, and go on with the equivalent stress of each of `SECTIONS`. An
/// empty one is left out. All are infinite for a drum that has no such bounds.
pub const COARSE_OUTPUTS: [&str; 3] = ["stress", "peak_load", "peak_thrust"];
const COUNT: usize = COARSE_OUTPUTS.len() + SECTIONS.len();
/// Rings that mirror each other within this share of their sizes do so but for rounding.
const MIRRORED: f64 = 1e-13;

pub struct CoarseBounds<'a>(pub Drum<'a>);

/// The storage that serves each group of drums in turn.
struct Room<L: Lanes> {
    rings: Vec<Ring<L>>,
    layers: Vec<Layer<L>>,
    supports: Supports<L>,
    rays: Rays<L>,
    loads: Loads<L>,
}

impl Kernel<COUNT> for CoarseBounds<'_> {
    fn nanoseconds(&self) -> usize {
        let drum = &self.0;
        match drum.turns.0.len().max(drum.layers.0.len()) {
            1 => 200 + 2 * drum.most_turns + 100 * drum.ring_positions.width() + 10 * drum.most_layers.pow(2),
            _ => MIXED_ROW_NANOSECONDS,
        }
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, range: Range<usize>, mut outputs: [&mut [f64]; COUNT], watch: &Watch) -> Result<(), Fault> {
        let (rings, layers, rays) = (Vec::new(), Vec::new(), Rays::new());
        let mut room = Room::<L> { rings, layers, supports: Supports::new(), rays, loads: Loads::new() };
        let order = Order::new(range, self.0.turns, self.0.layers);
        for (number, rows) in order.groups(L::WIDTH).iter().enumerate() {
            if number % 64 == 63 {
                watch.check()?;
            }
            let (bounds, mut sound) = room.bound(&self.0, rows);
            for bound in bounds {
                sound = sound & bound.is_finite();
            }
            for (bound, output) in bounds.into_iter().zip(&mut outputs) {
                rows.store(L::select(sound, bound, L::splat(f64::INFINITY)), output);
            }
        }
        Ok(())
    }
}

impl<L: Lanes> Room<L> {
    /// The outputs, and the lanes in which they hold.
    #[inline(always)]
    fn bound(&mut self, drum: &Drum, rows: &Rows) -> ([L; COUNT], L::Mask) {
        let joint = Joint::new(drum.joints.sizes(
            #[inline(always)]
            |column| rows.load::<L>(column),
        ));
        let span = Span::new(drum, rows, joint.sizes.disc);
        let wall = Wall::new(joint.sizes.tube, rows.load(&drum.hoop_gain), joint.sizes.poisson, span.pitch);
        let (end, stresses) = (End::new(&wall, &joint), Stresses::new(drum, rows, &wall));
        let (band, middle) = (Band::new(&wall, &span, rows.turns, drum.two_ropes), rows.load::<L>(&drum.length) * 0.5);
        ring::lay_out(&mut self.rings, drum, rows, &wall, &span);
        rope::lay_out(&mut self.layers, drum, rows);

        let echoes = self.supports.set(&band, &end, &self.rings, drum.thrust.pushes());
        let influence = Influence::new(&band, &self.supports, &echoes, &stresses, middle, &mut self.rays);
        let (winding, enclosed) = self.loads.enclose(drum, rows, &self.layers, &influence.movement);
        let ends = Ends::new(&band, &end, &echoes, &winding, drum.thrust.pushes());

        let (thrust, mut in_wall) = (winding.thrust, L::zero());
        for &LoadRange { mid, half } in &self.loads.ranges {
            in_wall = in_wall.max((mid - half).max(L::zero()).mul_add(influence.even, half * influence.mixed));
        }
        let mut von_mises = in_wall.max(ends.in_barrel(&stresses));
        if drum.thrust.pushes() {
            let mut stretched = L::zero();
            for surface in stresses.surfaces.iter().chain(&stresses.section) {
                let stress = in_plane(surface.axial.axial_force, surface.hoop.axial_force);
                stretched = stretched.max(stress.dot(stress));
            }
            let by_waves = influence.of_wave * echoes.of_thrust(thrust).anywhere;
            von_mises = stretched.sqrt().mul_add(thrust.force, von_mises.max(in_wall + by_waves));
        }
        // No equivalent stress of a sum exceeds the sum of theirs.
        let pull = Pull { position: middle, tension: winding.tension, radius: self.layers[rows.layers - 1].radius };
        let by_pull = stresses.squared(&stresses.surfaces[1], &stresses.pulled(middle, &pull)).sqrt();
        let stress = stresses.at_most_with(von_mises, winding.load / wall.width) + by_pull;

        let mut bounds = [L::zero(); COUNT];
        let (first, sections) = bounds.split_at_mut(COARSE_OUTPUTS.len());
        first.copy_from_slice(&[stress, winding.load, thrust.force]);
        ends.in_sections(drum, rows, &joint, &stresses, sections);
        let mut sound = enclosed & echoes.die_away & influence.is_known & band.lies_between_faces();
        if drum.two_ropes {
            sound = sound & rings_are_mirrored(drum, rows, middle);
        }
        (bounds, sound)
    }
}

/// The exact model solves half of a drum with two ropes. That is the same as the whole only if its rings are symmetric.
#[inline(always)]
fn rings_are_mirrored<L: Lanes>(drum: &Drum, rows: &Rows, middle: L) -> L::Mask {
    let (count, mut all) = (drum.ring_positions.width(), L::zero().lt(L::one()));
    for ring in 0..count {
        let (position, mut matched) = (rows.entry::<L>(&drum.ring_positions, ring), L::one().lt(L::zero()));
        for other in 0..count {
            let mut alike =
                (position + rows.entry::<L>(&drum.ring_positions, other) - middle * 2.0).abs().le(middle * MIRRORED);
            for sizes in [&drum.ring_widths, &drum.ring_heights] {
                let size = rows.entry::<L>(sizes, ring);
                alike = alike & (size - rows.entry::<L>(sizes, other)).abs().le(size * MIRRORED);
            }
            matched = matched | alike;
        }
        all = all & matched;
    }
    all
}
