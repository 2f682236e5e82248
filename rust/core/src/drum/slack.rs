//! Winding with turns that may go slack: one active-set solve of the whole barrel for each turn.
//!
//! A turn carries `unstrained − spring·(its inward movement)`, or nothing if that is negative. The
//! load of a stack is then piecewise linear in the barrel's deflection, and a stack is condensed again
//! only when the deflection leaves its present piece.

use super::barrel::{Barrel, Side};
use super::record::{Record, widen};
use super::rope::{Layer, Rope, Stack};
use crate::batch::{Fault, Watch, require};
use crate::shell::wave::Wave;
use crate::simd::{Lanes, Mask};

/// After this many passes only one turn changes in each, which cannot cycle (Murty's rule).
const BOLD_PASSES: usize = 12;
/// A turn changes state only when wrong by this share of its tension, so that rounding cannot flip it.
const DEAD_BAND: f64 = 1e-12;

#[derive(Clone, Copy)]
struct Turn<L: Lanes> {
    unstrained: L,
    /// Zero while the turn goes on, at exactly its winding tension, and where the node is no turn.
    spring: L,
    taut: L::Mask,
    /// Its inward movement is `movement + follows·w` on the present piece.
    movement: L,
    follows: L,
}

impl<L: Lanes> Turn<L> {
    /// The tension that it would carry if it could take compression.
    #[inline(always)]
    fn trial(&self, deflection: L) -> L {
        self.unstrained - self.spring * self.follows.mul_add(deflection, self.movement)
    }
}

/// The turns on one node, from the barrel up.
struct Pile<L: Lanes> {
    turns: Vec<Turn<L>>,
    ring_spring: L,
    /// The deflections between which no turn changes state.
    piece: (L, L),
}

impl<L: Lanes> Pile<L> {
    /// Returns the node's spring and load.
    #[inline(always)]
    fn condense(&mut self, layers: &[Layer<L>], gives: &mut [L]) -> (L, L) {
        // Upward: each turn's movement with nothing above it.
        let (mut stack, mut offset, mut load) = (Stack::bare(), L::zero(), L::zero());
        for ((turn, layer), give) in self.turns.iter_mut().zip(layers).zip(&mut *gives) {
            let (force, spring) = (turn.unstrained.keep(turn.taut), turn.spring.keep(turn.taut));
            stack = stack.under(layer.contact, spring);
            load = load + stack.share * (force - spring * offset);
            offset = offset + stack.give * (force - spring * offset);
            (turn.movement, turn.follows, *give) = (offset, stack.share, stack.give);
        }
        // Downward: add what the turns above do, `above − eases·w`.
        let (mut above, mut eases) = (L::zero(), L::zero());
        self.piece = (L::splat(f64::NEG_INFINITY), L::splat(f64::INFINITY));
        for (turn, &give) in self.turns.iter_mut().zip(&*gives).rev() {
            (turn.movement, turn.follows) = (turn.movement + give * above, turn.follows - give * eases);
            let (at_rest, rate) = (turn.trial(L::zero()), turn.spring * turn.follows);
            (above, eases) = (above + at_rest.keep(turn.taut), eases + rate.keep(turn.taut));
            let (moves, limit) = (rate.gt(L::zero()), at_rest / rate);
            self.piece.0 = L::select(moves & !turn.taut, self.piece.0.max(limit), self.piece.0);
            self.piece.1 = L::select(moves & turn.taut, self.piece.1.min(limit), self.piece.1);
            // A turn that the barrel cannot move has no limit, and is checked every time.
            self.piece.1 = L::select(!moves & turn.spring.gt(L::zero()), L::splat(f64::NEG_INFINITY), self.piece.1);
        }
        (self.ring_spring + stack.spring, load)
    }

    /// Flips the turns that are in the wrong state, and adds their lanes to `changed`. Unless `bold`,
    /// a lane that has changed changes no more. Returns whether any turn was flipped.
    #[inline(always)]
    fn correct(&mut self, deflection: L, bold: bool, changed: &mut L::Mask) -> bool {
        let outside = deflection.lt(self.piece.0) | deflection.gt(self.piece.1);
        if !outside.any() {
            return false;
        }
        let mut flipped = false;
        for turn in &mut self.turns {
            let (trial, band) = (turn.trial(deflection), turn.unstrained.abs() * DEAD_BAND);
            let wrong = outside & ((turn.taut & trial.lt(-band)) | (!turn.taut & trial.gt(band)));
            let flip = if bold { wrong } else { wrong & !*changed };
            turn.taut = (turn.taut & !flip) | (!turn.taut & flip);
            (*changed, flipped) = (*changed | flip, flipped || flip.any());
        }
        flipped
    }
}

