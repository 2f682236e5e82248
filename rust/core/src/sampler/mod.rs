//! Random draws, addressed by seed, variable and sample index.
//!
//! Each variable has a 64-bit key. Its sample `i` is output `i` of the SplitMix64 generator (Steele, Lea and
//! Flood 2014) started at that key, put through an inverse distribution function. Nothing is rejected and
//! no state is carried, so any range of samples can be drawn anywhere, in any order.

mod normal;

use std::ops::Range;

use crate::batch::{Fault, Kernel, Watch};
use crate::simd::math::{exp, ln};
use crate::simd::{Lanes, Pair};

/// The standard variate that a variable is made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variate {
    Uniform,
    Normal,
    Exponential,
    /// Of largest values.
    Gumbel,
    /// Of smallest values: the logarithm of an exponential variate.
    LogExponential,
}

/// One variable: `shift + scale·variate`, or e to that power.
#[derive(Clone, Copy, Debug)]
pub struct Stream {
    pub key: u64,
    pub variate: Variate,
    pub shift: f64,
    pub scale: f64,
    pub exponentiate: bool,
}

/// Values drawn in one go: few enough to stay in the first-level cache between the passes.
const CHUNK: usize = 256;
const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

/// Every function here is a long chain of dependent steps, so four registers run side by side.
type Quad<L> = Pair<Pair<L>>;

#[inline(always)]
fn mix(state: u64) -> u64 {
    let bits = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// Replaces each `$x` in `$values` by `$formula`. A closure here might not be inlined.
macro_rules! transform {
    ($values:ident, $x:ident => $formula:expr) => {
        for block in $values.chunks_exact_mut(L::WIDTH) {
            let $x = L::load(block);
            $formula.store(block);
        }
    };
}

impl Stream {
    /// The samples from index `first` on. Short passes, one a function, let the processor overlap many lanes.
    #[inline(always)]
    fn draw<L: Lanes>(&self, first: u64, values: &mut [f64], scratch: &mut [f64]) {
        let mut state = self.key.wrapping_add(first.wrapping_mul(GOLDEN_GAMMA));
        for value in values.iter_mut() {
            state = state.wrapping_add(GOLDEN_GAMMA);
            // The middles of 2⁵² equal cells: never 0 or 1, and 1 − p is exact.
            *value = f64::from_bits((mix(state) >> 12) | 1f64.to_bits()) - (1.0 - f64::EPSILON / 2.0);
        }
        // Each is a pass of sign·ln(start + slope·x), so that one copy of the logarithm serves them all.
        let logarithms: &[[f64; 3]] = match self.variate {
            Variate::Uniform | Variate::Normal => &[],
            Variate::Exponential => &[[-1.0, 1.0, -1.0]],
            Variate::Gumbel => &[[-1.0, 0.0, 1.0], [-1.0, 0.0, 1.0]],
            Variate::LogExponential => &[[-1.0, 1.0, -1.0], [1.0, 0.0, 1.0]],
        };
        for &[sign, start, slope] in logarithms {
            transform!(values, x => ln(x.mul_add(L::splat(slope), L::splat(start))) * sign);
        }
        if self.variate == Variate::Normal {
            normal::quantiles::<L>(values, scratch);
        }
        let (scale, shift) = (L::splat(self.scale), L::splat(self.shift));
        if self.exponentiate {
            transform!(values, x => exp(x.mul_add(scale, shift)));
        } else {
            transform!(values, x => x.mul_add(scale, shift));
        }
    }
}

/// `samples` draws of each stream from index `first` on, one stream after another. A row is one value.
pub struct Draws<'a> {
    pub streams: &'a [Stream],
    pub first: u64,
    pub samples: usize,
}

impl Kernel<1> for Draws<'_> {
    fn nanoseconds(&self) -> usize {
        3
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, [output]: [&mut [f64]; 1], _: &Watch) -> Result<(), Fault> {
        #[repr(align(64))]
        struct Aligned([f64; CHUNK]);

        let (mut chunk, mut scratch) = (Aligned([0.0; CHUNK]), Aligned([0.0; CHUNK]));
        let mut row = rows.start;
        while row < rows.end {
            let (stream, sample) = (&self.streams[row / self.samples], row % self.samples);
            let count = CHUNK.min(self.samples - sample).min(rows.end - row);
            let (own, padded) = (&mut output[row - rows.start..][..count], count.next_multiple_of(Quad::<L>::WIDTH));
            let values = if padded == count { &mut *own } else { &mut chunk.0[..padded] };
            stream.draw::<Quad<L>>(self.first.wrapping_add(sample as u64), values, &mut scratch.0);
            if padded != count {
                own.copy_from_slice(&chunk.0[..count]);
            }
            row += count;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::batch::execute;

    fn draws(streams: &[Stream], first: u64, samples: usize) -> Vec<f64> {
        let mut values = vec![f64::NAN; streams.len() * samples];
        execute(&Draws { streams, first, samples }, values.len(), [&mut values], &Watch::never()).unwrap();
        values
    }

    #[test]
    fn a_draw_depends_only_on_its_key_and_index() {
        let stream = |key, variate| Stream { key, variate, shift: 1.0, scale: 0.5, exponentiate: true };
        let streams = [stream(1, Variate::Normal), stream(2, Variate::Gumbel)];
        let whole = draws(&streams, 0, 40_001);
        assert_eq!(draws(&streams[1..], 777, 301), whole[40_001 + 777..][..301]);
        assert!(whole.iter().all(|value| value.is_finite()));
    }
}
