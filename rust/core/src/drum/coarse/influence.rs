//! The most that the turns' loads do to the bare barrel, at every place where the exact model reads a stress.

use std::ops::RangeInclusive;

use super::band::{Band, Decay, ellipse};
use super::supports::{Echoes, Support, Supports};
use crate::drum::complex::{Complex, DUST, Map};
use crate::drum::stress::{Stresses, Surface};
use crate::drum::turn_stress::{TurnStress, of_wave};
use crate::simd::Lanes;

/// What runs along the band one way from its edge and from the supports: the wave under an even unit load, and the
/// largest size of the supports' share under a pattern.
#[derive(Clone, Copy)]
pub struct Ray<L> {
    even: Complex<L>,
    pattern: L,
}

impl<L: Lanes> Ray<L> {
    #[inline(always)]
    fn of(support: &Support<L>, way: &Decay<L>) -> Self {
        Self { even: support.even * way.factor, pattern: support.pattern * way.size }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self { even: self.even + other.even, pattern: self.pattern + other.pattern }
    }

    #[inline(always)]
    fn onward(self, step: &Decay<L>) -> Self {
        let dust = Complex::new(L::splat(DUST), L::splat(DUST));
        Self {
            even: Map::times(step.factor).apply_add(self.even, dust),
            pattern: self.pattern.mul_add(step.size, dust.re),
        }
    }
}

/// Where a ring's ray joins one that runs along the band.
#[derive(Clone)]
struct Inlet<L> {
    /// How many turns the ray has passed by then, and the least and the most of that in any lane.
    after: L,
    lanes: RangeInclusive<usize>,
    ray: Ray<L>,
}

/// The storage of [`Influence::new`].
pub struct Rays<L> {
    from_right: Vec<Ray<L>>,
    /// Into the ray from the left, and into that from the right.
    inlets: [Vec<Inlet<L>>; 2],
}

impl<L: Lanes> Rays<L> {
    pub fn new() -> Self {
        Self { from_right: Vec::new(), inlets: Default::default() }
    }
}

/// How far any turn's place moves inward.
pub struct Movement<L> {
    /// Under an even unit load: the least and the most.
    pub even: [L; 2],
    pub pattern: L,
}

impl<L: Lanes> Movement<L> {
    /// The least and the most, under loads that lie within `half` of `mid`.
    #[inline(always)]
    pub fn under(&self, mid: L, half: L) -> [L; 2] {
        let ([one, other], spread) = ([self.even[0] * mid, self.even[1] * mid], self.pattern * half);
        [one.min(other) - spread, one.max(other) + spread]
    }
}

/// Von Mises' stress anywhere but at the ends.
pub struct Influence<L: Lanes> {
    /// Under an even unit load; and under that with a pattern added, which is any load from 0 to 2.
    pub even: L,
    pub mixed: L,
    /// For a wave of unit size.
    pub of_wave: L,
    pub movement: Movement<L>,
    /// The largest of several numbers may drop a NaN, so those are looked for apart.
    pub is_known: L::Mask,
}

