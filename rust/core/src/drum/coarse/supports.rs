//! The waves that the ends and the rings send back.
//!
//! Each is first taken alone, under the turns' own waves. What they then send to one another is an echo, of which only
//! the size is bounded.

use super::band::{Band, View, ellipse};
use crate::drum::barrel::End;
use crate::drum::complex::{Complex, Map};
use crate::drum::ring::{Hold, Ring};
use crate::drum::thrust::Thrust;
use crate::drum::wall::Wall;
use crate::simd::{Lanes, math};

/// No bound is given where a wave keeps more than this share of its size from one support to the next.
const LOUDEST_ECHO: f64 = 0.9;

#[derive(Clone, Copy)]
pub struct Support<L> {
    pub position: L,
    /// The wave that it sends under an even unit load, and the largest size of that under a pattern.
    pub even: Complex<L>,
    pub pattern: L,
    /// The most that it sends for a wave of unit size.
    gain: L,
    /// The sum of what is left here of a unit wave from each of the others.
    pub nearness: L,
}

pub struct Supports<L> {
    /// The left end, the right end, and then the rings.
    pub all: Vec<Support<L>>,
    /// The band as each ring sees it, and the ring's width.
    pub rings: Vec<(View<L>, L)>,
}

pub struct Echoes<L: Lanes> {
    /// The largest size of any support's first wave under an even unit load, and under a pattern.
    pub even: L,
    pub pattern: L,
    /// If no first wave is larger than one: the most that all echoes add to the wave anywhere, and the most that all
    /// waves of the other supports bring to an end.
    pub anywhere: L,
    pub at_end: L,
    pub die_away: L::Mask,
    /// The size of an end's first wave under a unit force and a unit moment of thrust.
    end_sources: [L; 2],
    /// That of all rings together under the unit force.
    ring_sources: L,
    /// What is left of a wave from one end at the other.
    across: L,
}

/// The sizes of the waves of a thrust.
pub struct ThrustWaves<L> {
    pub largest_first: L,
    pub anywhere: L,
}

impl<L: Lanes> Echoes<L> {
    #[inline(always)]
    pub fn of_thrust(&self, thrust: Thrust<L>) -> ThrustWaves<L> {
        let of_end = self.end_sources[0].mul_add(thrust.force, self.end_sources[1] * thrust.moment);
        let of_rings = self.ring_sources * thrust.force;
        let largest_first = of_end.max(of_rings);
        ThrustWaves { largest_first, anywhere: of_end * (self.across + 1.0) + of_rings + largest_first * self.anywhere }
    }
}

impl<L: Lanes> Supports<L> {
    pub fn new() -> Self {
        Self { all: Vec::new(), rings: Vec::new() }
    }

    #[inline(never)]
    pub fn set(&mut self, band: &Band<L>, end: &End<L>, rings: &[Ring<L>], pushed: bool) -> Echoes<L> {
        L::scope(
            #[inline(always)]
            || {
                let (wall, zero, gain) = (band.wall, L::zero(), end.reflection.stretch_squared().sqrt());
                self.all.clear();
                self.rings.clear();
                for (side, position) in [band.span.face, band.span.far_face].into_iter().enumerate() {
                    let arriving = band.at_end(side);
                    let pattern =
                        end.reflection.after(&ellipse(arriving.direction, arriving.axes)).stretch_squared().sqrt();
                    let (even, pattern) = (end.reflection.apply(arriving.even), gain.mul_add(arriving.stray, pattern));
                    self.all.push(Support { position, even, pattern, gain, nearness: zero });
                }
                let mut ring_sources = zero;
                for ring in rings {
                    let ((answer, pushed_out), view) = (answer_of(ring, wall), band.view(ring.middle));
                    let gain = answer.stretch_squared().sqrt();
                    let pattern = gain.mul_add(view.stray, band.pattern_through(&view, &[answer]));
                    let even = answer.apply(view.even);
                    self.all.push(Support { position: ring.middle, even, pattern, gain, nearness: zero });
                    self.rings.push((view, ring.width));
                    if pushed {
                        ring_sources = ring_sources + pushed_out.size();
                    }
                }

                let mut across = zero;
                for one in 1..self.all.len() {
                    for other in 0..one {
                        let left =
                            math::exp(-wall.lambda.re * (self.all[one].position - self.all[other].position).abs());
                        for own in [one, other] {
                            self.all[own].nearness = self.all[own].nearness + left;
                        }
                        across = if one == 1 { left } else { across };
                    }
                }
                let (mut loudest, mut total, mut even, mut pattern) = (zero, zero, zero, zero);
                for support in &self.all {
                    let kept = support.gain * support.nearness;
                    (loudest, total) = (loudest.max(kept), total + kept);
                    (even, pattern) = (even.max(support.even.dot(support.even)), pattern.max(support.pattern));
                }
                let repeated = (L::one() - loudest).recip();
                Echoes {
                    even: even.sqrt(),
                    pattern,
                    anywhere: total * repeated,
                    at_end: self.all[0].nearness.max(self.all[1].nearness) * repeated,
                    die_away: loudest.lt(L::splat(LOUDEST_ECHO)) & total.is_finite(),
                    end_sources: if pushed { [end.sources[0].size(), end.sources[1].size()] } else { [zero; 2] },
                    ring_sources,
                    across,
                }
            },
        )
    }
}

/// The wave that a ring sends each way: for the sum of those that arrive, and when a unit axial force contracts the
/// barrel onto it.
#[inline(always)]
fn answer_of<L: Lanes>(ring: &Ring<L>, wall: &Wall<L>) -> (Map<L>, Complex<L>) {
    let [Hold { give, factor: pull }, Hold { give: kink_give, factor: kink }] = ring.holds;
    let sent = Map { of_re: wall.emit * pull, of_im: wall.emit * kink };
    // Each of its two forces gives way, and moves the barrel under both.
    let (own, between, other) =
        ((sent.of_re * pull).re + give, (sent.of_re * kink).re, (sent.of_im * kink).re + kink_give);
    let flexibility = Map { of_re: Complex::new(-own, -between), of_im: Complex::new(-between, -other) };
    let of_movements = sent.after(&flexibility.inverse());
    (of_movements.after(&Map::reading(pull, kink)), of_movements.of_re.scaled(wall.compliance.i_n))
}
