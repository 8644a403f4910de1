//! Circuits, and the faults that patterns detect in them.

use std::path::PathBuf;
use std::sync::Arc;

use mlca::GradeRequest;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::calls::{conclude, patiently};
use crate::checks::{Rtl, design};
use crate::keys::{self, Natural, Seconds};
use crate::options::{Options, apply};
use crate::results::{class, report};

class!(Coverage {
    patterns: u64,
    faults: usize,
    detected: usize,
    coverage: f64,
    uncollapsed_faults: usize,
    uncollapsed_detected: usize,
    undetected: Vec<String>,
});

impl From<mlca::Coverage> for Coverage {
    fn from(found: mlca::Coverage) -> Self {
        Self {
            patterns: found.patterns,
            faults: found.faults,
            detected: found.detected,
            coverage: found.percent(),
            uncollapsed_faults: found.uncollapsed_faults,
            uncollapsed_detected: found.uncollapsed_detected,
            undetected: found.undetected,
        }
    }
}

class!(Tests {
    patterns: Vec<String>,
    coverage: Coverage,
    redundant: Vec<String>,
    aborted: Vec<String>,
});

#[pyclass(frozen, module = "mlca")]
pub struct Circuit(Arc<mlca::Circuit>);

#[pymethods]
impl Circuit {
    #[new]
    fn new(rtl: &Bound<Rtl>) -> PyResult<Self> {
        let design = rtl.get().0.clone();
        patiently(rtl.py(), move || mlca::Circuit::from_rtl(&design)).map(Arc::new).map(Self)
    }

    #[getter]
    fn inputs(&self) -> usize {
        self.0.inputs()
    }

    #[pyo3(signature = (patterns, spec = None, /, **keys))]
    fn grade(
        &self,
        py: Python,
        patterns: Natural<u64>,
        spec: Option<PathBuf>,
        keys: Option<&Bound<PyDict>>,
    ) -> PyResult<Coverage> {
        let circuit = self.0.clone();
        let spec = keys::spec(py, spec, keys)?;
        patiently(py, move || circuit.grade(&spec, patterns.0)).map(Coverage::from)
    }

    fn grade_patterns(&self, py: Python, patterns: Vec<String>) -> PyResult<Coverage> {
        if let Some(index) = patterns.iter().position(|it| it.contains(|c| c != '0' && c != '1')) {
            let cause = format!("the pattern at index {index} is not a string of 0 and 1");
            return Err(pyo3::exceptions::PyValueError::new_err(cause));
        }
        let bits =
            patterns.into_iter().map(|text| Vec::from_iter(text.chars().map(|it| it == '1')));
        let circuit = self.0.clone();
        patiently(py, move || circuit.grade_patterns(bits)).map(Coverage::from)
    }

    #[pyo3(signature = (*, budget = None))]
    fn generate_tests(&self, py: Python, budget: Option<Seconds>) -> PyResult<Tests> {
        let circuit = self.0.clone();
        let budget = budget.map(|seconds| seconds.0);
        let mlca::Tests { patterns, coverage, redundant, aborted, .. } =
            patiently(py, move || circuit.generate_tests(budget))?;
        let text =
            |bits: Vec<bool>| bits.into_iter().map(|bit| if bit { '1' } else { '0' }).collect();
        Ok(Tests {
            patterns: patterns.into_iter().map(text).collect(),
            coverage: coverage.into(),
            redundant,
            aborted,
        })
    }
}

report!(GradeReport from report: mlca::GradeReport {
    coverage: Coverage = report.coverage().into(),
    test_coverage: Option<f64> = report.test_coverage(),
    redundant: Vec<String> = report.redundant().to_vec(),
    aborted: Vec<String> = report.aborted().to_vec(),
    files: Vec<PathBuf> = report.files(),
    lfsr_detected: Option<usize> = report.lfsr_detected(),
    untested_percent: f64 = report.untested_percent(),
    warnings: Vec<String> = report.warnings().to_vec(),
});

#[pyfunction]
#[pyo3(signature = (circuit, **options))]
pub fn grade_report(
    py: Python,
    circuit: &Bound<PyAny>,
    options: Option<&Bound<PyDict>>,
) -> PyResult<GradeReport> {
    let options = Options::new(py, options)?;
    let request = GradeRequest::new(design(circuit)?).generator(&options.generator()?);
    let request = apply!(options, request, {
        patterns: Natural<u64>,
        pattern_file: PathBuf,
        random: Natural<u64>,
        compare_lfsr: bool,
        atpg: bool,
        write_patterns: PathBuf,
        write_cubes: PathBuf,
        min_coverage: f64,
        min_test_coverage: f64,
        budget: Seconds,
        time_limit: Seconds,
    });
    let black_boxes: Vec<String> = options.take("black_boxes")?.unwrap_or_default();
    let request = black_boxes.into_iter().fold(request, GradeRequest::black_box);
    let curves: Vec<PathBuf> = options.take("curves")?.unwrap_or_default();
    let request = curves.into_iter().fold(request, GradeRequest::curve);
    options.finish()?;
    Ok((&conclude(py, move || request.run())?).into())
}
