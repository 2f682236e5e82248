//! The mechanics and the sampler of ropedrum. Nothing here knows Python.
//!
//! A kernel puts one configuration in each SIMD lane and is written once over [`simd::Lanes`];
//! [`batch::execute`] chooses the instruction set and shares the rows among the threads.
//! Inputs are validated by the caller.

pub mod batch;
pub mod drum;
pub mod extent;
pub mod harmonic;
pub mod multilayer;
pub mod sampler;
pub mod shell;
pub mod simd;
pub mod table;
pub mod winding;
pub mod wire;
