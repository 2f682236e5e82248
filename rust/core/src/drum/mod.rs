//! The whole drum through its winding: thick barrel, joints, rings and rope, coupled.
//!
//! `wall` and `joint` give the stiffness, `layout` and `barrel` the nodes, and `rope` the layers. `taut` winds a layer
//! in one sweep; `stepwise` winds it again, turn by turn, where a turn may have lost its tension. Both hand their
//! stages to `record`, which keeps the peaks, and `search` spares `taut` the nodes that cannot hold one.
//! `coarse` bounds the peaks without winding the drum at all.

mod barrel;
mod coarse;
mod cut;
mod joint;
mod layout;
mod output;
mod place;
mod record;
mod ring;
mod rope;
mod rows;
mod search;
mod sections;
mod span;
mod stepwise;
mod stress;
mod sweep;
mod taut;
mod thrust;
mod turn_stress;
mod wall;

use std::ops::Range;

use crate::batch::{Fault, Kernel, Watch};
use crate::simd::complex::{self, Complex};
use crate::simd::{Lanes, Mask};
use crate::table::{Column, Table};
use barrel::{Barrel, State};
pub use coarse::{COARSE_OUTPUTS, CoarseBounds};
use joint::Joint;
pub use joint::Joints;
use layout::Layout;
pub use output::OUTPUTS;
use output::Outputs;
use record::Record;
use rope::Layer;
use rows::{Order, Rows};
pub use sections::{FIGURES, SECTIONS};
use stepwise::Stepwise;
use taut::Taut;
pub use thrust::ThrustLaws;

/// Where turns or layers differ, a task is this long at least, so that it holds enough like drums to fill the lanes.
const MIXED_ROW_NANOSECONDS: usize = 25;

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

pub struct Drum<'a> {
    /// The barrel's radius and wall at the groove bottom, its discs and its flanges.
    pub joints: Joints<'a>,
    /// Between the discs' mid-planes.
    pub length: Column<'a>,
    /// The wall's hoop stiffness with the ridges between its grooves, over that without.
    pub hoop_gain: Column<'a>,
    pub modulus: Column<'a>,
    /// Tensile over compressive strength.
    pub strength_ratio: Column<'a>,
    /// With two ropes, symmetric about the middle.
    pub ring_positions: Table<'a>,
    pub ring_widths: Table<'a>,
    pub ring_heights: Table<'a>,
    /// The thickness of a further section at the barrel's ends.
    pub seam: Option<Column<'a>>,

    /// The places in a layer, the layers, and the turns in the top one; with the most that any drum has.
    pub turns: Column<'a>,
    pub layers: Column<'a>,
    pub top_turns: Column<'a>,
    pub most_turns: usize,
    pub most_layers: usize,
    /// A cycle unwinds the rope to this many turns.
    pub dead_turns: Column<'a>,
    /// A mirror-image rope winds at the same time.
    pub two_ropes: bool,
    pub pitch: Column<'a>,
    pub start: Column<'a>,
    /// The radius of the first layer, and the rise to each next.
    pub first_radius: Column<'a>,
    pub rise: Column<'a>,
    pub rope_diameter: Column<'a>,
    pub rope_stiffness: Column<'a>,
    /// One over the transverse modulus.
    pub rope_compliance: Column<'a>,
    /// The tension falls by this for each length wound.
    pub rope_weight: Column<'a>,
    /// One for all layers, or one for each.
    pub tension: Table<'a>,

    /// The pull bends the barrel as a beam on supports this far outside the discs, and by this further lever.
    pub overhang: Column<'a>,
    pub end_lever: Column<'a>,
    pub thrust: ThrustLaws<'a>,

    pub measure: Measure,
    /// Where to give the profile or the envelope. It is quickest if they ascend, once folded for two ropes.
    pub stations: Table<'a>,
    /// Give upper bounds on the peak stress and on the sections' stresses, and nothing of the full drum. A layer that
    /// is wound stepwise has no cheaper bound than its exact values.
    pub bounds_only: bool,
}

