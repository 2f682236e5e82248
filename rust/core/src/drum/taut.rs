//! Winding while no turn is slack, in time linear in the turns.
//!
//! The layers below condense to one spring on each place, so every layer is a single-layer problem, which `sweep`
//! solves. That also bounds how far any stage is from the settled fields. The bound proves, drum by drum, that no turn
//! went slack on the way, and it is all that the bounds of a study need.

use super::barrel::{Barrel, State};
use super::complex::Complex;
use super::record::Record;
use super::rope::Layer;
use super::search::{Search, Stages};
use super::sections::EndState;
use super::sweep::{Excess, Sweep};
use super::turn_stress::TurnStress;
use super::{Group, Wound};
use crate::batch::Fault;
use crate::simd::{Lanes, Mask};

/// A drum this small is wound too quickly to need a look at Ctrl-C on the way.
const FEW_NODES: usize = 100;

/// The most that a layer's stages can differ from the settled field on one side.
#[derive(Clone, Copy)]
struct Swing<L> {
    /// In a turn's movement, in the load of a turn that was laid before, and in any turn's load.
    movement: L,
    load: L,
    any_load: L,
    /// In the stress of the waves.
    stress: L,
}

pub struct Taut<L: Lanes> {
    sweep: Sweep<L>,
    /// The field before the layer in hand.
    before: Vec<State<L>>,
    /// For each node, the sum of the tensions above the layer in hand.
    above: Vec<L>,
    end_states: Vec<EndState<L>>,
    search: Search<L>,
}

