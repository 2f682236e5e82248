//! The three unknowns of one equilibrium: the shift at a given bend, the shift on a given drum, and the drum.

use std::ops::Range;

use super::root::{Rising, Sloped, root};
use super::section::Section;
use crate::batch::{Fault, Kernel, Watch, require};
use crate::simd::{Lanes, Pair};
use crate::table::{Column, store_column};

const NO_ROOT: &str = "no equilibrium of the wire's section was found";

/// Stress over yield stress, and so the axial force, of a straight wire.
#[inline(always)]
fn force<L: Lanes>(stretch: L, hardening: L) -> L {
    stretch.min(hardening.mul_add(stretch - 1.0, L::one()))
}

/// The further strain at which a stretched fibre yields: in tension, and in compression.
#[inline(always)]
fn margins<L: Lanes>(stretch: L, hardening: L) -> (L, L) {
    ((L::one() - stretch).max(L::zero()), force(stretch, hardening) + 1.0)
}

/// The shift in case 4, as a first guess: equation (21) for a band, and about 0.87 of that for a wire.
#[inline(always)]
fn yielded_shift<L: Lanes>(section: Section, hardening: L) -> L {
    let root = hardening.sqrt();
    (L::one() - root) / (root + root + 2.0) * if section == Section::Round { 0.87 } else { 1.0 }
}

/// The neutral axis for a given added strain at the convex fibre.
pub struct NeutralShift<'a> {
    pub section: Section,
    pub stretch: Column<'a>,
    pub bend: Column<'a>,
    pub hardening: Column<'a>,
}

struct AtBend<L> {
    section: Section,
    hardening: L,
    /// The margins over the bend.
    margins: (L, L),
}

impl<L: Lanes> Rising<L> for AtBend<L> {
    #[inline(always)]
    fn at(&self, shift: L) -> Sloped<L> {
        let height = Sloped::unknown(shift + 0.5);
        let (above, below) = (height.times(self.margins.0), height.times(self.margins.1));
        self.section.imbalance(self.hardening, Sloped::unknown(shift), above, below)
    }

    /// The error is about the step squared over the slope, and the slope is about the hardening or more.
    #[inline(always)]
    fn last_step(&self) -> L {
        self.hardening.sqrt() * 2e-6
    }
}

impl NeutralShift<'_> {
    /// The shift and Chayun's case number.
    #[inline(always)]
    fn solve<L: Lanes>(&self, row: usize) -> (L, L, L::Mask) {
        let (stretch, bend, hardening): (L, L, L) =
            (self.stretch.load(row), self.bend.load(row), self.hardening.load(row));
        let elastic = bend.le(L::one() - stretch);
        // The floor gives a bend of zero the limit of small bends.
        let per_bend = bend.max(L::splat(1e-100)).recip();
        let (tension, compression) = margins(stretch, hardening);
        let problem =
            AtBend { section: self.section, hardening, margins: (tension * per_bend, compression * per_bend) };
        let yielded = stretch.min(L::one()) * (L::one() - problem.margins.0).max(L::zero()).square();
        let guess = yielded_shift(self.section, hardening) * yielded;
        let (shift, found) = root(&problem, [L::zero(), L::splat(0.5).keep(!elastic)], guess);

        let crushed = (shift + 0.5).mul_add(problem.margins.1, shift).lt(L::splat(0.5));
        let case = L::select(stretch.ge(L::one()), L::splat(4.0), L::splat(2.0)) + L::one().keep(crushed);
        (shift, L::select(elastic, L::one(), case), found)
    }
}

impl Kernel<2> for NeutralShift<'_> {
    fn nanoseconds(&self) -> usize {
        30
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, [shifts, cases]: [&mut [f64]; 2], _: &Watch) -> Result<(), Fault> {
        for row in rows.clone().step_by(Pair::<L>::WIDTH) {
            let (shift, case, found) = self.solve::<Pair<L>>(row);
            require(found, row, NO_ROOT)?;
            store_column(shift, shifts, row - rows.start);
            store_column(case, cases, row - rows.start);
        }
        Ok(())
    }
}

/// A wire and the strain that it may reach, in plain strains. By equation (25) the stretch is
/// `limit_strain` less `bend_factor` times the strain that bending adds on the axis.
pub struct Material<'a> {
    pub section: Section,
    pub yield_strain: Column<'a>,
    pub limit_strain: Column<'a>,
    pub hardening: Column<'a>,
    pub bend_factor: Column<'a>,
}

struct Wire<L> {
    section: Section,
    yield_strain: L,
    limit: L,
    hardening: L,
    bend_factor: L,
}

impl Material<'_> {
    #[inline(always)]
    fn load<L: Lanes>(&self, row: usize) -> Wire<L> {
        let yield_strain: L = self.yield_strain.load(row);
        Wire {
            section: self.section,
            yield_strain,
            limit: self.limit_strain.load::<L>(row) / yield_strain,
            hardening: self.hardening.load(row),
            bend_factor: self.bend_factor.load(row),
        }
    }
}

/// The wire on a given drum. A `bend_factor` of zero holds the stretch at `limit_strain`.
pub struct OnDrum<'a> {
    pub material: Material<'a>,
    pub drum_ratio: Column<'a>,
}

