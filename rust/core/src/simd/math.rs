//! Elementary functions over lanes, good to a few units in the last place.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, LOG2_E};

use super::Lanes;

/// Adding this rounds to a whole number, which then stands in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
const MANTISSA: u64 = (1 << 52) - 1;
// The leading parts end in zero bits, so that their products with whole numbers are exact.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
const QUARTER_TURN: [f64; 3] = [1.570_796_326_734_125_6, 6.077_100_506_303_966e-11, 2.022_266_248_795_950_6e-21];

/// Taylor coefficients `signᵏ/(first + stride·k)!`.
pub const fn taylor<const N: usize>(first: usize, stride: usize, sign: f64) -> [f64; N] {
    let (mut terms, mut term, mut k, mut order) = ([0.0; N], 1.0, 0, 0);
    while k < N {
        while order < first + stride * k {
            order += 1;
            term /= order as f64;
        }
        terms[k] = term;
        term *= sign;
        k += 1;
    }
    terms
}

/// The polynomial with these coefficients, constant first. Even and odd terms run as two chains.
#[inline(always)]
pub fn polynomial<L: Lanes, const N: usize>(x: L, coefficients: &[f64; N]) -> L {
    const { assert!(N >= 2) };
    let square = x * x;
    let (mut upper, mut lower) = (L::splat(coefficients[N - 1]), L::splat(coefficients[N - 2]));
    for k in (0..N - 2).rev() {
        (upper, lower) = (lower, upper.mul_add(square, L::splat(coefficients[k])));
    }
    upper.mul_add(x, lower)
}

/// The nearest whole number, for |x| < 2⁵¹.
#[inline(always)]
pub fn round<L: Lanes>(x: L) -> L {
    (x + ROUNDER) - ROUNDER
}

/// (2ⁿ, eʳ − 1) with x = n·ln 2 + r. The power is 0 below x = −708.8 and infinite above 709.5.
#[inline(always)]
fn split_exp<L: Lanes>(x: L) -> (L, L) {
    let (low, high) = (L::splat(-709.0), L::splat(710.0));
    split_moderate_exp(L::select(x.lt(low), low, L::select(x.gt(high), high, x)))
}

/// The same for x from −709 to 710.
#[inline(always)]
fn split_moderate_exp<L: Lanes>(x: L) -> (L, L) {
    let shifted = x.mul_add(L::splat(LOG2_E), L::splat(ROUNDER));
    let n = shifted - ROUNDER;
    let r = n.mul_add(L::splat(-LN_2[1]), n.mul_add(L::splat(-LN_2[0]), x));
    let power = shifted.map_bits(|bits| bits.wrapping_add(1023) << 52);
    (power, (r * r).mul_add(polynomial(r, &const { taylor::<12>(2, 1, 1.0) }), r))
}

#[inline(always)]
pub fn exp<L: Lanes>(x: L) -> L {
    let (power, excess) = split_exp(x);
    power * (excess + 1.0)
}

/// eˣ − 1 without cancellation, for x < 709.
#[inline(always)]
pub fn exp_m1<L: Lanes>(x: L) -> L {
    let (power, excess) = split_exp(x);
    power.mul_add(excess, power - 1.0)
}

/// eˣ and eˣ − 1 for the price of one, for |x| < 700.
#[inline(always)]
pub fn exp_and_m1<L: Lanes>(x: L) -> (L, L) {
    let (power, excess) = split_moderate_exp(x);
    (power.mul_add(excess, power), power.mul_add(excess, power - 1.0))
}

/// eˣ for |x| ≤ ½.
#[inline(always)]
pub fn small_exp<L: Lanes>(x: L) -> L {
    polynomial(x, &const { taylor::<15>(0, 1, 1.0) })
}

/// The natural logarithm of a positive, finite, normal number. Other input gives garbage, not NaN.
#[inline(always)]
pub fn ln<L: Lanes>(x: L) -> L {
    const LOW: u64 = FRAC_1_SQRT_2.to_bits();
    const ODD: [f64; 9] = [2. / 3., 2. / 5., 2. / 7., 2. / 9., 2. / 11., 2. / 13., 2. / 15., 2. / 17., 2. / 19.];
    // x = 2ⁿ·m with m between √½ and √2
    let moved = x.map_bits(|bits| bits.wrapping_add(1f64.to_bits() - LOW));
    let n = moved.map_bits(|bits| (bits >> 52) | ROUNDER.to_bits()) - (ROUNDER + 1023.0);
    let m = moved.map_bits(|bits| (bits & MANTISSA) + LOW);
    let s = (m - 1.0) / (m + 1.0);
    let series = (s * s * s).mul_add(polynomial(s * s, &ODD), s + s);
    n.mul_add(L::splat(LN_2[0]), n.mul_add(L::splat(LN_2[1]), series))
}

