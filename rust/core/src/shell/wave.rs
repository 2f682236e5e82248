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
    pub fn times(factor: Wave<L>) -> Self {
        Self { of_w: factor, of_m: Wave { w: -factor.m, m: factor.w } }
    }

    #[inline(always)]
    pub fn apply(&self, wave: Wave<L>) -> Wave<L> {
        self.of_w.scale_add(wave.w, Wave { w: self.of_m.w * wave.m, m: self.of_m.m * wave.m })
    }

    #[inline(always)]
    pub fn apply_add(&self, wave: Wave<L>, addend: Wave<L>) -> Wave<L> {
        self.of_w.scale_add(wave.w, self.of_m.scale_add(wave.m, addend))
    }

    #[inline(always)]
    pub fn transposed(&self) -> Self {
        Self { of_w: Wave { w: self.of_w.w, m: self.of_m.w }, of_m: Wave { w: self.of_w.m, m: self.of_m.m } }
    }

    /// `first`, then this map.
    #[inline(always)]
    pub fn after(&self, first: &Self) -> Self {
        Self { of_w: self.apply(first.of_w), of_m: self.apply(first.of_m) }
    }
}

/// The quadratic form ww·w² + 2·wm·w·m + mm·m² of a wave.
#[derive(Clone, Copy)]
pub struct Form<L> {
    pub ww: L,
    pub wm: L,
    pub mm: L,
}

impl<L: Lanes> Form<L> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { ww: L::zero(), wm: L::zero(), mm: L::zero() }
    }

    /// The square of the dot product with `wave`.
    #[inline(always)]
    pub fn along(wave: Wave<L>) -> Self {
        Self { ww: wave.w * wave.w, wm: wave.w * wave.m, mm: wave.m * wave.m }
    }

    /// The sum of the squared deflection and moment of the image under `map`, with these weights.
    #[inline(always)]
    pub fn squares(map: &WaveMap<L>, weights: Wave<L>) -> Self {
        let of_w = Wave { w: map.of_w.w * weights.w, m: map.of_w.m * weights.m };
        let of_m = Wave { w: map.of_m.w * weights.w, m: map.of_m.m * weights.m };
        Self::paired(map, &WaveMap { of_w, of_m })
    }

    /// This form of the image under `map`.
    #[inline(always)]
    pub fn through(&self, map: &WaveMap<L>) -> Self {
        let own = WaveMap { of_w: Wave { w: self.ww, m: self.wm }, of_m: Wave { w: self.wm, m: self.mm } };
        Self::paired(map, &own.after(map))
    }

    /// aᵀ·b, known to be symmetric.
    #[inline(always)]
    fn paired(a: &WaveMap<L>, b: &WaveMap<L>) -> Self {
        Self {
            ww: a.of_w.w.mul_add(b.of_w.w, a.of_w.m * b.of_w.m),
            wm: a.of_w.w.mul_add(b.of_m.w, a.of_w.m * b.of_m.m),
            mm: a.of_m.w.mul_add(b.of_m.w, a.of_m.m * b.of_m.m),
        }
    }

    /// A form that is nowhere below this one or `other`: its differences from both are diagonally dominant.
    #[inline(always)]
    pub fn covering(&self, other: &Self) -> Self {
        let gap = ((self.wm - other.wm) * 0.5).abs();
        Self { ww: self.ww.max(other.ww) + gap, wm: (self.wm + other.wm) * 0.5, mm: self.mm.max(other.mm) + gap }
    }

    #[inline(always)]
    pub fn at(&self, wave: Wave<L>) -> L {
        self.ww.mul_add(wave.w, (self.wm + self.wm) * wave.m).mul_add(wave.w, self.mm * wave.m * wave.m)
    }

    /// At least the form's largest value on a wave of size one.
    #[inline(always)]
    pub fn reach(&self) -> L {
        self.ww.max(self.mm) + self.wm.abs()
    }
}
