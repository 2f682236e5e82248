//! How far a rope flattens under the pressure q: g(q) = K₀·∫ dq/K, which starts as q.
//!
//! A law gives the exact mean of g over a cell in which q is linear. Sampling g at the nodes would lose
//! an order under the outermost turns, where a stiffening rope goes from soft to hard within one cell.

use super::pack::Polyline;
use crate::simd::math::{ln, ln_1p, polynomial};
use crate::simd::{Lanes, Mask};

/// The mean of g over a cell, and its derivatives by the pressures at the two ends.
pub(super) struct Mean<L> {
    pub value: L,
    pub by_inner: L,
    pub by_outer: L,
}

pub(super) trait Flattening<L> {
    /// What a walk from the core outwards knows of its last node.
    type Walk;

    /// The law holds for pressures above minus this.
    fn margin(&self) -> L;
    fn start(&self, pressure: L) -> Self::Walk;
    fn cell(&self, walk: &mut Self::Walk, inner: L, outer: L) -> Mean<L>;
}

/// A tangent modulus K₀·(1 + s·q), so that g = ln(1 + s·q)/s. It holds s, which must be positive.
pub(super) struct Stiffening<L>(pub L);

/// Taylor's series of ((1 + r)·ln(1 + r) − r)/r², good to 1e-13 for |r| ≤ 0.2.
const MEAN_LOGARITHM: [f64; 16] = {
    let (mut terms, mut k) = ([0.0; 16], 0);
    while k < terms.len() {
        terms[k] = (if k % 2 == 0 { 1.0 } else { -1.0 }) / ((k + 1) * (k + 2)) as f64;
        k += 1;
    }
    terms
};

impl<L: Lanes> Flattening<L> for Stiffening<L> {
    /// g and g′.
    type Walk = (L, L);

    #[inline(always)]
    fn margin(&self) -> L {
        self.0.recip()
    }

    #[inline(always)]
    fn start(&self, pressure: L) -> (L, L) {
        (ln_1p(self.0 * pressure) / self.0, self.0.mul_add(pressure, L::one()).recip())
    }

    #[inline(always)]
    fn cell(&self, walk: &mut (L, L), inner: L, outer: L) -> Mean<L> {
        let (flattening, softness) = *walk;
        let (rise, modulus) = (outer - inner, self.0.mul_add(outer, L::one()));
        let r = self.0 * rise * softness;
        let mut shape = polynomial(r, &MEAN_LOGARITHM);
        let outer_softness = modulus.recip();
        let mut chord = r.mul_add(shape, L::one()) * outer_softness;
        let steep = r.square().gt(L::splat(0.04));
        if steep.any() {
            let (growth, inverse) = (modulus * softness, r.recip());
            let logarithm = ln(growth) * inverse;
            shape = L::select(steep, (growth * logarithm - 1.0) * inverse, shape);
            chord = L::select(steep, logarithm * softness, chord);
        }
        *walk = (chord.mul_add(rise, flattening), outer_softness);
        let by_inner = shape * softness;
        Mean { value: by_inner.mul_add(rise, flattening), by_inner, by_outer: chord - by_inner }
    }
}

/// A measured curve: the pressure at each corner, and how much g′ changes there.
pub(super) struct Measured(Vec<(f64, f64)>);

impl Measured {
    /// From strain against pressure, starting at the origin.
    pub fn new(curve: Polyline) -> Self {
        let slope = |index| curve.segment(index).slope / curve.segment(0).slope;
        Self((1..curve.segments()).map(|index| (curve.x[index], slope(index) - slope(index - 1))).collect())
    }
}

impl<L: Lanes> Flattening<L> for Measured {
    type Walk = ();

    #[inline(always)]
    fn margin(&self) -> L {
        L::splat(1e100)
    }

    #[inline(always)]
    fn start(&self, _: L) {}

    #[inline(always)]
    fn cell(&self, (): &mut (), inner: L, outer: L) -> Mean<L> {
        let (low, high) = (inner.min(outer), inner.max(outer));
        let (half, inverse) = ((high - low) * 0.5, (high - low).max(L::splat(1e-200)).recip());
        let (mut value, mut by_low, mut by_both) = (low + half, L::splat(0.5), L::one());
        for &(corner, change) in &self.0 {
            let excess = high - corner;
            let share = (excess * inverse).max(L::zero()).min(L::one());
            let gain = share * change;
            value = gain.mul_add(excess - share * half, value);
            by_low = gain.mul_add(share * 0.5, by_low);
            by_both = by_both + gain;
        }
        let by_inner = L::select(inner.le(outer), by_low, by_both - by_low);
        Mean { value, by_inner, by_outer: by_both - by_inner }
    }
}
