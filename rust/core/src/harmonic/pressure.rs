//! The shape of the pressure along the barrel, and the mesh that it calls for.

use super::barrel::Barrel;
use super::basis::{Moments, Span};

/// Pressure this many e-folds below the peak is left out.
const FADED: f64 = 200.0;
/// An element's length times the excess of its peak pressure over its mean may be this share of the loaded length.
const UNEVENNESS: f64 = 0.1;
/// In √(Rδ). No element shorter than this is halved for the pressure's sake.
const FINEST: f64 = 0.15;

/// A piecewise linear table, zero beyond its ends, times e^(−decay·(last x − x)). Its peak is 1.
#[derive(Default)]
pub struct Pressure {
    points: Vec<(f64, f64)>,
    decay: f64,
}

impl Pressure {
    /// Takes a table and a decay in the caller's units.
    pub fn set(&mut self, x: &[f64], shape: &[f64], decay: f64, radius: f64) {
        let peak = shape.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        self.points.clear();
        self.points.extend(x.iter().zip(shape).map(|(x, value)| (x / radius, value / peak)));
        self.decay = decay * radius;
    }

    #[inline(always)]
    fn last(&self) -> f64 {
        self.points[self.points.len() - 1].0
    }

    #[inline(always)]
    fn fading(&self, x: f64) -> f64 {
        if self.decay == 0.0 { 1.0 } else { (self.decay * (x - self.last())).exp() }
    }

    /// The straight pieces of the table within `span`, each with its value at both ends.
    fn pieces(&self, span: Span) -> impl Iterator<Item = (Span, [f64; 2])> {
        let from = span.start.max(self.last() - FADED / self.decay.abs());
        let first = self.points.partition_point(|point| point.0 <= from).saturating_sub(1);
        self.points[first..].windows(2).take_while(move |pair| pair[0].0 < span.end).filter_map(move |pair| {
            let ((a, at_a), (b, at_b)) = (pair[0], pair[1]);
            let piece = Span { start: a.max(from), end: b.min(span.end) };
            let value = |x: f64| at_a + (at_b - at_a) * ((x - a) / (b - a));
            (piece.length() > 0.0).then(|| (piece, [value(piece.start), value(piece.end)]))
        })
    }

    /// The peak pressure within `span`, and its mean by the trapezoidal rule.
    fn peak_and_mean(&self, span: Span) -> (f64, f64) {
        let (mut peak, mut area) = (0.0_f64, 0.0);
        for (piece, [first, last]) in self.pieces(span) {
            let (first, last) = (first * self.fading(piece.start), last * self.fading(piece.end));
            (peak, area) = (peak.max(first).max(last), area + (first + last) * piece.half());
        }
        (peak, area / span.length())
    }

    /// Calls `add` with each Gauss point, its weight and the pressure there; exact unless the pressure decays.
    #[inline(always)]
    fn integrate(&self, span: Span, mut add: impl FnMut(f64, f64, f64)) {
        for (piece, [first, last]) in self.pieces(span) {
            let slope = (last - first) / piece.length();
            for part in piece.parts(1 + (4.0 * self.decay * piece.length()) as usize) {
                for (x, weight) in part.gauss() {
                    add(x, weight, (first + slope * (x - piece.start)) * self.fading(x));
                }
            }
        }
    }

    /// The pressure's moments in an element's own coordinate.
    #[inline(always)]
    pub fn moments(&self, element: Span) -> Moments {
        let (middle, scale) = (element.middle(), element.half().recip());
        let mut sums = Moments::default();
        self.integrate(
            element,
            #[inline(always)]
            |x, weight, pressure| {
                let (xi, mut term) = ((x - middle) * scale, weight * pressure * scale);
                for sum in &mut sums {
                    *sum += term;
                    term *= xi;
                }
            },
        );
        sums
    }

    /// The barrel's own mesh, made finer where the pressure changes. No node is tied to a point of the table.
    pub fn mesh(&self, barrel: &Barrel, mesh: &mut Vec<Span>) -> Result<(), &'static str> {
        mesh.clear();
        for bay in barrel.bays(&[]) {
            let peak = self.peak_and_mean(bay).0;
            let mut loaded = 0.0;
            self.integrate(bay, |_, weight, pressure| loaded += weight * (pressure / peak).powi(2));
            // A buckle of two waves spreads over about R·√(R/δ), however long the tube.
            let allowed = UNEVENNESS * peak * loaded.min(2.0 / barrel.edge_length());
            let too_long = |span: Span| {
                span.length() > FINEST * barrel.edge_length() && span.length() * peak > allowed && {
                    // Looking past the element's ends grades the mesh towards a change next door.
                    let (start, end) = (span.start - span.half(), span.end + span.half());
                    let (high, mean) = self.peak_and_mean(Span { start: start.max(bay.start), end: end.min(bay.end) });
                    span.length() * (high - mean) > allowed
                }
            };
            barrel.divide(bay, too_long, mesh)?;
        }
        Ok(())
    }
}
