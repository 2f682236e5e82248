//! The whole drum through its winding: barrel, discs, rings and rope, coupled.
//!
//! `barrel` lays out the nodes and `rope` the layers. `taut` winds in time linear in the turns;
//! `slack` winds again, slowly, where a turn may have lost its tension. Both hand each stage to
//! `record`, which keeps the peaks; `search` spares `taut` the stations that cannot hold one, and
//! `screen` only bounds them.

mod barrel;
mod record;
mod rope;
mod screen;
mod search;
mod slack;
mod stress;
mod taut;

use std::ops::Range;

use crate::batch::{Fault, Kernel, Watch, require};
use crate::simd::{Lanes, Mask, Pair};
use crate::table::{Column, Table, store_column};
use barrel::Barrel;
use record::Record;
use rope::Rope;
use taut::Taut;

/// Stands for a bound that could not be had.
const NO_BOUND: f64 = 1e20;

/// Which stress the search for the peak follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// Von Mises, from the rope's pressure alone.
    Wall,
    /// Von Mises, with beam bending, torsion and flange thrust.
    Combined,
    /// The same loads by Mohr's criterion.
    Mohr,
}

/// The outputs of [`Drum`], in order; an empty one is left out. Forces and moments at the ends are per
/// length of circumference, from the worse end. Peaks and ranges are over the whole winding. The envelope is
/// the highest stress at each ring (a ring without a spring is a mere station), and takes the slow path.
pub const OUTPUTS: [&str; 15] = [
    "stress",
    "position",
    "stage",
    "outer",
    "edge_moment",
    "edge_moment_range",
    "edge_shear",
    "edge_shear_range",
    "disc_moment",
    "axial_force",
    "peak_load",
    "slack_turns",
    "tensions",
    "loads",
    "envelope",
];

/// Springs are per length of circumference.
pub struct Drum<'a> {
    pub turns: usize,
    pub layers: usize,
    /// A mirror-image rope winds at the same time.
    pub two_ropes: bool,
    pub flanges: bool,
    pub measure: Measure,
    pub radius: Column<'a>,
    pub wall: Column<'a>,
    pub length: Column<'a>,
    pub modulus: Column<'a>,
    pub poisson: Column<'a>,
    /// Tensile over compressive strength.
    pub strength_ratio: Column<'a>,
    pub disc_radial: Column<'a>,
    pub disc_rotational: Column<'a>,
    /// Ascending. With two ropes, folded into the first half, each with half its spring.
    pub ring_positions: Table<'a>,
    pub ring_springs: Table<'a>,
    pub rope_diameter: Column<'a>,
    pub rope_stiffness: Column<'a>,
    /// One over the transverse modulus.
    pub rope_compliance: Column<'a>,
    /// The tension falls by this for each length wound.
    pub rope_weight: Column<'a>,
    pub pitch: Column<'a>,
    pub start: Column<'a>,
    /// The radius of the first layer, and the rise to each next.
    pub first_radius: Column<'a>,
    pub rise: Column<'a>,
    /// One for all layers, or one for each.
    pub tension: Table<'a>,
    /// Give upper bounds on the stress and on the forces at the ends, and nothing else.
    pub bounds_only: bool,
}

impl Kernel<15> for Drum<'_> {
    fn nanoseconds(&self) -> usize {
        5 * (self.turns + self.ring_positions.width()) * self.layers
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, outputs: [&mut [f64]; 15], watch: &Watch) -> Result<(), Fault> {
        match self.bounds_only {
            true => self.bound::<L>(rows, outputs, watch),
            false => self.wind::<Pair<L>>(rows, outputs, watch),
        }
    }
}

