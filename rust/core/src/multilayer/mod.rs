//! The rope pack as a continuum (Kovalsky 1950).
//!
//! A ratio ρ is a radius over the core's. Tension t and pressure q are forces per unit of radial and of
//! circumferential length, so that ρ·q is the integral of t from ρ to the outer ratio η.

mod closed;
mod flattening;
mod march;
mod pack;
mod series;
mod solve;

pub use closed::ClosedForm;
pub use pack::{Pack, Polyline};
pub use series::Series;
pub use solve::Solver;
