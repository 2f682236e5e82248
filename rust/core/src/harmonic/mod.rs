//! The barrel in harmonics cos nφ: buckling, and loads that vary around it.
//!
//! The displacements are u = U(x)·cos nφ, v = V(x)·sin nφ and w = W(x)·cos nφ, outward. Lengths are in
//! radii and forces per length in Eδ/(1−ν²). Every barrel has a mesh of its own, so here the lanes hold
//! the wave numbers of one barrel.

mod barrel;
mod basis;
pub mod buckling;
mod chain;
pub mod closed_form;
pub mod helix;
mod pressure;
mod ring;
mod stiffness;
mod triangle;

pub use barrel::Barrels;
