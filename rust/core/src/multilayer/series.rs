//! The core load as Kovalsky's series in β = (ω − λ)/(ω + λ): equations (8) to (10).

use std::ops::Range;

use crate::batch::{Fault, Kernel, Watch, require};
use crate::simd::math::exp_m1;
use crate::simd::{Lanes, Mask};
use crate::table::{Column, store_column};

const MOST_TERMS: usize = 20_000;
const REMAINDER: f64 = 1e-14;

/// Weights from the shifted Chebyshev polynomial, which sum an alternating series to about 5.8⁻²⁰.
/// On a rigid core the plain sum would gain only one digit for ten times the terms.
const ALTERNATING: [f64; 20] = {
    let (mut weights, mut coefficient, mut total, mut k) = ([0.0; 20], 1.0, 0.0, 0);
    let n = weights.len() as f64;
    while k < weights.len() {
        let order = k as f64;
        total += coefficient;
        weights[k] = total;
        coefficient *= (n + order) * (n - order) / ((order + 0.5) * (order + 1.0));
        k += 1;
    }
    while k > 0 {
        k -= 1;
        weights[k] = 1.0 - weights[k] / (total + coefficient);
    }
    weights
};

/// `span` is ln η. An infinite one gives the asymptotic series, for ω > 1 and no taper.
pub struct Series<'a> {
    pub span: Column<'a>,
    pub omega: Column<'a>,
    pub core_compliance: Column<'a>,
    pub tension: Column<'a>,
    pub taper: Column<'a>,
}

/// (1 − e^(−rate·span))/rate, also at the printed pole, where the rate is zero.
#[inline(always)]
fn decayed<L: Lanes>(rate: L, span: L) -> L {
    L::select(rate.square().gt(L::zero()), -exp_m1(-(rate * span)) / rate, span)
}

impl Kernel<1> for Series<'_> {
    fn nanoseconds(&self) -> usize {
        2000
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, [loads]: [&mut [f64]; 1], watch: &Watch) -> Result<(), Fault> {
        for row in rows.clone().step_by(L::WIDTH) {
            watch.check()?;
            let (span, omega, compliance): (L, L, L) =
                (self.span.load(row), self.omega.load(row), self.core_compliance.load(row));
            let (tension, taper): (L, L) = (self.tension.load(row), self.taper.load(row));
            let ratio = (compliance - omega) / (omega + compliance);
            let (alternates, tapered) = (ratio.lt(L::zero()), taper.square().gt(L::zero()));
            let factor = (omega + omega) / (omega + compliance);
            let (mut sum, mut power, mut rate) = (L::zero(), L::one(), omega - 1.0);
            let mut open = power.gt(L::zero());
            for k in 0..MOST_TERMS {
                let term = tension * decayed(rate, span) - (taper * decayed(rate - 2.0, span)).keep(tapered);
                let weight = L::select(alternates, L::splat(ALTERNATING.get(k).copied().unwrap_or(0.0)), L::one());
                sum = sum + (power * weight * term).keep(open);
                (power, rate) = (power * ratio, omega.mul_add(L::splat(2.0 * k as f64 + 3.0), -L::one()));
                open = open & (power * weight).square().gt((factor * REMAINDER).square());
                if !open.any() {
                    break;
                }
            }
            require(!open, row, "the series has not converged; use core_load")?;
            store_column(sum * factor, loads, row - rows.start);
        }
        Ok(())
    }
}
