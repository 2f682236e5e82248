//! The waves of a band of turns on an endless barrel: under an even load, and under any pattern of loads within ±1.

use crate::drum::complex::{Complex, Map};
use crate::drum::span::Span;
use crate::drum::wall::Wall;
use crate::simd::{Lanes, math};

/// What is left of a wave after some distance, and the size of that.
#[derive(Clone, Copy)]
pub struct Decay<L> {
    pub factor: Complex<L>,
    pub size: L,
    /// The factor over its size.
    turning: Complex<L>,
}

impl<L: Lanes> Decay<L> {
    #[inline(always)]
    pub fn keep(self, mask: L::Mask) -> Self {
        Self { factor: Complex::select(mask, self.factor, Complex::zero()), size: self.size.keep(mask), ..self }
    }
}

/// The band as it is seen from one place.
#[derive(Clone, Copy)]
pub struct View<L> {
    /// The sum of the turns' waves under an even unit load.
    pub even: Complex<L>,
    /// The largest size of the mirror image's waves under a pattern.
    pub stray: L,
    /// How many turns lie to the left, and the way to the nearest on the left and on the right, if there is one.
    pub passed: L,
    pub nearest: [Decay<L>; 2],
}

/// The turns' wave that runs into an end.
pub struct Arriving<L> {
    pub even: Complex<L>,
    /// Under a pattern it lies within `stray` of an ellipse with these half `axes`, the longer one in this `direction`.
    pub direction: Complex<L>,
    pub axes: [L; 2],
    pub stray: L,
}

/// The map of the unit circle onto an ellipse.
#[inline(always)]
pub fn ellipse<L: Lanes>(direction: Complex<L>, [long, short]: [L; 2]) -> Map<L> {
    let Map { of_re, of_im } = Map::times(direction);
    Map { of_re: of_re.scaled(long), of_im: of_im.scaled(short) }
}

pub struct Band<'a, L> {
    pub wall: &'a Wall<L>,
    pub span: &'a Span<L>,
    pub turns: usize,
    /// A mirror image lies on the barrel too.
    pub mirrored: bool,
    /// From one turn to the next.
    pub step: Decay<L>,
    /// The wave that leaves a row of turns at its nearest one, under an even unit load: of an endless row, and of the
    /// band.
    pub endless: Complex<L>,
    pub leaving: Complex<L>,
    /// Under a pattern, that wave of any row lies in an ellipse. These are its half axes, the longer one in this
    /// `direction`.
    pub direction: Complex<L>,
    pub axes: [L; 2],
    /// From the first turn to the left face, and from the last to the right one.
    pub to_faces: [Decay<L>; 2],
    pub last: L,
}

/// Several at once, which lets their long polynomials overlap.
#[inline(never)]
fn decays<L: Lanes, const N: usize>(wall: &Wall<L>, distances: [L; N]) -> [Decay<L>; N] {
    L::scope(
        #[inline(always)]
        || {
            std::array::from_fn(
                #[inline(always)]
                |index| {
                    let (size, turning) = wall.lambda.polar_decay(distances[index].max(L::zero()));
                    Decay { factor: turning.scaled(size), size, turning }
                },
            )
        },
    )
}

impl<'a, L: Lanes> Band<'a, L> {
    #[inline(always)]
    pub fn new(wall: &'a Wall<L>, span: &'a Span<L>, turns: usize, mirrored: bool) -> Self {
        let (last, one) = (span.pitch.mul_add(L::splat(turns as f64 - 1.0), span.start), Complex::one());
        let distances = [span.pitch, span.pitch * turns as f64, span.start - span.face, span.far_face - last];
        let [step, across, left, right] = decays(wall, distances);
        let endless = wall.emit * (one - step.factor).recip();

        // With s for the step and ρ for its size, Cauchy and Schwarz give (Σ|u·sʲ|)² ≤ Σρʲ·Σρ⁻ʲ(u·sʲ)² for any u.
        let sum = (L::one() - step.size).recip();
        let turning = (one - step.factor * step.turning).recip();
        let (uneven, emitted) = (turning.size(), wall.emit.dot(wall.emit) * sum * 0.5);
        let axes = [(emitted * (sum + uneven)).sqrt(), (emitted * (sum - uneven).abs()).sqrt()];
        let along = wall.emit * turning.plus(uneven);
        let direction = along.scaled(along.size().recip());
        let leaving = endless * (one - across.factor);
        Self { wall, span, turns, mirrored, step, endless, leaving, direction, axes, to_faces: [left, right], last }
    }

