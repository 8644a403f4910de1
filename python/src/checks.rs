//! Anybody's RTL: its verification and its period.

use std::collections::BTreeMap;
use std::path::PathBuf;

use mlca::{BigUint, Depth, PeriodRequest, SavedSelfTest, Target, VerifyRequest};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};

use crate::automaton::Rules;
use crate::calls::{NotEstablished, conclude, exception};
use crate::keys::{self, Named, Natural, Seconds};
use crate::options::{Options, apply};
use crate::results::{class, report};

#[pyclass(frozen, module = "mlca")]
pub struct Rtl(pub mlca::Rtl);

#[pymethods]
impl Rtl {
    #[new]
    #[pyo3(signature = (*files, top = None, file_lists = None, include = None, define = None, param = None, port = None, tie = None, liberty = None, slang = false))]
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
        slang: bool,
    ) -> PyResult<Self> {
        let mut rtl = top.into_iter().fold(mlca::Rtl::new(files).slang(slang), mlca::Rtl::top);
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

    #[pyo3(signature = (**options))]
    fn period(&self, py: Python, options: Option<&Bound<PyDict>>) -> PyResult<Period> {
        let options = Options::new(py, options)?;
        let rtl = apply!(options, self.0.clone(), { power_up: bool, });
        let mut request = apply!(options, PeriodRequest::new(rtl), {
            write_spec: PathBuf,
            force: bool,
            factors_file: PathBuf,
            budget: Seconds,
            time_limit: Seconds,
        });
        if let Some(expected) = options.take::<Bound<PyAny>>("expect")? {
            request = request.expect(keys::text(&expected)?.parse().map_err(exception)?);
        }
        options.finish()?;
        let report = conclude(py, move || request.run())?;
        let found =
            report.period().ok_or_else(|| NotEstablished::new_err("a period has no evidence"))?;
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
            json: report.to_json(),
        })
    }
}

/// An `Rtl`, or the path of a design that needs no options.
pub fn design(given: &Bound<PyAny>) -> PyResult<mlca::Rtl> {
    match given.cast::<Rtl>() {
        Ok(rtl) => Ok(rtl.get().0.clone()),
        Err(_) => Ok(mlca::Rtl::new([given.extract::<PathBuf>()?])),
    }
}

class!(Period {
    period: BigUint,
    tail: Option<BigUint>,
    state_bits: usize,
    maximal: String,
    evidence: String,
    polynomial: Option<String>,
    rules: Option<Rules>,
    output_period: Option<BigUint>,
    assumes: Vec<String>,
} hidden json;
    fn to_json(&self) -> &str {
        &self.json
    }
);

report!(Verification from report: mlca::VerifyReport {
    evidence: Option<String> = report.evidence().map(|evidence| evidence.to_string()),
    period: Option<BigUint> = report.period().cloned(),
    clocks: u64 = report.clocks(),
    assumes: Vec<String> = report.assumes().to_vec(),
    not_shown: Vec<String> = report.not_shown().to_vec(),
    checks: Vec<(&'static str, String)> = report.checks().to_vec(),
});

/// Takes every option, and refuses those that are not of a verification.
pub fn verify_request(rtl: mlca::Rtl, options: Options) -> PyResult<VerifyRequest> {
    let depth = match options.take::<String>("depth")?.as_deref() {
        Some("quick") => Depth::Quick,
        Some("standard") | None => Depth::Standard,
        Some("exhaustive") => Depth::Exhaustive,
        Some(_) => return Err(PyValueError::new_err("the depth is quick, standard or exhaustive")),
    };
    let request = apply!(options, VerifyRequest::from(rtl).depth(depth), {
        netlist: Named<Target>,
        liberty_netlist: PathBuf,
        clocks: Natural<u64>,
        stimulus_seed: Natural<u64>,
        time_limit: Seconds,
        save_waveform: bool,
    });
    options.finish()?;
    Ok(request)
}

#[pyfunction]
#[pyo3(signature = (spec, rtl = None, **options))]
pub fn verify(
    py: Python,
    spec: PathBuf,
    rtl: Option<&Bound<PyAny>>,
    options: Option<&Bound<PyDict>>,
) -> PyResult<Verification> {
    let rtl = rtl.map(design).transpose()?.unwrap_or_default();
    let request = verify_request(rtl, Options::new(py, options)?)?;
    let report = match SavedSelfTest::detect(&spec).map_err(exception)? {
        Some(saved) => conclude(py, move || saved.verify_with(&request))?,
        None => {
            let spec = keys::spec(py, Some(spec), None)?;
            conclude(py, move || request.run(&spec.core()?))?
        }
    };
    Ok((&report).into())
}
