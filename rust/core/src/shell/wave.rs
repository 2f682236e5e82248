//! Decaying waves. Between loads the solution is one wave running each way; neither can grow, so a
//! shell of any length is stable.

use std::ops::{Add, Mul, Sub};

use crate::simd::{Lanes, math};

/// Deflection `w` and moment `m` as the complex number w + i·m. A force F sends F·(1 + i) each way.
#[derive(Clone, Copy, Debug)]
pub struct Wave<L> {
    pub w: L,
    pub m: L,
}

impl<L: Lanes> Wave<L> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { w: L::zero(), m: L::zero() }
    }

    /// The factor e^(−(1+i)u) by which a wave changes over the scaled distance u ≥ 0.
    #[inline(always)]
    pub fn step(distance: L) -> Self {
        let distance = distance.min(L::splat(1000.0));
        let (decay, (sin, cos)) = (math::exp(-distance), math::sin_cos(distance));
        Self { w: decay * cos, m: -decay * sin }
    }

    /// This wave and the one that `force` sends.
    #[inline(always)]
    pub fn pushed(self, force: L) -> Self {
        Self { w: self.w + force, m: self.m + force }
    }

    /// `self·factor + addend`.
    #[inline(always)]
    pub fn scale_add(self, factor: L, addend: Self) -> Self {
        Self { w: self.w.mul_add(factor, addend.w), m: self.m.mul_add(factor, addend.m) }
    }

    #[inline(always)]
    pub fn size_squared(self) -> L {
        self.w.mul_add(self.w, self.m * self.m)
    }

    #[inline(always)]
    pub fn select(mask: L::Mask, if_true: Self, if_false: Self) -> Self {
        Self { w: L::select(mask, if_true.w, if_false.w), m: L::select(mask, if_true.m, if_false.m) }
    }
}

impl<L: Lanes> Add for Wave<L> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { w: self.w + other.w, m: self.m + other.m }
    }
}

impl<L: Lanes> Sub for Wave<L> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { w: self.w - other.w, m: self.m - other.m }
    }
}

impl<L: Lanes> Mul for Wave<L> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { w: self.w.mul_add(other.w, -(self.m * other.m)), m: self.w.mul_add(other.m, self.m * other.w) }
    }
}

/// A real-linear map of waves, by the images of a unit deflection and a unit moment.
#[derive(Clone, Copy)]
pub struct WaveMap<L> {
    pub of_w: Wave<L>,
    pub of_m: Wave<L>,
}

impl<L: Lanes> WaveMap<L> {
    #[inline(always)]
    pub fn apply(&self, wave: Wave<L>) -> Wave<L> {
        self.of_w.scale_add(wave.w, Wave { w: self.of_m.w * wave.m, m: self.of_m.m * wave.m })
    }

    #[inline(always)]
    pub fn apply_add(&self, wave: Wave<L>, addend: Wave<L>) -> Wave<L> {
        self.of_w.scale_add(wave.w, self.of_m.scale_add(wave.m, addend))
    }

    /// `first`, then this map.
    #[inline(always)]
    pub fn after(&self, first: &Self) -> Self {
        Self { of_w: self.apply(first.of_w), of_m: self.apply(first.of_m) }
    }
}
