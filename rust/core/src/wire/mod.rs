//! A bilinear wire or band, stretched and then bent round a drum (Chayun 2010).
//!
//! Strains are in units of the yield strain, and heights in units of the thickness. Bending adds the
//! strain (η + shift)/reach at the height η, where `reach` is the height over which it adds one yield
//! strain. Each kernel finds where that leaves the axial force unchanged.

mod kernels;
mod root;
mod section;

pub use kernels::{DrumForShare, Material, NeutralShift, OnDrum};
pub use section::Section;
