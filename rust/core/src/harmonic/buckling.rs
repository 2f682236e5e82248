//! The critical pressure: the least p at which K − p·G stops being positive definite, over all wave numbers.
//!
//! A factorisation that succeeds proves a pressure safe, and a Rayleigh quotient proves one unsafe. The search
//! closes the gap between the two, so it cannot settle on a higher mode.

use std::f64::consts::PI;
use std::ops::Range;

use super::barrel::{Barrel, Barrels};
use super::basis::{Block, DU, SLOTS, Span, TERMS, UNKNOWNS, W, locate, products};
use super::chain::Chain;
use super::closed_form::Tube;
use super::pressure::Pressure;
use super::stiffness::{Harmonics, Matrix, add_product};
use super::triangle::{condense, dot, entries, unrolled};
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

/// G of an element, from the pressure's work ∫ p·t·(W − U′/t)² dx with t = n² − 1.
///
/// Its three integrals serve every wave number, and stay in the fastest cache where a matrix of lanes would not.
struct Geometric([Block; 3]);

const WORKING: [(usize, usize); 3] = [(W, W), (DU, W), (DU, DU)];

impl Geometric {
    #[inline(always)]
    fn new(span: Span, pressure: &Pressure) -> Self {
        let moments = pressure.moments(span);
        let mut blocks = [Block::default(); 3];
        unrolled!(K in [0 1 2] {
            blocks[K] = span.scaled(WORKING[K], products(WORKING[K].0, WORKING[K].1, &moments));
        });
        Self(blocks)
    }

    /// `weights` are t, −1 and 1/t.
    #[inline(always)]
    fn times<L: Lanes>(&self, weights: &[L; 3], vector: &[L; SIZE]) -> [L; SIZE] {
        let [radial, mixed, axial] = &self.0;
        let mut product = [L::zero(); SIZE];
        unrolled!(I in [0 1 2 3 4 5] {
            let [mut ww, mut wu, mut uw, mut uu] = [L::zero(); 4];
            for j in 0..TERMS {
                let (w, u) = (vector[SLOTS[W][j]], vector[SLOTS[DU][j]]);
                (ww, wu) = (w.mul_add(L::splat(radial[I][j]), ww), u.mul_add(L::splat(mixed[j][I]), wu));
                (uw, uu) = (w.mul_add(L::splat(mixed[I][j]), uw), u.mul_add(L::splat(axial[I][j]), uu));
            }
            (product[SLOTS[W][I]], product[SLOTS[DU][I]]) = (ww * weights[0] - wu, uu * weights[2] - uw);
        });
        product
    }
}

/// K and G of a block of wave numbers, element by element, and the room to work on them.
struct Pencil<L> {
    stiffness: Vec<Matrix<L>>,
    geometric: Vec<Geometric>,
    weights: [L; 3],
    chain: Chain<L, SIZE, ENTRIES>,
    mode: Vec<[L; SIZE]>,
    /// G·mode
    load: Vec<[L; SIZE]>,
}

impl<L: Lanes> Pencil<L> {
    #[inline(always)]
    fn new() -> Self {
        let (weights, chain) = ([L::zero(); 3], Chain::new());
        Self { stiffness: Vec::new(), geometric: Vec::new(), weights, chain, mode: Vec::new(), load: Vec::new() }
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
        self.geometric.clear();
        for &span in mesh {
            self.geometric.push(Geometric::new(span, shape));
        }
        let tube =
            Tube::new(L::one(), L::splat(barrel.wall), L::splat(barrel.length), L::one(), L::splat(barrel.poisson));
        // Past this, half a wave is shorter than the wall is thick.
        let most_waves = (PI / barrel.wall) as usize;
        let mut best = Buckle { pressure: f64::INFINITY, waves: 0.0, mode: Vec::new() };
        for first in (2..=most_waves).step_by(L::WIDTH) {
            let floor = tube.bound().max(tube.bound_from(first as f64)).lane(0);
            if floor >= best.pressure {
                break;
            }
            watch.check()?;
            let harmonics = Harmonics::new(barrel, mesh, first, most_waves);
            self.assemble(&harmonics);
            if best.pressure.is_finite() && self.is_stable(best.pressure) {
                continue;
            }
            // The margin keeps rounding from failing the first factorisation, where the bound is nearly exact.
            let Some((pressure, lane)) = self.lowest(0.99 * floor, best.pressure, watch)? else { return Ok(None) };
            let mode = self.mode.iter().map(|element| SLOTS[W].map(|slot| element[slot].lane(lane))).collect();
            best = Buckle { pressure, waves: harmonics.n.lane(lane), mode };
        }
        Ok(Some(best))
    }

    #[inline(always)]
    fn assemble(&mut self, harmonics: &Harmonics<L>) {
        L::scope(
            #[inline(always)]
            || {
                let t = harmonics.n.square() - 1.0;
                self.weights = [t, -L::one(), t.recip()];
                self.stiffness.resize(harmonics.mesh.len(), [L::zero(); entries(UNKNOWNS)]);
                for (index, matrix) in self.stiffness.iter_mut().enumerate() {
                    harmonics.element(index, matrix);
                    condense::<L, UNKNOWNS, SIZE>(matrix);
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
                        matrix.copy_from_slice(&self.stiffness[index][..ENTRIES]);
                        unrolled!(K in [0 1 2] {
                            add_product(matrix, WORKING[K], self.weights[K] * -pressure, &self.geometric[index].0[K]);
                        });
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
                self.mode.copy_from_slice(&self.load);
                self.chain.solve(&mut self.mode);
                let (mut energy, mut work) = (L::zero(), L::zero());
                for (index, geometric) in self.geometric.iter().enumerate() {
                    let (mode, load) = (&self.mode[index], &mut self.load[index]);
                    energy = energy + dot(mode, load);
                    *load = geometric.times(&self.weights, mode);
                    work = work + dot(mode, load);
                }
                let scale = work.sqrt().recip();
                for load in &mut self.load {
                    for entry in load {
                        *entry = *entry * scale;
                    }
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
            self.load.push(geometric.times(&self.weights, &start));
        }
        self.mode.resize(elements, [L::zero(); SIZE]);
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