    #[inline(always)]
    pub fn decays<const N: usize>(&self, distances: [L; N]) -> [Decay<L>; N] {
        decays(self.wall, distances)
    }

    /// Turns over a disc, or past the middle of a drum with two ropes, have no such simple waves.
    #[inline(always)]
    pub fn lies_between_faces(&self) -> L::Mask {
        let (span, width) = (self.span, self.wall.width);
        let clear = !(span.turn(L::zero(), width).2 | span.turn(L::splat(self.turns as f64 - 1.0), width).2);
        if self.mirrored { clear & self.last.lt(span.mirrored(self.last)) } else { clear }
    }

    /// At the left end, 0, or at the right one.
    #[inline(always)]
    pub fn at_end(&self, side: usize) -> Arriving<L> {
        // The mirror image has its first turn at the right end, and shows its last to the left one.
        let (near, far) = (self.to_faces[if self.mirrored { 0 } else { side }], self.to_faces[1]);
        let (even, stray) = match self.mirrored {
            true => (near.factor + far.factor, far.size * self.axes[0]),
            false => (near.factor, L::zero()),
        };
        let axes = [self.axes[0] * near.size, self.axes[1] * near.size];
        Arriving { even: self.leaving * even, direction: self.direction * near.turning, axes, stray }
    }

    /// The waves are those of the mirror image too.
    #[inline(always)]
    pub fn view(&self, position: L) -> View<L> {
        let own = self.view_alone(position);
        if !self.mirrored {
            return own;
        }
        let image = self.view_alone(self.span.mirrored(position));
        let stray = (image.nearest[0].size + image.nearest[1].size) * self.axes[0];
        View { even: own.even + image.even, stray, ..own }
    }

    /// The most that any of the `maps` makes of the band's own waves under a pattern.
    #[inline(always)]
    pub fn pattern_through(&self, view: &View<L>, maps: &[Map<L>]) -> L {
        let mut sum = L::zero();
        for way in &view.nearest {
            let (row, mut squared) = (ellipse(self.direction * way.factor, self.axes), L::zero());
            for map in maps {
                squared = squared.max(map.after(&row).stretch_squared());
            }
            sum = sum + squared.sqrt();
        }
        sum
    }

    #[inline(never)]
    fn view_alone(&self, position: L) -> View<L> {
        L::scope(
            #[inline(always)]
            || {
                let (Span { start, pitch, .. }, turns) = (*self.span, L::splat(self.turns as f64));
                let passed = math::round((position - start) / pitch + 0.5).max(L::zero()).min(turns);
                let (any_left, any_right) = (passed.gt(L::zero()), passed.lt(turns));
                // A row of turns is an endless one, less that which begins one pitch past its far end.
                let (to_right, from_first) = (passed.mul_add(pitch, start) - position, position - start);
                let [left, past_left, right, past_right] =
                    self.decays([pitch - to_right, from_first + pitch, to_right, turns * pitch - from_first]);
                let even = Complex::select(any_left, left.factor - past_left.factor, Complex::zero())
                    + Complex::select(any_right, right.factor - past_right.factor, Complex::zero());
                let nearest = [left.keep(any_left), right.keep(any_right)];
                View { even: self.endless * even, stray: L::zero(), passed, nearest }
            },
        )
    }
}
