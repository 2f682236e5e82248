//! A barrel in the units of this module, and its mesh.

use super::basis::Span;
use super::closed_form::Tubes;
use crate::table::{Column, Table};

/// A spring that holds its unknown at zero: as a pivot it leaves the other unknowns untouched.
pub const RIGID: f64 = 1e100;
/// Bounds the memory of one thread to about 200 MB.
const MOST_ELEMENTS: usize = 8192;
const TOO_MANY_ELEMENTS: &str = "the barrel needs more than 8,192 elements; lower the refinement or simplify the load";
/// In √(Rδ). Breaks closer than this share a node, since a shorter element would drown the rest in rounding.
const CLOSEST: f64 = 0.01;

/// In √(Rδ), the nodes' distances from a break: two for the bending at the edge, the rest for a buckle's slow tail.
const GRADING: [f64; 8] = [1.4, 4.4, 24.0, 120.0, 600.0, 3e3, 2e4, 2e5];

/// The barrels of a call, in the caller's units.
pub struct Barrels<'a> {
    pub tubes: Tubes<'a>,
    /// Springs on each unit of an end's circumference; infinite for a rigid one.
    pub rotation_spring: Column<'a>,
    pub warping_spring: Column<'a>,
    pub ring_positions: Table<'a>,
    pub ring_widths: Table<'a>,
    pub ring_heights: Table<'a>,
    /// Every element is cut into this many.
    pub refinement: usize,
}

pub struct Ring {
    pub position: f64,
    pub width: f64,
    pub height: f64,
}

pub struct Barrel {
    /// The unit of length.
    pub radius: f64,
    /// Eδ/(1−ν²), the unit of force per length.
    pub membrane: f64,
    pub wall: f64,
    pub length: f64,
    pub poisson: f64,
    pub rotation_spring: f64,
    pub warping_spring: f64,
    /// In order along the barrel.
    pub rings: Vec<Ring>,
    refinement: usize,
}

impl Barrels<'_> {
    pub(super) fn get(&self, row: usize) -> Barrel {
        let (radius, wall, poisson) =
            (self.tubes.radius.get(row), self.tubes.wall.get(row), self.tubes.poisson.get(row));
        let membrane = self.tubes.modulus.get(row) * wall / (1.0 - poisson * poisson);
        let mut rings: Vec<Ring> = (0..self.ring_positions.width())
            .map(|k| Ring {
                position: self.ring_positions.row(row)[k] / radius,
                width: self.ring_widths.row(row)[k] / radius,
                height: self.ring_heights.row(row)[k] / radius,
            })
            .filter(|ring| ring.width.min(ring.height) > 1e-30)
            .collect();
        rings.sort_by(|a, b| a.position.total_cmp(&b.position));
        Barrel {
            radius,
            membrane,
            wall: wall / radius,
            length: self.tubes.length.get(row) / radius,
            poisson,
            rotation_spring: (self.rotation_spring.get(row) / (membrane * radius)).min(RIGID),
            warping_spring: (self.warping_spring.get(row) * radius / membrane).min(RIGID),
            rings,
            refinement: self.refinement,
        }
    }
}

impl Barrel {
    /// D, the bending stiffness.
    #[inline(always)]
    pub fn bending(&self) -> f64 {
        self.wall * self.wall / 12.0
    }

    /// √(Rδ), about the length over which a disturbance at an edge dies away.
    pub fn edge_length(&self) -> f64 {
        self.wall.sqrt()
    }

    /// The stretches between the ends, the rings and any further `breaks`.
    pub fn bays(&self, breaks: &[f64]) -> Vec<Span> {
        let mut breaks: Vec<f64> = self.rings.iter().map(|ring| ring.position).chain(breaks.iter().copied()).collect();
        breaks.sort_by(f64::total_cmp);
        let (mut bays, mut start, gap) = (Vec::new(), 0.0, CLOSEST * self.edge_length());
        for end in breaks {
            if end - start > gap && self.length - end > gap {
                bays.push(Span { start, end });
                start = end;
            }
        }
        bays.push(Span { start, end: self.length });
        bays
    }

    /// Adds the elements of a bay to `mesh`. They grow from each side, and are halved while `too_long`.
    pub fn divide(&self, bay: Span, too_long: impl Fn(Span) -> bool, mesh: &mut Vec<Span>) -> Result<(), &'static str> {
        let mut offsets = GRADING.map(|offset| offset * self.edge_length());
        // A short bay gets four elements all the same, unless it is a mere sliver.
        offsets[0] = offsets[0].min(0.2 * bay.length()).max(CLOSEST * self.edge_length());
        let offsets = &offsets[..offsets.partition_point(|&offset| offset < 0.38 * bay.length())];
        // The nodes still to reach, the nearest last.
        let mut ahead = vec![bay.end];
        ahead.extend(offsets.iter().map(|offset| bay.end - offset));
        ahead.push(bay.middle());
        ahead.extend(offsets.iter().rev().map(|offset| bay.start + offset));
        let mut start = bay.start;
        while let Some(&end) = ahead.last() {
            let span = Span { start, end };
            if too_long(span) {
                ahead.push(span.middle());
            } else if mesh.len() + self.refinement > MOST_ELEMENTS {
                return Err(TOO_MANY_ELEMENTS);
            } else {
                mesh.extend(span.parts(self.refinement));
                start = end;
                ahead.pop();
            }
        }
        Ok(())
    }
}
