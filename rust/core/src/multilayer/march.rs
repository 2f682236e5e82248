//! Equation (4) on one grid, even in s = ln ρ, winding one cell at a time.
//!
//! Let F = ρ·q, let u be the inward movement of the layer at ρ, and U its value when that layer went
//! on. At every stage of the winding
//!
//! dF/ds = −ρ·t₀ + u − U,  du/dρ = ω²·g(q)/(1 + c·t),  u = λ·F at the core,  F = 0 and U = u outside.
//!
//! Shooting would grow like η^ω, so Newton's method solves each stage whole, by a Riccati sweep. The
//! rule is the trapezoid's, which is symmetric: its error runs in even powers of the step.

use super::flattening::Flattening;
use super::pack::Pack;
use crate::batch::{Fault, Watch};
use crate::simd::math::{exp_m1, ln_1p};
use crate::simd::{Lanes, Mask};

const MOST_ITERATIONS: usize = 30;

/// A node, and the cell outside it. Aligned, or every load would straddle two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Node<L> {
    ratio: L,
    per_ratio: L,
    width: L,
    /// The integral of t₀ over the cell.
    wound: L,
    /// F, and what the last stage and the one before added to it.
    force: L,
    gained: L,
    earlier: L,
    /// U.
    seated: L,
    /// Newton's correction to F here is `offset` plus `factor` times the next node's.
    factor: L,
    offset: L,
}

/// A quotient for a first guess: from 0 to 2, and 1 where there is nothing to divide by.
#[inline(always)]
fn bounded_quotient<L: Lanes>(above: L, below: L) -> L {
    L::select(below.gt(L::zero()), (above / below).max(L::zero()).min(L::splat(2.0)), L::one())
}

pub(super) struct Grid<'a, L: Lanes> {
    pack: &'a Pack<'a>,
    row: usize,
    nodes: Vec<Node<L>>,
    step: L,
    omega_squared: L,
    core_compliance: L,
    tension_stiffening: L,
    /// The lanes that are wanted, and in which every stage so far has converged.
    pub live: L::Mask,
}

impl<'a, L: Lanes> Grid<'a, L> {
    #[inline(always)]
    pub fn new(pack: &'a Pack, row: usize, cells: usize, tension_stiffening: L, live: L::Mask) -> Self {
        let step = ln_1p(pack.outer_ratio.load::<L>(row) - 1.0) / L::splat(cells as f64);
        let (zero, growth) = (L::zero(), exp_m1(step));
        let mut nodes = Vec::with_capacity(cells + 1);
        for index in 0..=cells {
            let ratio = exp_m1(step * index as f64) + 1.0;
            let width = ratio * growth;
            let wound = width * pack.winding_tension(row, ratio, ratio + width);
            let [force, gained, earlier, seated, factor, offset] = [zero; 6];
            nodes.push(Node {
                ratio,
                per_ratio: ratio.recip(),
                width,
                wound,
                force,
                gained,
                earlier,
                seated,
                factor,
                offset,
            });
        }
        let (omega_squared, core_compliance) = (pack.omega.load::<L>(row).square(), pack.core_compliance.load(row));
        Self { pack, row, nodes, step, omega_squared, core_compliance, tension_stiffening, live }
    }

    /// Winds the whole pack. A stage ends once no correction exceeds the share `last_step` of its force.
    #[inline(always)]
    pub fn wind(&mut self, law: &impl Flattening<L>, last_step: f64, watch: &Watch) -> Result<(), Fault> {
        // Where nothing presses, a correction is judged by the heaviest cell instead.
        let mut floor = L::zero();
        for top in 1..self.nodes.len() {
            if top % 16 == 0 {
                watch.check()?;
            }
            floor = floor.max((self.nodes[top - 1].wound * 0.01).square());
            self.predict(top);
            let mut open = self.live;
            for _ in 0..MOST_ITERATIONS {
                let (correction, seated) = self.sweep_out(law, top);
                self.nodes[top].seated = L::select(open, seated, self.nodes[top].seated);
                open = open & !self.sweep_in(top, correction, open, law.margin(), floor, last_step);
                if !open.any() {
                    break;
                }
            }
            self.live = self.live & !open;
            if !self.live.any() {
                break;
            }
        }
        Ok(())
    }