impl Drum<'_> {
    #[inline(always)]
    fn bound<L: Lanes>(&self, rows: Range<usize>, mut outputs: [&mut [f64]; 15], watch: &Watch) -> Result<(), Fault> {
        let mut barrel = Barrel::<L>::new(self, rows.start);
        let (mut rope, mut taut) = (Rope::new(), Taut::new(barrel.nodes.len()));
        let mut tensions = vec![L::zero(); barrel.nodes.len() * self.layers];
        for row in rows.clone().step_by(L::WIDTH) {
            let mut record = self.bare(row, &mut barrel, &mut rope);
            let doubtful = L::scope(
                #[inline(always)]
                || taut.wind::<true>(&mut barrel, &rope, &mut record, &mut tensions, watch),
            )?;
            let mut results = record.results(&barrel);
            // A bound that does not hold, or has run away, must leave the drum in doubt.
            let mut holds = !doubtful;
            for &value in &results {
                holds = holds & value.lt(L::splat(NO_BOUND));
            }
            for (value, output) in results.iter_mut().zip(&mut outputs) {
                store_column(L::select(holds, *value, L::splat(NO_BOUND)), output, row - rows.start);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn wind<L: Lanes>(&self, rows: Range<usize>, outputs: [&mut [f64]; 15], watch: &Watch) -> Result<(), Fault> {
        let [mut summary @ .., slack_output, tension_output, load_output, envelope_output] = outputs;
        let mut barrel = Barrel::<L>::new(self, rows.start);
        let (mut rope, mut taut) = (Rope::new(), Taut::new(barrel.nodes.len()));
        let mut tensions = vec![L::zero(); barrel.nodes.len() * self.layers];
        for row in rows.clone().step_by(L::WIDTH) {
            let mut record = self.bare(row, &mut barrel, &mut rope);
            let doubtful = L::scope(
                #[inline(always)]
                || taut.wind::<false>(&mut barrel, &rope, &mut record, &mut tensions, watch),
            )?;
            let (mut results, mut slack_turns) = (record.results(&barrel), L::zero());
            if doubtful.any() || !envelope_output.is_empty() {
                let (mut record, mut exact) = (self.bare(row, &mut barrel, &mut rope), tensions.clone());
                record.envelope.resize(if envelope_output.is_empty() { 0 } else { barrel.nodes.len() }, L::zero());
                slack_turns = L::scope(
                    #[inline(always)]
                    || slack::wind(&mut barrel, &rope, &mut record, &mut exact, row, watch),
                )?;
                self.store_rings(&barrel, &record.envelope, envelope_output, row - rows.start);
                let exact_results = record.results(&barrel);
                for (value, &exact) in results.iter_mut().chain(&mut tensions).zip(exact_results.iter().chain(&exact)) {
                    *value = L::select(doubtful, exact, *value);
                }
            }

            let mut total = L::zero();
            for &value in results.iter().chain(&tensions) {
                total = total + value;
            }
            require(total.is_finite(), row, "the drum's proportions are too extreme to solve")?;
            for (value, output) in results.into_iter().zip(&mut summary) {
                store_column(value, output, row - rows.start);
            }
            store_column(slack_turns, slack_output, row - rows.start);
            self.store_turns(&barrel, &tensions, tension_output, load_output, row - rows.start);
        }
        Ok(())
    }

    /// Makes `barrel` and `rope` those of the rows from `row` on, with nothing wound yet.
    #[inline(always)]
    fn bare<L: Lanes>(&self, row: usize, barrel: &mut Barrel<L>, rope: &mut Rope<L>) -> Record<L> {
        L::scope(
            #[inline(always)]
            || {
                barrel.lay_out(self, row);
                rope.lay_out(self, row, &barrel.scales);
                Record::new(self, row, barrel)
            },
        )
    }

    /// Writes those of the nodes' `values` that belong to rings.
    #[inline(always)]
    fn store_rings<L: Lanes>(&self, barrel: &Barrel<L>, values: &[L], output: &mut [f64], row: usize) {
        let rows = output.chunks_exact_mut(self.ring_positions.width().max(1)).skip(row);
        for (lane, entries) in rows.take(L::WIDTH).enumerate() {
            let rings = barrel.nodes.iter().zip(values).skip(1).filter(|(node, _)| node.turn.lane(lane) < 0.0);
            entries.iter_mut().zip(rings).for_each(|(entry, (_, value))| *entry = value.lane(lane));
        }
    }

    /// Writes the tensions (layer × turn) and their sums on each turn's place.
    #[inline(always)]
    fn store_turns<L: Lanes>(
        &self,
        barrel: &Barrel<L>,
        tensions: &[L],
        each: &mut [f64],
        sums: &mut [f64],
        row: usize,
    ) {
        let count = barrel.nodes.len();
        for lane in 0..L::WIDTH {
            let turn_nodes = || (0..count).filter(move |&node| barrel.nodes[node].turn.lane(lane) >= 0.0);
            let in_layer = |layer: usize, node: usize| tensions[layer * count + node].lane(lane);
            if let Some(each) = each.chunks_exact_mut(self.layers * self.turns).nth(row + lane) {
                for (layer, values) in each.chunks_exact_mut(self.turns).enumerate() {
                    values.iter_mut().zip(turn_nodes()).for_each(|(value, node)| *value = in_layer(layer, node));
                }
            }
            if let Some(sums) = sums.chunks_exact_mut(self.turns).nth(row + lane) {
                for (sum, node) in sums.iter_mut().zip(turn_nodes()) {
                    *sum = (0..self.layers).map(|layer| in_layer(layer, node)).sum();
                }
            }
        }
    }
}
