#[pyo3::pymodule(submodule)]
pub mod harmonic {
    use pyo3::prelude::*;
    use ropedrum_core::harmonic::Barrels;
    use ropedrum_core::harmonic::buckling::CriticalPressure;
    use ropedrum_core::harmonic::closed_form::{LowerBound, Tubes, VonMises};

    use crate::call::{ColumnArray, OutputArray, TableArray, column, run, table};

    /// Radius, wall, length, modulus and Poisson's ratio.
    type TubeArrays<'py> = [ColumnArray<'py>; 5];

    /// From `Barrel.packed`: the tube, the end springs, the rings and the refinement.
    #[derive(FromPyObject)]
    struct BarrelArrays<'py>(TubeArrays<'py>, [ColumnArray<'py>; 2], [TableArray<'py>; 3], usize);

    fn tubes<'a>([radius, wall, length, modulus, poisson]: &'a TubeArrays) -> PyResult<Tubes<'a>> {
        Ok(Tubes {
            radius: column(radius)?,
            wall: column(wall)?,
            length: column(length)?,
            modulus: column(modulus)?,
            poisson: column(poisson)?,
        })
    }

    fn barrels<'a>(arrays: &'a BarrelArrays) -> PyResult<Barrels<'a>> {
        let BarrelArrays(tube, [rotation, warping], [positions, widths, heights], refinement) = arrays;
        Ok(Barrels {
            tubes: tubes(tube)?,
            rotation_spring: column(rotation)?,
            warping_spring: column(warping)?,
            ring_positions: table(positions)?,
            ring_widths: table(widths)?,
            ring_heights: table(heights)?,
            refinement: *refinement,
        })
    }

    #[pyfunction]
    fn critical_pressure(
        py: Python,
        count: usize,
        barrel: BarrelArrays,
        profile: [TableArray; 2],
        decay: ColumnArray,
        stations: TableArray,
        outputs: [OutputArray; 3],
    ) -> PyResult<()> {
        let kernel = CriticalPressure {
            barrels: barrels(&barrel)?,
            profile_x: table(&profile[0])?,
            profile_shape: table(&profile[1])?,
            decay: column(&decay)?,
            stations: table(&stations)?,
        };
        run(py, &kernel, count, outputs)
    }

    #[pyfunction]
    fn lower_bound(py: Python, count: usize, tube: TubeArrays, pressure: OutputArray) -> PyResult<()> {
        run(py, &LowerBound(tubes(&tube)?), count, [pressure])
    }

    #[pyfunction]
    fn von_mises(py: Python, count: usize, tube: TubeArrays, outputs: [OutputArray; 2]) -> PyResult<()> {
        run(py, &VonMises(tubes(&tube)?), count, outputs)
    }
}
