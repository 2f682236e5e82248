//! Decaying waves. Between loads the solution is one wave running each way; neither can grow, so a
//! shell of any length is stable.

use crate::simd::complex::Complex;
use crate::simd::{Lanes, Mask, math};

/// The deflection is the real part, and the moment the imaginary one. A force F sends F·(1 + i) each way.
pub type Wave<L> = Complex<L>;

/// Up to this distance, the terms that the series leaves out are below rounding.
const SHORT_STEP: f64 = 0.9;

impl<L: Lanes> Wave<L> {
    /// The factor e^(−(1+i)u) by which a wave changes over the scaled distance u ≥ 0.
    #[inline(always)]
    pub fn step(distance: L) -> Self {
        let short = distance.le(L::splat(SHORT_STEP));
        if short.all() {
            return Self::short_step(distance);
        }
        Self::select(short, Self::short_step(distance.min(L::splat(SHORT_STEP))), Self::long_step(distance))
    }

    /// Since (1+i)⁴ = −4, the series falls into four real ones in u⁴, which are Krylov's functions.
    #[inline(always)]
    fn short_step(distance: L) -> Self {
        let square = distance.square();
        let fourth = square.square();
        let k0 = math::polynomial(fourth, &const { math::taylor::<5>(0, 4, -4.0) });
        let k1 = math::polynomial(fourth, &const { math::taylor::<5>(1, 4, -4.0) });
        let k2 = math::polynomial(fourth, &const { math::taylor::<5>(2, 4, -4.0) });
        let k3 = math::polynomial(fourth, &const { math::taylor::<5>(3, 4, -4.0) });
        let (first, twice) = (k1 * distance, square + square);
        Self { re: (twice * distance).mul_add(k3, k0 - first), im: twice.mul_add((-distance).mul_add(k3, k2), -first) }
    }

    #[inline(always)]
    fn long_step(distance: L) -> Self {
        let distance = distance.min(L::splat(1000.0));
        let (decay, (sin, cos)) = (math::exp(-distance), math::sin_cos(distance));
        Self { re: decay * cos, im: -decay * sin }
    }

    /// This wave and the one that `force` sends.
    #[inline(always)]
    pub fn pushed(self, force: L) -> Self {
        Self { re: self.re + force, im: self.im + force }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{InstructionSet, WithLanes};

    struct AgainstStd;

    impl WithLanes for AgainstStd {
        type Output = ();

        fn run<L: Lanes>(self) {
            for first in 0..2000 {
                let distances = L::from_fn(|lane| (first + lane) as f64 / 1000.0);
                let Wave { re, im } = Wave::step(distances);
                for lane in 0..L::WIDTH {
                    let u = distances.lane(lane);
                    assert!((re.lane(lane) - (-u).exp() * u.cos()).abs() < 4e-16, "at {u}");
                    assert!((im.lane(lane) + (-u).exp() * u.sin()).abs() <= 5e-16 * u, "at {u}");
                }
            }
        }
    }

    #[test]
    fn short_and_long_steps_agree_with_the_standard_library() {
        InstructionSet::available().for_each(|set| set.run(AgainstStd));
    }
}
