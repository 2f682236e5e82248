#[pyo3::pymodule(submodule)]
pub mod drum {
    use std::collections::HashMap;

    use pyo3::exceptions::PyKeyError;
    use pyo3::prelude::*;
    use ropedrum_core::drum::{self, CoarseBounds, Drum, Joints, Measure, ThrustLaws};
    use ropedrum_core::table::Column;

    use crate::call::{self, ColumnArray, OutputArray, TableArray, run};

    #[pymodule_export]
    const OUTPUTS: [&str; drum::OUTPUTS.len()] = drum::OUTPUTS;
    #[pymodule_export]
    const COARSE_OUTPUTS: [&str; drum::COARSE_OUTPUTS.len()] = drum::COARSE_OUTPUTS;
    #[pymodule_export]
    const SECTIONS: [&str; drum::SECTIONS.len()] = drum::SECTIONS;
    #[pymodule_export]
    const FIGURES: [&str; drum::FIGURES.len()] = drum::FIGURES;

    /// Keyed by the fields of `Drum`, `Joints` and `ThrustLaws`.
    type Columns<'py> = HashMap<String, ColumnArray<'py>>;
    type Tables<'py> = HashMap<String, TableArray<'py>>;

    #[derive(FromPyObject)]
    struct Options {
        most_turns: usize,
        most_layers: usize,
        two_ropes: bool,
        combined: bool,
        brittle: bool,
        bounds_only: bool,
        no_thrust: bool,
        proportional_thrust: bool,
        wedge_thrust: bool,
    }

    fn column<'a>(columns: &'a Columns, name: &'static str) -> PyResult<Column<'a>> {
        call::column(columns.get(name).ok_or_else(|| PyKeyError::new_err(name))?)
    }

    fn joints<'a>(columns: &'a Columns) -> PyResult<Joints<'a>> {
        let flanged = columns.contains_key("flange_thickness");
        let of_flange = |name| if flanged { column(columns, name) } else { Ok(Column(&[0.0])) };
        Ok(Joints {
            outer_radius: column(columns, "outer_radius")?,
            wall: column(columns, "wall")?,
            poisson: column(columns, "poisson")?,
            disc_thickness: column(columns, "disc_thickness")?,
            hub_radius: column(columns, "hub_radius")?,
            flanged,
            flange_thickness: of_flange("flange_thickness")?,
            flange_radius: of_flange("flange_radius")?,
            give: column(columns, "give")?,
        })
    }

    #[pyfunction]
    fn joint_rotation(py: Python, count: usize, columns: Columns, output: OutputArray) -> PyResult<()> {
        run(py, &joints(&columns)?, count, [output])
    }

    fn drums<'a>(options: &Options, columns: &'a Columns, tables: &'a Tables) -> PyResult<Drum<'a>> {
        let column = |name| column(columns, name);
        let table = |name: &'static str| call::table(tables.get(name).ok_or_else(|| PyKeyError::new_err(name))?);
        Ok(Drum {
            joints: joints(columns)?,
            length: column("length")?,
            hoop_gain: column("hoop_gain")?,
            modulus: column("modulus")?,
            strength_ratio: column("strength_ratio")?,
            ring_positions: table("ring_positions")?,
            ring_widths: table("ring_widths")?,
            ring_heights: table("ring_heights")?,
            seam: columns.get("seam").map(call::column).transpose()?,
            turns: column("turns")?,
            layers: column("layers")?,
            top_turns: column("top_turns")?,
            most_turns: options.most_turns,
            most_layers: options.most_layers,
            dead_turns: column("dead_turns")?,
            two_ropes: options.two_ropes,
            pitch: column("pitch")?,
            start: column("start")?,
            first_radius: column("first_radius")?,
            rise: column("rise")?,
            rope_diameter: column("rope_diameter")?,
            rope_stiffness: column("rope_stiffness")?,
            rope_compliance: column("rope_compliance")?,
            rope_weight: column("rope_weight")?,
            tension: table("tension")?,
            overhang: column("overhang")?,
            end_lever: column("end_lever")?,
            thrust: ThrustLaws {
                none: options.no_thrust,
                proportional: options.proportional_thrust,
                force_per_load: table("force_per_load")?,
                moment_per_load: table("moment_per_load")?,
                wedges: options.wedge_thrust,
                wedge_slope: column("wedge_slope")?,
                wedge_levers: table("wedge_levers")?,
            },
            measure: match (options.combined, options.brittle) {
                (false, _) => Measure::Wall,
                (true, false) => Measure::Combined,
                (true, true) => Measure::Mohr,
            },
            stations: table("stations")?,
            bounds_only: options.bounds_only,
        })
    }

    #[pyfunction]
    fn wind(
        py: Python,
        count: usize,
        options: Options,
        columns: Columns,
        tables: Tables,
        outputs: [OutputArray; drum::OUTPUTS.len()],
    ) -> PyResult<()> {
        run(py, &drums(&options, &columns, &tables)?, count, outputs)
    }

    #[pyfunction]
    fn coarse_bounds(
        py: Python,
        count: usize,
        options: Options,
        columns: Columns,
        tables: Tables,
        outputs: [OutputArray; drum::COARSE_OUTPUTS.len() + drum::SECTIONS.len()],
    ) -> PyResult<()> {
        run(py, &CoarseBounds(drums(&options, &columns, &tables)?), count, outputs)
    }
}
