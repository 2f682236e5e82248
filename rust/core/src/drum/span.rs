//! Where the turns press: on the barrel between the discs' faces, or past a face on the joint's block.
//!
//! The block moves as the barrel's end does, so a turn's effect is continuous as it crosses the face.

use super::Drum;
use super::barrel::Detail;
use super::complex::Complex;
use super::rows::Rows;
use super::wall::{Band, Wall};
use crate::simd::{Lanes, math};

/// A band that lies past a face by less than this share of its width does so by rounding alone.
pub const ROUNDING: f64 = 1e-9;

/// The part of a turn that lies over one disc.
#[derive(Clone, Copy)]
struct OnBlock<L> {
    /// Its moment about the face, and its force, for a unit load.
    forces: Complex<L>,
    /// The factors on its waves towards the middle and towards the disc, carried from the face to the turn's node.
    inward: Complex<L>,
    outward: Complex<L>,
}

/// The stretch of barrel between the discs' faces, and the turns' places on it.
#[derive(Clone, Copy)]
pub struct Span<L> {
    pub face: L,
    pub far_face: L,
    pub start: L,
    pub pitch: L,
    two_ropes: bool,
}

/// The turn that is nearest to a place.
pub struct Above<L: Lanes> {
    pub turn: L,
    /// From the middle of the `width` on which it presses, to the place.
    pub offset: L,
    pub width: L,
    pub over_disc: L::Mask,
    /// Whether it presses on the place itself.
    pub presses: L::Mask,
}

impl<L: Lanes> Span<L> {
    #[inline(always)]
    pub fn new(drum: &Drum, rows: &Rows, disc: L) -> Self {
        let (face, start, pitch) = (disc * 0.5, rows.load(&drum.start), rows.load(&drum.pitch));
        Self { face, far_face: rows.load::<L>(&drum.length) - face, start, pitch, two_ropes: drum.two_ropes }
    }

    #[inline(always)]
    pub fn mirrored(&self, position: L) -> L {
        self.face + (self.far_face - position)
    }

    /// On the barrel between the faces; with two ropes, in the half that is modelled.
    #[inline(always)]
    pub fn folded(&self, position: L) -> L {
        let position = if self.two_ropes { position.min(self.mirrored(position)) } else { position };
        position.max(self.face).min(self.far_face)
    }

    /// Of so many `turns` that each press on this `width`.
    #[inline(always)]
    pub fn above(&self, position: L, turns: usize, width: L) -> Above<L> {
        let turn = math::round((position - self.start) / self.pitch).max(L::zero()).min(L::splat((turns - 1) as f64));
        let (centre, width, over_disc) = self.turn(turn, width);
        let offset = position - centre;
        Above { turn, offset, width, over_disc, presses: offset.abs().lt(width * (0.5 + ROUNDING)) }
    }

    /// The middle and the width of what lies between the faces of a band.
    #[inline(always)]
    pub fn clipped(&self, centre: L, width: L) -> (L, L) {
        let low = (centre - width * 0.5).max(self.face).min(self.far_face);
        let high = (centre + width * 0.5).max(self.face).min(self.far_face);
        ((low + high) * 0.5, high - low)
    }

    /// Where the turn of this number presses on the barrel, on what width, and whether that is less than all of it.
    #[inline(always)]
    pub fn turn(&self, number: L, width: L) -> (L, L, L::Mask) {
        let centre = number.mul_add(self.pitch, self.start);
        let (middle, on_barrel) = self.clipped(centre, width);
        let over_disc = on_barrel.lt(width * (1.0 - ROUNDING));
        (L::select(over_disc, middle, centre), L::select(over_disc, on_barrel, width), over_disc)
    }

    #[inline(never)]
    fn on_blocks(&self, wall: &Wall<L>, turn: L) -> [OnBlock<L>; 2] {
        L::scope(
            #[inline(always)]
            || {
                let (centre, zero) = (turn.mul_add(self.pitch, self.start), Complex::zero());
                let position = self.clipped(centre, wall.width).0;
                let (moved, turned) = (wall.deflection * wall.to_moment, wall.rotation * wall.to_moment);
                let mut parts = [OnBlock { forces: zero, inward: zero, outward: zero }; 2];
                let ends =
                    [(self.face - centre, position - self.face), (centre - self.far_face, self.far_face - position)];
                for (part, (outboard, to_face)) in parts.iter_mut().zip(ends) {
                    let width = (outboard + wall.width * 0.5).max(L::zero()).min(wall.width);
                    let (share, lever) = (width / wall.width, outboard + (wall.width - width) * 0.5);
                    let decay = wall.lambda.decay(to_face.min(wall.width));
                    *part = OnBlock {
                        forces: Complex::new(share * lever, share),
                        inward: (turned.scale_add(lever, moved) * decay).scaled(-share),
                        outward: (turned.scale_add(-lever, moved) * decay.recip()).scaled(-share),
                    };
                }
                parts
            },
        )
    }

    /// Makes `detail`, in the `chosen` lanes, that of a turn that lies partly or wholly over a disc.
    #[inline(always)]
    pub fn put_on_blocks(&self, detail: &mut Detail<L>, wall: &Wall<L>, turn: L, chosen: L::Mask) {
        let (on_barrel, [left, right]) = (self.turn(turn, wall.width).1, self.on_blocks(wall, turn));
        let band = Band::new(wall.lambda, on_barrel);
        let pressed = (band.mean * wall.line).scaled(on_barrel / wall.width);
        let factors = [pressed + left.outward + right.inward, pressed + left.inward + right.outward];
        // Between the face and the node, the block's wave runs inward, where the node's factors send it outward.
        let reversed = [left.inward - left.outward, right.inward - right.outward];
        let local = wall.local_of(&band, on_barrel) / wall.width.square();
        let local = local + (wall.emit * pressed * (reversed[0] + reversed[1])).re;
        let inside = wall.inside(on_barrel, L::zero()) + wall.emit * reversed[1];
        for (side, part) in [left, right].into_iter().enumerate() {
            detail.factors[side] = Complex::select(chosen, factors[side], detail.factors[side]);
            detail.on_block[side] = part.forces.scaled(L::one().keep(chosen));
        }
        detail.local = L::select(chosen, local, detail.local);
        detail.inside = Complex::select(chosen, inside, detail.inside);
    }

    /// The same mending of a turn's waves, for a gauge that is `offset` to the right of its node.
    #[inline(always)]
    pub fn reversed_at(&self, wall: &Wall<L>, turn: L, offset: L) -> Complex<L> {
        let ([left, right], to_left) = (self.on_blocks(wall, turn), offset.lt(L::zero()));
        let decay = wall.lambda.decay(offset.abs().min(wall.width));
        let inward = Complex::select(to_left, left.inward, right.inward);
        wall.emit * (inward * decay.recip() - Complex::select(to_left, left.outward, right.outward) * decay)
    }
}
