//! The peak stress over all stages and nodes of a layer, without visiting them all.
//!
//! On one side of the run-on point the field is a settled one (the finished layer's behind, the last
//! layer's ahead) plus the answer to one excess wave, which dies away. Let each node's headroom be the
//! peak so far less its settled stress. The sum over the remaining nodes of (excess stress/headroom)²
//! is a quadratic form in the wave, with its own 2×2 recurrence. Once it is below one, no node further
//! on can pass the peak, and the walk stops.

use super::barrel::{Barrel, Side};
use super::record::{Record, widen};
use super::rope::Layer;
use super::stress::Pull;
use crate::batch::{Fault, Watch};
use crate::shell::cut::DUST;
use crate::shell::wave::{Wave, WaveMap};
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

pub struct Search<L> {
    /// At each node, the square of the settled stress under the worst pull that the layer can give it.
    settled_squared: Vec<L>,
    /// At each node, a bound on the largest eigenvalue of the quadratic form.
    reach: Vec<L>,
}

/// ww·w² + 2·wm·w·m + mm·m².
#[derive(Clone, Copy)]
struct Form<L> {
    ww: L,
    wm: L,
    mm: L,
}

impl<L: Lanes> Form<L> {
    /// This form of the image under `map`.
    #[inline(always)]
    fn through(&self, map: &WaveMap<L>) -> Self {
        let own = WaveMap { of_w: Wave { w: self.ww, m: self.wm }, of_m: Wave { w: self.wm, m: self.mm } };
        Self::paired(map, &own.after(map), Self { ww: L::zero(), wm: L::zero(), mm: L::zero() })
    }

    /// `addend` plus the sum of the squared deflection and moment of the image, with these weights.
    #[inline(always)]
    fn squares(map: &WaveMap<L>, weights: Wave<L>, addend: Self) -> Self {
        let of_w = Wave { w: map.of_w.w * weights.w, m: map.of_w.m * weights.m };
        let of_m = Wave { w: map.of_m.w * weights.w, m: map.of_m.m * weights.m };
        Self::paired(map, &WaveMap { of_w, of_m }, addend)
    }

    /// aᵀ·b + `addend`, known to be symmetric.
    #[inline(always)]
    fn paired(a: &WaveMap<L>, b: &WaveMap<L>, addend: Self) -> Self {
        Self {
            ww: a.of_w.w.mul_add(b.of_w.w, a.of_w.m.mul_add(b.of_w.m, addend.ww)),
            wm: a.of_w.w.mul_add(b.of_m.w, a.of_w.m.mul_add(b.of_m.m, addend.wm)),
            mm: a.of_m.w.mul_add(b.of_m.w, a.of_m.m.mul_add(b.of_m.m, addend.mm)),
        }
    }
}

impl<L: Lanes> Search<L> {
    #[inline(always)]
    pub fn new(nodes: usize) -> Self {
        Self { settled_squared: vec![L::zero(); nodes], reach: vec![L::zero(); nodes] }
    }

    /// Records every stage of `layer` on one `side` of the run-on point, and at that side's end.
    #[inline(always)]
    #[allow(clippy::too_many_arguments)]
    pub fn side(
        &mut self,
        barrel: &Barrel<L>,
        layer: &Layer<L>,
        side: Side,
        settled: &[Wave<L>],
        excess: &[Wave<L>],
        record: &mut Record<L>,
        watch: &Watch,
    ) -> Result<(), Fault> {
        let (stations, count) = (&barrel.stations[side as usize], barrel.nodes.len());
        let mut highest = L::zero();
        for (index, (node, stress)) in barrel.nodes.iter().zip(&mut self.settled_squared).enumerate() {
            let overhead = Pull { position: node.position, tension: layer.first_tension, radius: layer.radius };
            *stress = record.stress_squared(barrel, index, settled[index], &overhead).0;
            highest = highest.max(*stress);
        }
        // √s ≤ (s + highest²)/(2·highest) spares a root at each node, and is exact where it matters most.
        let highest = highest.sqrt().max(L::splat(TINY));
        let (may_peak, tangent) = (highest.gt(record.peak), (highest * 2.0).recip());
        if side == layer.behind && may_peak.any() {
            record.note_all(barrel, settled, layer, layer.last_rank(), may_peak);
        }

        let end = side.node(0, count);
        let (mut to_end, mut end_excess) = (stations[end].beyond.response(), [Wave::zero(); 2]);
        let mut further = Form { ww: L::zero(), wm: L::zero(), mm: L::zero() };
        for rank in 0..count {
            let index = side.node(rank, count);
            if rank > 0 {
                let (step, next) = (barrel.step(index, side), &stations[side.node(rank - 1, count)]);
                let onward = WaveMap { of_w: next.passed(step), of_m: next.passed(Wave { w: -step.m, m: step.w }) };
                let dust = Wave::zero().pushed(L::splat(DUST));
                to_end =
                    WaveMap { of_w: to_end.apply_add(onward.of_w, dust), of_m: to_end.apply_add(onward.of_m, dust) };
                further = further.through(&onward);
            }
            widen(&mut end_excess, to_end.apply(excess[index]));

            let headroom = (-tangent).mul_add(self.settled_squared[index], record.peak - highest * 0.5);
            let weight =
                at_least_inverse(headroom.max(record.peak.mul_add(L::splat(TOLERANCE), L::splat(TINY))).square());
            let weights = Wave { w: record.stresses.slope.w * weight, m: record.stresses.slope.m * weight };
            further = Form::squares(&stations[index].beyond.response(), weights, further);
            self.reach[index] = further.ww.max(further.mm) + further.wm.abs();

            let open = barrel.nodes[index].is_turn() & self.may_pass(index, excess[index]);
            if open.any() {
                if rank % 256 == 255 {
                    watch.check()?;
                }
                let turn = layer.rank(&barrel.nodes[index]);
                let (pull, stage) = (record.pull(layer, turn), layer.stage(turn));
                let (mut open, mut wave, mut index) = (open, excess[index], index);
                for rank in (0..=rank).rev() {
                    let state = stations[index].beyond.response().apply_add(wave, settled[index]);
                    record.note(barrel, index, state, &pull, stage, open);
                    let next = side.node(rank.saturating_sub(1), count);
                    (wave, index) = (stations[next].passed(wave * barrel.step(index, side)), next);
                    open = open & self.may_pass(index, wave);
                    if !open.any() {
                        break;
                    }
                }
            }
        }
        record.note_end(barrel, side, [settled[end] + end_excess[0], settled[end] + end_excess[1]]);
        Ok(())
    }

    #[inline(always)]
    fn may_pass(&self, index: usize, wave: Wave<L>) -> L::Mask {
        (self.reach[index] * wave.size_squared()).gt(L::one())
    }
}
