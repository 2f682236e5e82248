//! Complex numbers over lanes, with the real-linear maps and quadratic forms that act on them.

use std::f64::consts::SQRT_2;
use std::ops::{Add, Mul, Sub};

use super::{Lanes, math};

#[derive(Clone, Copy, Debug)]
pub struct Complex<L> {
    pub re: L,
    pub im: L,
}

impl<L: Lanes> Complex<L> {
    #[inline(always)]
    pub fn new(re: L, im: L) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    pub fn real(re: L) -> Self {
        Self { re, im: L::zero() }
    }

    #[inline(always)]
    pub fn zero() -> Self {
        Self::real(L::zero())
    }

    #[inline(always)]
    pub fn one() -> Self {
        Self::real(L::one())
    }

    /// e^(−self·distance). It is called from many places, so it is kept out of line.
    pub fn decay(self, distance: L) -> Self {
        L::scope(
            #[inline(always)]
            || {
                let (size, turning) = self.polar_decay(distance);
                turning.scaled(size)
            },
        )
    }

    /// The same as its size, and the rest.
    #[inline(always)]
    pub fn polar_decay(self, distance: L) -> (L, Self) {
        // Nothing is left of a wave long before its angle is too large for `sin_cos`.
        let angle = (self.im * distance).min(L::splat(1e5));
        let (size, (sin, cos)) = (math::exp(-self.re * distance), math::sin_cos(angle));
        (size, Self { re: cos, im: -sin })
    }

    #[inline(always)]
    pub fn size(self) -> L {
        self.dot(self).sqrt()
    }

    #[inline(always)]
    pub fn scaled(self, factor: L) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// `self·factor + addend`.
    #[inline(always)]
    pub fn scale_add(self, factor: L, addend: Self) -> Self {
        Self { re: self.re.mul_add(factor, addend.re), im: self.im.mul_add(factor, addend.im) }
    }

    #[inline(always)]
    pub fn plus(self, re: L) -> Self {
        Self { re: self.re + re, im: self.im }
    }

    #[inline(always)]
    pub fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        self.conjugate().scaled(self.dot(self).recip())
    }

    /// Of both as vectors in the plane.
    #[inline(always)]
    pub fn dot(self, other: Self) -> L {
        self.re.mul_add(other.re, self.im * other.im)
    }

    #[inline(always)]
    pub fn dot_add(self, other: Self, addend: L) -> L {
        self.re.mul_add(other.re, self.im.mul_add(other.im, addend))
    }

    #[inline(always)]
    pub fn select(mask: L::Mask, if_true: Self, if_false: Self) -> Self {
        Self { re: L::select(mask, if_true.re, if_false.re), im: L::select(mask, if_true.im, if_false.im) }
    }
}

impl<L: Lanes> Add for Complex<L> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<L: Lanes> Sub for Complex<L> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<L: Lanes> Mul for Complex<L> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re.mul_add(other.re, -(self.im * other.im)), im: self.re.mul_add(other.im, self.im * other.re) }
    }
}

/// A real-linear map of the plane, by the images of 1 and of i.
#[derive(Clone, Copy)]
pub struct Map<L> {
    pub of_re: Complex<L>,
    pub of_im: Complex<L>,
}

impl<L: Lanes> Map<L> {
    #[inline(always)]
    pub fn times(factor: Complex<L>) -> Self {
        Self { of_re: factor, of_im: Complex::new(-factor.im, factor.re) }
    }

    /// z ↦ (Re(first·z), Re(second·z)).
    #[inline(always)]
    pub fn reading(first: Complex<L>, second: Complex<L>) -> Self {
        Self { of_re: Complex::new(first.re, second.re), of_im: Complex::new(-first.im, -second.im) }
    }

    #[inline(always)]
    pub fn apply(&self, z: Complex<L>) -> Complex<L> {
        self.of_re.scale_add(z.re, self.of_im.scaled(z.im))
    }

