//! Which drum is in which lane. The drums of one group have the same turns and layers, so that they share their loops.

use std::ops::Range;

use crate::batch::Fault;
use crate::simd::{Lanes, Mask};
use crate::table::{Column, Table, store_column, store_table};

/// The rows of one group. Lanes past the last row repeat it on the way in, and are dropped on the way out.
pub struct Rows<'a> {
    rows: &'a [usize],
    /// The row that stands first in the outputs.
    first_output: usize,
    adjacent: bool,
    pub turns: usize,
    pub layers: usize,
}

/// The rows of a range, with like drums side by side.
pub struct Order<'a> {
    rows: Vec<usize>,
    first_output: usize,
    turns: Column<'a>,
    layers: Column<'a>,
}

impl<'a> Order<'a> {
    pub fn new(range: Range<usize>, turns: Column<'a>, layers: Column<'a>) -> Self {
        let mut order = Self { first_output: range.start, rows: Vec::new(), turns, layers };
        let mut rows: Vec<usize> = range.collect();
        if turns.0.len() > 1 || layers.0.len() > 1 {
            rows.sort_by_cached_key(|&row| order.counts(row));
        }
        order.rows = rows;
        order
    }

    fn counts(&self, row: usize) -> (usize, usize) {
        (self.turns.get(row) as usize, self.layers.get(row) as usize)
    }

    pub fn groups(&self, lanes: usize) -> Vec<Rows<'_>> {
        let mixed = self.turns.0.len() > 1 || self.layers.0.len() > 1;
        let mut groups = Vec::with_capacity(self.rows.len().div_ceil(lanes));
        let mut add = |alike| groups.extend(<[usize]>::chunks(alike, lanes).map(|rows| self.group(rows, lanes)));
        match mixed {
            true => self.rows.chunk_by(|&one, &other| self.counts(one) == self.counts(other)).for_each(add),
            false => add(&self.rows),
        }
        groups
    }

    fn group<'r>(&self, rows: &'r [usize], lanes: usize) -> Rows<'r> {
        let (turns, layers) = self.counts(rows[0]);
        let adjacent = rows.len() == lanes && rows[lanes - 1] == rows[0] + lanes - 1;
        Rows { rows, first_output: self.first_output, adjacent, turns, layers }
    }
}

impl Rows<'_> {
    #[inline(always)]
    fn row(&self, lane: usize) -> usize {
        self.rows[lane.min(self.rows.len() - 1)]
    }

    #[inline(always)]
    pub fn load<L: Lanes>(&self, column: &Column) -> L {
        match column.0 {
            [shared] => L::splat(*shared),
            values if self.adjacent => L::load(&values[self.rows[0]..]),
            values => self.gather(values, 1, 0),
        }
    }

    /// Entry `index` of each drum's row.
    #[inline(always)]
    pub fn entry<L: Lanes>(&self, table: &Table, index: usize) -> L {
        match table.is_shared() {
            true => L::splat(table.row(0)[index]),
            false if self.adjacent && table.width() == 1 => L::load(&table.values()[self.rows[0]..]),
            false => self.gather(table.values(), table.width(), index),
        }
    }

    #[inline(never)]
    fn gather<L: Lanes>(&self, values: &[f64], width: usize, index: usize) -> L {
        L::from_fn(|lane| values[self.row(lane) * width + index])
    }

    /// Writes one value a drum. An empty output takes nothing.
    #[inline(always)]
    pub fn store<L: Lanes>(&self, lanes: L, output: &mut [f64]) {
        match self.adjacent {
            true => store_column(lanes, output, self.rows[0] - self.first_output),
            false => self.store_entry(&lanes, output, 1, 0),
        }
    }

    /// Writes a whole row for each drum.
    #[inline(always)]
    pub fn store_all<L: Lanes>(&self, entries: &[L], output: &mut [f64]) {
        if self.adjacent {
            return store_table(entries, output, self.rows[0] - self.first_output);
        }
        for (index, entry) in entries.iter().enumerate() {
            self.store_entry(entry, output, entries.len(), index);
        }
    }

    /// Writes entry `index` of rows that are `width` long.
    pub fn store_entry<L: Lanes>(&self, lanes: &L, output: &mut [f64], width: usize, index: usize) {
        for (lane, entries) in self.each(output, width) {
            output[entries.start + index] = lanes.lane(lane);
        }
    }

    /// Each lane that holds a drum, with the place of its row in `output`.
    pub fn each(&self, output: &[f64], width: usize) -> impl Iterator<Item = (usize, Range<usize>)> + use<'_> {
        let (rows, first) = (if output.is_empty() { &[] } else { self.rows }, self.first_output);
        rows.iter().enumerate().map(move |(lane, row)| (lane, (row - first) * width..(row - first + 1) * width))
    }

    /// Fails at the first drum for which `good` does not hold.
    #[inline(always)]
    pub fn require(&self, good: impl Mask, reason: &'static str) -> Result<(), Fault> {
        (!good).first().map_or(Ok(()), |lane| Err(Fault::Row(self.row(lane), reason)))
    }
}
