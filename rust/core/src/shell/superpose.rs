//! Turns of given tension on a shell with rings (Nesterenko 2013): one sweep each way.

use std::ops::Range;

use super::Scales;
use super::cut::Cut;
use super::short::{Points, SHORT};
use super::wave::Wave;
use crate::batch::{Fault, Kernel, Watch, require};
use crate::simd::complex::Map;
use crate::simd::{Lanes, Mask, prefetch};
use crate::table::{Column, Table, store_table};

/// A task of so few points ends too soon to need a look at Ctrl-C on the way.
const FEW_POINTS: usize = 1000;

/// Outputs: hoop stress and bending stress at the stations, and deflection at the rings.
pub struct Superpose<'a> {
    /// The positions of all turns, rings and stations, ascending.
    pub points: Table<'a>,
    /// For each point, its index in the list of turns, then rings, then stations.
    pub order: Table<'a>,
    pub tensions: Table<'a>,
    /// Radial springs per length of circumference.
    pub ring_springs: Table<'a>,
    pub radius: Column<'a>,
    pub wall: Column<'a>,
    pub modulus: Column<'a>,
    pub poisson: Column<'a>,
    /// Between simple supports; with none, the shell is endless.
    pub length: Option<Column<'a>>,
}

/// Moves values between the list of turns, rings and stations, and the points in ascending order.
struct Sorting<'a> {
    order: Table<'a>,
    /// The point of each entry of the list, if all rows share one order.
    shared: Option<Vec<usize>>,
}

impl<'a> Sorting<'a> {
    fn new(order: Table<'a>) -> Self {
        let shared = order.is_shared().then(|| {
            let mut points = vec![0; order.width()];
            order.row(0).iter().enumerate().for_each(|(point, &index)| points[index as usize] = point);
            points
        });
        Self { order, shared }
    }

    /// Gives each point its entry of `listed`, which starts at index `first`. The other points must hold zero, and still
    /// do afterwards.
    #[inline(always)]
    fn sort<L: Lanes>(&self, row: usize, listed: &[L], first: usize, sorted: &mut [L]) {
        if let Some(points) = &self.shared {
            for (&point, &value) in points[first..].iter().zip(listed) {
                sorted[point] = value;
            }
            return;
        }
        for lane in 0..L::WIDTH {
            for (value, &index) in sorted.iter_mut().zip(self.order.row(row + lane)) {
                *value.lane_mut(lane) = listed.get((index as usize).wrapping_sub(first)).map_or(0.0, |v| v.lane(lane));
            }
        }
    }

    /// The reverse.
    #[inline(always)]
    fn unsort<L: Lanes>(&self, row: usize, sorted: &[Wave<L>], first: usize, listed: &mut [Wave<L>]) {
        if let Some(points) = &self.shared {
            for (&point, entry) in points[first..].iter().zip(listed) {
                *entry = sorted[point];
            }
            return;
        }
        for lane in 0..L::WIDTH {
            for (state, &index) in sorted.iter().zip(self.order.row(row + lane)) {
                if let Some(entry) = listed.get_mut((index as usize).wrapping_sub(first)) {
                    (*entry.re.lane_mut(lane), *entry.im.lane_mut(lane)) = (state.re.lane(lane), state.im.lane(lane));
                }
            }
        }
    }
}

/// With nothing to reflect them, the waves only add up. Each waits on its own last step, so both ways run side by side.
#[inline(always)]
fn unreflected<L: Lanes>(loads: &[L], steps: &[Wave<L>], field: &mut [Wave<L>]) {
    let (count, mut rightward, mut leftward) = (loads.len(), Wave::zero(), Wave::zero());
    let (steps, field) = (&steps[..count], &mut field[..count]);
    for (point, mirrored) in (0..count).zip((0..count).rev()) {
        rightward = Map::times(steps[point]).apply_add(rightward, Wave::new(loads[point], loads[point]));
        // Each point is passed twice, and the first time starts its sum.
        field[point] = if point <= mirrored { rightward } else { field[point] + rightward };
        field[mirrored] = if point < mirrored { leftward } else { field[mirrored] + leftward };
        leftward = leftward.pushed(loads[mirrored]) * steps[mirrored];
    }
}

