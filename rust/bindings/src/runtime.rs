#[pyo3::pymodule(submodule)]
pub mod runtime {
    use pyo3::prelude::*;
    use ropedrum_core::batch;
    use ropedrum_core::extent::Extent;
    use ropedrum_core::simd::InstructionSet;

    use crate::call::{ColumnArray, OutputArray, run};

    /// Of each run of `length` values.
    #[pyfunction]
    fn extent(py: Python, values: ColumnArray, length: usize, outputs: [OutputArray; 2]) -> PyResult<()> {
        let values = values.as_slice()?;
        run(py, &Extent { values, length }, values.len().div_ceil(length), outputs)
    }

    #[pyfunction]
    fn threads() -> usize {
        batch::threads()
    }

    #[pyfunction]
    fn set_threads(count: usize) {
        batch::set_threads(count);
    }

    #[pyfunction]
    fn limit_own_threads(count: usize) {
        batch::limit_own_threads(count);
    }

    #[pyfunction]
    fn own_limit() -> usize {
        batch::own_limit()
    }

    #[pyfunction]
    fn instruction_sets() -> Vec<&'static str> {
        InstructionSet::available().map(InstructionSet::name).collect()
    }

    #[pyfunction]
    fn instruction_set() -> &'static str {
        InstructionSet::current().name()
    }

    /// False if the processor has no set of this name.
    #[pyfunction]
    fn set_instruction_set(name: &str) -> bool {
        InstructionSet::available().find(|set| set.name() == name).map(InstructionSet::choose).is_some()
    }
}