/// The drums that are in the lanes together.
#[derive(Clone, Copy)]
struct Group<'a, L> {
    drum: &'a Drum<'a>,
    rows: &'a Rows<'a>,
    layers: &'a [Layer<L>],
    watch: &'a Watch<'a>,
    /// Whether more is wanted than the full drum.
    recorded: bool,
    /// Whether the tension of each turn is.
    tensions: bool,
}

/// The drum as the last layer left it.
struct Wound<L> {
    field: Vec<State<L>>,
    /// The waves that run into the left and the right end.
    ends: [Complex<L>; 2],
    /// Layer × node: each turn's tension, and how far its place had moved as it went on.
    tensions: Vec<L>,
    laid_at: Vec<L>,
    /// The largest tension in each layer.
    largest: Vec<L>,
    /// Room for the tensions in the order of the outputs.
    by_turn: Vec<L>,
}

impl Kernel<{ OUTPUTS.len() }> for Drum<'_> {
    fn nanoseconds(&self) -> usize {
        match self.turns.0.len().max(self.layers.0.len()) {
            1 => 20 * (self.most_turns + 4 * self.ring_positions.width() + self.stations.width()) * self.most_layers,
            _ => MIXED_ROW_NANOSECONDS,
        }
    }

    #[inline(always)]
    fn run<L: Lanes>(
        &self,
        range: Range<usize>,
        outputs: [&mut [f64]; OUTPUTS.len()],
        watch: &Watch,
    ) -> Result<(), Fault> {
        let (mut outputs, zero) = (Outputs(outputs), L::zero());
        let (sections, at_rings, envelope) =
            (outputs.wants("sections"), outputs.wants("at_rings"), outputs.wants("envelope"));
        let tensions = outputs.wants("tensions") || outputs.wants("loads");
        let recorded = outputs.wants("stress") || sections || at_rings || envelope;
        let (mut layout, mut taut, mut stepwise, mut layers) =
            (Layout::new(), Taut::new(), Stepwise::new(), Vec::new());
        let mut kept = None;
        let (field, tensions_now, laid_at, largest, by_turn) = Default::default();
        let mut wound = Wound { field, ends: [Complex::zero(); 2], tensions: tensions_now, laid_at, largest, by_turn };
        let order = Order::new(range, self.turns, self.layers);
        for (number, rows) in order.groups(L::WIDTH).iter().enumerate() {
            if number % 16 == 15 {
                watch.check()?;
            }
            let sizes = self.joints.sizes(
                #[inline(always)]
                |column| rows.load::<L>(column),
            );
            let joint = Joint::new(sizes);
            // The storage of the first group serves all.
            let (barrel, record) = kept.get_or_insert_with(|| {
                let barrel = Barrel::new(&joint, self.two_ropes);
                let record = Record::new(self, rows, &barrel, at_rings);
                (barrel, record)
            });
            layout.lay_out(barrel, self, rows, &joint);
            rope::lay_out(&mut layers, self, rows);
            let (group, count) =
                (Group { drum: self, rows, layers: &layers, watch, recorded, tensions }, barrel.nodes.len());
            wound.field.resize(count, State::zero());
            wound.tensions.resize(count * rows.layers, zero);
            wound.laid_at.resize(count * rows.layers, zero);
            wound.largest.resize(rows.layers, zero);

            record.clear(self, rows, barrel, envelope);
            if sections {
                record.sections.begin(self, rows, &joint, record.dead_turns.le(zero));
            }
            if self.thrust.pushes() {
                record.unit_thrust.solve(barrel);
            }

            let taut_layers = if at_rings || envelope { zero } else { taut.wind(&group, barrel, record, &mut wound)? };
            let done = taut_layers.ge(L::splat(rows.layers as f64));
            if !done.all() {
                stepwise.wind(&group, barrel, record, &mut wound, taut_layers)?;
            }
            if !self.bounds_only {
                outputs.store_slack_turns(&group, barrel, &wound, !done);
                outputs.store_wound(&group, barrel, &joint, record, &mut wound);
            }
            outputs.store_record(&group, record, &wound)?;
        }
        Ok(())
    }
}
