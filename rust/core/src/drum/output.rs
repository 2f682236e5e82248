//! The results of a wound drum, and how they are written.

use super::barrel::{Barrel, Side};
use super::complex::Complex;
use super::joint::Joint;
use super::record::Record;
use super::sections::of_forces;
use super::{Group, Wound};
use crate::batch::Fault;
use crate::simd::{Lanes, Mask};

/// The outputs of [`super::Drum`], in order; an empty one is left out. Forces and moments are per radian.
pub const OUTPUTS: [&str; 16] = [
    // Over the whole winding: the peak stress with its place and stage, the largest load on a place, and thrust.
    "stress",
    "position",
    "stage",
    "outer",
    "peak_load",
    "peak_thrust",
    // [section, figure], as `SECTIONS` and `FIGURES` name them.
    "sections",
    // These two take the stepwise path: the normal and von Mises' stress at the rings' faces, and the highest stress at
    // each station.
    "at_rings",
    "envelope",
    // The rest are of the full drum. Tensions are [layer, turn], with zeros where a drum has fewer than others.
    "slack_turns",
    "tensions",
    "loads",
    "wedge_forces",
    // [station, (inward deflection times the modulus, moment, hoop force for each length)].
    "profile",
    "ring_forces",
    // [end, (radial force, moment)] on the disc's rim, signed.
    "disc_forces",
];

pub struct Outputs<'a>(pub [&'a mut [f64]; OUTPUTS.len()]);

impl Outputs<'_> {
    pub fn wants(&self, name: &str) -> bool {
        OUTPUTS.iter().zip(&self.0).any(|(own, output)| *own == name && !output.is_empty())
    }

    /// Writes what is on `record`.
    #[inline(never)]
    pub fn store_record<L: Lanes>(
        &mut self,
        group: &Group<L>,
        record: &Record<L>,
        wound: &Wound<L>,
    ) -> Result<(), Fault> {
        L::scope(
            #[inline(always)]
            || {
                let (rows, peak, figures) = (group.rows, &record.peak, record.sections.figures());
                let singles =
                    [peak.stress, peak.position, peak.stage, peak.outer, record.peak_load, record.peak_thrust];
                // The largest of several numbers may drop a NaN, but the ends' waves hold all of the drum.
                let mut total = wound.ends[0].dot(wound.ends[0]) + wound.ends[1].dot(wound.ends[1]);
                for &value in singles.iter().chain(figures.as_flattened()) {
                    total = total + value;
                }
                rows.require(total.is_finite(), "the drum's proportions are too extreme to solve")?;
                for (value, output) in singles.into_iter().zip(&mut self.0) {
                    rows.store(value, output);
                }
                let [.., sections, at_rings, _, _, _, _, _, _, _, _] = &mut self.0;
                if !sections.is_empty() {
                    rows.store_all(figures.as_flattened(), sections);
                }
                if let Some([normal, squared]) = record.at_rings {
                    rows.store_entry(&normal, at_rings, 2, 0);
                    rows.store_entry(&squared.sqrt(), at_rings, 2, 1);
                }
                Ok(())
            },
        )
    }

    /// Counts the turns that carry nothing, in the lanes that were wound `stepwise`. The others have none.
    #[inline(always)]
    pub fn store_slack_turns<L: Lanes>(
        &mut self,
        group: &Group<L>,
        barrel: &Barrel<L>,
        wound: &Wound<L>,
        stepwise: L::Mask,
    ) {
        let ([.., output, _, _, _, _, _, _], mut found) = (&mut self.0, L::zero());
        if stepwise.any() {
            for (layer, tensions) in group.layers.iter().zip(wound.tensions.chunks_exact(barrel.nodes.len())) {
                for (node, tension) in barrel.nodes.iter().zip(tensions) {
                    found = found + L::one().keep(stepwise & layer.covers(node) & tension.le(L::zero()));
                }
            }
        }
        group.rows.store(found, output);
    }

    /// Writes the full drum, and the envelope.
    #[inline(never)]
    pub fn store_wound<L: Lanes>(
        &mut self,
        group: &Group<L>,
        barrel: &Barrel<L>,
        joint: &Joint<L>,
        record: &Record<L>,
        wound: &mut Wound<L>,
    ) {
        L::scope(
            #[inline(always)]
            || {
                let [.., envelope, _, tensions, loads, wedges, profile, rings, discs] = &mut self.0;
                let (Group { drum, rows, .. }, plan, count) = (*group, &barrel.plan, barrel.nodes.len());
                store_turns(group, barrel, wound, [tensions, loads]);
                if !wedges.is_empty() {
                    rows.each(wedges, drum.most_layers).for_each(|(_, row)| wedges[row].fill(0.0));
                    let store = |layer, force: L| rows.store_entry(&force, wedges, drum.most_layers, layer);
                    drum.thrust.each_wedge(rows, &wound.largest, store);
                }
                for side in Side::BOTH {
                    let own = if plan.has_disc(side) { side } else { Side::Left };
                    let forces = plan.end.forces(wound.ends[own as usize], Complex::zero());
                    let on_disc = [of_forces(&joint.disc_force).dot(forces), of_forces(&joint.disc_moment).dot(forces)];
                    for (entry, value) in on_disc.iter().enumerate() {
                        rows.store_entry(value, discs, 4, 2 * side as usize + entry);
                    }
                }
                if envelope.is_empty() && profile.is_empty() && rings.is_empty() {
                    return;
                }
                let (stations, halves) = (drum.stations.width(), if drum.two_ropes { 2.0 } else { 1.0 });
                for index in 0..count {
                    let Some(detail) = plan.detail(index) else { continue };
                    let (wave, pressure) = plan.sample(index, wound.field[index].wave, &wound.field);
                    let (wall, moment) = (&plan.wall, wave * plan.wall.to_moment);
                    // The hoop force balances the pressure and the change in shear.
                    let hoop = (moment * wall.lambda * wall.lambda).re
                        - (wall.compliance.vq / wall.compliance.vv + 1.0) * pressure;
                    let state = [-(moment * wall.deflection).re, moment.re, hoop];
                    store_numbered(group, &state, &detail.station, profile, stations);
                    store_numbered(
                        group,
                        &[wound.field[index].force * halves],
                        &detail.ring,
                        rings,
                        drum.ring_positions.width(),
                    );
                    if let Some(squared) = record.envelope.get(index) {
                        store_numbered(group, &[squared.sqrt()], &detail.station, envelope, stations);
                    }
                }
            },
        )
    }
}

