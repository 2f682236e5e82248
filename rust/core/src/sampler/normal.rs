//! The inverse of the standard normal distribution function, in the variables of Giles (2011):
//! with s = 2p − 1 and w = −ln(1 − s²), z/s is smooth enough for one polynomial to cover nearly every draw.

use crate::simd::math::{ln, polynomial};
use crate::simd::{Lanes, Mask};

/// Chebyshev fit of z/s in w − 3.125, for w up to 6.25: all but one draw in a thousand.
const CENTRE: [f64; 24] = [
    2.338620710026593,
    0.3396349587011389,
    -0.008532899177268757,
    -0.001047511569485382,
    0.0002640820495474566,
    -1.9632852864329775e-05,
    -1.931065040514895e-06,
    5.988894869140176e-07,
    -4.111172885960201e-08,
    -5.816180709117321e-09,
    1.4866469703719082e-09,
    -7.65695838611443e-11,
    -1.8352087508984784e-11,
    3.720065404608353e-12,
    -1.148115059715793e-13,
    -5.6586046712459645e-14,
    9.328729249848027e-15,
    -5.69675689717853e-17,
    -1.8408716141787847e-16,
    2.2025414916964945e-17,
    1.626377065902945e-18,
    -4.949188055590375e-19,
    -1.5747038487797289e-21,
    4.583048198098026e-21,
];
/// Chebyshev fit of z/s in ln w − 2.71, for w from 6.25 to 36.
const TAIL: [f64; 24] = [
    5.254362922200272,
    2.7663409000982138,
    0.700155062288034,
    0.10876011208134086,
    0.01572645170489157,
    -0.00014544217268933174,
    0.002265826921610886,
    -0.0017878888625695259,
    0.000443733697435724,
    0.0008798347935272619,
    -0.0010417781791365456,
    0.00016500832001086076,
    0.0005422281136960653,
    -0.0003712120279199653,
    -0.0001421339293583465,
    0.00024325914004508196,
    2.870797016905105e-06,
    -0.00011173417105545777,
    1.492265030326741e-05,
    4.037285002904794e-05,
    -6.518671314872496e-06,
    -1.0657685036372896e-05,
    1.1016680069844494e-06,
    1.4980508325500154e-06,
];

/// Replaces each p, from 2⁻⁵³ to 1 − 2⁻⁵³, by the z with Φ(z) = p. The length is a multiple of `L::WIDTH`.
#[inline(always)]
pub fn quantiles<L: Lanes>(values: &mut [f64], scratch: &mut [f64]) {
    for start in (0..values.len()).step_by(L::WIDTH) {
        let p = L::load(&values[start..]);
        ln(p * (L::one() - p) * 4.0).store(&mut scratch[start..]);
    }
    for start in (0..values.len()).step_by(L::WIDTH) {
        let w = -L::load(&scratch[start..]);
        let mut ratio = polynomial(w - 3.125, &CENTRE);
        let far = w.gt(L::splat(6.25));
        if far.any() {
            ratio = L::select(far, polynomial(ln(w) - 2.71, &TAIL), ratio);
        }
        let p = L::load(&values[start..]);
        ((p + p - 1.0) * ratio).store(&mut values[start..]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{InstructionSet, WithLanes};

    fn quantile<L: Lanes>(p: f64) -> f64 {
        let mut values = [p; 16];
        quantiles::<L>(&mut values, &mut [0.0; 16]);
        values[0]
    }

    struct AgainstErfc;

    impl WithLanes for AgainstErfc {
        type Output = ();

        fn run<L: Lanes>(self) {
            for step in 0..=5200 {
                let p = 0.5 * (-f64::from(step) / 100.0).exp2();
                let z = quantile::<L>(p);
                let back = 0.5 * libm::erfc(-z / std::f64::consts::SQRT_2);
                assert!((back / p - 1.0).abs() < 1e-13, "at {p}: {z} gives {back}");
            }
            assert_eq!(quantile::<L>(0.75), -quantile::<L>(0.25));
        }
    }

    #[test]
    fn inverts_the_error_function_on_every_instruction_set() {
        InstructionSet::available().for_each(|set| set.run(AgainstErfc));
    }
}