    #[inline(always)]
    pub fn apply_add(&self, z: Complex<L>, addend: Complex<L>) -> Complex<L> {
        self.of_re.scale_add(z.re, self.of_im.scale_add(z.im, addend))
    }

    /// `first`, then this map.
    #[inline(always)]
    pub fn after(&self, first: &Self) -> Self {
        Self { of_re: self.apply(first.of_re), of_im: self.apply(first.of_im) }
    }

    /// `after`, for a product that is formed again and again. It would decay into subnormal numbers, which are a
    /// hundred times slower, so a trace of `DUST` is added.
    #[inline(always)]
    pub fn chained(&self, first: &Self) -> Self {
        let dust = Complex::new(L::splat(DUST), L::splat(DUST));
        Self { of_re: self.apply_add(first.of_re, dust), of_im: self.apply_add(first.of_im, dust) }
    }

    /// At least the square of the most by which it stretches any vector, and at most 4.2% more.
    #[inline(always)]
    pub fn stretch_squared(&self) -> L {
        let (xx, yy) = (self.of_re.dot(self.of_re), self.of_im.dot(self.of_im));
        let (uneven, skew) = ((xx - yy).abs() * 0.5, self.of_re.dot(self.of_im).abs());
        // The hypotenuse of those two lies below this chord.
        uneven.min(skew).mul_add(L::splat(SQRT_2 - 1.0), uneven.max(skew)) + (xx + yy) * 0.5
    }

    #[inline(always)]
    pub fn inverse(&self) -> Self {
        let (a, b) = (self.of_re, self.of_im);
        let scale = a.re.mul_add(b.im, -(a.im * b.re)).recip();
        Self { of_re: Complex::new(b.im, -a.im).scaled(scale), of_im: Complex::new(-b.re, a.re).scaled(scale) }
    }
}

/// Added to what would otherwise decay into subnormal numbers.
pub const DUST: f64 = 1e-120;

/// The quadratic form xx·re² + 2·xy·re·im + yy·im².
#[derive(Clone, Copy)]
pub struct Form<L> {
    pub xx: L,
    pub xy: L,
    pub yy: L,
}

impl<L: Lanes> Form<L> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { xx: L::zero(), xy: L::zero(), yy: L::zero() }
    }

    /// The sum of the squared parts of the image under `map`, each with its weight.
    #[inline(always)]
    pub fn squares(map: &Map<L>, weights: Complex<L>) -> Self {
        let of_re = Complex::new(map.of_re.re * weights.re, map.of_re.im * weights.im);
        let of_im = Complex::new(map.of_im.re * weights.re, map.of_im.im * weights.im);
        Self::paired(map, &Map { of_re, of_im })
    }

    /// This form of the image under `map`.
    #[inline(always)]
    pub fn through(&self, map: &Map<L>) -> Self {
        let own = Map { of_re: Complex::new(self.xx, self.xy), of_im: Complex::new(self.xy, self.yy) };
        Self::paired(map, &own.after(map))
    }

    /// aᵀ·b, known to be symmetric.
    #[inline(always)]
    fn paired(a: &Map<L>, b: &Map<L>) -> Self {
        Self { xx: a.of_re.dot(b.of_re), xy: a.of_re.dot(b.of_im), yy: a.of_im.dot(b.of_im) }
    }

    /// A form that is nowhere below this one or `other`: its differences from both are diagonally dominant.
    #[inline(always)]
    pub fn covering(&self, other: &Self) -> Self {
        let half = (self.xy - other.xy) * 0.5;
        Self { xx: self.xx.max(other.xx) + half.abs(), xy: other.xy + half, yy: self.yy.max(other.yy) + half.abs() }
    }

    #[inline(always)]
    pub fn at(&self, z: Complex<L>) -> L {
        self.xx.mul_add(z.re, (self.xy + self.xy) * z.im).mul_add(z.re, self.yy * z.im * z.im)
    }
}
