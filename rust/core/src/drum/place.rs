//! The turns on one place of the barrel, of which any may be slack.
//!
//! A turn carries `unstrained − spring·(its inward movement)`, or nothing if that is negative. The
//! load of a place is then piecewise linear in the barrel's deflection, and a place is condensed again
//! only when the deflection leaves its present piece.

use super::rope::{Layer, Stack};
use crate::simd::{Lanes, Mask};

/// A turn changes state only when wrong by this share of its tension, so that rounding cannot flip it.
const DEAD_BAND: f64 = 1e-12;

#[derive(Clone, Copy)]
struct Turn<L: Lanes> {
    unstrained: L,
    /// Zero while the turn goes on, at exactly its winding tension, and where there is no turn.
    spring: L,
    taut: L::Mask,
    /// Its inward movement is `movement + follows·w` on the present piece.
    movement: L,
    follows: L,
    /// How far it moves under a unit force on top.
    give: L,
}

impl<L: Lanes> Turn<L> {
    /// The tension that it would carry if it could take compression.
    #[inline(always)]
    fn trial(&self, deflection: L) -> L {
        self.unstrained - self.spring * self.follows.mul_add(deflection, self.movement)
    }
}

/// From the barrel up.
pub struct Place<L: Lanes> {
    turns: Vec<Turn<L>>,
    /// The deflections between which no turn changes state.
    piece: (L, L),
}

impl<L: Lanes> Place<L> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { turns: Vec::new(), piece: (L::zero(), L::zero()) }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.turns.clear();
        self.piece = (L::splat(f64::NEG_INFINITY), L::splat(f64::INFINITY));
    }

    /// Puts a turn on top, held at this tension.
    #[inline(always)]
    pub fn hold(&mut self, tension: L) {
        let (zero, taut) = (L::zero(), L::zero().lt(L::one()));
        self.turns.push(Turn { unstrained: tension, spring: zero, taut, movement: zero, follows: zero, give: zero });
    }

    #[inline(always)]
    pub fn take_off(&mut self) {
        self.turns.pop();
    }

    /// Lets go of the top turn at this deflection of the barrel. From now on it has this `spring`.
    #[inline(always)]
    pub fn release(&mut self, spring: L, deflection: L) {
        if let Some(turn) = self.turns.last_mut() {
            turn.spring = spring;
            turn.unstrained = turn.unstrained + spring * turn.follows.mul_add(deflection, turn.movement);
        }
    }

    /// Returns the spring and the load that the barrel feels.
    #[inline(never)]
    pub fn condense(&mut self, layers: &[Layer<L>]) -> (L, L) {
        L::scope(
            #[inline(always)]
            || {
                // Upward: each turn's movement with nothing above it.
                let (mut stack, mut offset, mut load) = (Stack::bare(), L::zero(), L::zero());
                for (turn, layer) in self.turns.iter_mut().zip(layers) {
                    let (force, spring) = (turn.unstrained.keep(turn.taut), turn.spring.keep(turn.taut));
                    stack = stack.under(layer.contact, spring);
                    load = load + stack.share * (force - spring * offset);
                    offset = offset + stack.give * (force - spring * offset);
                    (turn.movement, turn.follows, turn.give) = (offset, stack.share, stack.give);
                }
                // Downward: add what the turns above do, `above − eases·w`.
                let (mut above, mut eases) = (L::zero(), L::zero());
                let (mut low, mut high) = (L::splat(f64::NEG_INFINITY), L::splat(f64::INFINITY));
                for turn in self.turns.iter_mut().rev() {
                    turn.movement = turn.movement + turn.give * above;
                    turn.follows = turn.follows - turn.give * eases;
                    let (at_rest, rate) = (turn.trial(L::zero()), turn.spring * turn.follows);
                    (above, eases) = (above + at_rest.keep(turn.taut), eases + rate.keep(turn.taut));
                    let (moves, limit) = (rate.gt(L::zero()), at_rest / rate);
                    low = L::select(moves & !turn.taut, low.max(limit), low);
                    high = L::select(moves & turn.taut, high.min(limit), high);
                    // A turn that the barrel cannot move has no limit, and is checked every time.
                    high = L::select(!moves & turn.spring.gt(L::zero()), L::splat(f64::NEG_INFINITY), high);
                }
                self.piece = (low, high);
                (stack.spring, load)
            },
        )
    }

    /// Flips the turns that are in the wrong state in the lanes that `count`, and adds their lanes to `changed`. Unless
    /// `bold`, a lane that has changed changes no more. Returns whether any turn was flipped.
    #[inline(always)]
    pub fn correct(&mut self, deflection: L, count: L::Mask, bold: bool, changed: &mut L::Mask) -> bool {
        let outside = count & (deflection.lt(self.piece.0) | deflection.gt(self.piece.1));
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

    /// At least the tension of the turn in this layer: what it would be if the layers below did not flatten.
    #[inline(always)]
    pub fn uncompressed_tension(&self, layer: usize, deflection: L) -> L {
        (self.turns[layer].unstrained - self.turns[layer].spring * deflection).max(L::zero())
    }

    /// The tension of the turn in this layer.
    #[inline(always)]
    pub fn tension(&self, layer: usize, deflection: L) -> L {
        match self.turns.get(layer) {
            Some(turn) => turn.trial(deflection).max(L::zero()).keep(turn.taut),
            None => L::zero(),
        }
    }
}
