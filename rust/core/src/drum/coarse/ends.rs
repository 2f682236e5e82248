//! The most that the winding does to the sections at the barrel's ends.

use super::band::{Band, ellipse};
use super::loads::Winding;
use super::supports::Echoes;
use crate::drum::Drum;
use crate::drum::barrel::End;
use crate::drum::complex::{Complex, Map};
use crate::drum::joint::{Face, Joint};
use crate::drum::rows::Rows;
use crate::drum::sections::{each_face, of_forces};
use crate::drum::stress::Stresses;
use crate::drum::thrust::Thrust;
use crate::drum::turn_stress::{in_plane, of_wave};
use crate::simd::Lanes;

/// A region of the plane: any share from 0 to 1 of `even`, and from −1 to 1 of each of the `sides`.
#[derive(Clone, Copy)]
struct Region<L> {
    even: Complex<L>,
    sides: Map<L>,
}

/// The values that some quantity of both ends takes during the winding.
struct Swept<L> {
    regions: [Region<L>; 2],
    /// With any share from 0 to 1 of each of these added, if the pack pushes.
    by_thrust: Option<[Complex<L>; 2]>,
}

impl<L: Lanes> Swept<L> {
    /// The largest size of the quantity's dot product with `row`, if the thrust also adds these amounts directly.
    #[inline(always)]
    fn largest(&self, row: Complex<L>, direct: [L; 2]) -> L {
        let (zero, mut largest) = (L::zero(), L::zero());
        let (mut up, mut down) = (zero, zero);
        if let Some(by_thrust) = self.by_thrust {
            for (added, direct) in by_thrust.into_iter().zip(direct) {
                let added = row.dot_add(added, direct);
                (up, down) = (up + added.max(zero), down - added.min(zero));
            }
        }
        for Region { even, sides } in self.regions {
            let even = row.dot(even);
            let even =
                if self.by_thrust.is_some() { (up + even.max(zero)).max(down - even.min(zero)) } else { even.abs() };
            largest = largest.max(even + row.dot(sides.of_re).abs() + row.dot(sides.of_im).abs());
        }
        largest
    }
}

pub struct Ends<'a, L> {
    end: &'a End<L>,
    /// Of the wave that runs into each end.
    arriving: [Region<L>; 2],
    thrust: Option<Thrust<L>>,
}

impl<'a, L: Lanes> Ends<'a, L> {
    #[inline(always)]
    pub fn new(band: &Band<L>, end: &'a End<L>, echoes: &Echoes<L>, winding: &Winding<L>, pushed: bool) -> Self {
        let (mid, half) = (winding.range.mid, winding.range.half);
        let first = echoes.even.mul_add(mid, echoes.pattern * half) + echoes.of_thrust(winding.thrust).largest_first;
        let mut arriving = [Region { even: Complex::zero(), sides: Map::times(Complex::zero()) }; 2];
        for (side, region) in arriving.iter_mut().enumerate() {
            // The rectangle around the ellipse, wider on each side by all that strays from it.
            let own = band.at_end(side);
            let (stray, [long, short]) = (own.stray.mul_add(half, first * echoes.at_end), own.axes);
            let sides = ellipse(own.direction, [long.mul_add(half, stray), short.mul_add(half, stray)]);
            *region = Region { even: own.even.scaled(mid), sides };
        }
        Self { end, arriving, thrust: pushed.then_some(winding.thrust) }
    }

    /// Of a quantity that is this `map` of the arriving wave, plus these for a unit force and a unit moment of thrust.
    #[inline(always)]
    fn swept(&self, map: &Map<L>, [by_force, by_moment]: [Complex<L>; 2]) -> Swept<L> {
        let mut regions = self.arriving;
        for region in &mut regions {
            *region = Region { even: map.apply(region.even), sides: map.after(&region.sides) };
        }
        let by_thrust = self.thrust.map(
            #[inline(always)]
            |thrust| [by_force.scaled(thrust.force), by_moment.scaled(thrust.moment)],
        );
        Swept { regions, by_thrust }
    }

    /// Von Mises' stress of the waves, on the barrel's section at either end.
    #[inline(always)]
    pub fn in_barrel(&self, stresses: &Stresses<L>) -> L {
        let Map { of_re, of_im } = self.end.reflection;
        let both = Map { of_re: of_re.plus(L::one()), of_im: Complex::new(of_im.re, of_im.im + 1.0) };
        let (waves, none, mut squared) = (self.swept(&both, self.end.sources), [L::zero(); 2], L::zero());
        for section in &stresses.section {
            let Map { of_re, of_im } = of_wave(section);
            let first = waves.largest(Complex::new(of_re.re, of_im.re), none);
            let second = waves.largest(Complex::new(of_re.im, of_im.im), none);
            squared = squared.max(first.mul_add(first, second * second));
        }
        squared.sqrt()
    }

    /// Writes the equivalent stress of each section that the drum has.
    #[inline(never)]
    pub fn in_sections(&self, drum: &Drum, rows: &Rows, joint: &Joint<L>, stresses: &Stresses<L>, found: &mut [L]) {
        L::scope(
            #[inline(always)]
            || {
                let ([of_force, of_moment], zero) = (self.end.sources, Complex::zero());
                let by_thrust = [self.end.forces(zero, of_force), self.end.forces(zero, of_moment)];
                let forces = self.swept(&self.end.force_map(), by_thrust);
                let Thrust { force, moment } = self.thrust.unwrap_or(Thrust { force: zero.re, moment: zero.re });
                each_face(
                    drum,
                    rows,
                    joint,
                    #[inline(always)]
                    |section, faces| {
                        let mut squared = L::zero();
                        for Face { normal, hoop } in faces {
                            let (mut first, mut second) = (*normal, *hoop);
                            for (first, second) in first.iter_mut().zip(&mut second) {
                                Complex { re: *first, im: *second } = in_plane(*first, *second);
                            }
                            let first = forces.largest(of_forces(&first), [first[2] * force, first[3] * moment]);
                            let second = forces.largest(of_forces(&second), [second[2] * force, second[3] * moment]);
                            squared = squared.max(first.mul_add(first, second * second));
                        }
                        found[section] = stresses.at_most_with(squared.sqrt(), L::zero());
                    },
                );
            },
        )
    }
}