impl<L: Lanes> Influence<L> {
    #[inline(never)]
    pub fn new(
        band: &Band<L>,
        supports: &Supports<L>,
        echoes: &Echoes<L>,
        stresses: &Stresses<L>,
        middle: L,
        rays: &mut Rays<L>,
    ) -> Self {
        L::scope(
            #[inline(always)]
            || {
                let (wall, zero) = (band.wall, L::zero());
                let turn = TurnStress::new(stresses, (wall.inside(wall.width, zero), wall.width.recip()));
                let mut stretch = turn.wave[0].stretch_squared().max(turn.wave[1].stretch_squared());
                for section in &stresses.section {
                    stretch = stretch.max(of_wave(section).stretch_squared());
                }
                let mut found = Self::under_turns(band, supports, &turn, stretch.sqrt(), rays);
                for (ring, &(_, width)) in supports.all[2..].iter().zip(&supports.rings) {
                    // The other supports' waves are known only by their size, which is at most this at a face.
                    let [way] = band.decays([width * 0.5]);
                    let others = ring.nearness / way.size;
                    let (own, stray) = (Ray::of(ring, &way), [echoes.even * others, echoes.pattern * others]);
                    for face in [ring.position - width * 0.5, ring.position + width * 0.5] {
                        found.take_in_gauge(band, &stresses.section, face, own, stray);
                    }
                }
                if band.mirrored {
                    let mut sum = Ray { even: Complex::zero(), pattern: zero };
                    for support in &supports.all {
                        let [way] = band.decays([(middle - support.position).abs()]);
                        sum = sum.plus(Ray::of(support, &way));
                    }
                    found.take_in_gauge(band, &stresses.surfaces, middle, sum, [zero; 2]);
                }

                let (even, pattern) = (echoes.anywhere * echoes.even, echoes.anywhere * echoes.pattern);
                let Movement { even: [least, most], pattern: moved } = found.movement;
                found.movement = Movement { even: [least - even, most + even], pattern: moved + pattern };
                found.even = found.of_wave.mul_add(even, found.even);
                found.mixed = found.of_wave.mul_add(even + pattern, found.mixed);
                found
            },
        )
    }

    /// At the turns' centres, without the echoes.
    #[inline(always)]
    fn under_turns(
        band: &Band<L>,
        supports: &Supports<L>,
        turn: &TurnStress<L>,
        of_wave: L,
        rays: &mut Rays<L>,
    ) -> Self {
        let (wall, step, zero) = (band.wall, band.step, L::zero());
        let [mut from_left, mut from_right] = enter(band, supports, &mut rays.inlets);
        rays.from_right.resize(band.turns, from_right);
        let mut passed = 0;
        while passed < band.turns {
            let clear = join(&mut from_right, &rays.inlets[1], passed, band.turns);
            for kept in rays.from_right[band.turns - clear..band.turns - passed].iter_mut().rev() {
                (*kept, from_right) = (from_right, from_right.onward(&step));
            }
            passed = clear;
        }

        // An endless band, to which the rays add.
        let wave = band.endless * step.factor.plus(L::one());
        let endless = [turn.of_rope(0, wave, L::one()), turn.of_rope(1, wave, L::one())];
        // √s ≤ (s + c²)/2c spares a root at each turn.
        let usual = endless[0].size();
        let weight = of_wave * usual * 2.0;
        let (mut even, mut mixed, mut pattern) = (zero, zero, zero);
        let (mut least, mut most) = (L::splat(f64::INFINITY), L::splat(f64::NEG_INFINITY));
        passed = 0;
        while passed < band.turns {
            let clear = join(&mut from_left, &rays.inlets[0], passed, band.turns);
            for &from_right in &rays.from_right[passed..clear] {
                let both = from_left.plus(from_right);
                let (inner, outer) =
                    (turn.wave[0].apply_add(both.even, endless[0]), turn.wave[1].apply_add(both.even, endless[1]));
                let squared = inner.dot(inner).max(outer.dot(outer));
                (even, mixed) = (even.max(squared), mixed.max(weight.mul_add(both.pattern, squared)));
                (least, most, pattern) = (least.min(both.even.re), most.max(both.even.re), pattern.max(both.pattern));
                from_left = from_left.onward(&step);
            }
            passed = clear;
        }

        // On the endless band, a pattern is the turn's own load and a row of turns on each side.
        let (rows, mut free) = (ellipse(band.direction * step.factor.scaled(L::splat(2.0)), band.axes), zero);
        for side in 0..2 {
            let own = turn.of_rope(side, wall.emit, L::one());
            free = free.max(own.size() + turn.wave[side].after(&rows).stretch_squared().sqrt());
        }
        let moved = (wall.local + wall.emit.re).abs() + Complex::new(rows.of_re.re, rows.of_im.re).size();
        let (level, ends) = (wall.local + wave.re, from_left.plus(from_right));
        Self {
            even: even.sqrt(),
            mixed: (mixed / usual + usual) * 0.5 + free,
            of_wave,
            movement: Movement { even: [level + least, level + most], pattern: moved + pattern },
            is_known: (ends.even.re + ends.pattern + weight + moved + endless[1].re).is_finite(),
        }
    }