    /// Guesses the next stage. What a stage adds to F grows at each node as it last grew one node further
    /// in. That is exact for a constant modulus, and also for a pattern that moves out with the pack.
    #[inline(always)]
    fn predict(&mut self, top: usize) {
        let nodes = &mut self.nodes[..top];
        let mut growth = bounded_quotient(nodes[0].gained, nodes[0].earlier);
        for node in &mut nodes[..top - 1] {
            let gained = node.gained * growth;
            (growth, node.earlier, node.gained) = (bounded_quotient(node.gained, node.earlier), node.gained, gained);
            node.force = node.force + gained;
        }
        // The new cell passes on the same share of its load as the last one did.
        let below = nodes[top.saturating_sub(2)];
        let share = if top == 1 { L::one() } else { bounded_quotient(below.earlier, below.wound) };
        let node = &mut nodes[top - 1];
        node.gained = (node.wound * share).max(L::zero());
        node.force = node.gained;
    }

    /// Eliminates from the core out. Gives the correction to F under the top cell, and U at the top.
    #[inline(always)]
    fn sweep_out(&mut self, law: &impl Flattening<L>, top: usize) -> (L, L) {
        let (half, nodes) = (self.step * 0.5, &mut self.nodes[..=top]);
        let pulled = self.tension_stiffening.gt(L::zero()) & self.step.gt(L::zero());
        // u = movement + compliance·correction
        let (mut compliance, mut movement) = (self.core_compliance, self.core_compliance * nodes[0].force);
        let mut walk = law.start(nodes[0].force);
        let mut index = 0;
        loop {
            let (inner, outer) = (nodes[index], nodes[index + 1]);
            let mean = law.cell(&mut walk, inner.force * inner.per_ratio, outer.force * outer.per_ratio);
            let carried = inner.force - outer.force;
            let (mut softness, mut by_tension) = (self.omega_squared * inner.width, L::zero());
            if pulled.any() {
                // Where 1 + c·t is not positive there is no modulus, and the NaN keeps the stage from settling.
                let stiffness = self.tension_stiffening.mul_add(carried, inner.width);
                let inverse = L::select(stiffness.gt(L::zero()), stiffness.recip(), L::splat(f64::NAN));
                softness = L::select(pulled, softness * inner.width * inverse, softness);
                by_tension = (softness * mean.value * self.tension_stiffening * inverse).keep(pulled);
            }
            let closure = softness * mean.value;
            let by_inner = softness * mean.by_inner * inner.per_ratio - by_tension;
            let by_outer = softness * mean.by_outer * outer.per_ratio + by_tension;
            let (lost, through) = (inner.wound - carried, compliance + by_inner);

            if index + 1 == top {
                let correction = (lost - half * (movement - inner.seated)) / half.mul_add(compliance, L::one());
                return (correction, through.mul_add(correction, movement + closure));
            }
            let pivot = half.mul_add(compliance + through, L::one()).recip();
            let moved = (movement - inner.seated) + (movement + closure - outer.seated);
            let (factor, offset) = ((L::one() - half * by_outer) * pivot, (lost - half * moved) * pivot);
            (nodes[index].factor, nodes[index].offset) = (factor, offset);
            (compliance, movement) = (through.mul_add(factor, by_outer), through.mul_add(offset, movement + closure));
            index += 1;
        }
    }

    /// Corrects F in the `open` lanes from the top in. Gives the lanes whose corrections were all small.
    #[inline(always)]
    fn sweep_in(&mut self, top: usize, first: L, open: L::Mask, margin: L, floor: L, last_step: f64) -> L::Mask {
        let (mut correction, mut small) = (first, open);
        for index in (0..top).rev() {
            let node = &mut self.nodes[index];
            if index + 1 < top {
                correction = node.factor.mul_add(correction, node.offset);
            }
            // Stop short of the pressure at which the modulus would vanish.
            let least = margin.mul_add(node.ratio, node.force) * -0.875;
            let size = node.force.mul_add(node.force, floor) * (last_step * last_step);
            small = small & correction.square().le(size) & correction.ge(least);
            let change = correction.max(least).keep(open);
            (node.force, node.gained) = (node.force + change, node.gained + change);
        }
        small
    }

    /// The tensions and the pressures at evenly spaced nodes, the first and the last included.
    #[inline(always)]
    pub fn read(&self, tensions: &mut [L], pressures: &mut [L]) {
        let cells = self.nodes.len() - 1;
        let stride = cells / (tensions.len() - 1);
        let per_half = (L::splat(2.0) / self.step).keep(self.step.gt(L::zero()));
        // u − U, recovered from the balance of each cell
        let mut moved = L::zero();
        for index in (0..=cells).rev() {
            let node = &self.nodes[index];
            if index < cells {
                moved = (node.wound - node.force + self.nodes[index + 1].force) * per_half - moved;
            }
            if index % stride == 0 {
                let wound = self.pack.winding_tension(self.row, node.ratio, node.ratio);
                tensions[index / stride] = wound - moved * node.per_ratio;
                pressures[index / stride] = node.force * node.per_ratio;
            }
        }
    }
}
