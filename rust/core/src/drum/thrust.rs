//! The rope pack's push on the flanges. It acts on the bare drum, and every stage of a layer takes that of the
//! finished layer.

use super::barrel::{Barrel, Side};
use super::complex::{Complex, DUST};
use super::rows::Rows;
use crate::simd::Lanes;
use crate::table::{Column, Table};

/// None, the proportional law, and two sets of wedges.
pub const MOST_CASES: usize = 4;

/// The ways in which the pack may push. Each result is the worst of those that are turned on.
pub struct ThrustLaws<'a> {
    /// It does not push at all.
    pub none: bool,
    /// In proportion to the largest load on a place of the barrel, with this force and moment for each top layer.
    pub proportional: bool,
    pub force_per_load: Table<'a>,
    pub moment_per_load: Table<'a>,
    /// The first turn of each upper layer is a wedge of this slope, and its force has this lever on the flange's root.
    pub wedges: bool,
    pub wedge_slope: Column<'a>,
    pub wedge_levers: Table<'a>,
}

impl ThrustLaws<'_> {
    pub fn count(&self) -> usize {
        usize::from(self.none || !self.pushes()) + usize::from(self.proportional) + 2 * usize::from(self.wedges)
    }

    pub fn pushes(&self) -> bool {
        self.proportional || self.wedges
    }

    /// Fills `cases` for a pack whose layers have these `largest` tensions, and which has at most `load` on a place.
    #[inline(always)]
    pub(super) fn cases<L: Lanes>(&self, rows: &Rows, load: L, largest: &[L], cases: &mut Vec<Thrust<L>>) {
        let (top, none) = (largest.len() - 1, Thrust { force: L::zero(), moment: L::zero() });
        cases.clear();
        if self.none || !self.pushes() {
            cases.push(none);
        }
        if self.proportional {
            let (force, moment): (L, L) =
                (rows.entry(&self.force_per_load, top), rows.entry(&self.moment_per_load, top));
            cases.push(Thrust { force: load * force, moment: load * moment });
        }
        if self.wedges {
            // Every other layer starts at the same flange, and either set may be the one at this end.
            let mut sets = [none; 2];
            self.each_wedge(
                rows,
                largest,
                #[inline(always)]
                |layer, force| {
                    let set = &mut sets[layer % 2];
                    set.force = set.force + force;
                    set.moment = force.mul_add(rows.entry(&self.wedge_levers, layer), set.moment);
                },
            );
            cases.extend(sets);
        }
    }

    /// Whether no term of a force or a moment is negative, as far as they are new with this `top` layer.
    #[inline(always)]
    pub(super) fn pushes_outward<L: Lanes>(&self, rows: &Rows, top: usize) -> L::Mask {
        let mut least = L::zero();
        if self.proportional {
            least = rows.entry::<L>(&self.force_per_load, top).min(rows.entry(&self.moment_per_load, top));
        }
        if self.wedges && top > 0 {
            least = least.min(rows.entry(&self.wedge_levers, top)).min(rows.load(&self.wedge_slope));
        }
        least.ge(L::zero())
    }

    /// Visits each layer above the first with its force on a flange: the slope times all the tension from there up.
    #[inline(always)]
    pub(super) fn each_wedge<L: Lanes>(&self, rows: &Rows, largest: &[L], mut visit: impl FnMut(usize, L)) {
        let (slope, mut above) = (rows.load::<L>(&self.wedge_slope), L::zero());
        for (layer, &tension) in largest.iter().enumerate().skip(1).rev() {
            above = above + tension;
            visit(layer, slope * above);
        }
    }
}

/// The axial force on each flange, and the moment that it would put on a clamped root.
#[derive(Clone, Copy)]
pub struct Thrust<L> {
    pub force: L,
    pub moment: L,
}

impl<L: Lanes> Thrust<L> {
    /// The larger force, with the larger moment.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self { force: self.force.max(other.force), moment: self.moment.max(other.moment) }
    }

    /// Adds this thrust's share of the answers to a unit force and a unit moment.
    #[inline(always)]
    pub fn added(&self, [of_force, of_moment]: &[Complex<L>; 2], to: Complex<L>) -> Complex<L> {
        of_force.scale_add(self.force, of_moment.scale_add(self.moment, to))
    }
}

/// The bare drum under a unit force and under a unit moment on both flanges. It is empty if nothing pushes.
pub struct UnitThrust<L> {
    pub waves: Vec<[Complex<L>; 2]>,
    /// The moment and the shear at each end.
    pub ends: [[Complex<L>; 2]; 2],
}

impl<L: Lanes> UnitThrust<L> {
    #[inline(always)]
    pub fn none() -> Self {
        Self { waves: Vec::new(), ends: [[Complex::zero(); 2]; 2] }
    }

    /// The sum of the waves at a node, with those of this `case` of thrust.
    #[inline(always)]
    pub fn added(&self, index: usize, case: &Thrust<L>, wave: Complex<L>) -> Complex<L> {
        match self.waves.get(index) {
            Some(unit) => case.added(unit, wave),
            None => wave,
        }
    }

    #[inline(never)]
    pub fn solve(&mut self, barrel: &mut Barrel<L>) {
        L::scope(
            #[inline(always)]
            || {
                let count = barrel.nodes.len();
                self.waves.resize(count, [Complex::zero(); 2]);
                for (load, source) in barrel.plan.end.sources.into_iter().enumerate() {
                    // The axial force contracts the barrel onto its rings.
                    let contraction = if load == 0 { -barrel.plan.wall.compliance.i_n } else { L::zero() };
                    for (index, node) in barrel.nodes.iter_mut().enumerate() {
                        node.load = L::splat(DUST);
                        if let Some(detail) = barrel.plan.detail(index) {
                            node.load = node.load - (detail.spring * contraction).keep(detail.ring.ge(L::zero()));
                        }
                    }
                    barrel.condense(Side::Left, 0..count, source);
                    let arriving = barrel.spread(
                        Side::Left,
                        source,
                        #[inline(always)]
                        |index, _, state| self.waves[index][load] = state.wave,
                    );
                    for (end, wave) in self.ends.iter_mut().zip(arriving) {
                        end[load] = barrel.plan.end.forces(wave, source);
                    }
                }
                for node in &mut barrel.nodes {
                    node.load = L::zero();
                }
            },
        )
    }
}
