#[pyo3::pymodule(submodule)]
pub mod wire {}
