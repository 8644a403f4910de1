//! Self-tests, made anew or again.

use std::path::PathBuf;

use mlca::{BigUint, BistRequest, Reseeding, SavedSelfTest, SelfTest};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::calls::{conclude, exception};
use crate::checks::design;
use crate::faults::Coverage;
use crate::keys::{Natural, Seconds};
use crate::options::{Options, apply};
use crate::results::report;

report!(BistReport from report: mlca::BistReport {
    signature: BigUint = report.signature(),
    clocks: u64 = report.clocks(),
    chains: usize = report.chains(),
    coverage: Coverage = report.coverage().into(),
    test_coverage: Option<f64> = report.test_coverage(),
    redundant: Vec<String> = report.redundant().to_vec(),
    aborted: Vec<String> = report.aborted().to_vec(),
    files: Vec<PathBuf> = report.files(),
    aliased: usize = report.aliased(),
    seeds: usize = report.seeds(),
    rom_bits: usize = report.rom_bits(),
    added_area_percent: Option<f64> = report.added_area_percent(),
    untested_percent: f64 = report.untested_percent(),
    warnings: Vec<String> = report.warnings().to_vec(),
    checks: Vec<(&'static str, String)> = report.checks().to_vec(),
    assumes: Vec<String> = report.assumes().to_vec(),
    not_shown: Vec<String> = report.not_shown().to_vec(),
});

#[pyfunction]
#[pyo3(signature = (circuit, *, name, **options))]
pub fn bist(
    py: Python,
    circuit: &Bound<PyAny>,
    name: String,
    options: Option<&Bound<PyDict>>,
) -> PyResult<BistReport> {
    let options = Options::new(py, options)?;
    let test = SelfTest::new(name, design(circuit)?).generator(&options.generator()?);
    let mut test = apply!(options, test, {
        patterns: Natural<u64>,
        chains: Natural<usize>,
        signature_width: Natural<usize>,
        separation: Natural<u64>,
        isolate: String,
        reset_after: bool,
    });
    let black_boxes: Vec<String> = options.take("black_boxes")?.unwrap_or_default();
    test = black_boxes.into_iter().fold(test, SelfTest::black_box);
    if options.switch("reseed")? {
        test = test.reseed(apply!(options, Reseeding::default(), {
            max_rom_bits: Natural<u64>,
            patterns_per_seed: Natural<u64>,
            seed_memory: bool,
        }));
    }
    for key in ["max_rom_bits", "patterns_per_seed", "seed_memory"] {
        if options.take::<Bound<PyAny>>(key)?.is_some() {
            let text = format!("{key} is given, but no seeds are stored\nhelp: add reseed=True");
            return Err(PyValueError::new_err(text));
        }
    }
    run(py, BistRequest::new(test), options)
}

#[pyfunction]
#[pyo3(signature = (spec, **options))]
pub fn bist_again(
    py: Python,
    spec: PathBuf,
    options: Option<&Bound<PyDict>>,
) -> PyResult<BistReport> {
    let saved = SavedSelfTest::read(spec).map_err(exception)?;
    run(py, BistRequest::again(saved), Options::new(py, options)?)
}

fn run(py: Python, request: BistRequest, options: Options) -> PyResult<BistReport> {
    let request = apply!(options, request.delivery(options.delivery()?), {
        folder: PathBuf,
        verify: bool,
        injected_faults: Natural<usize>,
        min_coverage: f64,
        min_test_coverage: f64,
        budget: Seconds,
        time_limit: Seconds,
    });
    let curves: Vec<PathBuf> = options.take("curves")?.unwrap_or_default();
    let request = curves.into_iter().fold(request, BistRequest::curve);
    options.finish()?;
    Ok((&conclude(py, move || request.run())?).into())
}
