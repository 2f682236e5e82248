//! Square matrices over the leading terms.

use crate::harmonic::triangle::at;
use crate::simd::Lanes;

/// A matrix is squared this often to find its largest eigenvalue, which is then within 2.2% if two are equal.
pub const SQUARINGS: i32 = 4;

/// Row by row.
pub struct Square<L> {
    pub entries: Vec<L>,
    pub size: usize,
}

impl<L: Lanes> Square<L> {
    pub fn new() -> Self {
        Self { entries: Vec::new(), size: 0 }
    }

    #[inline(always)]
    pub fn resize(&mut self, size: usize) {
        self.size = size;
        self.entries.resize(size * size, L::zero());
    }

    /// Takes the leading block of a symmetric matrix.
    pub fn set(&mut self, triangle: &[L], size: usize) {
        self.size = size;
        self.entries.clear();
        for row in 0..size {
            self.entries.extend((0..size).map(|column| triangle[at(row, column)]));
        }
    }

    #[inline(never)]
    pub fn set_product(&mut self, left: &Self, right: &Self) {
        L::scope(
            #[inline(always)]
            || {
                let size = left.size;
                self.resize(size);
                // Two rows by two columns at a time, which stay in registers. An odd last one is done twice.
                for row in (0..size).step_by(2) {
                    let rows = [row, (row + 1).min(size - 1)];
                    let (upper, lower) = (&left.entries[row * size..][..size], &left.entries[rows[1] * size..][..size]);
                    for column in (0..size).step_by(2) {
                        let (next, mut sums) = ((column + 1).min(size - 1), [[L::zero(); 2]; 2]);
                        for ((&upper, &lower), other) in upper.iter().zip(lower).zip(right.entries.chunks_exact(size)) {
                            for (sums, factor) in sums.iter_mut().zip([upper, lower]) {
                                *sums = [factor.mul_add(other[column], sums[0]), factor.mul_add(other[next], sums[1])];
                            }
                        }
                        for (row, sums) in rows.into_iter().zip(sums) {
                            [self.entries[row * size + column], self.entries[row * size + next]] = sums;
                        }
                    }
                }
            },
        );
    }

    /// Divides by the trace, which it gives, and raises what is left to the power 2^`SQUARINGS`.
    #[inline(always)]
    pub fn raise(&mut self, spare: &mut Self) -> L {
        let mut trace = L::zero();
        for &entry in self.entries.iter().step_by(self.size + 1) {
            trace = trace + entry;
        }
        let scale = trace.recip();
        for entry in &mut self.entries {
            *entry = *entry * scale;
        }
        for _ in 0..SQUARINGS {
            spare.set_product(self, self);
            std::mem::swap(self, spare);
        }
        trace
    }

    /// Writes this matrix times `vector` to `product`, and gives that product's dot with `vector`.
    #[inline(always)]
    pub fn apply(&self, vector: &[L], product: &mut [L]) -> L {
        let mut form = L::zero();
        for ((sum, row), &own) in product.iter_mut().zip(self.entries.chunks_exact(self.size)).zip(vector) {
            *sum = L::zero();
            for (&entry, &value) in row.iter().zip(vector) {
                *sum = entry.mul_add(value, *sum);
            }
            form = sum.mul_add(own, form);
        }
        form
    }
}
