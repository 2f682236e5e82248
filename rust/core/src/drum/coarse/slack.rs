//! The most that any place carries, whichever of its turns are slack.
//!
//! A place's load only grows with how far the barrel had sunk as each turn went on, and with how far it has risen
//! since. So no place carries more than one that takes every turn at its deepest, and is then raised to its highest.

use super::influence::Movement;
use crate::drum::place::Place;
use crate::drum::rope::Layer;
use crate::simd::{Lanes, Mask};

/// The first ceiling that is tried, over the last layer's and the new tension together.
const TRIAL: f64 = 3.0;
const NARROWINGS: usize = 3;

pub struct WorstPlace<L: Lanes> {
    place: Place<L>,
    /// On the loads, during the last layer that was laid.
    ceiling: L,
}

impl<L: Lanes> WorstPlace<L> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { place: Place::new(), ceiling: L::zero() }
    }

    /// Lays the last of the `layers`, and fills `largest` with at least the largest tension in each. Returns a ceiling on
    /// the loads during that layer, and the lanes in which it holds.
    #[inline(always)]
    pub fn lay(&mut self, layers: &[Layer<L>], movement: &Movement<L>, largest: &mut [L]) -> (L, L::Mask) {
        let (top, mut sound) = (&layers[layers.len() - 1], L::zero().lt(L::one()));
        if top.number == 0 {
            self.place.clear();
            self.ceiling = L::zero();
        }
        let (mut ceiling, mut highest) = ((self.ceiling + top.first_tension) * TRIAL, L::zero());
        for narrowing in 0..NARROWINGS {
            let [least, most] = movement.under(ceiling * 0.5, ceiling * 0.5);
            if narrowing > 0 {
                self.place.take_off();
            }
            self.place.hold(top.first_tension);
            sound = sound & self.settle(layers, most).1;
            self.place.release(top.spring, most);
            let (load, settled) = self.settle(layers, least);
            // Loads below the trial cause none above it, so the one equilibrium has none either.
            sound = sound & settled & (load.le(ceiling) | L::splat(narrowing as f64).gt(L::zero()));
            (ceiling, highest) = (load, least);
        }
        for (number, largest) in largest.iter_mut().enumerate() {
            *largest = self.place.uncompressed_tension(number, highest).min(ceiling);
        }
        self.ceiling = ceiling;
        (ceiling, sound)
    }

    /// The load at this deflection, and the lanes in which it was found.
    #[inline(always)]
    fn settle(&mut self, layers: &[Layer<L>], deflection: L) -> (L, L::Mask) {
        let (all, mut passes_left) = (L::zero().lt(L::one()), layers.len() + 2);
        loop {
            let ((spring, load), mut changed) = (self.place.condense(layers), !all);
            self.place.correct(deflection, all, true, &mut changed);
            passes_left -= 1;
            if passes_left == 0 || !changed.any() {
                return ((-spring).mul_add(deflection, load), !changed);
            }
        }
    }
}