impl<L: Lanes> Taut<L> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { sweep: Sweep::new(), before: vec![], above: vec![], end_states: vec![], search: Search::new() }
    }

    /// Winds the bare `barrel`, and returns how many layers went on before a turn may have gone slack. Only those are
    /// on `record`, and the rest of `wound` is void in a lane that has fewer than all.
    #[inline(never)]
    pub fn wind(
        &mut self,
        group: &Group<L>,
        barrel: &mut Barrel<L>,
        record: &mut Record<L>,
        wound: &mut Wound<L>,
    ) -> Result<L, Fault> {
        L::scope(
            #[inline(always)]
            || {
                let (Group { drum, rows, watch, .. }, count, zero) = (*group, barrel.nodes.len(), L::zero());
                let searching = group.recorded && !drum.bounds_only;
                self.sweep.begin(barrel, record.stresses.slope, searching, record.sections.are_wanted());
                self.above.resize(count, zero);
                self.before.clear();
                self.before.resize(if searching { count } else { 0 }, State::zero());
                wound.ends = [Complex::zero(); 2];
                let (mut taut, mut layers, mut reserve) = (!barrel.plan.over_disc, zero, L::splat(f64::INFINITY));
                let (mut settled_before, unit_thrust) = (zero, record.unit_thrust_bound());
                let by_load = record.stresses.at_most(barrel.plan.centre.0, barrel.plan.centre.1);
                let by_gauge_load = by_gauge_load(barrel, record);
                for layer in group.layers {
                    if count > FEW_NODES {
                        watch.check()?;
                    }
                    if searching && layer.number > 0 {
                        std::mem::swap(&mut self.before, &mut wound.field);
                    }
                    let (ends_before, reserve_before) = (wound.ends, reserve);
                    let load = self.sweep.lay(barrel, layer, wound);
                    let ahead =
                        swing(barrel, layer, record, &self.sweep.ahead, layer.below.share * layer.first_tension);
                    let behind = swing(barrel, layer, record, &self.sweep.behind, zero);
                    reserve = self.find_tensions(barrel, &group.layers[..=layer.number], wound, group.tensions);
                    taut = taut & ahead.movement.le(reserve_before) & behind.movement.le(reserve);
                    layers = layers + L::one().keep(taut);
                    if !taut.any() {
                        break;
                    }
                    if !group.recorded {
                        continue;
                    }

                    drum.thrust.cases(rows, load, &wound.largest[..=layer.number], &mut record.cases);
                    record.begin(load, taut);
                    let behind_stress = behind.stress + (by_load * behind.load).max(by_gauge_load * behind.any_load);
                    let ahead_stress = ahead.stress + (by_load * ahead.load).max(by_gauge_load * ahead.any_load);
                    if drum.bounds_only {
                        let settled = settled_bound(barrel, record, &wound.field, load);
                        let stress = (settled + behind_stress).max(settled_before + ahead_stress);
                        record.peak.bound((stress + record.other_loads(barrel, layer, unit_thrust)).keep(taut));
                        settled_before = settled;
                    } else {
                        let rate = movement_rate(barrel, layer) * layer.stack.spring;
                        let stages = Stages {
                            layer,
                            side: layer.behind,
                            settled: &wound.field,
                            excess: &self.sweep.behind.waves,
                            laid_at: &wound.laid_at[layer.number * count..][..count],
                            swing: behind_stress,
                            by_own_load: by_load * rate / record.stresses.slope.re.sqrt() + 1.0,
                            load_change: behind.any_load,
                            count: taut,
                        };
                        self.search.run(barrel, &stages, record, watch)?;
                        // Ahead of the first layer the barrel is bare, and the bound alone will often do.
                        let bare = ahead_stress + record.other_loads(barrel, layer, unit_thrust);
                        if layer.number > 0 || (taut & bare.gt(record.peak.stress)).any() {
                            if layer.number == 0 {
                                barrel.condense_bare();
                            }
                            let (side, settled, excess) = (layer.behind.other(), &self.before, &self.sweep.ahead.waves);
                            let stages = Stages {
                                side,
                                settled,
                                excess,
                                swing: ahead_stress,
                                load_change: ahead.any_load,
                                ..stages
                            };
                            self.search.run(barrel, &stages, record, watch)?;
                        }
                    }
                    if record.sections.are_wanted() {
                        self.note_ends(barrel, layer, record, [ends_before, wound.ends], taut);
                    }
                }
                Ok(layers)
            },
        )
    }

    /// Walks each stack from the top, and `keeps` the tensions or not. Returns how much further the barrel may move in
    /// under any turn, with none slack.
    #[inline(never)]
    fn find_tensions(&mut self, barrel: &Barrel<L>, layers: &[Layer<L>], wound: &mut Wound<L>, keeps: bool) -> L {
        L::scope(
            #[inline(always)]
            || {
                let (count, local, far) = (barrel.nodes.len(), barrel.plan.wall.local, L::splat(f64::INFINITY));
                let (nodes, field, above) = (&barrel.nodes[..], &wound.field[..count], &mut self.above[..count]);
                let mut reserve = far;
                for &layer in layers.iter().rev() {
                    let (top, mut least, mut largest) = (layer.number + 1 == layers.len(), far, L::zero());
                    let laid_at = &wound.laid_at[layer.number * count..][..count];
                    let tensions = &mut wound.tensions[layer.number * count..][..count];
                    for index in 0..count {
                        let (laid, carried) = (layer.covers(&nodes[index]), if top { L::zero() } else { above[index] });
                        let deflection = local.mul_add(field[index].force, field[index].wave.re) - laid_at[index];
                        let movement = layer.stack.give.mul_add(carried, layer.stack.share * deflection);
                        let tension = (-layer.spring).mul_add(movement, layer.tension(&nodes[index])).keep(laid);
                        above[index] = carried + tension;
                        if keeps {
                            tensions[index] = tension;
                        }
                        (least, largest) = (L::select(laid, least.min(tension), least), largest.max(tension));
                    }
                    wound.largest[layer.number] = largest;
                    reserve = reserve.min(least / (layer.spring * layer.stack.share));
                }
                reserve
            },
        )
    }

    /// Notes both ends at every stage of a layer or, if the sweep kept none, at the corners of a box that holds them all.
    #[inline(always)]
    fn note_ends(
        &mut self,
        barrel: &Barrel<L>,
        layer: &Layer<L>,
        record: &mut Record<L>,
        [before, after]: [[Complex<L>; 2]; 2],
        count: L::Mask,
    ) {
        let (behind, ahead, zero) = (layer.behind, layer.behind.other(), Complex::zero());
        for (side, excess, arriving) in [(behind, &self.sweep.behind, after), (ahead, &self.sweep.ahead, before)] {
            let settled = barrel.plan.end.forces(arriving[side as usize], zero);
            self.end_states.clear();
            if excess.at_end.is_empty() {
                let [low, high] = excess.end_box;
                for corner in [low, high, Complex::new(low.re, high.im), Complex::new(high.re, low.im)] {
                    self.end_states.push(EndState { forces: settled + corner, on_block: zero, in_cycle: count });
                }
            }
            // A lane in which a node is no stage repeats another.
            let in_cycle = layer.stage(layer.last_rank).ge(record.dead_turns);
            let mut state =
                EndState { forces: barrel.plan.end.forces(after[side as usize], zero), on_block: zero, in_cycle };
            for (node, &more) in barrel.nodes.iter().zip(&excess.at_end) {
                let laid = layer.covers(node);
                if laid.any() {
                    let in_cycle = layer.stage(layer.rank(node.turn)).ge(record.dead_turns);
                    state.forces = Complex::select(laid, settled + more, state.forces);
                    state.in_cycle = (laid & in_cycle) | (!laid & state.in_cycle);
                    self.end_states.push(state);
                }
            }
            record.note_end(barrel, side, layer, &self.end_states, count);
        }
    }
}