struct AtDrum<L> {
    wire: Wire<L>,
    /// The radius of the wire's axis.
    radius: L,
}

impl<L: Lanes> AtDrum<L> {
    #[inline(always)]
    fn reach(&self, shift: L) -> Sloped<L> {
        Sloped { value: self.radius - shift, slope: -L::one() }.times(self.wire.yield_strain)
    }
}

impl<L: Lanes> Rising<L> for AtDrum<L> {
    #[inline(always)]
    fn at(&self, shift: L) -> Sloped<L> {
        let Wire { section, limit, hardening, bend_factor, .. } = self.wire;
        // The margins times the reach, which are linear in the shift on either side of yield.
        let reach = self.reach(shift);
        let excess = Sloped {
            value: (limit - 1.0) * reach.value - bend_factor * shift,
            slope: (limit - 1.0) * reach.slope - bend_factor,
        };
        let yielded = excess.value.ge(L::zero());
        let above = excess.times((-L::one()).keep(!yielded));
        let gain = excess.times(L::select(yielded, hardening, L::one()));
        let below = Sloped { value: reach.value * 2.0 + gain.value, slope: reach.slope * 2.0 + gain.slope };
        section.imbalance(hardening, Sloped::unknown(shift), above, below)
    }
}

impl OnDrum<'_> {
    /// The axial force, and the plain strain at the convex fibre.
    #[inline(always)]
    fn solve<L: Lanes>(&self, row: usize) -> (L, L, L::Mask) {
        let problem = AtDrum { wire: self.material.load(row), radius: (self.drum_ratio.load::<L>(row) + 1.0) * 0.5 };
        let Wire { section, yield_strain, limit, hardening, bend_factor } = problem.wire;
        // The root lies below the shift that would leave no stretch.
        let strain = limit * yield_strain;
        let high = (strain * problem.radius / (strain + bend_factor).max(L::splat(1e-300))).min(L::splat(0.5));
        let (shift, found) = root(&problem, [L::zero(), high], yielded_shift(section, hardening).min(high * 0.5));

        let curvature = problem.reach(shift).value.recip();
        let stretch = (limit - bend_factor * shift * curvature).max(L::zero());
        (force(stretch, hardening), (shift + 0.5).mul_add(curvature, stretch) * yield_strain, found)
    }
}

impl Kernel<2> for OnDrum<'_> {
    fn nanoseconds(&self) -> usize {
        30
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, [forces, peaks]: [&mut [f64]; 2], _: &Watch) -> Result<(), Fault> {
        for row in rows.clone().step_by(Pair::<L>::WIDTH) {
            let (force, peak, found) = self.solve::<Pair<L>>(row);
            require(found, row, NO_ROOT)?;
            store_column(force, forces, row - rows.start);
            store_column(peak, peaks, row - rows.start);
        }
        Ok(())
    }
}

/// The least drum ratio, from 1 up, on which the wire keeps `share` of its straight capacity.
pub struct DrumForShare<'a> {
    pub material: Material<'a>,
    pub share: Column<'a>,
}

struct AtAxisStrain<L> {
    section: Section,
    hardening: L,
    margins: (L, L),
    /// What bending adds on the axis.
    axis_strain: L,
}

impl<L: Lanes> Rising<L> for AtAxisStrain<L> {
    #[inline(always)]
    fn at(&self, reach: L) -> Sloped<L> {
        let reach = Sloped::unknown(reach);
        let (above, below) = (reach.times(self.margins.0), reach.times(self.margins.1));
        self.section.imbalance(self.hardening, reach.times(self.axis_strain), above, below)
    }
}

impl DrumForShare<'_> {
    #[inline(always)]
    fn solve<L: Lanes>(&self, row: usize) -> (L, L::Mask) {
        let Wire { section, yield_strain, limit, hardening, bend_factor } = self.material.load::<L>(row);
        let kept = force(limit, hardening) * self.share.load::<L>(row);
        let stretch = L::select(kept.gt(L::one()), (kept - 1.0) / hardening + 1.0, kept);
        let axis_strain = (limit - stretch).max(limit * f64::EPSILON) / bend_factor.max(L::splat(1e-100));
        let problem = AtAxisStrain { section, hardening, margins: margins(stretch, hardening), axis_strain };

        // From a drum ratio of 1 to a neutral axis at the concave fibre.
        let low = yield_strain / axis_strain.mul_add(yield_strain, L::one());
        let high = (L::splat(0.5) / axis_strain).max(low);
        let (reach, found) = root(&problem, [low, high], yielded_shift(section, hardening) / axis_strain);
        let ratio = (reach / yield_strain + reach * axis_strain) * 2.0 - 1.0;
        (L::select(problem.at(low).value.ge(L::zero()), L::one(), ratio.max(L::one())), found)
    }
}

impl Kernel<1> for DrumForShare<'_> {
    fn nanoseconds(&self) -> usize {
        50
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, [ratios]: [&mut [f64]; 1], _: &Watch) -> Result<(), Fault> {
        for row in rows.clone().step_by(Pair::<L>::WIDTH) {
            let (ratio, found) = self.solve::<Pair<L>>(row);
            require(found, row, NO_ROOT)?;
            store_column(ratio, ratios, row - rows.start);
        }
        Ok(())
    }
}
