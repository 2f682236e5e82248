//! Closed forms for the critical pressure: von Mises' formula, and proven lower bounds.
//!
//! docs/theory/buckling.md proves the bounds. Here t = n² − 1, k = δ²/12R² and λ = πR/L.

use std::f64::consts::PI;
use std::ops::Range;

use crate::batch::{Fault, Kernel, Watch};
use crate::simd::{Lanes, Mask, math};
use crate::table::{Column, store_column};

/// Plain barrels, in the caller's units.
pub struct Tubes<'a> {
    pub radius: Column<'a>,
    pub wall: Column<'a>,
    pub length: Column<'a>,
    pub modulus: Column<'a>,
    pub poisson: Column<'a>,
}

struct Tube<L> {
    k: L,
    lambda_squared: L,
    poisson: L,
    /// 1 − ν²
    plane: L,
    unit_pressure: L,
}

impl Tubes<'_> {
    #[inline(always)]
    fn load<L: Lanes>(&self, row: usize) -> Tube<L> {
        let (radius, poisson) = (self.radius.load::<L>(row), self.poisson.load::<L>(row));
        let (wall, plane) = (self.wall.load::<L>(row) / radius, L::one() - poisson * poisson);
        Tube {
            k: wall * wall * (1.0 / 12.0),
            lambda_squared: (radius * PI / self.length.load::<L>(row)).square(),
            poisson,
            plane,
            unit_pressure: self.modulus.load::<L>(row) * wall / plane,
        }
    }
}

/// Lowers a bound on the energy over t·W² to one on the pressure; `kn2` is k·n².
#[inline(always)]
fn with_mid_surface_strain<L: Lanes>(bound: L, kn2: L, plane: L) -> L {
    let compliance = plane.recip();
    let eta_squared = kn2 * compliance;
    // The two divisors of the proof, gathered under one division.
    let root = (eta_squared.sqrt() + eta_squared + 1.0).sqrt() + (bound * compliance * (1.0 / 3.0)).sqrt();
    bound / root.square()
}

/// No harmonic from `n` up buckles below this.
#[inline(always)]
pub(super) fn bound_from<L: Lanes>(n: f64, k: f64, poisson: f64) -> f64 {
    let plane = L::splat(1.0 - poisson * poisson);
    with_mid_surface_strain(L::splat(k * (n * n - 1.0)), L::splat(k * n * n), plane).lane(0)
}

/// No harmonic at all buckles below this, whatever the ends, the rings and the shape of the pressure.
#[inline(always)]
pub(super) fn bound<L: Lanes>(k: L, lambda_squared: L, poisson: L) -> L {
    let plane = L::one() - poisson * poisson;
    let (lambda_fourth, a) = (lambda_squared.square(), lambda_squared + 1.0);
    let stretching = plane * lambda_fourth / k;
    // Any t of 3 or more gives a bound; one near the minimum gives a close one.
    let t = ((stretching * 3.0).sqrt().sqrt() - a * 0.55).max(lambda_squared).max(L::splat(3.0));
    let (over_t, over_sum) = (t.recip(), (t + a).recip());
    let membrane = stretching * over_sum.square();
    let (falling, slope) = ((membrane + lambda_fourth) * over_t, membrane * over_sum * over_t * 2.0);
    let slope = falling.mul_add(over_t, slope);
    // The least of t′ + falling·e^(−(t′ − t)/reach) over all t′, or a tangent's value if that lies below t′ = 3.
    let reach = falling / slope;
    let lowest_at = reach.mul_add(math::ln(slope), t);
    let least = L::select(lowest_at.gt(L::splat(3.0)), lowest_at + reach, slope.mul_add(t - 3.0, falling + 3.0));
    let bound = k * (poisson * lambda_squared).mul_add(L::splat(2.0), least);
    with_mid_surface_strain(bound, bound + k, plane)
}

pub struct LowerBound<'a>(pub Tubes<'a>);

impl Kernel<1> for LowerBound<'_> {
    fn nanoseconds(&self) -> usize {
        15
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, [pressure]: [&mut [f64]; 1], _: &Watch) -> Result<(), Fault> {
        for row in rows.clone().step_by(L::WIDTH) {
            let tube = self.0.load::<L>(row);
            let least = bound(tube.k, tube.lambda_squared, tube.poisson);
            store_column(least * tube.unit_pressure, pressure, row - rows.start);
        }
        Ok(())
    }
}

/// Outputs: the pressure and the wave number.
pub struct VonMises<'a>(pub Tubes<'a>);

impl Kernel<2> for VonMises<'_> {
    fn nanoseconds(&self) -> usize {
        50
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, outputs: [&mut [f64]; 2], watch: &Watch) -> Result<(), Fault> {
        let [pressure, waves] = outputs;
        for row in rows.clone().step_by(L::WIDTH) {
            let Tube { k, lambda_squared, poisson, plane, unit_pressure } = self.0.load::<L>(row);
            let (mut least, mut best, mut n) = (L::splat(f64::INFINITY), L::zero(), 2.0_f64);
            while (k * (n * n - 1.0)).lt(least).any() {
                let (t, share) = (n * n - 1.0, lambda_squared / (lambda_squared + n * n));
                let value = plane * share.square() * t.recip() + k * (share * (-poisson + (2.0 * t + 1.0)) + t);
                best = L::select(value.lt(least), L::splat(n), best);
                least = least.min(value);
                n += 1.0;
            }
            if n > 100.0 {
                watch.check()?;
            }
            store_column(least * unit_pressure, pressure, row - rows.start);
            store_column(best, waves, row - rows.start);
        }
        Ok(())
    }
}
