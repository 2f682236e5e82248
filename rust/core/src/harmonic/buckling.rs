//! The critical pressure: the least p at which K − p·G stops being positive definite, over all wave numbers.
//!
//! A factorisation that succeeds proves a pressure safe, and a Rayleigh quotient proves one unsafe. The search
//! closes the gap between the two, so it cannot settle on a higher mode.

use std::f64::consts::PI;
use std::ops::Range;

use super::barrel::{Barrel, Barrels};
use super::basis::{Block, DU, SLOTS, Span, TERMS, UNKNOWNS, W, locate, products};
use super::chain::Chain;
use super::closed_form::{bound, bound_from};
use super::pressure::Pressure;
use super::stiffness::{Harmonics, add_product, scale_slopes};
use super::triangle::{condense, entries, multiply};
use crate::batch::{Fault, Kernel, Watch};
use crate::simd::Lanes;
use crate::table::{Column, Table};

/// The pressure does no work on the inner terms of V, so they are condensed once for all pressures.
const SIZE: usize = UNKNOWNS - 4;
const ENTRIES: usize = entries(SIZE);
/// The gap that is proven. The Rayleigh quotient is then far closer, unless two modes lie within it.
const GAP: f64 = 1e-6;
const MOST_FACTORISATIONS: usize = 400;
const UNSETTLED: &str = "the critical pressure could not be bracketed; the pressure may be too local to resolve";

/// Outputs: the peak pressure, the wave number, and the mode's radial displacement at `stations`.
pub struct CriticalPressure<'a> {
    pub barrels: Barrels<'a>,
    pub profile_x: Table<'a>,
    pub profile_shape: Table<'a>,
    pub decay: Column<'a>,
    pub stations: Table<'a>,
}

impl Kernel<3> for CriticalPressure<'_> {
    fn nanoseconds(&self) -> usize {
        50_000
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, outputs: [&mut [f64]; 3], watch: &Watch) -> Result<(), Fault> {
        let [pressures, waves, modes] = outputs;
        let (mut pressure, mut mesh, mut pencil) = (Pressure::default(), Vec::new(), Pencil::<L>::new());
        for (index, row) in rows.enumerate() {
            let barrel = self.barrels.get(row);
            pressure.set(self.profile_x.row(row), self.profile_shape.row(row), self.decay.get(row), barrel.radius);
            pressure.mesh(&barrel, &mut mesh).map_err(|reason| Fault::Row(row, reason))?;
            let buckle = pencil.search(&barrel, &mesh, &pressure, watch)?.ok_or(Fault::Row(row, UNSETTLED))?;
            (pressures[index], waves[index]) = (buckle.pressure * barrel.membrane / barrel.radius, buckle.waves);
            let stations = self.stations.row(row);
            if !stations.is_empty() {
                let peak = buckle.peak(&mesh);
                for (value, x) in modes[index * stations.len()..].iter_mut().zip(stations) {
                    *value = buckle.radial(&mesh, x / barrel.radius) / peak;
                }
            }
        }
        Ok(())
    }
}

struct Buckle {
    pressure: f64,
    waves: f64,
    /// The coefficients of W in each element.
    mode: Vec<[f64; TERMS]>,
}

impl Buckle {
    fn radial(&self, mesh: &[Span], x: f64) -> f64 {
        let element = locate(mesh, x);
        mesh[element].shapes(W, x).iter().zip(self.mode[element]).map(|(shape, value)| shape * value).sum()
    }

    /// The radial displacement that is largest in size.
    fn peak(&self, mesh: &[Span]) -> f64 {
        let larger = |a: (Span, f64), b: (Span, f64)| if b.1.abs() > a.1.abs() { b } else { a };
        let sample = |part: Span| (part, self.radial(mesh, part.middle()));
        let zoom = |&element: &Span| {
            (0..10).fold((element, 0.0), |(span, _), _| {
                let (part, value) = span.parts(12).map(sample).fold((span, 0.0), larger);
                let (start, end) = (part.start - part.half(), part.end + part.half());
                (Span { start: start.max(element.start), end: end.min(element.end) }, value)
            })
        };
        mesh.iter().map(zoom).fold((mesh[0], 0.0), larger).1
    }
}

/// K and G, element by element, and the room to work on them.
struct Pencil<L> {
    stiffness: Vec<[L; ENTRIES]>,
    geometric: Vec<[L; ENTRIES]>,
    chain: Chain<L, SIZE, ENTRIES>,
    mode: Vec<[L; SIZE]>,
    /// G·mode
    load: Vec<[L; SIZE]>,
}

impl<L: Lanes> Pencil<L> {
    #[inline(always)]
    fn new() -> Self {
        Self { stiffness: Vec::new(), geometric: Vec::new(), chain: Chain::new(), mode: Vec::new(), load: Vec::new() }
    }

