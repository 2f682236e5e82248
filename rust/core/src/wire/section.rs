//! Axial equilibrium of a section with a yielded cap on either side.

use super::root::Sloped;
use crate::simd::Lanes;
use crate::simd::math::polynomial;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Round,
    Rectangular,
}

/// Chebyshev fit of a round cap's first moment over w^2.5, where w is its depth over the radius.
/// The closed form needs an arcsine, and cancels for a shallow cap.
const ROUND_MOMENT: [f64; 15] = [
    0.12004217548761413,
    -0.012861661659378762,
    -0.0008931709491977937,
    -0.00014209535980048423,
    -3.0742068471770224e-05,
    -7.887838387888138e-06,
    -2.277802399754371e-06,
    -6.408866361982306e-07,
    -4.024029592773075e-07,
    2.6337943467314966e-07,
    -5.131190609957455e-07,
    4.6626475702223704e-07,
    -3.16308480517707e-07,
    1.227797157737082e-07,
    -2.4122151227604818e-08,
];

/// The cap's area over w^1.5: the area is the moment's derivative by the depth.
const ROUND_AREA: [f64; 15] = {
    let (mut terms, mut k) = (ROUND_MOMENT, 0);
    while k < terms.len() {
        terms[k] *= 2.0 * k as f64 + 5.0;
        k += 1;
    }
    terms
};

impl Section {
    /// First moment about `level`, and area, of the part of a unit section beyond `level` ≥ 0.
    #[inline(always)]
    fn cap<L: Lanes>(self, level: L) -> (L, L) {
        let depth = (L::splat(0.5) - level).max(L::zero());
        match self {
            Self::Rectangular => (depth * depth * 0.5, depth),
            Self::Round => {
                let w = depth + depth;
                let power = w * w.sqrt();
                (power * w * polynomial(w, &ROUND_MOMENT), power * polynomial(w, &ROUND_AREA))
            }
        }
    }

    /// The axial force that bending adds, times the reach. Fibres yield in tension from `above` the
    /// neutral axis, and in compression from `below` it.
    #[inline(always)]
    pub(super) fn imbalance<L: Lanes>(
        self,
        hardening: L,
        shift: Sloped<L>,
        above: Sloped<L>,
        below: Sloped<L>,
    ) -> Sloped<L> {
        // A cap that passes the centre is taken as the whole section less the opposite cap, so that
        // nothing cancels however small the hardening.
        let (upper, lower) = (above.value - shift.value, below.value + shift.value);
        let past_centre = upper.lt(L::zero());
        let (upper_moment, upper_area) = self.cap(upper.max(shift.value - above.value));
        let (lower_moment, lower_area) = self.cap(lower);
        let upper_slope = upper_area * (above.slope - shift.slope);
        let value = shift.value.min(above.value) - upper_moment + lower_moment;
        let slope = L::select(past_centre, above.slope - upper_slope, shift.slope + upper_slope)
            - lower_area * (below.slope + shift.slope);
        let softening = L::one() - hardening;
        Sloped {
            value: softening.mul_add(value, hardening * shift.value),
            slope: softening.mul_add(slope, hardening * shift.slope),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::simd::{InstructionSet, WithLanes};

    struct AgainstClosedForm;

    impl WithLanes for AgainstClosedForm {
        type Output = ();

        fn run<L: Lanes>(self) {
            for level in (0..=500).map(|k| f64::from(k) / 1000.0) {
                let chord = (1.0 - 4.0 * level * level).sqrt();
                let area = ((2.0 * level).acos() - 2.0 * level * chord) / PI;
                let fit = Section::Round.cap(L::splat(level));
                assert!((fit.0.lane(0) - (chord.powi(3) / (3.0 * PI) - level * area)).abs() < 3e-16);
                assert!((fit.1.lane(0) - area).abs() < 1e-13);
            }
        }
    }

    #[test]
    fn the_fit_of_a_round_cap_matches_its_closed_form() {
        InstructionSet::available().for_each(|set| set.run(AgainstClosedForm));
    }
}
