//! `ropedrum._core`: arrays in, GIL released, arrays out. The Python side validates and allocates.

mod call;
mod drum;
mod harmonic;
mod multilayer;
mod runtime;
mod sampler;
mod shell;
mod wire;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use super::{
        drum::drum, harmonic::harmonic, multilayer::multilayer, runtime::runtime, sampler::sampler, shell::shell,
        wire::wire,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
