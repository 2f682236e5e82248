//! A ring: a radial force and a kink at its middle, and a section at each face.

use super::Drum;
use super::complex::Complex;
use super::rows::Rows;
use super::span::{ROUNDING, Span};
use super::wall::{Band, Tube, Wall};
use crate::simd::Lanes;

/// The constants of a ring's root were fitted up to this width, in walls.
const FITTED_RING: f64 = 2.0;
/// A wider ring acts on at most this many decay lengths, since its force is taken as even over them.
const WIDEST_RING: f64 = 1.5;

/// One way in which a ring holds the barrel. It reads and sends the waves with this `factor`.
#[derive(Clone, Copy)]
pub struct Hold<L> {
    pub give: L,
    pub factor: Complex<L>,
}

#[derive(Clone, Copy)]
pub struct Ring<L> {
    /// Of its part between the discs' faces.
    pub middle: L,
    whole_width: L,
    /// The width on which it acts, between its two sections.
    pub width: L,
    /// The radial force, and the kink.
    pub holds: [Hold<L>; 2],
}

/// Makes `rings` those of these rows.
#[inline(never)]
pub fn lay_out<L: Lanes>(rings: &mut Vec<Ring<L>>, drum: &Drum, rows: &Rows, wall: &Wall<L>, span: &Span<L>) {
    L::scope(
        #[inline(always)]
        || {
            let (Tube { inner, radius, wall: thickness, .. }, nu) = (wall.tube, wall.poisson);
            let widest = (thickness * FITTED_RING).max(L::splat(WIDEST_RING) / wall.lambda.re);
            rings.clear();
            for ring in 0..drum.ring_positions.width() {
                let given = rows.entry::<L>(&drum.ring_widths, ring);
                let (middle, width) = span.clipped(rows.entry(&drum.ring_positions, ring), given);
                let (whole_width, none) = (width.max(given * ROUNDING), Hold { give: given, factor: Complex::zero() });
                rings.push(Ring { middle, whole_width, width: whole_width.min(widest), holds: [none; 2] });
            }
            for ring in 0..rings.len() {
                let Ring { middle, whole_width: width, width: acting, .. } = rings[ring];
                // Rings that overlap share the stiffening of the wall above them.
                let mut shared = L::zero();
                for other in rings.iter() {
                    let overlap = (width + other.whole_width) * 0.5 - (middle - other.middle).abs();
                    shared = shared + overlap.min(width.min(other.whole_width)).max(L::zero());
                }
                let (band, c) = (Band::new(wall.lambda, acting), &wall.compliance);
                let height = rows.entry::<L>(&drum.ring_heights, ring);
                let (area, pull) = (height * (inner * 2.0 - height), (wall.lambda * wall.lambda).scaled(-c.vi));
                let lame = (inner * inner * 2.0 / area - 1.0 - nu) / width + (c.ii - c.vi * c.vi / c.vv) / acting;
                // The root's three constants are those of a plane-strain T-joint, 0.3 to 2 walls wide.
                let (plane, walls, share) = ((L::one() - nu * nu) / radius, acting / thickness, width / shared);
                // Past that, each further wall of width loses nearly all of its flexibility, as the fit's own slope says.
                let fitted = walls.min(L::splat(FITTED_RING));
                let (cross, kink) =
                    (walls * 0.37 / thickness, fitted * (walls * 2.0 - fitted) * -2.9 / thickness.square());
                let own = wall.kappa * band.overlap;
                let by_pull = lame - plane * (share * cross * cross / kink + 0.06) + (own * pull * pull).re;
                let (between, by_kink) = (cross / kink + (own * pull).re, own.re - (plane * share * kink).recip());
                // With a part of the kink added to the pull, the two forces no longer move each other on the spot.
                let (part, spread) = (between / by_kink, band.mean * wall.to_moment);
                rings[ring].holds = [
                    Hold { give: by_pull - part * between, factor: pull.plus(-part) * spread },
                    Hold { give: by_kink, factor: spread },
                ];
            }
        },
    )
}
