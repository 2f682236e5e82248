#[pyo3::pymodule(submodule)]
pub mod sampler {
    use numpy::PyUntypedArrayMethods;
    use pyo3::exceptions::PyValueError;
    use pyo3::prelude::*;
    use pyo3::pybacked::PyBackedStr;
    use ropedrum_core::sampler::{Draws, Stream, Variate};

    use crate::call::{OutputArray, run};

    type Recipe = (PyBackedStr, f64, f64, bool);

    fn stream(key: u64, (variate, shift, scale, exponentiate): Recipe) -> PyResult<Stream> {
        let variate = match &*variate {
            "uniform" => Variate::Uniform,
            "normal" => Variate::Normal,
            "exponential" => Variate::Exponential,
            "gumbel" => Variate::Gumbel,
            "log_exponential" => Variate::LogExponential,
            other => return Err(PyValueError::new_err(format!("no variate is called {other}"))),
        };
        Ok(Stream { key, variate, shift, scale, exponentiate })
    }

    /// Fills `values`, one row a stream, with the samples from index `first` on.
    #[pyfunction]
    fn draw(py: Python, streams: Vec<(u64, Recipe)>, first: u64, values: OutputArray) -> PyResult<()> {
        let streams = streams.into_iter().map(|(key, recipe)| stream(key, recipe)).collect::<PyResult<Vec<_>>>()?;
        let samples = match *values.shape() {
            [rows, samples] if rows == streams.len() => samples,
            _ => return Err(PyValueError::new_err("values needs one row a stream")),
        };
        run(py, &Draws { streams: &streams, first, samples }, streams.len() * samples, [values])
    }
}
