//! An upper bound on the stresses of every stage, for a fraction of the cost of the search.
//!
//! On one side of the run-on point the field is a settled one plus the answer to an excess wave (see
//! `search`). One ellipse that holds the excess waves of all stages so far travels along with the
//! sweep that winds the layer, and needs no storage. A study works out exactly only those few drums
//! that this bound leaves in doubt.

use super::stress::Stresses;
use crate::shell::cut::Cut;
use crate::shell::wave::{Form, Wave, WaveMap};
use crate::simd::Lanes;

#[derive(Clone, Copy)]
pub struct Screen<L> {
    /// For every row vector r and every excess wave z so far, (r·z)² ≤ `ellipse.at(r)`.
    ellipse: Form<L>,
    /// The squares of the largest excess deflection and moment at the last node.
    excess: Wave<L>,
    /// The largest squared stress, over the nodes, of the settled field and of the excess.
    settled_squared: L,
    excess_squared: L,
    slope: Wave<L>,
    square: Form<L>,
}

impl<L: Lanes> Screen<L> {
    #[inline(always)]
    pub fn new(stresses: &Stresses<L>) -> Self {
        let (zero, Stresses { slope, square, .. }) = (L::zero(), *stresses);
        Self { ellipse: Form::zero(), excess: Wave::zero(), settled_squared: zero, excess_squared: zero, slope, square }
    }

    /// Moves on by `passage` to the next node, whose own stage sends the wave `excess` into the side `beyond`.
    #[inline(always)]
    pub fn visit(&mut self, passage: &WaveMap<L>, beyond: &Cut<L>, excess: Wave<L>) {
        self.ellipse = self.ellipse.through(&passage.transposed()).covering(&Form::along(excess));
        let rows = beyond.response().transposed();
        self.excess = Wave { w: self.ellipse.at(rows.of_w), m: self.ellipse.at(rows.of_m) };
        self.excess_squared =
            self.excess_squared.max(self.slope.w.mul_add(self.excess.w, self.slope.m * self.excess.m));
    }

    /// Takes in the settled state of a node.
    #[inline(always)]
    pub fn settled(&mut self, state: Wave<L>) {
        self.settled_squared = self.settled_squared.max(self.square.at(Wave { w: state.w.abs(), m: state.m.abs() }));
    }

    /// At least the stress that the rope's pressure gives any node visited, at any stage.
    #[inline(always)]
    pub fn stress(&self) -> L {
        self.settled_squared.sqrt() + self.excess_squared.sqrt()
    }

    /// Below and above all the states of the last node, whose settled state this is.
    #[inline(always)]
    pub fn around(&self, settled: Wave<L>) -> [Wave<L>; 2] {
        let excess = Wave { w: self.excess.w.abs().sqrt(), m: self.excess.m.abs().sqrt() };
        [settled - excess, settled + excess]
    }
}
