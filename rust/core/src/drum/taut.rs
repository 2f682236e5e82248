//! Winding while no turn is slack, in time linear in turns × layers.
//!
//! The layers below condense to one spring on each place, so every layer is a single-layer problem.
//! A layer winds back over the last, so the side that it leaves behind, condensed, is the side that
//! lies ahead of the next: one sweep a layer.

use super::barrel::{Barrel, Side};
use super::record::Record;
use super::rope::{Layer, Rope, Stack};
use super::search::Search;
use crate::batch::{Fault, Watch};
use crate::shell::wave::Wave;
use crate::simd::Lanes;

/// A turn can be looser on the way than at the end, since the barrel springs back a little behind the
/// run-on point: by some 7% of what a layer deflects it. Turns within this share go to the slow path.
const REBOUND: f64 = 0.25;

pub struct Taut<L> {
    /// Deflection and moment at each node before and after the layer.
    before: Vec<Wave<L>>,
    after: Vec<Wave<L>>,
    /// The wave that each node sent into the wound side when the last layer was finished.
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
            after: waves.clone(),
            sent: waves.clone(),
            excess_behind: waves.clone(),
            excess_ahead: waves,
            search: Search::new(nodes),
            stacks: Vec::new(),
        }
    }

    /// Winds the bare `barrel` and fills `tensions` (layer × node). Returns the lanes where a turn may
    /// have gone slack, whose results are void.
    #[inline(always)]
    pub fn wind(
        &mut self,
        barrel: &mut Barrel<L>,
        rope: &Rope<L>,
        record: &mut Record<L>,
        tensions: &mut [L],
        watch: &Watch,
    ) -> Result<L::Mask, Fault> {
        for index in 0..barrel.nodes.len() {
            (self.after[index], self.sent[index]) = (Wave::zero(), Wave::zero());
        }
        self.stacks.clear();
        barrel.condense(Side::Right, L::zero());
        let (mut below, mut largest_deflection) = (Stack::bare(), L::zero());
        // Until the end, `tensions` holds the barrel's deflection as each turn went on.
        for (layer, laid_at) in rope.layers.iter().zip(tensions.chunks_exact_mut(barrel.nodes.len())) {
            watch.check()?;
            let stack = below.under(layer.contact, layer.spring);
            self.lay(barrel, layer, below.share, below.share * stack.share * layer.spring, laid_at);
            self.stacks.push(stack);
            below = stack;

            std::mem::swap(&mut self.before, &mut self.after);
            let mut load = L::zero();
            barrel.spread(
                layer.behind,
                L::zero(),
                #[inline(always)]
                |index, sent, state, force| {
                    self.excess_behind[index] = self.excess_behind[index] - sent;
                    (self.sent[index], self.after[index]) = (sent, state);
                    largest_deflection = largest_deflection.max(state.w - self.before[index].w);
                    load = load.max(force.keep(barrel.nodes[index].is_turn()));
                },
            );
            record.begin(barrel, layer, load);
            for (side, settled, excess) in [
                (layer.behind, &self.after, &self.excess_behind),
                (layer.behind.other(), &self.before, &self.excess_ahead),
            ] {
                L::scope(
                    #[inline(always)]
                    || self.search.side(barrel, layer, side, settled, excess, record, watch),
                )?;
            }
        }
        Ok(self.final_tensions(barrel, rope, largest_deflection * REBOUND, tensions))
    }

    /// Lays one layer. Each turn loads the barrel with `share` of its tension, and only then adds `spring`.
    #[inline(always)]
    fn lay(&mut self, barrel: &mut Barrel<L>, layer: &Layer<L>, share: L, spring: L, laid_at: &mut [L]) {
        let (behind, count) = (layer.behind, barrel.nodes.len());
        let mut cut = barrel.end(behind, L::zero());
        for rank in 0..count {
            let index = behind.node(rank, count);
            let node = barrel.nodes[index];
            let pressing = share * layer.tension(&node);
            let wound = cut.carried(barrel.step(index, behind));
            let rest = barrel.stations[behind.other() as usize][index].with_load(pressing);
            let (arriving, sent_behind) = wound.meet(&rest.cut());
            let deflection = arriving.w + sent_behind.w;
            self.excess_behind[index] = sent_behind;
            self.excess_ahead[index] = arriving.pushed(rest.force(arriving)) - self.sent[index];
            laid_at[index] = deflection;

            let added = spring.keep(node.is_turn());
            let node = &mut barrel.nodes[index];
            (node.spring, node.load) = (node.spring + added, added.mul_add(deflection, node.load + pressing));
            let station = wound.station(node.spring, node.load);
            (barrel.stations[behind as usize][index], cut) = (station, station.cut());
        }
    }

    /// Walks each stack from the top. Returns the lanes where the barrel's `rebound` could slacken a turn.
    #[inline(always)]
    fn final_tensions(&self, barrel: &Barrel<L>, rope: &Rope<L>, rebound: L, tensions: &mut [L]) -> L::Mask {
        let (count, mut reserve) = (barrel.nodes.len(), L::one());
        for (index, node) in barrel.nodes.iter().enumerate() {
            let mut above = L::zero();
            for (layer, stack) in rope.layers.iter().zip(&self.stacks).rev() {
                let entry = &mut tensions[layer.number * count + index];
                let movement = stack.give.mul_add(above, stack.share * (self.after[index].w - *entry));
                *entry = (-layer.spring).mul_add(movement, layer.tension(node)).keep(node.is_turn());
                above = above + *entry;
                reserve = reserve.min((-layer.spring * stack.share).mul_add(rebound, *entry).keep(node.is_turn()));
            }
        }
        reserve.lt(L::zero())
    }
}