    /// Takes in a place between the turns' centres, with the stress of these `surfaces`. The supports' waves there are
    /// `sent`, and others of at most the `stray` sizes under an even load and under a pattern.
    #[inline(never)]
    fn take_in_gauge(&mut self, band: &Band<L>, surfaces: &[Surface<L>; 2], position: L, sent: Ray<L>, stray: [L; 2]) {
        L::scope(
            #[inline(always)]
            || {
                let position = band.span.folded(position);
                let (view, above) = (band.view(position), band.span.above(position, band.turns, band.wall.width));
                let inside = band.wall.inside(above.width, above.offset.abs()).scaled(L::one().keep(above.presses));
                let sum = sent.plus(Ray { even: view.even + inside, pattern: view.stray + stray[1] });
                let (pressure, [first, second]) = (above.width.recip().keep(above.presses), surfaces);
                let even = first.of_rope(sum.even, pressure).max(second.of_rope(sum.even, pressure)).sqrt();
                let even = self.of_wave.mul_add(stray[0], even);
                let own = first.of_rope(inside, pressure).max(second.of_rope(inside, pressure)).sqrt();
                let rows = band.pattern_through(&view, &[of_wave(first), of_wave(second)]);
                let mixed = self.of_wave.mul_add(sum.pattern, even + own + rows);
                (self.even, self.mixed) = (self.even.max(even), self.mixed.max(mixed));
                self.is_known = self.is_known & mixed.is_finite();
            },
        )
    }
}

/// The rays as they enter the band at its first and at its last turn. Those of the rings go into `inlets`.
#[inline(always)]
fn enter<L: Lanes>(band: &Band<L>, supports: &Supports<L>, inlets: &mut [Vec<Inlet<L>>; 2]) -> [Ray<L>; 2] {
    inlets.iter_mut().for_each(Vec::clear);
    for (ring, (view, _)) in supports.all[2..].iter().zip(&supports.rings) {
        let (turns, after) = (band.turns, view.passed);
        let (least, most) = ((after.smallest() as usize).min(turns), (after.largest() as usize).min(turns));
        inlets[0].push(Inlet { after, lanes: least..=most, ray: Ray::of(ring, &view.nearest[1]) });
        let (after, lanes) = (-after + turns as f64, turns - most..=turns - least);
        inlets[1].push(Inlet { after, lanes, ray: Ray::of(ring, &view.nearest[0]) });
    }
    // Each edge takes away the turns that an endless band has beyond it.
    let edge = Ray { even: Complex::zero() - band.endless * band.step.factor, pattern: L::zero() };
    let from_left = edge.plus(Ray::of(&supports.all[0], &band.to_faces[0]));
    let mut from_right = edge.plus(Ray::of(&supports.all[1], &band.to_faces[1]));
    if band.mirrored {
        let [way] = band.decays([band.span.mirrored(band.last) - band.last]);
        from_right = from_right.plus(Ray { even: band.leaving * way.factor, pattern: band.axes[0] * way.size });
    }
    [from_left, from_right]
}

/// Adds to a `ray` that has `passed` so many of the `turns` the `inlets` that join it there. Returns how many it will
/// have passed at the next.
#[inline(always)]
fn join<L: Lanes>(ray: &mut Ray<L>, inlets: &[Inlet<L>], passed: usize, turns: usize) -> usize {
    let mut next = turns;
    for inlet in inlets {
        if inlet.lanes.contains(&passed) {
            let here = L::one().keep((inlet.after - passed as f64).abs().lt(L::splat(0.5)));
            *ray = ray.plus(Ray { even: inlet.ray.even.scaled(here), pattern: inlet.ray.pattern * here });
        }
        if passed < *inlet.lanes.end() {
            next = next.min((passed + 1).max(*inlet.lanes.start()));
        }
    }
    next
}
