//! Winding while no turn is slack, in time linear in turns × layers.
//!
//! The layers below condense to one spring on each place, so every layer is a single-layer problem.
//! A layer winds back over the last, so the side that it leaves behind, condensed, is the side that
//! lies ahead of the next: one sweep a layer.
//!
//! With `BOUNDS` the stages go to a [`Screen`] as they pass; otherwise they are kept for the [`Search`].

use super::barrel::{Barrel, Side};
use super::record::Record;
use super::rope::{Layer, Rope, Stack};
use super::screen::Screen;
use super::search::{Search, Stages};
use crate::batch::{Fault, Watch};
use crate::shell::wave::{Wave, WaveMap};
use crate::simd::{Lanes, Mask};

/// A turn can be looser on the way than at the end, since the barrel springs back a little behind the
/// run-on point: by some 7% of what a layer deflects it. Turns within this share go to the slow path.
const REBOUND: f64 = 0.25;

/// A drum this small is wound too quickly to need a look at Ctrl-C on the way.
const FEW_NODES: usize = 100;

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
    /// The stack as each layer leaves it.
    stacks: Vec<Stack<L>>,
}

impl<L: Lanes> Taut<L> {
    #[inline(always)]
    pub fn new(nodes: usize) -> Self {
        let waves = vec![Wave::zero(); nodes];
        Self {
            field: waves.clone(),
            before: waves.clone(),
            sent: waves.clone(),
            excess_behind: waves.clone(),
            excess_ahead: waves,
            search: Search::new(nodes),
            stacks: Vec::new(),
        }
    }

    /// Winds the bare `barrel`. The `record` gets the peaks and `tensions` (layer × node) is filled; with
    /// `BOUNDS` it gets upper bounds, and `tensions` is scratch. Returns the lanes where a turn may have
    /// gone slack, whose results are void.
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
        let (mut largest_deflection, count) = (L::zero(), barrel.nodes.len());
        // Until the end, `tensions` holds the barrel's deflection as each turn went on.
        for (layer, laid_at) in rope.layers.iter().zip(tensions.chunks_exact_mut(count)) {
            if count > FEW_NODES {
                watch.check()?;
            }
            let (behind, ahead, empty) = (layer.behind, layer.behind.other(), Screen::new(&record.stresses));
            let (screen_ahead, far_end) = match layer.number {
                0 => (self.lay::<BOUNDS, true>(barrel, layer, laid_at, empty), Wave::zero()),
                _ => (self.lay::<BOUNDS, false>(barrel, layer, laid_at, empty), self.field[ahead.node(0, count)]),
            };
            let (screen_behind, load) = self.settle::<BOUNDS>(barrel, layer, &mut largest_deflection, empty);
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
        if let ([layer], true) = (&rope.layers[..], BOUNDS) {
            // No turn of a single layer moves by more than twice the deflection that the stress bound allows:
            // the bound is on von Mises' stress or more, and that is at least √¾ of the hoop stress.
            let loss = layer.spring * record.peak * (2.0 / 0.75f64.sqrt()) / -barrel.scales.hoop;
            let doubtful = layer.tension_of(layer.last_rank()).le(loss);
            if !doubtful.any() {
                return Ok(doubtful);
            }
        }
        Ok(self.final_tensions(barrel, rope, largest_deflection * REBOUND, tensions))
    }

