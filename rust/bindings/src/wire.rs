#[pyo3::pymodule(submodule)]
pub mod wire {
    use pyo3::prelude::*;
    use ropedrum_core::wire::{DrumForShare, Material, NeutralShift, OnDrum, Section};

    use crate::call::{ColumnArray, OutputArray, column, run};

    fn section(round: bool) -> Section {
        if round { Section::Round } else { Section::Rectangular }
    }

    fn material<'a>(round: bool, columns: [&'a ColumnArray; 4]) -> PyResult<Material<'a>> {
        let [yield_strain, limit_strain, hardening, bend_factor] = columns;
        Ok(Material {
            section: section(round),
            yield_strain: column(yield_strain)?,
            limit_strain: column(limit_strain)?,
            hardening: column(hardening)?,
            bend_factor: column(bend_factor)?,
        })
    }

    #[pyfunction]
    fn neutral_shift(
        py: Python,
        count: usize,
        round: bool,
        inputs: [ColumnArray; 3],
        outputs: [OutputArray; 2],
    ) -> PyResult<()> {
        let [stretch, bend, hardening] = &inputs;
        let kernel = NeutralShift {
            section: section(round),
            stretch: column(stretch)?,
            bend: column(bend)?,
            hardening: column(hardening)?,
        };
        run(py, &kernel, count, outputs)
    }

    #[pyfunction]
    fn on_drum(
        py: Python,
        count: usize,
        round: bool,
        inputs: [ColumnArray; 5],
        outputs: [OutputArray; 2],
    ) -> PyResult<()> {
        let [drum_ratio, wire @ ..] = inputs.each_ref();
        run(py, &OnDrum { material: material(round, wire)?, drum_ratio: column(drum_ratio)? }, count, outputs)
    }

    #[pyfunction]
    fn drum_for_share(
        py: Python,
        count: usize,
        round: bool,
        inputs: [ColumnArray; 5],
        outputs: [OutputArray; 1],
    ) -> PyResult<()> {
        let [share, wire @ ..] = inputs.each_ref();
        run(py, &DrumForShare { material: material(round, wire)?, share: column(share)? }, count, outputs)
    }
}
