//! The extremes of the linearised stresses on the sections of both ends.

use std::ops::Range;

use super::barrel::Side;
use super::complex::Complex;
use super::joint::{Face, Joint, Row};
use super::rows::Rows;
use super::span::ROUNDING;
use super::stress::{mohr, plane_squared};
use super::thrust::{Thrust, UnitThrust};
use super::{Drum, Measure};
use crate::simd::{Lanes, Mask};

/// The stages that are wound nearest to an end are all looked at. Each further run is as long as all before it.
const FIRST_RUN: usize = 6;

/// The seam is a section at the barrel's end with a thickness of its own, and `seam_shear` the mean shear across it.
/// `disc_mean` is the mean of the radial stress at the disc's rim.
pub const SECTIONS: [&str; 7] =
    ["barrel_at_disc", "disc_at_barrel", "disc_at_hub", "flange_root", "seam", "seam_shear", "disc_mean"];
const CUTS_BARREL: [bool; SECTIONS.len()] = [true, false, false, false, true, true, false];
/// Over the whole winding: the largest normal stress, von Mises' stress and equivalent stress, and the largest range of
/// the normal stress at one point in a cycle.
pub const FIGURES: [&str; 4] = ["normal", "von_mises", "equivalent", "range"];

/// What the rope does to one end at one stage.
#[derive(Clone, Copy)]
pub struct EndState<L: Lanes> {
    /// The moment and the shear on the joint.
    pub forces: Complex<L>,
    /// What the barrel carries in addition, of turns that lie over the disc.
    pub on_block: Complex<L>,
    /// Whether a working cycle reaches this stage.
    pub in_cycle: L::Mask,
}

struct Point<L> {
    section: usize,
    face: Face<L>,
    /// The share of `on_block` that it feels.
    in_barrel: L,
}

/// Some successive stages.
struct Run<L> {
    stages: Range<usize>,
    /// The middle and the half sides of a box that holds their forces, if they load nothing else.
    forces: Option<[Complex<L>; 2]>,
}

pub struct Sections<L> {
    points: Vec<Point<L>>,
    /// From the end in hand on.
    runs: Vec<Run<L>>,
    /// For each point, end and case of thrust, the lowest and the highest normal stress of a cycle.
    cycles: Vec<[L; 2]>,
    /// For each section: the normal stress, the square of von Mises' stress, and Mohr's stress.
    peaks: [[L; 3]; SECTIONS.len()],
    poisson: L,
    /// For cast iron only.
    strength_ratio: Option<L>,
}

impl<L: Lanes> Sections<L> {
    #[inline(always)]
    pub fn none() -> Self {
        Self {
            points: Vec::new(),
            runs: Vec::new(),
            cycles: Vec::new(),
            peaks: [[L::zero(); 3]; SECTIONS.len()],
            poisson: L::zero(),
            strength_ratio: None,
        }
    }

    /// Starts afresh. A cycle starts from the bare drum in the lanes that are `emptied`.
    #[inline(never)]
    pub fn begin(&mut self, drum: &Drum, rows: &Rows, joint: &Joint<L>, emptied: L::Mask) {
        L::scope(
            #[inline(always)]
            || {
                let zero = L::zero();
                each_face(
                    drum,
                    rows,
                    joint,
                    #[inline(always)]
                    |section, faces| {
                        let in_barrel = L::splat(f64::from(CUTS_BARREL[section]));
                        self.points.extend(faces.iter().map(|&face| Point { section, face, in_barrel }));
                    },
                );
                let never = L::splat(f64::INFINITY).keep(!emptied);
                self.cycles.clear();
                self.cycles.resize(self.points.len() * 2 * drum.thrust.count(), [never, -never]);
                self.peaks = [[zero; 3]; SECTIONS.len()];
                self.poisson = rows.load(&drum.joints.poisson);
                self.strength_ratio = (drum.measure == Measure::Mohr).then_some(rows.load(&drum.strength_ratio));
            },
        )
    }

