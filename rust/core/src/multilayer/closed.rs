//! Equations (6) and (7), for a constant transverse modulus.
//!
//! With Y(x) = cosh(ω ln x) + (λ/ω)·sinh(ω ln x), the core load is ∫ t₀/Y dx from 1 to η. To the layers
//! above it, the pack below ρ is just a core of compliance ρ·Y′/Y, so the same integral gives the
//! pressure at any ρ, and the tension there is t₀ less that compliance times the pressure.

use std::ops::Range;

use super::pack::Pack;
use crate::batch::{Fault, Kernel, Watch};
use crate::simd::math::{exp, exp_and_m1, exp_m1, ln_1p, small_exp};
use crate::simd::{Lanes, Mask, Pair};
use crate::table::{Column, store_column};

/// The positive nodes of the 16-point Gauss-Legendre rule, with their weights.
const GAUSS: [(f64, f64); 8] = [
    (0.09501250983763744, 0.18945061045506864),
    (0.2816035507792589, 0.18260341504492364),
    (0.45801677765722737, 0.16915651939500265),
    (0.6178762444026438, 0.1495959888165767),
    (0.755404408355003, 0.12462897125553407),
    (0.8656312023878318, 0.0951585116824926),
    (0.9445750230732326, 0.062253523938647456),
    (0.9894009349916499, 0.027152459411754176),
];
/// That rule is good to 1e-12 on a panel this many times as long as its distance from a zero of Y,
const PANEL_OVER_DISTANCE: f64 = 4.5;
/// and over which the logarithm of the integrand changes by no more than this.
const PANEL_DECAY: f64 = 26.0;
/// The integral ends where that logarithm has fallen by this much.
const TAIL_DECAY: f64 = 27.0;

/// Rope of one ω on a core of one λ.
#[derive(Clone, Copy)]
struct Seat<L> {
    omega: L,
    compliance: L,
}

impl<L: Lanes> Seat<L> {
    /// The seat that the pack offers at the ratio eˢ, and 1/Y there.
    #[inline(always)]
    fn raised(self, s: L) -> (Self, L) {
        let Self { omega, compliance } = self;
        let growth = -exp_m1(omega * s * -2.0);
        let inverse = growth.mul_add(compliance / omega - 1.0, L::splat(2.0)).recip();
        let compliance = (omega * growth + compliance * (L::splat(2.0) - growth)) * inverse;
        (Self { omega, compliance }, exp(-(omega * s)) * inverse * 2.0)
    }

    /// The integral of (c₀ + c₁x + c₂x²)/Y from 1 to e^`span`, taken over s = ln x.
    ///
    /// The zeros of Y lie left of s = 0 or above it, at least 1/max(ω, λ) away. Panels that grow
    /// geometrically from there resolve both a soft core's near pole and a soft rope's thin layer.
    #[inline(always)]
    fn load(self, span: L, [c0, c1, c2]: [L; 3]) -> L {
        let Self { omega, compliance } = self;
        let distance = omega.max(compliance).max(L::one()).recip();
        // Half a panel must be within the reach of `small_exp`.
        let longest = (L::splat(PANEL_DECAY) / (omega + 3.0)).min(L::one());
        let stop = span.min(L::splat(TAIL_DECAY) / (omega - 3.0).max(L::splat(1e-9)));
        let (rate, contrast) = (-omega, L::one() - compliance / omega);
        let (mut start, mut total) = (L::zero(), L::zero());
        // At the panel's start: x, the decay e^(−ωs), and that less one.
        let (mut first_x, mut first, mut first_m1) = (L::one(), L::one(), L::zero());
        while start.lt(stop).any() {
            let end = (start + ((start + distance) * PANEL_OVER_DISTANCE).min(longest)).min(stop);
            let (last_x, (last, last_m1), length) = (exp(end), exp_and_m1(rate * end), end - start);
            let at_last = [c0 * last_x * last, c1 * last_x.square() * last, c2 * last_x.square() * last_x * last];
            let mut sum = L::zero();
            for (node, weight) in GAUSS {
                // Two nodes lie this far inside the two ends. They share their exponentials and one division.
                let inside = length * (0.5 - 0.5 * node);
                let (growth, (decay, decay_m1)) = (small_exp(inside), exp_and_m1(rate * inside));
                let (x, own_m1) = (first_x * growth, first.mul_add(decay_m1, first_m1));
                let near_above = c2.mul_add(x, c1).mul_add(x, c0) * x * (first * decay);
                let near_below = (own_m1 * (own_m1 + 2.0)).mul_add(contrast, L::splat(2.0));
                let gap = L::select(decay.gt(L::splat(0.5)), last_m1 - decay_m1, last - decay);
                let far_above = at_last[0].mul_add(growth, at_last[1]).mul_add(growth, at_last[2]) * decay;
                let far_below =
                    (gap * (last + decay)).mul_add(contrast, (decay + decay) * decay) * (growth.square() * growth);
                let pair = near_above.mul_add(far_below, far_above * near_below) / (near_below * far_below);
                sum = pair.mul_add(L::splat(weight), sum);
            }
            (start, total) = (end, sum.mul_add(length, total));
            (first_x, first, first_m1) = (last_x, last, last_m1);
        }
        total
    }
}

