//! Cores on their way to hardware, and the tools that take them there.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use mlca::{FitRequest, GenerateRequest, Target};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::calls::{conclude, patiently};
use crate::checks::{design, verify_request};
use crate::keys::{Named, Seconds};
use crate::options::{Options, apply};
use crate::results::report;

report!(GenerateReport from report: mlca::GenerateReport {
    files: Vec<PathBuf> = report.files(),
    warnings: Vec<String> = report.warnings().to_vec(),
});

#[pyfunction]
#[pyo3(signature = (spec = None, /, **options))]
pub fn generate(
    py: Python,
    spec: Option<PathBuf>,
    options: Option<&Bound<PyDict>>,
) -> PyResult<GenerateReport> {
    let options = Options::new(py, options)?;
    let spec = options.spec_without(spec, &["folder", "check", "force", "verify"])?;
    let request = GenerateRequest::new(&spec).delivery(options.delivery()?);
    let mut request = apply!(options, request, { folder: PathBuf, });
    if let Some(verify) = options.take::<Bound<PyAny>>("verify")? {
        // A dict has the options of the verification.
        let checks = verify.cast::<PyDict>().ok();
        if checks.is_some() || verify.extract()? {
            request =
                request.verify(verify_request(mlca::Rtl::default(), Options::new(py, checks)?)?);
        }
    }
    options.finish()?;
    Ok((&conclude(py, move || request.run())?).into())
}

report!(Figures from report: mlca::Figures {
    luts: Option<usize> = report.luts(),
    flip_flops: usize = report.flip_flops(),
    area: Option<f64> = report.area(),
    cell_types: BTreeMap<String, usize> = report.cell_types().clone(),
    fmax_mhz: Option<f64> = report.fmax_mhz(),
});

report!(FitReport from report: mlca::FitReport {
    name: String = report.name().to_owned(),
    figures: Figures = report.figures().into(),
    lfsr: Option<Figures> = report.lfsr().map(Figures::from),
    word_lfsr: Option<Figures> = report.word_lfsr().map(Figures::from),
});

#[pyfunction]
#[pyo3(signature = (spec = None, /, **options))]
pub fn fit(
    py: Python,
    spec: Option<PathBuf>,
    options: Option<&Bound<PyDict>>,
) -> PyResult<FitReport> {
    let options = Options::new(py, options)?;
    let spec =
        options.spec_without(spec, &["rtl", "liberty", "target", "compare_lfsr", "time_limit"])?;
    let rtl = options.take::<Bound<PyAny>>("rtl")?.as_ref().map(design).transpose()?;
    let rtl = apply!(options, rtl.unwrap_or_default(), { liberty: PathBuf, });
    let request = apply!(options, FitRequest::new(&spec).rtl(rtl), {
        target: Named<Target>,
        compare_lfsr: bool,
        time_limit: Seconds,
    });
    options.finish()?;
    Ok((&patiently(py, move || request.run())?).into())
}

report!(ToolReport from report: mlca::ToolReport {
    name: String = report.name().to_owned(),
    is_usable: bool = report.is_usable(),
    path: Option<PathBuf> = report.path().map(Path::to_owned),
    version: Option<String> = report.version().map(str::to_owned),
    enables: String = report.enables().to_owned(),
    install: String = report.install().to_owned(),
});

report!(Installation from report: mlca::Installation {
    tools: Vec<ToolReport> = report.tools().iter().map(ToolReport::from).collect(),
    backend: String = report.backend().to_owned(),
    threads: usize = report.threads(),
    cache: Option<PathBuf> = report.cache().map(Path::to_owned),
});

#[pyfunction]
pub fn doctor(py: Python) -> PyResult<Installation> {
    Ok((&patiently(py, mlca::doctor)?).into())
}
