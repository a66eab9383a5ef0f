//! The native half of the Python package. Results cross over as JSON, and `python/cvrate` gives them
//! their public form.

mod source;
mod threads;

use cvrate_study::Error;
use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, pymodule};

/// The exception for bad input.
#[allow(clippy::needless_pass_by_value, reason = "it is passed to `map_err`")]
fn refusal(error: Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// The module that Python imports.
#[pymodule]
mod _native {
    use cvrate_chart::Chart;
    use cvrate_study::figure::Figure;
    use cvrate_study::query::{Query, Settings};
    use cvrate_study::result::Remark;
    use cvrate_study::run::Measurement;
    use cvrate_study::schedule::Executor;
    use pyo3::prelude::{Py, PyAny, PyResult, Python, pyfunction};
    use serde_json::json;

    use super::threads::interruptibly;
    use super::{refusal, source};

    /// The package's version.
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// `text` with each of `keys` in the place of its own value there. It is a link to the page, unless it is blank
    /// and `is_of_run`: a blank link gains a proof, which the run's plan would contradict.
    #[pyfunction]
    fn query(text: &str, keys: Vec<(String, String)>, is_of_run: bool) -> PyResult<String> {
        let mut query = Query::parse(text).map_err(refusal)?;
        for (key, value) in keys {
            query.set_named(&key.to_lowercase(), &value);
        }
        Ok(if is_of_run && query.is_blank() { query.to_string() } else { query.link() })
    }

    /// The other file of a SigMF recording, if `name` is one of its two.
    #[pyfunction]
    fn sigmf_partner(name: &str) -> Option<String> {
        cvrate_formats::sigmf_partner(name)
    }

    /// The result of one point.
    #[pyfunction]
    fn rate(py: Python, query: String) -> PyResult<String> {
        interruptibly(py, move |executor| Ok(json!(executor.rate(&query)?).to_string()))
    }

    /// The rows, the notes, and the chart if it `is_drawn`.
    #[pyfunction]
    fn sweep(py: Python, query: String, is_drawn: bool) -> PyResult<(String, Vec<String>, String)> {
        interruptibly(py, move |executor| {
            let figure = Figure::of(&Query::parse(&query)?).map_err(|mut errors| errors.swap_remove(0))?;
            let sweep = executor.sweep(figure, is_drawn)?;
            let svg = is_drawn
                .then(|| Chart::for_print(&sweep, &[]).svg(&query))
                .transpose()
                .map_err(cvrate_study::Error::front_end)?;
            let mut remarks = sweep.remarks();
            if let Some(value) = sweep.figure.marked {
                remarks.push(Remark::SweptKeyGiven { key: sweep.figure.x, value, from: "from_" });
            }
            let notes = remarks.iter().map(|remark| remark.text.clone()).collect();
            Ok((sweep.json(), notes, svg.unwrap_or_default()))
        })
    }

    /// The limits of a design.
    #[pyfunction]
    fn limits(py: Python, query: String) -> PyResult<String> {
        interruptibly(py, move |executor| {
            Ok(json!(executor.limits(&Settings::of(&Query::parse(&query)?, false)?)?.fields).to_string())
        })
    }

    /// The certificate of one point.
    #[pyfunction]
    fn certify(py: Python, query: String) -> PyResult<String> {
        interruptibly(py, move |executor| executor.one(|engine| engine.certify(&query)))
    }

    /// The result that a certificate proves.
    #[pyfunction]
    fn verify(py: Python, certificate: Vec<u8>) -> PyResult<String> {
        interruptibly(py, move |executor| Ok(json!(executor.one(|engine| engine.verify(&certificate))?).to_string()))
    }

    /// The result of a measured run, and its certificate if it `is_certified`. Each of `sources` is a role, a name, and
    /// an iterator over the bytes of a file.
    #[pyfunction]
    fn measure(
        py: Python,
        query: &str,
        sources: Vec<(String, String, Py<PyAny>)>,
        is_certified: bool,
    ) -> PyResult<(String, String)> {
        let settings = Query::parse(query).and_then(|query| Settings::of(&query, true)).map_err(refusal)?;
        let tally = source::tally(py, &settings, sources)?;
        interruptibly(py, move |executor| {
            let measurement = executor.one(|engine| Measurement::new(engine, &tally))?;
            if is_certified {
                return Ok((json!(measurement.report()).to_string(), measurement.certificate()));
            }
            Ok((json!(executor.report(&measurement)?).to_string(), String::new()))
        })
    }
}
