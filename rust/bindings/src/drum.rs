#[pyo3::pymodule(submodule)]
pub mod drum {
    use std::collections::HashMap;

    use pyo3::exceptions::PyKeyError;
    use pyo3::prelude::*;
    use ropedrum_core::drum::{self, Drum, Measure};

    use crate::call::{self, ColumnArray, OutputArray, TableArray, run};

    #[pymodule_export]
    const OUTPUTS: [&str; 15] = drum::OUTPUTS;

    #[derive(FromPyObject)]
    struct Layout {
        turns: usize,
        layers: usize,
        ropes: usize,
        flanges: bool,
        brittle: bool,
    }

    #[derive(FromPyObject)]
    struct Wanted {
        combined: bool,
        bounds_only: bool,
    }

    /// `columns` and `tables` are keyed by the fields of `Drum`.
    #[pyfunction]
    fn wind(
        py: Python,
        count: usize,
        layout: Layout,
        wanted: Wanted,
        columns: HashMap<String, ColumnArray>,
        tables: HashMap<String, TableArray>,
        outputs: [OutputArray; 15],
    ) -> PyResult<()> {
        let Wanted { combined, bounds_only } = wanted;
        let column = |name: &'static str| call::column(columns.get(name).ok_or_else(|| PyKeyError::new_err(name))?);
        let table = |name: &'static str| call::table(tables.get(name).ok_or_else(|| PyKeyError::new_err(name))?);
        let kernel = Drum {
            turns: layout.turns,
            layers: layout.layers,
            two_ropes: layout.ropes == 2,
            flanges: layout.flanges && combined,
            measure: match (combined, layout.brittle) {
                (false, _) => Measure::Wall,
                (true, false) => Measure::Combined,
                (true, true) => Measure::Mohr,
            },
            radius: column("radius")?,
            wall: column("wall")?,
            length: column("length")?,
            modulus: column("modulus")?,
            poisson: column("poisson")?,
            strength_ratio: column("strength_ratio")?,
            disc_radial: column("disc_radial")?,
            disc_rotational: column("disc_rotational")?,
            ring_positions: table("ring_positions")?,
            ring_springs: table("ring_springs")?,
            rope_diameter: column("rope_diameter")?,
            rope_stiffness: column("rope_stiffness")?,
            rope_compliance: column("rope_compliance")?,
            rope_weight: column("rope_weight")?,
            pitch: column("pitch")?,
            start: column("start")?,
            first_radius: column("first_radius")?,
            rise: column("rise")?,
            tension: table("tension")?,
            bounds_only,
        };
        run(py, &kernel, count, outputs)
    }
}