impl Kernel<3> for Superpose<'_> {
    fn nanoseconds(&self) -> usize {
        5 * self.points.width()
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, rows: Range<usize>, outputs: [&mut [f64]; 3], watch: &Watch) -> Result<(), Fault> {
        let [hoop, bending, ring_deflection] = outputs;
        let (count, turns, rings) = (self.points.width(), self.tensions.width(), self.ring_springs.width());
        if count == turns {
            return Ok(());
        }
        let (mut scratch, mut gaps) = (vec![L::zero(); count], vec![L::zero(); count + 1]);
        let (mut loads, mut springs) = (scratch.clone(), scratch.clone());
        let (mut field, mut listed) = (vec![Wave::<L>::zero(); count + 1], vec![Wave::<L>::zero(); count - turns]);
        let (mut steps, sorting) = (field.clone(), Sorting::new(self.order));
        let mut stations = vec![Cut::<L>::endless().loaded(L::zero()); count];

        for row in rows.clone().step_by(L::WIDTH) {
            if count > FEW_POINTS {
                watch.check()?;
            }
            let scales = Scales::<L>::new(
                self.radius.load(row),
                self.wall.load(row),
                self.modulus.load(row),
                self.poisson.load(row),
            );
            self.tensions.load_all(row, &mut scratch[..turns]);
            sorting.sort(row, &scratch[..turns], 0, &mut loads);
            if rings > 0 {
                for (ring, spring) in scratch[..rings].iter_mut().enumerate() {
                    *spring = scales.radial(self.ring_springs.load(row, ring));
                }
                sorting.sort(row, &scratch[..rings], turns, &mut springs);
            }

            self.points.load_all(row, &mut scratch);
            let (end, mut previous, last) = match self.length {
                None => (Cut::endless(), scratch[0], scratch[count - 1]),
                Some(length) => (Cut::simply_supported(), L::zero(), length.load(row)),
            };
            for (gap, &position) in gaps.iter_mut().zip(&scratch) {
                (*gap, previous) = ((position - previous) * scales.beta, position);
            }
            gaps[count] = (last - previous) * scales.beta;

            // The steps take long enough to fetch the rows that will be filled.
            let upcoming = (row - rows.start) * (count - turns - rings);
            let mut upcoming = hoop[upcoming..].chunks(L::WIDTH).zip(bending[upcoming..].chunks(L::WIDTH));
            for (step, &gap) in steps.iter_mut().zip(&gaps) {
                *step = Wave::step(gap);
                if let Some((hoop, bending)) = upcoming.next() {
                    prefetch(hoop);
                    prefetch(bending);
                }
            }
            if rings == 0 && self.length.is_none() {
                unreflected(&loads, &steps, &mut field);
            } else {
                let mut cut = end;
                for point in 0..count {
                    stations[point] = cut.carried(steps[point]).station(springs[point], loads[point]);
                    cut = stations[point].cut();
                }
                let (_, mut arriving) = cut.meet(&end.carried(steps[count]));
                for point in (0..count).rev() {
                    let sent = arriving.pushed(stations[point].force(arriving));
                    (arriving, field[point]) = (sent * steps[point], stations[point].beyond.state(sent));
                }
            }
            let short = (last * scales.beta).lt(L::splat(SHORT));
            if self.length.is_some() && short.any() {
                Points { gaps: &gaps, springs: &springs, loads: &loads }.solve(short, &mut field);
            }

            sorting.unsort(row, &field, turns, &mut listed);
            let (at_rings, at_stations) = listed.split_at(rings);
            let mut total = L::zero();
            for state in &listed {
                total = total + (state.re + state.im);
            }
            for (output, states, per_w, per_m) in [
                (&mut *hoop, at_stations, scales.hoop, L::zero()),
                (&mut *bending, at_stations, L::zero(), scales.bending),
                (&mut *ring_deflection, at_rings, scales.deflection, L::zero()),
            ] {
                for (value, state) in scratch.iter_mut().zip(states) {
                    *value = state.re.mul_add(per_w, state.im * per_m);
                }
                store_table(&scratch[..states.len()], output, row - rows.start);
            }
            require(total.is_finite(), row, "the shell's proportions are too extreme to solve")?;
        }
        Ok(())
    }
}