/// Writes `values` as entry `number` of `entries`, in the lanes where that is not negative.
fn store_numbered<L: Lanes>(group: &Group<L>, values: &[L], number: &L, output: &mut [f64], entries: usize) {
    for (lane, row) in group.rows.each(output, entries * values.len()).filter(|&(lane, _)| number.lane(lane) >= 0.0) {
        let place = &mut output[row][number.lane(lane) as usize * values.len()..];
        place.iter_mut().zip(values).for_each(|(entry, value)| *entry = value.lane(lane));
    }
}

/// Writes the tensions, and their sums on each turn's place.
#[inline(always)]
fn store_turns<L: Lanes>(group: &Group<L>, barrel: &Barrel<L>, wound: &mut Wound<L>, outputs: [&mut [f64]; 2]) {
    let (count, turns, zero) = (barrel.nodes.len(), group.drum.most_turns, L::zero());
    for (output, layers) in
        outputs.into_iter().zip([group.drum.most_layers, 1]).filter(|(output, _)| !output.is_empty())
    {
        wound.by_turn.clear();
        wound.by_turn.resize(layers * turns, zero);
        for (layer, tensions) in wound.tensions.chunks_exact(count).enumerate() {
            let entries = &mut wound.by_turn[layer.min(layers - 1) * turns..];
            for (node, &tension) in barrel.nodes.iter().zip(tensions) {
                let first = node.turn.lane(0);
                if first >= 0.0 && (node.turn - first).abs().le(zero).all() {
                    entries[first as usize] = entries[first as usize] + tension;
                } else if node.is_turn().any() {
                    for lane in (0..L::WIDTH).filter(|&lane| node.turn.lane(lane) >= 0.0) {
                        *entries[node.turn.lane(lane) as usize].lane_mut(lane) += tension.lane(lane);
                    }
                }
            }
        }
        group.rows.store_all(&wound.by_turn, output);
    }
}
