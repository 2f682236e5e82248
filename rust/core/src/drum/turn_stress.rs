//! Von Mises' stress under a turn's centre, as the length of a vector that is linear in the waves.

use super::Measure;
use super::barrel::Barrel;
use super::complex::{Complex, Map};
use super::stress::{Beam, Pull, Stresses, Surface};
use crate::simd::{Lanes, Mask};

/// Two normal stresses as a vector whose length is von Mises' stress. An axial stress adds to its real part alone.
#[inline(always)]
pub fn in_plane<L: Lanes>(axial: L, hoop: L) -> Complex<L> {
    Complex::new(hoop.mul_add(L::splat(-0.5), axial), hoop * 0.75f64.sqrt())
}

/// The stress of a true z, `in_plane`.
#[inline(always)]
pub fn of_wave<L: Lanes>(Surface { axial, hoop, .. }: &Surface<L>) -> Map<L> {
    Map { of_re: in_plane(axial.wave.re, hoop.wave.re), of_im: in_plane(axial.wave.im, hoop.wave.im) }
}

/// The stress at a turn's centre on the inner and the outer surface, `in_plane`, for each unit of what causes it.
/// It is the short way to most of the stresses that a search needs.
#[derive(Clone, Copy)]
pub struct TurnStress<L> {
    pub wave: [Map<L>; 2],
    pub load: [Complex<L>; 2],
    axial_force: [Complex<L>; 2],
    von_mises: bool,
}

/// What one pull adds to a [`TurnStress`].
#[derive(Clone, Copy)]
pub struct Bent<L> {
    /// Whether the pull counts at all.
    pulls: bool,
    beam: Beam<L>,
    position: L,
    /// On each surface, the stress for a unit lever, and what the torque adds to the square of von Mises' stress.
    bending: [L; 2],
    torsion: [L; 2],
}

impl<L: Lanes> TurnStress<L> {
    /// For a unit load of the turn, the true z at its centre is more by `inside`, and it has this `pressure`.
    #[inline(always)]
    pub fn new(stresses: &Stresses<L>, (inside, pressure): (Complex<L>, L)) -> Self {
        let zero = Complex::zero();
        let mut turn = Self {
            wave: [Map::times(zero); 2],
            load: [zero; 2],
            axial_force: [zero; 2],
            von_mises: stresses.measure != Measure::Mohr,
        };
        for (side, surface @ Surface { axial, hoop, .. }) in stresses.surfaces.iter().enumerate() {
            turn.wave[side] = of_wave(surface);
            turn.load[side] = in_plane(axial.of_rope(inside, pressure), hoop.of_rope(inside, pressure));
            turn.axial_force[side] = in_plane(axial.axial_force, hoop.axial_force);
        }
        turn
    }

    #[inline(always)]
    pub fn of_rope(&self, side: usize, wave: Complex<L>, load: L) -> Complex<L> {
        self.wave[side].apply_add(wave, self.load[side].scaled(load))
    }

    #[inline(always)]
    pub fn at(&self, wave: Complex<L>, load: L, axial_force: L) -> [Complex<L>; 2] {
        let (inner, outer) = (self.of_rope(0, wave, load), self.of_rope(1, wave, load));
        [self.axial_force[0].scale_add(axial_force, inner), self.axial_force[1].scale_add(axial_force, outer)]
    }

    /// For a wave to which the node answers with `response`, while its load changes by `rate` times Re z.
    #[inline(always)]
    pub fn following(&self, response: &Map<L>, rate: L) -> [Map<L>; 2] {
        let mut maps = self.wave;
        for (map, load) in maps.iter_mut().zip(&self.load) {
            *map = Map { of_re: load.scale_add(rate, map.of_re), ..*map }.after(response);
        }
        maps
    }

    /// The node's weight in the lanes whose stress this gives, and whether any other lane has a stress there.
    #[inline(always)]
    pub fn weight(&self, barrel: &Barrel<L>, index: usize) -> (L, bool) {
        let node = &barrel.nodes[index];
        match (self.von_mises, barrel.plan.detail(index)) {
            (false, _) => (L::zero(), true),
            (true, None) => (node.weight, false),
            (true, Some(detail)) => {
                let over_disc = detail.over_disc();
                (node.weight.keep(node.is_turn() & !over_disc), (detail.gauge | over_disc).any())
            }
        }
    }

    #[inline(always)]
    pub fn bent(&self, stresses: &Stresses<L>, pull: &Pull<L>) -> Bent<L> {
        let (tension, pulls) = (pull.tension, stresses.measure != Measure::Wall);
        let bending = [stresses.surfaces[0].beam * tension, stresses.surfaces[1].beam * tension];
        let twist = (pull.radius * stresses.half_ropes).square() * 3.0;
        let torsion = [bending[0].square() * twist, bending[1].square() * twist];
        Bent { pulls, beam: stresses.beam, position: pull.position, bending, torsion }
    }
}

impl<L: Lanes> Bent<L> {
    #[inline(always)]
    pub fn moved_to(&self, position: L) -> Self {
        Self { position, ..*self }
    }

    /// Von Mises' stress squared on each surface.
    #[inline(always)]
    pub fn squared(&self, position: L, [inner, outer]: [Complex<L>; 2]) -> [L; 2] {
        if !self.pulls {
            return [inner.dot(inner), outer.dot(outer)];
        }
        let lever = self.beam.lever(position, self.position);
        let inner = Complex::new(self.bending[0].mul_add(lever, inner.re.abs()), inner.im);
        let outer = Complex::new(self.bending[1].mul_add(lever, outer.re.abs()), outer.im);
        [inner.dot_add(inner, self.torsion[0]), outer.dot_add(outer, self.torsion[1])]
    }

    /// The same for the worst of the `settled` cases of thrust, with this `excess`.
    #[inline(always)]
    pub fn worst(&self, position: L, settled: &[[Complex<L>; 2]], excess: [Complex<L>; 2]) -> [L; 2] {
        let mut worst = [L::zero(); 2];
        for case in settled {
            let [inner, outer] = self.squared(position, [case[0] + excess[0], case[1] + excess[1]]);
            worst = [worst[0].max(inner), worst[1].max(outer)];
        }
        worst
    }
}