/// ln(1 + x) without cancellation, for x > −1.
#[inline(always)]
pub fn ln_1p<L: Lanes>(x: L) -> L {
    let sum = x + 1.0;
    ln(sum) + (x - (sum - 1.0)) / sum
}

/// Sine and cosine, for |x| < 10⁶.
#[inline(always)]
pub fn sin_cos<L: Lanes>(x: L) -> (L, L) {
    let shifted = x.mul_add(L::splat(FRAC_2_PI), L::splat(ROUNDER));
    let quarters = shifted - ROUNDER;
    let mut r = x;
    for part in QUARTER_TURN {
        r = quarters.mul_add(L::splat(-part), r);
    }
    let sin = r * polynomial(r * r, &const { taylor::<9>(1, 2, -1.0) });
    let cos = polynomial(r * r, &const { taylor::<9>(0, 2, -1.0) });
    let swap = shifted.map_bits(|bits| (bits << 63) | 1f64.to_bits()).lt(L::zero());
    let sin_sign = shifted.map_bits(|bits| ((bits & 2) << 62) | 1f64.to_bits());
    let cos_sign = shifted.map_bits(|bits| ((bits.wrapping_add(1) & 2) << 62) | 1f64.to_bits());
    (L::select(swap, cos, sin) * sin_sign, L::select(swap, sin, cos) * cos_sign)
}

/// Chebyshev fit of (asin(x)/x − 1)/x² in x², for |x| ≤ ½.
const ARCSINE: [f64; 13] = [
    0.16666666666666669,
    0.07499999999998433,
    0.04464285714635543,
    0.030381944138531247,
    0.02237217294214989,
    0.017352392720869973,
    0.013971212973552933,
    0.011479177415184906,
    0.01032281435018578,
    0.005457506718640358,
    0.01740087944269402,
    -0.014851887071247204,
    0.028757851367421566,
];

/// The arcsine, for |x| ≤ 1.
#[inline(always)]
pub fn asin<L: Lanes>(x: L) -> L {
    let size = x.abs();
    let outer = size.gt(L::splat(0.5));
    let square = L::select(outer, (L::one() - size) * 0.5, size * size);
    let root = L::select(outer, square.sqrt(), size);
    let inner = (root * square).mul_add(polynomial(square, &ARCSINE), root);
    let angle = L::select(outer, inner.mul_add(L::splat(-2.0), L::splat(FRAC_PI_2)), inner);
    L::select(x.lt(L::zero()), -angle, angle)
}

#[cfg(test)]
mod tests {
    use super::super::{InstructionSet, Pair, WithLanes};
    use super::*;

    fn compare<L: Lanes>(range: (f64, f64), floor: f64, ours: impl Fn(L) -> L, reference: fn(f64) -> f64) {
        let points: Vec<f64> = (0..4096).map(|k| range.0 + (range.1 - range.0) * f64::from(k) / 4095.0).collect();
        for block in points.chunks(L::WIDTH) {
            let result = ours(L::load(block));
            for (lane, &x) in block.iter().enumerate() {
                let error = (result.lane(lane) - reference(x)).abs() / reference(x).abs().max(floor);
                assert!(error < 7e-16, "at {x}: {} for {}", result.lane(lane), reference(x));
            }
        }
    }

    struct AgainstStd;

    impl WithLanes for AgainstStd {
        type Output = ();

        fn run<L: Lanes>(self) {
            for range in [(-700.0, 700.0), (-2.0, 2.0), (-1e-9, 1e-9)] {
                compare::<L>(range, 1e-300, exp, f64::exp);
                compare::<Pair<L>>(range, 1e-300, exp_m1, f64::exp_m1);
            }
            for range in [(1e-300, 1e-290), (0.1, 4.0), (0.999, 1.001), (1.0, 1e300)] {
                compare::<L>(range, 1e-300, ln, f64::ln);
            }
            for range in [(-0.99, 9.0), (-1e-12, 1e-12)] {
                compare::<L>(range, 1e-300, ln_1p, f64::ln_1p);
            }
            for range in [(-7.0, 7.0), (-1e6, 1e6)] {
                compare::<L>(range, 1e-3, |x| sin_cos(x).0, f64::sin);
                compare::<Pair<L>>(range, 1e-3, |x| sin_cos(x).1, f64::cos);
            }
            compare::<L>((-0.5, 0.5), 1e-300, small_exp, f64::exp);
            compare::<L>((-700.0, 700.0), 1e-300, |x| exp_and_m1(x).0, f64::exp);
            compare::<L>((-1.0, 1.0), 1e-300, asin, f64::asin);
            assert_eq!(exp(L::splat(f64::NEG_INFINITY)).lane(0), 0.0);
            assert_eq!(exp(L::splat(1e9)).lane(0), f64::INFINITY);
            assert!(exp(L::splat(f64::NAN)).lane(0).is_nan());
        }
    }

    #[test]
    fn agree_with_the_standard_library_on_every_instruction_set() {
        InstructionSet::available().for_each(|set| set.run(AgainstStd));
    }
}
