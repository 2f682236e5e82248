//! The stiffness of a harmonic: Sanders' shell, its rings and its ends.

use super::barrel::{Barrel, RIGID};
use super::basis::{Block, DDW, DU, DV, DW, FIELDS, NODE, PRODUCTS, SLOPES, SLOTS, Span, U, UNKNOWNS, V, W, locate};
use super::ring;
use super::triangle::{add_square, at, entries, unrolled};
use crate::simd::Lanes;

pub type Matrix<L> = [L; entries(UNKNOWNS)];

/// The pairs of fields that meet in the energy.
const COUPLED: [(usize, usize); 15] = [
    (U, U),
    (U, DV),
    (U, DW),
    (DV, DV),
    (DV, DW),
    (DW, DW),
    (DU, DU),
    (DU, V),
    (DU, W),
    (V, V),
    (V, W),
    (V, DDW),
    (W, W),
    (W, DDW),
    (DDW, DDW),
];

/// The strains of the mid-surface (axial, hoop, shear), then its curvatures (axial, hoop, twice the twist).
#[inline(always)]
pub fn strains<L: Lanes>(n: L, fields: &[L; FIELDS]) -> [[L; 3]; 2] {
    let [u, du, v, dv, w, dw, ddw] = *fields;
    [[du, n * v + w, dv - n * u], [-ddw, n * (v + n * w), n * (dw * 2.0 + u * 0.5) + dv * 1.5]]
}

/// Twice the energy of a unit of surface, as a bilinear form in two sets of [`strains`].
#[inline(always)]
pub fn work<L: Lanes>(barrel: &Barrel, first: &[[L; 3]; 2], second: &[[L; 3]; 2]) -> L {
    let mut sum = L::zero();
    for (k, stiffness) in [1.0, barrel.bending()].into_iter().enumerate() {
        let ([a, b, c], [p, q, r]) = (first[k], second[k]);
        let direct = a * (p + q * barrel.poisson) + b * (q + p * barrel.poisson);
        sum = sum + (direct + c * r * (0.5 * (1.0 - barrel.poisson))) * stiffness;
    }
    sum
}

/// Adds the energy `factor`·∫ first·second dx, twice over if the fields differ. `block` is that integral.
#[inline(always)]
pub fn add_product<L: Lanes>(matrix: &mut [L], (first, second): (usize, usize), factor: L, block: &Block) {
    unrolled!(I in [0 1 2 3 4 5] {
        unrolled!(J in [0 1 2 3 4 5] {
            let (row, column) = (SLOTS[first][I], SLOTS[second][J]);
            if first != second || row >= column {
                let factor = if first != second && row == column { factor + factor } else { factor };
                matrix[at(row, column)] = factor.mul_add(L::splat(block[I][J]), matrix[at(row, column)]);
            }
        });
    });
}

/// Changes a matrix's slope unknowns from dW/dξ to dW/dx.
#[inline(always)]
fn scale_slopes<L: Lanes>(matrix: &mut Matrix<L>, span: Span) {
    for slope in SLOPES {
        for other in 0..UNKNOWNS {
            matrix[at(slope, other)] = matrix[at(slope, other)] * span.half();
        }
        matrix[at(slope, slope)] = matrix[at(slope, slope)] * span.half();
    }
}

/// A barrel on a mesh, with one wave number a lane.
pub struct Harmonics<'a, L> {
    pub barrel: &'a Barrel,
    pub mesh: &'a [Span],
    pub n: L,
    /// The springs on U, V, W and W′ at x = 0 and at the far end.
    pub ends: [[L; NODE]; 2],
    moduli: [L; COUPLED.len()],
}

impl<'a, L: Lanes> Harmonics<'a, L> {
    /// The wave numbers from `first` on; lanes past `last` repeat it.
    #[inline(always)]
    pub fn new(barrel: &'a Barrel, mesh: &'a [Span], first: usize, last: usize) -> Self {
        let mut n = L::zero();
        for lane in 0..L::WIDTH {
            *n.lane_mut(lane) = (first + lane).min(last) as f64;
        }
        let mut unit_strains = [[[L::zero(); 3]; 2]; FIELDS];
        for (field, strain) in unit_strains.iter_mut().enumerate() {
            let mut fields = [L::zero(); FIELDS];
            fields[field] = L::one();
            *strain = strains(n, &fields);
        }
        let mut moduli = [L::zero(); COUPLED.len()];
        for (modulus, (first, second)) in moduli.iter_mut().zip(COUPLED) {
            *modulus = work(barrel, &unit_strains[first], &unit_strains[second]);
        }
        let end = [L::splat(barrel.warping_spring), L::splat(RIGID), L::splat(RIGID), L::splat(barrel.rotation_spring)];
        Self { barrel, mesh, n, ends: [end; 2], moduli }
    }

    /// Writes the stiffness of an element's wall alone.
    #[inline(always)]
    pub fn wall(&self, span: Span, matrix: &mut Matrix<L>) {
        L::scope(
            #[inline(always)]
            || {
                *matrix = [L::zero(); entries(UNKNOWNS)];
                unrolled!(K in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14] {
                    let (pair, factor) = (COUPLED[K], self.moduli[K] * span.jacobian(COUPLED[K]));
                    add_product(matrix, pair, factor, &PRODUCTS[pair.0][pair.1]);
                });
                scale_slopes(matrix, span);
            },
        );
    }

    /// Writes the stiffness of an element with the rings and the ends that it holds.
    #[inline(always)]
    pub fn element(&self, index: usize, matrix: &mut Matrix<L>) {
        self.wall(self.mesh[index], matrix);
        let rings = &self.barrel.rings;
        let first = rings.partition_point(|ring| index > 0 && ring.position <= self.mesh[index].start);
        for ring in rings[first..].iter().take_while(|ring| locate(self.mesh, ring.position) == index) {
            L::scope(
                #[inline(always)]
                || self.attach(matrix, self.mesh[index], ring.position, &ring::squares(self.barrel, ring, self.n)),
            );
        }
        for (element, node, springs) in [(0, NODE, &self.ends[0]), (self.mesh.len() - 1, 0, &self.ends[1])] {
            if index == element {
                for (k, &spring) in springs.iter().enumerate() {
                    matrix[at(node + k, node + k)] = matrix[at(node + k, node + k)] + spring;
                }
            }
        }
    }

    #[inline(always)]
    fn attach(&self, matrix: &mut Matrix<L>, span: Span, x: f64, squares: &[(L, [L; NODE])]) {
        let shapes = [U, V, W, DW].map(|field| (SLOTS[field], span.shapes(field, x)));
        for (weight, at_joint) in squares {
            let mut form = [L::zero(); UNKNOWNS];
            for (&share, (slots, values)) in at_joint.iter().zip(&shapes) {
                for (&slot, &value) in slots.iter().zip(values) {
                    form[slot] = share.mul_add(L::splat(value), form[slot]);
                }
            }
            add_square(matrix, *weight, &form);
        }
    }
}
