//! What the model alone says of a spec. Keywords that are not a function's own are the spec's keys.

use std::path::PathBuf;

use mlca::{AnalyzeRequest, BigUint, DataFormat, Diagram, PlotRequest};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::automaton::Rules;
use crate::calls::patiently;
use crate::keys::{self, Named, Natural};
use crate::options::{Options, apply};
use crate::results::report;

report!(Synthesis from report: mlca::Synthesis {
    width: usize = report.width(),
    rules: Rules = Rules::new(report.rules()),
    polynomial: Option<String> = report.polynomial().map(str::to_owned),
    maximal: String = report.maximal().to_string(),
    period: Option<BigUint> = report.period().cloned(),
});

#[pyfunction]
#[pyo3(signature = (spec = None, /, **options))]
pub fn synthesize(
    py: Python,
    spec: Option<PathBuf>,
    options: Option<&Bound<PyDict>>,
) -> PyResult<Synthesis> {
    let spec = keys::spec(py, spec, options)?;
    Ok((&patiently(py, move || spec.synthesize())?).into())
}

report!(Quality from report: mlca::Quality {
    port: String = report.port().to_owned(),
    samples: usize = report.samples(),
    linear_complexity: Vec<usize> = report.linear_complexity().to_vec(),
    is_lower_bound: Vec<bool> = report.is_lower_bound().to_vec(),
    correlation: Vec<f64> = report.correlation().to_vec(),
    lagged_correlation: Vec<(f64, isize)> = report.lagged_correlation().to_vec(),
});

report!(Analysis from report: mlca::Analysis {
    maximal: String = report.maximal().to_string(),
    period: Option<BigUint> = report.period().cloned(),
    reversible: bool = report.is_reversible(),
    matrix: Option<Vec<String>> = report.matrix().map(<[_]>::to_vec),
    quality: Option<Quality> = report.quality().map(Quality::from),
});

#[pyfunction]
#[pyo3(signature = (spec = None, /, **options))]
pub fn analyze(
    py: Python,
    spec: Option<PathBuf>,
    options: Option<&Bound<PyDict>>,
) -> PyResult<Analysis> {
    let options = Options::new(py, options)?;
    let spec = options
        .spec_without(spec, &["walk", "matrix", "p_configurations", "quality", "samples"])?;
    let request = apply!(options, AnalyzeRequest::new(&spec), {
        walk: bool,
        matrix: bool,
        p_configurations: bool,
        quality: bool,
        samples: Natural<u64>,
    });
    options.finish()?;
    Ok((&patiently(py, move || request.run())?).into())
}

report!(Phases from report: mlca::Phases {
    delays: Option<Vec<BigUint>> = report.delays(),
    closest_cells: Option<(usize, usize)> = report.closest_cells().map(Into::into),
    separation: BigUint = report.separation().clone(),
});

#[pyfunction]
#[pyo3(signature = (spec = None, /, **options))]
pub fn phases(
    py: Python,
    spec: Option<PathBuf>,
    options: Option<&Bound<PyDict>>,
) -> PyResult<Phases> {
    let options = Options::new(py, options)?;
    let spec = options.spec_without(spec, &["pivot"])?;
    let pivot = options.take("pivot")?.map_or(0, |Natural(pivot)| pivot);
    Ok((&patiently(py, move || spec.phases(pivot))?).into())
}

report!(Plot from report: mlca::Plot {
    text: Option<String> = report.text().map(str::to_owned),
});

#[pyfunction]
#[pyo3(signature = (spec = None, /, **options))]
pub fn plot(py: Python, spec: Option<PathBuf>, options: Option<&Bound<PyDict>>) -> PyResult<Plot> {
    let options = Options::new(py, options)?;
    let spec = options
        .spec_without(spec, &["file", "diagram", "steps", "skip", "scale", "compare_lfsr"])?;
    let request = apply!(options, PlotRequest::new(&spec), {
        file: PathBuf,
        diagram: Named<Diagram>,
        steps: Natural<usize>,
        skip: Natural<BigUint>,
        scale: Natural<u8>,
        compare_lfsr: bool,
    });
    options.finish()?;
    Ok((&patiently(py, move || request.run())?).into())
}

report!(Signature from report: mlca::Signature {
    value: BigUint = report.value(),
    words: u64 = report.words(),
    warnings: Vec<String> = report.warnings().to_vec(),
});

#[pyfunction]
#[pyo3(signature = (spec = None, /, *, data, **options))]
pub fn signature_of_file(
    py: Python,
    spec: Option<PathBuf>,
    data: PathBuf,
    options: Option<&Bound<PyDict>>,
) -> PyResult<Signature> {
    let options = Options::new(py, options)?;
    let spec = options.spec_without(spec, &["data_format"])?;
    let format = options.take("data_format")?.map_or(DataFormat::Hex, |Named(format)| format);
    Ok((&patiently(py, move || spec.signature_of_file(data, format))?).into())
}