    pub fn clear(&mut self) {
        self.points.clear();
    }

    pub fn are_wanted(&self) -> bool {
        !self.points.is_empty()
    }

    /// Notes the `stages` of one layer at one end, in the lanes that `count`. A cycle that begins in the `first` layer
    /// begins without thrust.
    #[inline(never)]
    pub fn note(
        &mut self,
        side: Side,
        stages: &[EndState<L>],
        (cases, unit): (&[Thrust<L>], &UnitThrust<L>),
        first: bool,
        count: L::Mask,
    ) {
        L::scope(
            #[inline(always)]
            || {
                let (zero, far) = (L::zero(), L::splat(f64::INFINITY));
                self.enclose(side, stages);
                for (point, cycles) in self.points.iter().zip(self.cycles.chunks_exact_mut(2 * cases.len())) {
                    let (Face { normal, hoop }, peaks) = (&point.face, &mut self.peaks[point.section]);
                    let by_block = of_forces(normal).scaled(point.in_barrel);
                    let hoop_by_block = by_block.re * self.poisson;
                    for (case, cycle) in cases.iter().zip(&mut cycles[side as usize * cases.len()..]) {
                        let forces = case.added(&unit.ends[side as usize], Complex::zero());
                        let (pushed, hoop_pushed) = (under(normal, forces, case), under(hoop, forces, case));
                        let (mut found, mut lowest, mut highest) = ([zero; 3], far, -far);
                        for run in &self.runs {
                            if let Some([middle, half]) = run.forces {
                                // Each figure is convex in the two stresses, so the corners of their ranges bound it.
                                let own = of_forces(normal).dot_add(middle, pushed);
                                let across = of_forces(hoop).dot_add(middle, hoop_pushed);
                                let (own_half, across_half) = (spread(normal, half), spread(hoop, half));
                                let (least, most) = (own - own_half, own + own_half);
                                let off_centre =
                                    across.mul_add(L::splat(-0.5), own).abs() + across_half * 0.5 + own_half;
                                let squared =
                                    off_centre.mul_add(off_centre, (across.abs() + across_half).square() * 0.75);
                                let mut inside = least.gt(lowest) & most.lt(highest) & squared.lt(found[1]);
                                if let Some(ratio) = self.strength_ratio {
                                    let stress =
                                        mohr(most.max(across + across_half), least.min(across - across_half), ratio);
                                    inside = inside & stress.lt(found[2]);
                                }
                                if inside.all() {
                                    continue;
                                }
                            }
                            for stage in &stages[run.stages.clone()] {
                                let own =
                                    of_forces(normal).dot_add(stage.forces, by_block.dot_add(stage.on_block, pushed));
                                let across = hoop_by_block.mul_add(stage.on_block.re, hoop_pushed);
                                let across = of_forces(hoop).dot_add(stage.forces, across);
                                (found[0], found[1]) =
                                    (found[0].max(own.abs()), found[1].max(plane_squared(own, across)));
                                if let Some(ratio) = self.strength_ratio {
                                    found[2] = found[2].max(mohr(own.max(across), own.min(across), ratio));
                                }
                                lowest = L::select(stage.in_cycle, lowest.min(own), lowest);
                                highest = L::select(stage.in_cycle, highest.max(own), highest);
                            }
                        }
                        if first {
                            (lowest, highest) = (lowest.min(lowest - pushed), highest.max(highest - pushed));
                        }
                        for (peak, found) in peaks.iter_mut().zip(found) {
                            *peak = peak.max(found.keep(count));
                        }
                        cycle[0] = L::select(count, cycle[0].min(lowest), cycle[0]);
                        cycle[1] = L::select(count, cycle[1].max(highest), cycle[1]);
                    }
                }
            },
        )
    }

