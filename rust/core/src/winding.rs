//! Tension relief on an endless shell (Kovalsky 1940), in time linear in the turns.
//!
//! With I + cG = L·Λ·Lᵀ, the tensions after n turns are L⁻ᵀ·T on the leading n×n block. The forward
//! sweep finds each column of L as one complex gain; the backward sweep applies them.

use std::ops::Range;

use crate::batch::{Fault, Kernel, Watch, require};
use crate::shell::Scales;
use crate::shell::cut::Cut;
use crate::shell::wave::Wave;
use crate::simd::{Lanes, Pair};
use crate::table::{Column, Table, store_column, store_part};

/// Outputs: the tensions, and each row's lowest.
pub struct Relief<'a> {
    pub turns: usize,
    /// Whether to give the tensions after every turn (stage × turn), or after the last alone.
    pub stages: bool,
    /// One winding tension for all turns, or one for each.
    pub tension: Table<'a>,
    pub pitch: Column<'a>,
    pub radius: Column<'a>,
    pub wall: Column<'a>,
    pub modulus: Column<'a>,
    pub rope_stiffness: Column<'a>,
    pub poisson: Column<'a>,
}

impl Relief<'_> {
    fn stage_count(&self) -> usize {
        if self.stages { self.turns } else { 1 }
    }

    #[inline(always)]
    fn relieve<L: Lanes>(&self, rows: Range<usize>, outputs: [&mut [f64]; 2], watch: &Watch) -> Result<(), Fault> {
        let [output, lowest_output] = outputs;
        let mut gains = vec![Wave::<L>::zero(); self.turns];
        let (mut wound, mut tensions) = (vec![L::zero(); self.tension.width()], vec![L::zero(); self.turns]);
        for row in rows.clone().step_by(L::WIDTH) {
            let radius = self.radius.load::<L>(row);
            let scales = Scales::new(radius, self.wall.load(row), self.modulus.load(row), self.poisson.load(row));
            let spring = self.rope_stiffness.load::<L>(row) / radius * scales.deflection;
            let step = Wave::step(scales.beta * self.pitch.load::<L>(row));
            let mut cut = Cut::endless();
            for gain in &mut gains {
                let station = cut.station(spring, L::zero());
                (*gain, cut) = (station.gain(), station.cut().unloaded().carried(step));
            }

            self.tension.load_all(row, &mut wound);
            let (mut lowest, mut arriving) = (L::splat(f64::INFINITY), Wave::zero());
            if self.stages {
                tensions.fill(L::zero());
            }
            for stage in 0..self.stage_count() {
                watch.check()?;
                arriving = Wave::zero();
                for turn in (0..if self.stages { stage + 1 } else { self.turns }).rev() {
                    let (gain, laid) = (gains[turn], wound[turn.min(wound.len() - 1)]);
                    tensions[turn] = gain.m.mul_add(arriving.m, gain.w.mul_add(arriving.w, laid));
                    lowest = lowest.min(tensions[turn]);
                    arriving = arriving.pushed(tensions[turn]) * step;
                }
                let width = self.stage_count() * self.turns;
                store_part(&tensions, output, row - rows.start, width, stage * self.turns);
            }
            require(arriving.w.is_finite(), row, "the drum's proportions are too extreme to solve")?;
            store_column(lowest, lowest_output, row - rows.start);
        }
        Ok(())
    }
}

impl Kernel<2> for Relief<'_> {
    fn nanoseconds(&self) -> usize {
        3 * self.turns * self.stage_count()
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, outputs: [&mut [f64]; 2], watch: &Watch) -> Result<(), Fault> {
        self.relieve::<Pair<L>>(rows, outputs, watch)
    }
}
