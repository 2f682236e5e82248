//! Equation (4) for a transverse modulus that varies: finer and finer grids, extrapolated to a step of zero.

use std::ops::Range;

use super::flattening::{Measured, Stiffening};
use super::march::Grid;
use super::pack::{Pack, Polyline};
use crate::batch::{Fault, Kernel, Watch, require};
use crate::simd::{Lanes, Mask};
use crate::table::{Column, store_column, store_table};

/// No extrapolation uses more grids than this.
const DEPTH: usize = 5;
const UNRESOLVED: &str = "the rope pack has not converged on the finest grid; allow a larger tolerance, or check \
    the units, and that 1 + tension_stiffening·t stays positive";

/// Gives the tensions and the pressures at `stations` ratios, even in ln ρ, and their relative error.
pub struct Solver<'a> {
    pub pack: Pack<'a>,
    pub stiffening: Column<'a>,
    pub tension_stiffening: Column<'a>,
    /// Strain against pressure. If it has points, it stands in for `stiffening`.
    pub curve: Polyline<'a>,
    pub stations: usize,
    /// The numbers of cells to try, rising; each is a multiple of `stations − 1`.
    pub grids: &'a [usize],
    pub tolerance: f64,
}

/// The largest difference between two profiles, over the largest value of the first.
#[inline(always)]
fn distance<L: Lanes>(profile: &[L], other: &[L]) -> L {
    let (mut difference, mut size) = (L::zero(), L::splat(1e-300));
    for index in 0..profile.len() {
        difference = difference.max((profile[index] - other[index]).square());
        size = size.max(profile[index].square());
    }
    (difference / size).sqrt()
}

impl Solver<'_> {
    /// Fills `best` with the tensions, the pressures and, last, the error.
    #[inline(always)]
    fn refine<L: Lanes>(&self, row: usize, curve: &Measured, best: &mut [L], watch: &Watch) -> Result<(), Fault> {
        let (stations, width) = (self.stations, 2 * self.stations);
        let stiffening = Stiffening(self.stiffening.load::<L>(row).max(L::splat(1e-100)));
        // Newton's error is under an eighth of its last step squared, and extrapolation magnifies it.
        let last_step = 0.5 * self.tolerance.min(1e-3).sqrt();
        // A corner in t₀ or in the modulus makes the error irregular, and two grids may agree by chance.
        let caution = if self.pack.table.segments() + self.curve.segments() > 0 { 3.0 } else { 1.0 };
        // Two rows of Neville's tableau
        let (mut coarse, mut fine) = (vec![L::zero(); DEPTH * width], vec![L::zero(); DEPTH * width]);
        let (mut error, mut sound_grids) = (L::splat(f64::INFINITY), L::zero());
        let mut open = error.gt(L::zero());

        for (level, &cells) in self.grids.iter().enumerate() {
            let mut grid = Grid::new(&self.pack, row, cells, self.tension_stiffening.load(row), open);
            L::scope(
                #[inline(always)]
                || match self.curve.segments() {
                    0 => grid.wind(&stiffening, last_step, watch),
                    _ => grid.wind(curve, last_step, watch),
                },
            )?;
            let (tensions, pressures) = fine[..width].split_at_mut(stations);
            grid.read(tensions, pressures);
            // A grid too coarse for Newton's method is no fault: the extrapolation starts again after it.
            sound_grids = (sound_grids + 1.0).keep(grid.live);

            for order in 0..DEPTH.min(level + 1) {
                let mut estimate = L::splat(f64::MAX);
                if order > 0 {
                    let weight = 1.0 / ((cells as f64 / self.grids[level - order] as f64).powi(2) - 1.0);
                    let lower = (order - 1) * width;
                    for index in lower..lower + width {
                        fine[index + width] = fine[index] + (fine[index] - coarse[index]) * weight;
                    }
                    let (new, old) = (fine[order * width..][..width].split_at(stations), &coarse[lower..]);
                    estimate = distance(new.0, old).max(distance(new.1, &old[stations..])) * caution;
                }
                let better = sound_grids.gt(L::splat(order as f64)) & estimate.lt(error);
                error = L::select(better, estimate, error);
                for index in 0..width {
                    best[index] = L::select(better, fine[order * width + index], best[index]);
                }
            }
            open = open & error.gt(L::splat(self.tolerance));
            if !open.any() {
                break;
            }
            std::mem::swap(&mut coarse, &mut fine);
        }
        best[width] = error;
        require(!open, row, UNRESOLVED)
    }
}

impl Kernel<3> for Solver<'_> {
    fn nanoseconds(&self) -> usize {
        50_000
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, outputs: [&mut [f64]; 3], watch: &Watch) -> Result<(), Fault> {
        let ([tensions, pressures, errors], stations) = (outputs, self.stations);
        let (curve, mut best) = (Measured::new(self.curve), vec![L::zero(); 2 * stations + 1]);
        for row in rows.clone().step_by(L::WIDTH) {
            self.refine(row, &curve, &mut best, watch)?;
            store_table(&best[..stations], tensions, row - rows.start);
            store_table(&best[stations..2 * stations], pressures, row - rows.start);
            store_column(best[2 * stations], errors, row - rows.start);
        }
        Ok(())
    }
}