/// Pressure and tension at `ratio`. The pressure at a ratio of 1 is the core load.
pub struct ClosedForm<'a> {
    pub pack: Pack<'a>,
    pub ratio: Column<'a>,
}

impl ClosedForm<'_> {
    /// The pressure at `ratio` from a tabulated t₀, one straight piece at a time.
    #[inline(always)]
    fn tabulated<L: Lanes>(&self, seat: Seat<L>, ratio: L, outer: L, taper: L, watch: &Watch) -> L {
        let mut pressure = L::zero();
        for index in 0..self.pack.table.segments() {
            // The caller sees the stop.
            if index % 1024 == 1023 && watch.check().is_err() {
                break;
            }
            let line = self.pack.table.segment(index);
            let start = L::splat(line.start).max(ratio).min(outer);
            let end = L::splat(line.end).max(ratio).min(outer);
            if start.lt(end).any() {
                let (inner, share) = seat.raised(ln_1p((start - ratio) / ratio));
                let terms = [L::splat(line.y - line.slope * line.at), start * line.slope, -(taper * start * start)];
                pressure = pressure + inner.load(ln_1p((end - start) / start), terms) * share * start / ratio;
            }
        }
        pressure
    }
}

impl Kernel<2> for ClosedForm<'_> {
    fn nanoseconds(&self) -> usize {
        50 * self.pack.table.segments().max(1)
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, outputs: [&mut [f64]; 2], watch: &Watch) -> Result<(), Fault> {
        self.solve::<Pair<L>>(rows, outputs, watch)
    }
}

impl ClosedForm<'_> {
    #[inline(always)]
    fn solve<L: Lanes>(&self, rows: Range<usize>, outputs: [&mut [f64]; 2], watch: &Watch) -> Result<(), Fault> {
        let ([pressures, tensions], pack) = (outputs, &self.pack);
        for row in rows.clone().step_by(L::WIDTH) {
            let (outer, taper): (L, L) = (pack.outer_ratio.load(row), pack.taper.load(row));
            let ratio = self.ratio.load::<L>(row).min(outer);
            // The floor turns sinh(ωs)/ω into its limit.
            let omega = pack.omega.load::<L>(row).max(L::splat(1e-100));
            let mut seat = Seat { omega, compliance: pack.core_compliance.load(row) };
            if ratio.gt(L::one()).any() {
                seat = seat.raised(ln_1p(ratio - 1.0)).0;
            }
            let pressure = if pack.table.segments() == 0 {
                let terms = [pack.tension.load(row), L::zero(), -(taper * ratio * ratio)];
                seat.load(ln_1p((outer - ratio) / ratio), terms)
            } else {
                watch.check()?;
                self.tabulated(seat, ratio, outer, taper, watch)
            };
            store_column(pressure, pressures, row - rows.start);
            if !tensions.is_empty() {
                let tension = pack.winding_tension(row, ratio, ratio) - seat.compliance * pressure;
                store_column(tension, tensions, row - rows.start);
            }
        }
        Ok(())
    }
}
