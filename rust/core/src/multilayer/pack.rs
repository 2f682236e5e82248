//! What defines a rope pack, for the closed form and the solver alike.

use crate::simd::Lanes;
use crate::table::Column;

/// Straight lines through points of rising `x`. The first and the last go on for ever.
#[derive(Clone, Copy)]
pub struct Polyline<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
}

/// One of those lines: `y + slope·(x − at)`, from `start` to `end`.
pub(super) struct Segment {
    pub start: f64,
    pub end: f64,
    pub at: f64,
    pub y: f64,
    pub slope: f64,
}

impl Segment {
    fn value(&self, x: f64) -> f64 {
        self.y + self.slope * (x - self.at)
    }
}

impl Polyline<'_> {
    /// Zero where no table was given.
    pub(super) fn segments(&self) -> usize {
        self.x.len().saturating_sub(1)
    }

    pub(super) fn segment(&self, index: usize) -> Segment {
        let (x, y) = (&self.x[index..], &self.y[index..]);
        Segment {
            start: if index == 0 { f64::NEG_INFINITY } else { x[0] },
            end: if x.len() == 2 { f64::INFINITY } else { x[1] },
            at: x[0],
            y: y[0],
            slope: (y[1] - y[0]) / (x[1] - x[0]),
        }
    }

    /// The exact mean from `low` to `high`, so that no grid can step over a spike.
    fn mean(&self, low: f64, high: f64) -> f64 {
        let first = self.x[1..self.segments()].partition_point(|&x| x <= low);
        if high <= low {
            return self.segment(first).value(low);
        }
        let covered = (first..self.segments()).map(|index| self.segment(index)).take_while(|line| line.start < high);
        let area = covered.map(|line| {
            let (start, end) = (line.start.max(low), line.end.min(high));
            (end - start) * line.value(0.5 * (start + end))
        });
        area.sum::<f64>() / (high - low)
    }
}

/// The winding tension is t₀(ρ) = `tension` + `table`(ρ) − `taper`·ρ².
pub struct Pack<'a> {
    pub outer_ratio: Column<'a>,
    pub omega: Column<'a>,
    pub core_compliance: Column<'a>,
    pub tension: Column<'a>,
    pub taper: Column<'a>,
    pub table: Polyline<'a>,
}

impl Pack<'_> {
    /// The mean of t₀ between two ratios; its value, where they are equal.
    #[inline(always)]
    pub(super) fn winding_tension<L: Lanes>(&self, row: usize, low: L, high: L) -> L {
        let mean_square = (high - low).square() * (1.0 / 3.0) + low * high;
        let mut mean = self.tension.load::<L>(row) - self.taper.load::<L>(row) * mean_square;
        if self.table.segments() > 0 {
            for lane in 0..L::WIDTH {
                *mean.lane_mut(lane) += self.table.mean(low.lane(lane), high.lane(lane));
            }
        }
        mean
    }
}