    /// Parts the `stages` into runs. Most are wound far from the end, and hardly change its forces.
    #[inline(always)]
    fn enclose(&mut self, side: Side, stages: &[EndState<L>]) {
        self.runs.clear();
        let (count, mut done) = (stages.len(), 0);
        while done < count {
            let length = (count - done).min(FIRST_RUN.max(done));
            let own = if side == Side::Left { done..done + length } else { count - done - length..count - done };
            let mut forces = None;
            if done > 0 {
                let (mut low, mut high, mut on_block) = (stages[own.start].forces, stages[own.start].forces, L::zero());
                for stage in &stages[own.clone()] {
                    low = Complex::new(low.re.min(stage.forces.re), low.im.min(stage.forces.im));
                    high = Complex::new(high.re.max(stage.forces.re), high.im.max(stage.forces.im));
                    on_block = on_block.max(stage.on_block.dot(stage.on_block));
                }
                let half = (high - low).scaled(L::splat(0.5));
                let half = Complex::new(half.re + high.re.abs() * ROUNDING, half.im + high.im.abs() * ROUNDING);
                forces = on_block.le(L::zero()).all().then_some([(low + high).scaled(L::splat(0.5)), half]);
            }
            self.runs.push(Run { stages: own, forces });
            done += length;
        }
    }

    /// For each of [`SECTIONS`], its [`FIGURES`].
    #[inline(always)]
    pub fn figures(&self) -> [[L; FIGURES.len()]; SECTIONS.len()] {
        let mut figures = [[L::zero(); FIGURES.len()]; SECTIONS.len()];
        for (figures, [normal, squared, by_mohr]) in figures.iter_mut().zip(self.peaks) {
            let von_mises = squared.sqrt();
            *figures = [normal, von_mises, if self.strength_ratio.is_some() { by_mohr } else { von_mises }, L::zero()];
        }
        let each = self.cycles.len().checked_div(self.points.len()).unwrap_or(1);
        for (point, cycles) in self.points.iter().zip(self.cycles.chunks_exact(each)) {
            for [lowest, highest] in cycles {
                figures[point.section][3] = figures[point.section][3].max(*highest - *lowest);
            }
        }
        figures
    }
}

/// Visits each of [`SECTIONS`] that the drum has, by its index, with its points.
#[inline(always)]
pub fn each_face<L: Lanes>(drum: &Drum, rows: &Rows, joint: &Joint<L>, mut visit: impl FnMut(usize, &[Face<L>])) {
    let (zero, wall, [at_rim, at_hub]) = (L::zero(), joint.sizes.tube.wall, joint.disc_faces());
    visit(0, &joint.barrel_faces(wall));
    visit(1, &at_rim);
    visit(2, &at_hub);
    visit(6, &[joint.disc_mean()]);
    if drum.joints.flanged {
        visit(3, &joint.flange_faces());
    }
    if let Some(seam) = &drum.seam {
        let (thickness, radius) = (rows.load(seam), rows.load::<L>(&drum.joints.outer_radius) - wall * 0.5);
        visit(4, &joint.barrel_faces(thickness));
        visit(5, &[Face { normal: [zero, (radius * thickness).recip(), zero, zero], hoop: [zero; 4] }]);
    }
}

#[inline(always)]
pub fn of_forces<L: Lanes>(row: &Row<L>) -> Complex<L> {
    Complex::new(row[0], row[1])
}

/// The most that forces of these sizes add to a stress.
#[inline(always)]
fn spread<L: Lanes>(row: &Row<L>, sizes: Complex<L>) -> L {
    row[0].abs().mul_add(sizes.re, row[1].abs() * sizes.im)
}

#[inline(always)]
fn under<L: Lanes>(row: &Row<L>, forces: Complex<L>, thrust: &Thrust<L>) -> L {
    of_forces(row).dot_add(forces, row[2].mul_add(thrust.force, row[3] * thrust.moment))
}
