//! The least and the largest of a long array, in one pass on all threads: the check of an input is otherwise a fair
//! share of a quick kernel's time.

use std::ops::Range;

use crate::batch::{Fault, Kernel, Watch};
use crate::simd::{Lanes, Mask, Pair};
use crate::table::Column;

/// Each row is a run of `length` values. Outputs: its least and its largest, both NaN if any value is not finite.
pub struct Extent<'a> {
    pub values: &'a [f64],
    pub length: usize,
}

impl Extent<'_> {
    #[inline(always)]
    fn of_run<L: Lanes>(run: &[f64]) -> (f64, f64) {
        let first = L::splat(run[0]);
        let (mut least, mut largest, mut finite) = (first, first, first.is_finite());
        for index in (0..run.len()).step_by(L::WIDTH) {
            let values = Column(run).load::<L>(index);
            (least, largest, finite) = (least.min(values), largest.max(values), finite & values.is_finite());
        }
        if finite.all() { (least.smallest(), largest.largest()) } else { (f64::NAN, f64::NAN) }
    }
}

impl Kernel<2> for Extent<'_> {
    fn nanoseconds(&self) -> usize {
        self.length / 4
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, [least, largest]: [&mut [f64]; 2], _: &Watch) -> Result<(), Fault> {
        let runs = self.values.chunks(self.length).skip(rows.start);
        for ((least, largest), run) in least.iter_mut().zip(largest).zip(runs) {
            (*least, *largest) = Self::of_run::<Pair<L>>(run);
        }
        Ok(())
    }
}
