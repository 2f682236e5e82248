//! A flat internal ring: an annular plate with transverse shear, joined to the wall's inner surface.
//!
//! Its displacements are cubics across its height, so a tall ring shears and bends out of its plane
//! where a curved beam would be too stiff.

use super::barrel::{Barrel, Ring};
use super::basis::{NODE, Span};
use super::triangle::{add_square, at, condense, entries};
use crate::simd::Lanes;

const POWERS: usize = 4;
const SHEAR_FACTOR: f64 = 5.0 / 6.0;
/// In radii. The plate bending of a thinner ring is of no account, but must not vanish in rounding.
const THINNEST: f64 = 1e-5;

/// The ring's energy as a sum of weight·(form·(U, V, W, W′))².
#[inline(always)]
pub fn squares<L: Lanes>(barrel: &Barrel, ring: &Ring, n: L) -> [(L, [L; NODE]); 5] {
    let (poisson, outer) = (barrel.poisson, 1.0 - 0.5 * barrel.wall);
    let shear = 0.5 * (1.0 - poisson);
    // For each power: the radial and the tangential displacement; and the two tilts and the axial displacement.
    let mut in_plane = [L::zero(); entries(2 * POWERS)];
    let mut out_of_plane = [L::zero(); entries(3 * POWERS)];
    for (s, weight) in (Span { start: 0.0, end: 1.0 }).gauss() {
        let r = outer - ring.height * s;
        let volume = weight * ring.height * r * ring.width / barrel.wall;
        let (values, slopes) = ([1.0, s, s * s, s * s * s], [0.0, 1.0, 2.0 * s, 3.0 * s * s]);
        let mut strains = [[L::zero(); 2 * POWERS]; 3];
        let mut slides = [[L::zero(); 3 * POWERS]; 2];
        for k in 0..POWERS {
            let (value, slope, hoop) = (L::splat(values[k]), L::splat(-slopes[k] / ring.height), values[k] / r);
            (strains[0][2 * k], strains[0][2 * k + 1]) = (slope + poisson * hoop, n * (poisson * hoop));
            (strains[1][2 * k], strains[1][2 * k + 1]) = (L::splat(hoop), n * hoop);
            (strains[2][2 * k], strains[2][2 * k + 1]) = (n * -hoop, slope - hoop);
            (slides[0][3 * k], slides[0][3 * k + 2]) = (value, slope);
            (slides[1][3 * k + 1], slides[1][3 * k + 2]) = (value, n * -hoop);
        }
        for (strain, modulus) in strains.iter().zip([1.0, 1.0 - poisson * poisson, shear]) {
            add_square(&mut in_plane, L::splat(volume * modulus), strain);
        }
        for slide in &slides {
            add_square(&mut out_of_plane, L::splat(volume * SHEAR_FACTOR * shear), slide);
        }
    }
    // The tilts strain each layer of the plate as the displacements strain its mid-plane.
    let gyration = L::splat(ring.width.max(THINNEST).powi(2) / 12.0);
    for row in 0..2 * POWERS {
        for column in 0..=row {
            let entry = &mut out_of_plane[at(row + row / 2, column + column / 2)];
            *entry = in_plane[at(row, column)].mul_add(gyration, *entry);
        }
    }
    condense::<L, { 2 * POWERS }, 2>(&mut in_plane);
    condense::<L, { 3 * POWERS }, 3>(&mut out_of_plane);

    // The joint moves with the wall's normal.
    let (zero, one, offset) = (L::zero(), L::one(), 0.5 * barrel.wall);
    let [radial, tangential] =
        diagonal(&mut in_plane, [[zero, zero, one, zero], [zero, one * outer, n * -offset, zero]]);
    let axial = [one, zero, zero, one * offset];
    let sweep = [n * outer.recip(), zero, zero, n * (offset / outer)];
    let [tilt, sweep, axial] = diagonal(&mut out_of_plane, [[zero, zero, zero, one], sweep, axial]);
    [radial, tangential, tilt, sweep, axial]
}

/// Completes the squares of the energy of the `joint`'s displacements.
#[inline(always)]
fn diagonal<L: Lanes, const SIZE: usize>(matrix: &mut [L], joint: [[L; NODE]; SIZE]) -> [(L, [L; NODE]); SIZE] {
    let mut squares = [(L::zero(), [L::zero(); NODE]); SIZE];
    for pivot in (0..SIZE).rev() {
        // A rigid motion has no stiffness, and rounding may leave that on either side of zero.
        let weight = matrix[at(pivot, pivot)].max(L::zero());
        squares[pivot] = (weight, joint[pivot]);
        for row in 0..pivot {
            let multiplier = (matrix[at(pivot, row)] / weight).keep(weight.gt(L::zero()));
            for column in 0..=row {
                matrix[at(row, column)] = matrix[at(row, column)] - multiplier * matrix[at(pivot, column)];
            }
            for (entry, &share) in squares[pivot].1.iter_mut().zip(&joint[row]) {
                *entry = multiplier.mul_add(share, *entry);
            }
        }
    }
    squares
}
