//! The peak stress over all stages and nodes of a layer, without visiting them all.
//!
//! On one side of the run-on point the field is a settled one (the finished layer's behind, the last
//! layer's ahead) plus the answer to one excess wave, which dies away. Let each node's headroom be the
//! peak so far less its settled stress. One quadratic form in the wave, with its own 2×2 recurrence,
//! bounds (excess stress/headroom)² at all the nodes from here on. Once it is below one, none of them
//! can pass the peak, and the walk stops.

use super::barrel::{Barrel, Side};
use super::record::{Record, widen};
use super::rope::Layer;
use crate::batch::{Fault, Watch};
use crate::shell::cut::DUST;
use crate::shell::wave::{Form, Wave, WaveMap};
use crate::simd::{Lanes, Mask};

/// The least headroom, as a share of the peak: what the search may miss.
const TOLERANCE: f64 = 1e-7;
/// Keeps a stress of zero out of a denominator.
const TINY: f64 = 1e-100;

/// From 1/x to 1.125/x, for a positive x: the exponent negated, and a chord for the mantissa.
#[inline(always)]
fn at_least_inverse<L: Lanes>(x: L) -> L {
    x.map_bits(|bits| (2 * 1f64.to_bits()).wrapping_sub(bits))
}

/// One side of the run-on point, through the stages of one layer.
pub struct Stages<'a, L> {
    pub barrel: &'a Barrel<L>,
    pub layer: &'a Layer<L>,
    pub side: Side,
    pub settled: &'a [Wave<L>],
    /// For each node, the excess wave that it sends into this side as its turn goes on.
    pub excess: &'a [Wave<L>],
}

pub struct Search<L> {
    /// At each node, the square of the settled stress under the worst pull that the layer can give it.
    settled_squared: Vec<L>,
    /// At each node, a bound on the largest eigenvalue of the quadratic form.
    reach: Vec<L>,
}

impl<L: Lanes> Search<L> {
    #[inline(always)]
    pub fn new(nodes: usize) -> Self {
        Self { settled_squared: vec![L::zero(); nodes], reach: vec![L::zero(); nodes] }
    }

    /// Records the peak stress of these stages, and the extremes at the end of their side.
    #[inline(always)]
    pub fn run(&mut self, stages: &Stages<L>, record: &mut Record<L>, watch: &Watch) -> Result<(), Fault> {
        let &Stages { barrel, layer, side, settled, excess } = stages;
        let (stations, count) = (&barrel.stations[side as usize], barrel.nodes.len());
        let highest = record.under_own_turns(barrel, layer, settled, &mut self.settled_squared);
        // √s ≤ (s + highest²)/(2·highest) spares a root at each node, and is exact where it matters most.
        let highest = highest.sqrt().max(L::splat(TINY));
        let (may_peak, tangent) = (highest.gt(record.peak), (highest * 2.0).recip());
        if side == layer.behind && may_peak.any() {
            record.note_all(barrel, settled, layer, layer.last_rank(), may_peak);
        }

        let (slope, dust) = (record.stresses.slope, Wave::zero().pushed(L::splat(DUST)));
        let end = side.node(0, count);
        let (mut to_end, mut end_excess) = (stations[end].beyond.response(), [Wave::zero(); 2]);
        let mut further = Form::zero();
        for rank in 0..count {
            let index = side.node(rank, count);
            if rank > 0 {
                let onward = stations[side.node(rank - 1, count)].passage(barrel.step(index, side));
                to_end =
                    WaveMap { of_w: to_end.apply_add(onward.of_w, dust), of_m: to_end.apply_add(onward.of_m, dust) };
                further = further.through(&onward);
            }
            widen(&mut end_excess, to_end.apply(excess[index]));

            let headroom = (-tangent).mul_add(self.settled_squared[index], record.peak - highest * 0.5);
            let least = record.peak.mul_add(L::splat(TOLERANCE), L::splat(TINY));
            let weight = at_least_inverse(headroom.max(least).square());
            let weights = Wave { w: slope.w * weight, m: slope.m * weight };
            further = further.covering(&Form::squares(&stations[index].beyond.response(), weights));
            self.reach[index] = further.reach();

            let open = further.at(excess[index]).gt(L::one());
            if open.any() {
                if rank % 256 == 255 {
                    watch.check()?;
                }
                self.walk(stages, rank, open, record);
            }
        }
        record.note_end(barrel, side, [settled[end] + end_excess[0], settled[end] + end_excess[1]]);
        Ok(())
    }

    /// Notes one stage, from its run-on point, `rank` nodes in, towards the end for as long as a lane is open.
    #[inline(always)]
    fn walk(&self, stages: &Stages<L>, rank: usize, open: L::Mask, record: &mut Record<L>) {
        let &Stages { barrel, layer, side, settled, excess } = stages;
        let (stations, count) = (&barrel.stations[side as usize], barrel.nodes.len());
        let mut index = side.node(rank, count);
        let (mut open, mut wave) = (open & barrel.nodes[index].is_turn(), excess[index]);
        let turn = layer.rank(&barrel.nodes[index]);
        let (pull, stage) = (record.pull(layer, turn), layer.stage(turn));
        for rank in (0..=rank).rev() {
            record.note(
                barrel,
                index,
                stations[index].beyond.response().apply_add(wave, settled[index]),
                &pull,
                stage,
                open,
            );
            let next = side.node(rank.saturating_sub(1), count);
            (wave, index) = (stations[next].passed(wave * barrel.step(index, side)), next);
            open = open & (self.reach[index] * wave.size_squared()).gt(L::one());
            if !open.any() {
                break;
            }
        }
    }
}