    /// Lays the turns of one layer. Each loads the barrel with its share of its tension, and only then adds its spring.
    #[inline(always)]
    fn lay<const BOUNDS: bool, const FIRST: bool>(
        &mut self,
        barrel: &mut Barrel<L>,
        &layer: &Layer<L>,
        laid_at: &mut [L],
        mut screen: Screen<L>,
    ) -> Screen<L> {
        let below = self.stacks.last().copied().unwrap_or(Stack::bare());
        let stack = below.under(layer.contact, layer.spring);
        self.stacks.push(stack);
        let (share, spring) = (below.share, below.share * stack.share * layer.spring);

        // Slices of one length spare the loop its bounds checks.
        let (behind, count) = (if FIRST { Side::Left } else { layer.behind }, laid_at.len());
        let mut cut = barrel.end(behind, L::zero());
        let (nodes, steps) = (&mut barrel.nodes[..count], &barrel.steps[behind as usize..][..count]);
        let [left, right] = &mut barrel.stations;
        let (wound, unwound) = if behind == Side::Left { (left, right) } else { (right, left) };
        let (wound, unwound, sent, field) =
            (&mut wound[..count], &unwound[..count], &mut self.sent[..count], &self.field[..count]);
        let (mut last, mut last_free, mut waiting) = (behind.node(0, count), false, Wave::zero());
        for rank in 0..count {
            let index = behind.node(rank, count);
            let (node, step) = (&mut nodes[index], steps[index]);
            let pressing = share * layer.tension(node);
            let passed = cut.carried(step);
            // Most nodes ahead of the first layer hold no spring, and need none of its arithmetic.
            let free = FIRST && !node.spring.gt(L::zero()).any();
            let rest = unwound[index].with_load(pressing);
            let (arriving, sent_behind) = passed.meet(&if free { rest.beyond.pressed(pressing) } else { rest.cut() });
            let sent_ahead = arriving.pushed(if free { pressing } else { rest.force(arriving) });
            let (excess, before) =
                if FIRST { (sent_ahead, Wave::zero()) } else { (sent_ahead - sent[index], field[index]) };
            if BOUNDS {
                // One node late, so that the processor can work on it while it waits for this node's divisions.
                let passage = if last_free { WaveMap::times(steps[last]) } else { unwound[last].passage(steps[last]) };
                screen.visit(&passage, &unwound[last].beyond, waiting);
                (last, last_free, waiting) = (index, free, excess);
                if !FIRST {
                    screen.settled(before);
                }
            } else {
                (self.excess_ahead[index], self.before[index]) = (excess, before);
            }
            let (deflection, added) = (arriving.w + sent_behind.w, spring.keep(node.is_turn()));
            (sent[index], laid_at[index]) = (sent_behind, deflection);
            (node.spring, node.load) = (node.spring + added, added.mul_add(deflection, node.load + pressing));
            let station = passed.station(node.spring, node.load);
            (wound[index], cut) = (station, station.cut());
        }
        if BOUNDS {
            screen.visit(&unwound[last].passage(steps[last]), &unwound[last].beyond, waiting);
        }
        screen
    }

    /// Finds the field of the finished layer. Also returns the largest load on one place.
    #[inline(always)]
    fn settle<const BOUNDS: bool>(
        &mut self,
        barrel: &Barrel<L>,
        layer: &Layer<L>,
        largest_deflection: &mut L,
        mut screen: Screen<L>,
    ) -> (Screen<L>, L) {
        let (behind, first, count) = (layer.behind, layer.number == 0, barrel.nodes.len());
        let (nodes, steps) = (&barrel.nodes[..], &barrel.steps[behind.other() as usize..][..count]);
        let (sent, field) = (&mut self.sent[..count], &mut self.field[..count]);
        let (mut load, mut deflection) = (L::zero(), *largest_deflection);
        barrel.spread(
            behind,
            L::zero(),
            #[inline(always)]
            |index, station, wave, force| {
                let (excess, state) = (sent[index] - wave, station.beyond.state(wave));
                if BOUNDS {
                    screen.visit(&station.passage(steps[index]), &station.beyond, excess);
                    screen.settled(state);
                } else {
                    self.excess_behind[index] = excess;
                }
                deflection = deflection.max(if first { state.w } else { state.w - field[index].w });
                (sent[index], field[index]) = (wave, state);
                load = load.max(force.keep(nodes[index].is_turn()));
            },
        );
        *largest_deflection = deflection;
        (screen, load)
    }

    /// Walks each stack from the top. Returns the lanes where the barrel's `rebound` could slacken a turn.
    #[inline(always)]
    fn final_tensions(&mut self, barrel: &Barrel<L>, rope: &Rope<L>, rebound: L, tensions: &mut [L]) -> L::Mask {
        let (count, mut reserve) = (barrel.nodes.len(), L::one());
        // The waves have served; their place holds the sum of the tensions above.
        let (nodes, field, above) = (&barrel.nodes[..], &self.field[..count], &mut self.sent[..count]);
        for (&layer, &stack) in rope.layers.iter().zip(&self.stacks).rev() {
            let (entries, top) =
                (&mut tensions[layer.number * count..][..count], layer.number + 1 == rope.layers.len());
            for index in 0..count {
                let (is_turn, carried) = (nodes[index].is_turn(), if top { L::zero() } else { above[index].w });
                let movement = stack.give.mul_add(carried, stack.share * (field[index].w - entries[index]));
                let tension = (-layer.spring).mul_add(movement, layer.tension(&nodes[index])).keep(is_turn);
                (entries[index], above[index].w) = (tension, carried + tension);
                reserve = reserve.min((-layer.spring * stack.share).mul_add(rebound, tension).keep(is_turn));
            }
        }
        reserve.lt(L::zero())
    }
}
