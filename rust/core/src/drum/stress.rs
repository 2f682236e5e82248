//! The equivalent stress on the barrel's two surfaces.

use std::f64::consts::PI;

use super::{Drum, Measure};
use crate::shell::Scales;
use crate::shell::wave::{Form, Wave};
use crate::simd::Lanes;

/// The rope as it runs on.
#[derive(Clone, Copy)]
pub struct Pull<L> {
    pub position: L,
    pub tension: L,
    pub radius: L,
}

/// Stresses for each unit of what causes them.
#[derive(Clone, Copy)]
struct Surface<L> {
    hoop: L,
    bending: L,
    beam: L,
}

#[derive(Clone, Copy)]
pub struct Stresses<L> {
    measure: Measure,
    surfaces: [Surface<L>; 2],
    poisson: L,
    strength_ratio: L,
    /// One over the span; zero with two ropes, whose pulls leave the middle without shear.
    per_span: L,
    /// Both ropes' torque is taken to reach every section, since either end may be the driven one.
    half_ropes: f64,
    /// At (|w|, |m|), at least the squared equivalent stress that the state (w, m) alone gives either surface.
    pub square: Form<L>,
    /// A change (w, m) moves the equivalent stress by at most √(`slope.w`·w² + `slope.m`·m²).
    pub slope: Wave<L>,
}

impl<L: Lanes> Stresses<L> {
    #[inline(always)]
    pub fn new(drum: &Drum, row: usize, scales: &Scales<L>) -> Self {
        let (radius, wall, poisson) =
            (drum.radius.load::<L>(row), drum.wall.load::<L>(row), drum.poisson.load::<L>(row));
        let per_inertia = (radius * wall * (radius * radius + wall * wall * 0.25) * PI).recip();
        let (inner, outer) = (radius - wall * 0.5, radius + wall * 0.5);
        let surfaces = [
            Surface { hoop: scales.hoop * radius / inner, bending: scales.bending, beam: inner * per_inertia },
            Surface { hoop: scales.hoop * radius / outer, bending: -scales.bending, beam: outer * per_inertia },
        ];
        // Von Mises squared is h² + (1 − ν + ν²)b² − (1 − 2ν)hb, and |hb| ≤ (h² + b²)/2. Mohr's stress is
        // at most Tresca's, whose square is at most 4/3 of that.
        let (cross, most) = (-poisson + 0.5, if drum.measure == Measure::Mohr { 4.0 / 3.0 } else { 1.0 });
        let (hoop, bending) = (-surfaces[0].hoop, scales.bending);
        let square = Form {
            ww: hoop * hoop * most,
            wm: hoop * bending * cross * most,
            mm: bending * bending * (poisson * poisson - poisson + 1.0) * most,
        };
        Self {
            measure: drum.measure,
            surfaces,
            poisson,
            strength_ratio: drum.strength_ratio.load(row),
            per_span: if drum.two_ropes { L::zero() } else { drum.length.load::<L>(row).recip() },
            half_ropes: if drum.two_ropes { 1.0 } else { 0.5 },
            square,
            slope: Wave { w: square.ww * (cross + 1.0), m: square.mm + bending * bending * cross * most },
        }
    }

    /// The square of the equivalent stress at `position` on the worse surface, on the worse side of the barrel, and
    /// whether that is the outer surface.
    #[inline(always)]
    pub fn squared(&self, position: L, state: Wave<L>, pull: &Pull<L>, axial: L) -> (L, L::Mask) {
        let (left, right) = (position.min(pull.position), position.max(pull.position));
        let moment = pull.tension * left * (-right).mul_add(self.per_span, L::one());
        let half_torque = pull.tension * pull.radius * self.half_ropes;
        let inner = self.on(&self.surfaces[0], state, moment, half_torque, axial);
        let outer = self.on(&self.surfaces[1], state, moment, half_torque, axial);
        (inner.max(outer), outer.gt(inner))
    }

    #[inline(always)]
    fn on(&self, surface: &Surface<L>, state: Wave<L>, moment: L, half_torque: L, axial: L) -> L {
        let bending = surface.bending * state.m;
        let hoop = surface.hoop.mul_add(state.w, self.poisson * bending);
        if self.measure == Measure::Wall {
            return hoop.mul_add(hoop - bending, bending * bending);
        }
        let (axial, beam, shear) = (bending + axial, surface.beam * moment, surface.beam * half_torque);
        if self.measure == Measure::Mohr {
            return self.mohr(axial + beam, hoop, shear).max(self.mohr(axial - beam, hoop, shear)).square();
        }
        let off_centre = hoop.mul_add(L::splat(-0.5), axial).abs() + beam;
        off_centre.mul_add(off_centre, (hoop * 0.75).mul_add(hoop, shear * shear * 3.0))
    }

    #[inline(always)]
    fn mohr(&self, axial: L, hoop: L, shear: L) -> L {
        let (centre, half_difference) = ((axial + hoop) * 0.5, (axial - hoop) * 0.5);
        let radius = half_difference.mul_add(half_difference, shear * shear).sqrt();
        (centre + radius).max(L::zero()) + (radius - centre).max(L::zero()) * self.strength_ratio
    }
}
