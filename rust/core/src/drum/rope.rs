//! The rope, layer by layer, in the barrel's scaled units.

use std::f64::consts::TAU;

use super::Drum;
use super::barrel::{Node, Side};
use crate::shell::Scales;
use crate::simd::Lanes;

#[derive(Clone, Copy)]
pub struct Layer<L> {
    pub number: usize,
    /// Where its first turn lies, and so where the wound part is while it goes on.
    pub behind: Side,
    pub radius: L,
    /// From the barrel's surface to the top of this layer.
    pub height: L,
    /// The tension that a turn loses for each unit that it moves inward.
    pub spring: L,
    /// How far the contact under it closes for each unit of tension from here up.
    pub contact: L,
    /// The winding tension of the first turn, which is the largest, and the drop to each next.
    pub first_tension: L,
    drop: L,
    last_turn: f64,
}

impl<L: Lanes> Layer<L> {
    /// How many turns of this layer go on before the node's.
    #[inline(always)]
    pub fn rank(&self, node: &Node<L>) -> L {
        if self.behind == Side::Left { node.turn } else { -node.turn + self.last_turn }
    }

    /// How many turns of the rope are on once the turn of this `rank` is.
    #[inline(always)]
    pub fn stage(&self, rank: L) -> L {
        rank + (self.number as f64 * (self.last_turn + 1.0) + 1.0)
    }

    #[inline(always)]
    pub fn last_rank(&self) -> L {
        L::splat(self.last_turn)
    }

    #[inline(always)]
    pub fn tension_of(&self, rank: L) -> L {
        (-self.drop).mul_add(rank, self.first_tension)
    }

    /// The node's winding tension; zero where it is no turn.
    #[inline(always)]
    pub fn tension(&self, node: &Node<L>) -> L {
        self.tension_of(self.rank(node)).keep(node.is_turn())
    }
}

pub struct Rope<L> {
    pub layers: Vec<Layer<L>>,
}

impl<L: Lanes> Rope<L> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { layers: Vec::new() }
    }

    /// Makes it the rope of the rows from `row` on.
    #[inline(always)]
    pub fn lay_out(&mut self, drum: &Drum, row: usize, scales: &Scales<L>) {
        let (diameter, rise) = (drum.rope_diameter.load::<L>(row), drum.rise.load::<L>(row));
        let stiffness = drum.rope_stiffness.load::<L>(row) * scales.deflection;
        let softness = drum.rope_compliance.load::<L>(row) / (drum.pitch.load::<L>(row) * scales.deflection);
        let mut lifted = L::zero();
        self.layers.clear();
        for number in 0..drum.layers {
            let radius = drum.first_radius.load::<L>(row) + rise * number as f64;
            let (curvature, drop) = (radius.recip(), drum.rope_weight.load::<L>(row) * radius * TAU);
            self.layers.push(Layer {
                number,
                behind: if number % 2 == 0 { Side::Left } else { Side::Right },
                radius,
                height: diameter + rise * number as f64,
                spring: stiffness * curvature,
                contact: softness * curvature * if number == 0 { diameter * 0.5 } else { rise },
                first_tension: drum.tension.load::<L>(row, number.min(drum.tension.width() - 1)) - lifted,
                drop,
                last_turn: (drum.turns - 1) as f64,
            });
            lifted = lifted + drop * drum.turns as f64;
        }
    }
}

/// The layers on one place of the barrel, condensed. A force F on top and a deflection w of the barrel
/// add `share·F − spring·w` to the barrel's load, and move the top by `share·w + give·F`.
#[derive(Clone, Copy)]
pub struct Stack<L> {
    pub share: L,
    pub spring: L,
    pub give: L,
}

impl<L: Lanes> Stack<L> {
    #[inline(always)]
    pub fn bare() -> Self {
        Self { share: L::one(), spring: L::zero(), give: L::zero() }
    }

    /// With one more turn, of this `spring`, on a `contact` of this give.
    #[inline(always)]
    pub fn under(&self, contact: L, spring: L) -> Self {
        let give = self.give + contact;
        let passed = give.mul_add(spring, L::one()).recip();
        let share = self.share * passed;
        Self { share, spring: (self.share * share).mul_add(spring, self.spring), give: give * passed }
    }
}
