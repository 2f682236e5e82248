//! Winding while no turn is slack, in time linear in turns × layers.
//!
//! The layers below condense to one spring on each place, so every layer is a single-layer problem.
//! A layer winds back over the last, so the side that it leaves behind, condensed, is the side that
//! lies ahead of the next: one sweep a layer.

use super::barrel::{Barrel, Side};
use super::record::Record;
use super::rope::{Rope, Stack};
use super::screen::Screen;
use super::search::{Search, Stages};
use crate::batch::{Fault, Watch};
use crate::shell::wave::Wave;
use crate::simd::Lanes;

/// A turn can be looser on the way than at the end, since the barrel springs back a little behind the
/// run-on point: by some 7% of what a layer deflects it. Turns within this share go to the slow path.
const REBOUND: f64 = 0.25;

pub struct Taut<L> {
    /// Deflection and moment at each node, once the last layer is finished and before it was begun.
    field: Vec<Wave<L>>,
    before: Vec<Wave<L>>,
    /// The wave that each node sends into the wound side: as its turn goes on, then when the layer is finished.
    sent: Vec<Wave<L>>,
    /// As a node's turn goes on: how far the wave that it sends behind is from the finished layer's,
    /// and the one that it sends ahead from that before the layer.
    excess_behind: Vec<Wave<L>>,
    excess_ahead: Vec<Wave<L>>,
    search: Search<L>,
    stacks: Vec<Stack<L>>,
}

impl<L: Lanes> Taut<L> {
    #[inline(always)]
    pub fn new(nodes: usize) -> Self {
        let waves = vec![Wave::zero(); nodes];
        Self {
            before: waves.clone(),
            field: waves.clone(),
            sent: waves.clone(),
            excess_behind: waves.clone(),
            excess_ahead: waves,
            search: Search::new(nodes),
            stacks: Vec::new(),
        }
    }

    /// Winds the bare `barrel` and fills `tensions` (layer × node). The `record` gets the peaks, or with
    /// `BOUNDS` upper bounds on them. Returns the lanes where a turn may have gone slack, whose results are void.
    #[inline(always)]
    pub fn wind<const BOUNDS: bool>(
        &mut self,
        barrel: &mut Barrel<L>,
        rope: &Rope<L>,
        record: &mut Record<L>,
        tensions: &mut [L],
        watch: &Watch,
    ) -> Result<L::Mask, Fault> {
        self.stacks.clear();
        barrel.condense(Side::Right, L::zero());
        let (mut below, mut largest_deflection, count) = (Stack::bare(), L::zero(), barrel.nodes.len());
        // Until the end, `tensions` holds the barrel's deflection as each turn went on.
        for (layer, laid_at) in rope.layers.iter().zip(tensions.chunks_exact_mut(count)) {
            watch.check()?;
            let (behind, ahead, first) = (layer.behind, layer.behind.other(), layer.number == 0);
            let stack = below.under(layer.contact, layer.spring);
            let (mut screen_ahead, mut screen_behind) =
                (Screen::new(record.stresses.slope), Screen::new(record.stresses.slope));
            let far_end = if first { Wave::zero() } else { self.field[ahead.node(0, count)] };

            // Each turn loads the barrel with its share of its tension, and only then adds its spring.
            let (share, spring) = (below.share, below.share * stack.share * layer.spring);
            let mut cut = barrel.end(behind, L::zero());
            for rank in 0..count {
                let index = behind.node(rank, count);
                let (node, step) = (barrel.nodes[index], barrel.step(index, behind));
                let pressing = share * layer.tension(&node);
                let (wound, rest) = (cut.carried(step), barrel.stations[ahead as usize][index].with_load(pressing));
                let (arriving, sent_behind) = wound.meet(&rest.cut());
                let (sent_before, before) =
                    if first { (Wave::zero(), Wave::zero()) } else { (self.sent[index], self.field[index]) };
                let excess = arriving.pushed(rest.force(arriving)) - sent_before;
                if BOUNDS {
                    screen_ahead.visit(step, &rest, excess, before);
                } else {
                    (self.excess_ahead[index], self.before[index]) = (excess, before);
                }
                (self.sent[index], laid_at[index]) = (sent_behind, arriving.w + sent_behind.w);

                let added = spring.keep(node.is_turn());
                let (spring, load) = (node.spring + added, added.mul_add(laid_at[index], node.load + pressing));
                (barrel.nodes[index].spring, barrel.nodes[index].load) = (spring, load);
                let station = wound.station(spring, load);
                (barrel.stations[behind as usize][index], cut) = (station, station.cut());
            }
            self.stacks.push(stack);
            below = stack;

            let mut load = L::zero();
            barrel.spread(
                behind,
                L::zero(),
                #[inline(always)]
                |index, sent, state, force| {
                    let excess = self.sent[index] - sent;
                    if BOUNDS {
                        screen_behind.visit(
                            barrel.step(index, ahead),
                            &barrel.stations[behind as usize][index],
                            excess,
                            state,
                        );
                    } else {
                        self.excess_behind[index] = excess;
                    }
                    largest_deflection =
                        largest_deflection.max(if first { state.w } else { state.w - self.field[index].w });
                    (self.sent[index], self.field[index]) = (sent, state);
                    load = load.max(force.keep(barrel.nodes[index].is_turn()));
                },
            );
            record.begin(barrel, layer, load);
            if BOUNDS {
                record.note_bound(barrel, layer, screen_behind.stress().max(screen_ahead.stress()));
                record.note_end(barrel, behind, screen_behind.around(self.field[behind.node(0, count)]));
                record.note_end(barrel, ahead, screen_ahead.around(far_end));
                continue;
            }
            for (side, settled, excess) in
                [(behind, &self.field, &self.excess_behind), (ahead, &self.before, &self.excess_ahead)]
            {
                L::scope(
                    #[inline(always)]
                    || self.search.run(&Stages { barrel, layer, side, settled, excess }, record, watch),
                )?;
            }
        }
        Ok(self.final_tensions(barrel, rope, largest_deflection * REBOUND, tensions))
    }

    /// Walks each stack from the top. Returns the lanes where the barrel's `rebound` could slacken a turn.
    #[inline(always)]
    fn final_tensions(&self, barrel: &Barrel<L>, rope: &Rope<L>, rebound: L, tensions: &mut [L]) -> L::Mask {
        let (count, mut reserve) = (barrel.nodes.len(), L::one());
        for (index, node) in barrel.nodes.iter().enumerate() {
            let mut above = L::zero();
            for (layer, stack) in rope.layers.iter().zip(&self.stacks).rev() {
                let entry = &mut tensions[layer.number * count + index];
                let movement = stack.give.mul_add(above, stack.share * (self.field[index].w - *entry));
                *entry = (-layer.spring).mul_add(movement, layer.tension(node)).keep(node.is_turn());
                above = above + *entry;
                reserve = reserve.min((-layer.spring * stack.share).mul_add(rebound, *entry).keep(node.is_turn()));
            }
        }
        reserve.lt(L::zero())
    }
}
