#[pyo3::pymodule(submodule)]
pub mod multilayer {
    use pyo3::prelude::*;
    use ropedrum_core::multilayer::{ClosedForm, Pack, Polyline, Series, Solver};

    use crate::call::{ColumnArray, OutputArray, column, run};

    fn polyline<'a>([x, y]: [&'a ColumnArray; 2]) -> PyResult<Polyline<'a>> {
        Ok(Polyline { x: x.as_slice()?, y: y.as_slice()? })
    }

    fn unpack<'a>(arrays: &'a [ColumnArray; 7]) -> PyResult<Pack<'a>> {
        let [outer_ratio, omega, core_compliance, tension, taper, table @ ..] = arrays.each_ref();
        Ok(Pack {
            outer_ratio: column(outer_ratio)?,
            omega: column(omega)?,
            core_compliance: column(core_compliance)?,
            tension: column(tension)?,
            taper: column(taper)?,
            table: polyline(table)?,
        })
    }

    #[pyfunction]
    fn closed_form(
        py: Python,
        count: usize,
        pack: [ColumnArray; 7],
        ratio: ColumnArray,
        outputs: [OutputArray; 2],
    ) -> PyResult<()> {
        run(py, &ClosedForm { pack: unpack(&pack)?, ratio: column(&ratio)? }, count, outputs)
    }

    #[pyfunction]
    fn series(py: Python, count: usize, inputs: [ColumnArray; 5], outputs: [OutputArray; 1]) -> PyResult<()> {
        let [span, omega, core_compliance, tension, taper] = inputs.each_ref().map(column);
        let kernel =
            Series { span: span?, omega: omega?, core_compliance: core_compliance?, tension: tension?, taper: taper? };
        run(py, &kernel, count, outputs)
    }

    #[pyfunction]
    fn solve(
        py: Python,
        count: usize,
        pack: [ColumnArray; 7],
        rope: [ColumnArray; 4],
        accuracy: (usize, Vec<usize>, f64),
        outputs: [OutputArray; 3],
    ) -> PyResult<()> {
        let [stiffening, tension_stiffening, curve @ ..] = rope.each_ref();
        let (stations, grids, tolerance) = accuracy;
        let kernel = Solver {
            pack: unpack(&pack)?,
            stiffening: column(stiffening)?,
            tension_stiffening: column(tension_stiffening)?,
            curve: polyline(curve)?,
            stations,
            grids: &grids,
            tolerance,
        };
        run(py, &kernel, count, outputs)
    }
}