    /// Tries the wave numbers in turn, since rings can give the pressure several minima.
    #[inline(always)]
    fn search(
        &mut self,
        barrel: &Barrel,
        mesh: &[Span],
        shape: &Pressure,
        watch: &Watch,
    ) -> Result<Option<Buckle>, Fault> {
        let mut integrals = Vec::with_capacity(mesh.len());
        for &span in mesh {
            let moments = shape.moments(span);
            integrals.push([products(W, W, &moments), products(DU, W, &moments), products(DU, DU, &moments)]);
        }
        let (k, poisson) = (barrel.bending(), barrel.poisson);
        let floor = bound(L::splat(k), L::splat((PI / barrel.length).powi(2)), L::splat(poisson)).lane(0);
        // Past this, half a wave is shorter than the wall is thick.
        let most_waves = (PI / barrel.wall).floor();
        let mut best = Buckle { pressure: f64::INFINITY, waves: 0.0, mode: Vec::new() };
        for first in (2..=most_waves as usize).step_by(L::WIDTH) {
            let floor = floor.max(bound_from::<L>(first as f64, k, poisson));
            if floor >= best.pressure {
                break;
            }
            watch.check()?;
            let mut n = L::zero();
            for lane in 0..L::WIDTH {
                *n.lane_mut(lane) = ((first + lane) as f64).min(most_waves);
            }
            self.assemble(&Harmonics::new(barrel, mesh, n), &integrals);
            if best.pressure.is_finite() && self.is_stable(best.pressure) {
                continue;
            }
            // The margin keeps rounding from failing the first factorisation, where the bound is nearly exact.
            let Some((pressure, lane)) = self.lowest(0.99 * floor, best.pressure, watch)? else { return Ok(None) };
            let mode = self.mode.iter().map(|element| SLOTS[W].map(|slot| element[slot].lane(lane))).collect();
            best = Buckle { pressure, waves: n.lane(lane), mode };
        }
        Ok(Some(best))
    }

    /// Forms K, and G from the pressure's work ∫ p·t·(W − U′/t)² dx with t = n² − 1.
    #[inline(always)]
    fn assemble(&mut self, harmonics: &Harmonics<L>, integrals: &[[Block; 3]]) {
        L::scope(
            #[inline(always)]
            || {
                let t = harmonics.n.square() - 1.0;
                self.stiffness.resize(integrals.len(), [L::zero(); ENTRIES]);
                self.geometric.resize(integrals.len(), [L::zero(); ENTRIES]);
                for (index, (&span, [radial, mixed, axial])) in harmonics.mesh.iter().zip(integrals).enumerate() {
                    let mut matrix = harmonics.element(index);
                    condense::<L, UNKNOWNS, SIZE>(&mut matrix);
                    self.stiffness[index].copy_from_slice(&matrix[..ENTRIES]);
                    let matrix = &mut self.geometric[index];
                    *matrix = [L::zero(); ENTRIES];
                    add_product(matrix, span, (W, W), t, radial);
                    add_product(matrix, span, (DU, W), -L::one(), mixed);
                    add_product(matrix, span, (DU, DU), t.recip(), axial);
                    scale_slopes::<L, SIZE>(matrix, span);
                }
            },
        );
    }

    /// Factors K − pressure·G; true if every lane's wave number is stable at that pressure.
    #[inline(always)]
    fn is_stable(&mut self, pressure: f64) -> bool {
        L::scope(
            #[inline(always)]
            || {
                self.chain.factor(
                    self.stiffness.len(),
                    #[inline(always)]
                    |index, matrix| {
                        let (stiffness, geometric) = (&self.stiffness[index], &self.geometric[index]);
                        for k in 0..ENTRIES {
                            matrix[k] = geometric[k].mul_add(L::splat(-pressure), stiffness[k]);
                        }
                    },
                )
            },
        )
    }

    /// One step of inverse iteration; gives how far each Rayleigh quotient lies above the pressure last factored.
    #[inline(always)]
    fn iterate(&mut self) -> L {
        L::scope(
            #[inline(always)]
            || {
                self.mode.clone_from(&self.load);
                self.chain.solve(&mut self.mode);
                let (mut energy, mut work) = (L::zero(), L::zero());
                for ((mode, load), geometric) in self.mode.iter().zip(&mut self.load).zip(&self.geometric) {
                    let next = multiply(geometric, mode);
                    for k in 0..SIZE {
                        energy = mode[k].mul_add(load[k], energy);
                        work = mode[k].mul_add(next[k], work);
                    }
                    *load = next;
                }
                let scale = work.sqrt().recip();
                for entry in self.load.as_flattened_mut() {
                    *entry = *entry * scale;
                }
                energy / work
            },
        )
    }

    /// The lowest critical pressure of the lanes, known to lie between `safe` and `buckled`, and its lane.
    #[inline(always)]
    fn lowest(&mut self, mut safe: f64, mut buckled: f64, watch: &Watch) -> Result<Option<(f64, usize)>, Fault> {
        // A lopsided start, so that it holds modes of either symmetry.
        let elements = self.geometric.len();
        self.load.clear();
        for (index, geometric) in self.geometric.iter().enumerate() {
            let mut start = [L::zero(); SIZE];
            start[SLOTS[W][0]] = L::splat(0.2 + (index + 1) as f64 / elements as f64);
            start[SLOTS[W][1]] = L::splat(0.2 + index as f64 / elements as f64);
            self.load.push(multiply(geometric, &start));
        }
        let mut trial = safe;
        for _ in 0..MOST_FACTORISATIONS {
            watch.check()?;
            if !self.is_stable(trial) {
                buckled = trial;
                trial = if buckled - safe <= GAP * safe { safe } else { (safe * buckled).sqrt() };
                continue;
            }
            safe = trial;
            let (mut excess, mut change, mut lane) = (f64::INFINITY, f64::INFINITY, 0);
            for _ in 0..4 {
                let quotients = self.iterate();
                lane = (0..L::WIDTH).min_by(|&a, &b| quotients.lane(a).total_cmp(&quotients.lane(b))).unwrap_or(0);
                if !quotients.lane(lane).is_finite() {
                    return Ok(None);
                }
                (excess, change) = (quotients.lane(lane), (excess - quotients.lane(lane)).abs());
                if excess <= GAP * safe || (change < 0.02 * excess && buckled - safe > GAP * safe) {
                    break;
                }
            }
            buckled = buckled.min(safe + excess);
            if buckled - safe <= GAP * safe {
                return Ok(Some((buckled, lane)));
            }
            trial = (buckled - (3.0 * change).max(0.5 * GAP * safe)).max(0.5 * (safe + buckled));
        }
        Ok(None)
    }
}