/// How far a turn moves, at most, for each unit of Re z, with this layer's turn on it or without.
#[inline(always)]
fn movement_rate<L: Lanes>(barrel: &Barrel<L>, layer: &Layer<L>) -> L {
    let (local, one) = (barrel.plan.wall.local, L::one());
    layer.below.spring.mul_add(local, one).abs().min(layer.stack.spring.mul_add(local, one).abs()).recip()
}

/// `pressing` is the most that a turn adds to its place as it goes on.
#[inline(always)]
fn swing<L: Lanes>(
    barrel: &Barrel<L>,
    layer: &Layer<L>,
    record: &Record<L>,
    excess: &Excess<L>,
    pressing: L,
) -> Swing<L> {
    let rate = movement_rate(barrel, layer);
    let movement = (excess.stress_squared / record.stresses.slope.re).sqrt() * rate;
    let load = movement * layer.stack.spring;
    Swing { movement, load, any_load: pressing.mul_add(rate, load), stress: excess.stress_squared.sqrt() }
}

/// At least the stress that a unit load of the turn above a gauge adds there, beside that of its waves.
#[inline(always)]
fn by_gauge_load<L: Lanes>(barrel: &Barrel<L>, record: &Record<L>) -> L {
    let mut most = L::zero();
    for detail in &barrel.plan.details {
        let own = record.stresses.at_most(detail.inside, detail.pressure.keep(!detail.section));
        most = most.max(own.keep(detail.gauge));
    }
    most
}

/// At least the stress that the rope's pressure gives any node of a `field` with at most `load` on a place.
#[inline(always)]
fn settled_bound<L: Lanes>(barrel: &Barrel<L>, record: &Record<L>, field: &[State<L>], load: L) -> L {
    let (stresses, turn, mut squared) =
        (&record.stresses, TurnStress::new(&record.stresses, barrel.plan.centre), L::zero());
    for (index, state) in field.iter().enumerate() {
        let (inner, outer) = (turn.of_rope(0, state.wave, state.force), turn.of_rope(1, state.wave, state.force));
        let mut own = inner.dot(inner).max(outer.dot(outer));
        if let Some(detail) = barrel.plan.detail(index) {
            own = own.keep(barrel.nodes[index].is_turn());
            if detail.gauge.any() {
                let (wave, pressure) = barrel.plan.sample(index, state.wave, field);
                let [first, second] = &stresses.section;
                let section = first.of_rope(wave, pressure).max(second.of_rope(wave, pressure));
                let [first, second] = &stresses.surfaces;
                let surface = first.of_rope(wave, pressure).max(second.of_rope(wave, pressure));
                own = L::select(detail.gauge, L::select(detail.section, section, surface), own);
            }
        }
        squared = squared.max(own);
    }
    stresses.at_most_with(squared.sqrt(), load * barrel.plan.centre.1)
}
