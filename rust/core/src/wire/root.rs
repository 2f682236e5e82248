//! Newton's method inside a bracket, one root a lane.

use crate::simd::{Lanes, Mask};

const TOLERANCE: f64 = 1e-11;
/// A lane that Newton's method has not settled by now is left to bisection, which cannot cycle.
const NEWTON_STEPS: f64 = 24.0;
/// Enough to bisect any bracket that valid input gives.
const MOST_STEPS: usize = 256;

/// A value and its derivative by the unknown.
#[derive(Clone, Copy)]
pub(super) struct Sloped<L> {
    pub value: L,
    pub slope: L,
}

impl<L: Lanes> Sloped<L> {
    #[inline(always)]
    pub fn unknown(value: L) -> Self {
        Self { value, slope: L::one() }
    }

    #[inline(always)]
    pub fn times(self, factor: L) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor }
    }
}

/// A function that is negative below its root and positive above it.
pub(super) trait Rising<L: Lanes> {
    fn at(&self, x: L) -> Sloped<L>;

    /// A Newton step this short leaves an error under the tolerance. It is zero if the slope can jump.
    #[inline(always)]
    fn last_step(&self) -> L {
        L::zero()
    }
}

/// The root between `low` and `high`, or the nearer end if it lies outside, and the lanes that found it.
/// Lanes inside a `Result` would be split over the fields of its error, which is slow.
#[inline(always)]
pub(super) fn root<L: Lanes>(function: &impl Rising<L>, [mut low, mut high]: [L; 2], guess: L) -> (L, L::Mask) {
    let mut x = guess.max(low).min(high);
    let mut found = high.le(low);
    let last_step = function.last_step();
    for step in 0..MOST_STEPS {
        let Sloped { value, slope } = function.at(x);
        let (under, over) = (value.le(L::zero()), value.ge(L::zero()));
        (low, high) = (L::select(under, x, low), L::select(over, x, high));
        let (newton, middle) = (x - value / slope, (low + high) * 0.5);
        let trusted = newton.ge(low) & newton.le(high) & L::splat(step as f64).lt(L::splat(NEWTON_STEPS));
        let next = L::select(trusted, newton, middle);
        let tolerance = (x + 1.0).mul_add(L::splat(TOLERANCE), last_step.keep(trusted));
        // A value that is neither under nor over is NaN.
        let settled = (next - x).square().le(tolerance.square()) & (under | over);
        x = L::select(found, x, next);
        found = found | settled;
        if found.all() {
            break;
        }
    }
    (x, found)
}