struct Pack<'a, L: Lanes> {
    layers: &'a [Layer<L>],
    piles: Vec<Pile<L>>,
    field: Vec<Wave<L>>,
    gives: Vec<L>,
}

impl<L: Lanes> Pack<'_, L> {
    #[inline(always)]
    fn condense(&mut self, barrel: &mut Barrel<L>, index: usize) {
        let node = &mut barrel.nodes[index];
        (node.spring, node.load) = self.piles[index].condense(self.layers, &mut self.gives);
    }

    /// Puts the turn of `layer` on node `index`, and finds the new state of the whole drum.
    #[inline(always)]
    fn lay(
        &mut self,
        barrel: &mut Barrel<L>,
        layer: &Layer<L>,
        index: usize,
        row: usize,
        watch: &Watch,
    ) -> Result<(), Fault> {
        let (node, zero, never) = (barrel.nodes[index], L::zero(), L::one().lt(L::zero()));
        let laid = Turn { unstrained: layer.tension(&node), spring: zero, taut: !never, movement: zero, follows: zero };
        self.piles[index].turns.push(laid);
        self.condense(barrel, index);
        let most_passes = BOLD_PASSES + 4 * self.piles.len() * self.layers.len();
        for pass in 0.. {
            watch.check()?;
            barrel.solve(zero, &mut self.field);
            let mut changed = never;
            for other in 0..self.piles.len() {
                if self.piles[other].correct(self.field[other].w, pass < BOLD_PASSES, &mut changed) {
                    self.condense(barrel, other);
                }
            }
            if !changed.any() {
                break;
            }
            if pass >= most_passes {
                require(!changed, row, "the slack turns did not settle")?;
            }
        }
        let turn = &mut self.piles[index].turns[layer.number];
        turn.spring = layer.spring.keep(node.is_turn());
        turn.unstrained = turn.unstrained + turn.spring * turn.follows.mul_add(self.field[index].w, turn.movement);
        self.condense(barrel, index);
        Ok(())
    }
}

/// Winds the bare `barrel` and fills `tensions` (layer × node). Returns how many turns end up slack.
#[inline(always)]
pub fn wind<L: Lanes>(
    barrel: &mut Barrel<L>,
    rope: &Rope<L>,
    record: &mut Record<L>,
    tensions: &mut [L],
    row: usize,
    watch: &Watch,
) -> Result<L, Fault> {
    let (count, zero) = (barrel.nodes.len(), L::zero());
    let mut pack = Pack {
        layers: &rope.layers,
        piles: Vec::new(),
        field: vec![Wave::zero(); count],
        gives: vec![zero; rope.layers.len()],
    };
    for node in &barrel.nodes {
        pack.piles.push(Pile { turns: Vec::new(), ring_spring: node.spring, piece: (zero, zero) });
    }
    // A layer's thrust on the flanges is known only when it is finished, so a drum with flanges is
    // wound twice: once for the loads, once for the record.
    let mut loads = vec![zero; rope.layers.len()];
    for recording in [false, true].into_iter().skip(usize::from(barrel.end_moment_field.is_empty())) {
        for index in 0..count {
            pack.piles[index].turns.clear();
            pack.condense(barrel, index);
        }
        for (layer, load) in rope.layers.iter().zip(&mut loads) {
            let mut ends = [[pack.field[0]; 2], [pack.field[count - 1]; 2]];
            if layer.number == 0 {
                ends = [[Wave::zero(); 2]; 2];
            }
            if recording {
                record.begin(barrel, layer, *load);
            }
            for rank in 0..count {
                let index = layer.behind.node(rank, count);
                pack.lay(barrel, layer, index, row, watch)?;
                if recording {
                    let node = &barrel.nodes[index];
                    record.note_all(barrel, &pack.field, layer, layer.rank(node), node.is_turn());
                    widen(&mut ends[0], pack.field[0]);
                    widen(&mut ends[1], pack.field[count - 1]);
                }
            }
            for (node, state) in barrel.nodes.iter().zip(&pack.field) {
                *load = load.max((node.load - node.spring * state.w).keep(node.is_turn()));
            }
            if recording {
                record.begin(barrel, layer, *load);
                record.note_end(barrel, Side::Left, ends[0]);
                record.note_end(barrel, Side::Right, ends[1]);
            }
        }
    }
    let mut slack_turns = zero;
    for (index, (pile, state)) in pack.piles.iter().zip(&pack.field).enumerate() {
        for (number, turn) in pile.turns.iter().enumerate() {
            let tension = turn.trial(state.w).max(zero).keep(turn.taut);
            tensions[number * count + index] = tension;
            slack_turns = slack_turns + L::one().keep(barrel.nodes[index].is_turn() & tension.le(zero));
        }
    }
    Ok(slack_turns)
}
