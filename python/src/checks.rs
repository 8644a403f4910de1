//! Anybody's RTL: its verification, its period and its faults.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use mlca::BigUint;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};

use crate::automaton::Rules;
use crate::calls::patiently;
use crate::keys::{self, Natural};

#[pyclass(frozen, module = "mlca")]
pub struct Rtl(pub mlca::Rtl);

#[pymethods]
impl Rtl {
    #[new]
    #[pyo3(signature = (*files, top = None, file_lists = None, include = None, define = None, param = None, port = None, tie = None, liberty = None))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords, one for each flag")]
    fn new(
        files: Vec<PathBuf>,
        top: Option<String>,
        file_lists: Option<Vec<PathBuf>>,
        include: Option<Vec<PathBuf>>,
        define: Option<Vec<String>>,
        param: Option<&Bound<PyDict>>,
        port: Option<BTreeMap<String, Option<String>>>,
        tie: Option<BTreeMap<String, Natural<BigUint>>>,
        liberty: Option<PathBuf>,
    ) -> PyResult<Self> {
        let mut rtl = top.into_iter().fold(mlca::Rtl::new(files), mlca::Rtl::top);
        rtl = file_lists.into_iter().flatten().fold(rtl, mlca::Rtl::file_list);
        rtl = include.into_iter().flatten().fold(rtl, mlca::Rtl::include);
        rtl = define.into_iter().flatten().fold(rtl, mlca::Rtl::define);
        rtl = port
            .into_iter()
            .flatten()
            .fold(rtl, |rtl, (role, name)| rtl.port(role, name.as_deref()));
        rtl = tie.into_iter().flatten().fold(rtl, |rtl, (name, value)| rtl.tie(name, value.0));
        for (name, value) in param.into_iter().flatten() {
            let text = value.str()?.to_string();
            rtl = rtl.param(
                name.extract::<String>()?,
                if value.is_instance_of::<PyBool>() { text.to_lowercase() } else { text },
            );
        }
        Ok(Self(liberty.into_iter().fold(rtl, mlca::Rtl::liberty)))
    }

    #[pyo3(signature = (*, power_up = None, budget = None))]
    fn period(&self, py: Python, power_up: Option<bool>, budget: Option<f64>) -> PyResult<Period> {
        let (rtl, budget) = (
            power_up.into_iter().fold(self.0.clone(), mlca::Rtl::power_up),
            keys::seconds(budget)?,
        );
        let found = patiently(py, move || rtl.period(budget))?;
        Ok(Period {
            period: found.period,
            tail: found.tail,
            state_bits: found.state_bits,
            maximal: found.maximal.to_string(),
            evidence: found.evidence.to_string(),
            polynomial: found.polynomial,
            rules: found
                .rules
                .map(|rules| Rules::Binary(rules.into_iter().map(u32::from).collect())),
            output_period: found.output_period,
            assumes: found.assumes,
        })
    }
}

/// A result with these attributes, and a `repr` that shows them.
macro_rules! report {
    ($name:ident { $($field:ident: $type:ty,)* }) => {
        #[pyclass(frozen, get_all, module = "mlca")]
        #[derive(Clone)]
        pub struct $name {
            $(pub $field: $type,)*
        }

        #[pymethods]
        impl $name {
            fn __repr__(this: &Bound<Self>) -> PyResult<String> {
                let show = |name| PyResult::Ok(format!("{name}={}", this.getattr(name)?.repr()?));
                Ok(format!("{}({})", stringify!($name), [$(show(stringify!($field))?),*].join(", ")))
            }
        }
    };
}
pub(crate) use report;

report!(Period {
    period: BigUint,
    tail: Option<BigUint>,
    state_bits: usize,
    maximal: String,
    evidence: String,
    polynomial: Option<String>,
    rules: Option<Rules>,
    output_period: Option<BigUint>,
    assumes: Vec<String>,
});

report!(Verification {
    evidence: String,
    period: Option<BigUint>,
    clocks: u64,
    assumes: Vec<String>,
    not_shown: Vec<String>,
});

impl From<mlca::Verification> for Verification {
    fn from(
        mlca::Verification { evidence, period, clocks, assumes, not_shown, .. }: mlca::Verification,
    ) -> Self {
        let period = period.and_then(|text| text.parse().ok());
        Self { evidence: evidence.to_string(), period, clocks, assumes, not_shown }
    }
}

report!(Coverage {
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

report!(Tests {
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
        let (circuit, spec) = (self.0.clone(), keys::spec(py, spec, keys)?);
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
    fn generate_tests(&self, py: Python, budget: Option<f64>) -> PyResult<Tests> {
        let (circuit, budget) = (self.0.clone(), keys::seconds(budget)?);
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
