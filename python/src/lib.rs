//! The native part of the Python package: the library's types, one for one.
//!
//! `mlca/_native.pyi` has their types and documents them.

mod automaton;
mod calls;
mod checks;
mod cores;
mod faults;
mod flows;
mod keys;
mod options;
mod results;
mod search;
mod self_test;
mod studies;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

#[pyfunction]
fn run_command_line(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| mlca::embedding::run_command_line(arguments))
}

#[pyfunction]
fn prefer_tools_in(folder: PathBuf) {
    mlca::embedding::prefer_tools_in(folder);
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::automaton::{Automaton, Polynomial, States};
    #[pymodule_export]
    use super::calls::{CheckFailed, NotEstablished};
    #[pymodule_export]
    use super::checks::{Period, Rtl, Verification, verify};
    #[pymodule_export]
    use super::cores::{Core, Model, Port, Stream};
    #[pymodule_export]
    use super::faults::{Circuit, Coverage, GradeReport, Tests, grade_report};
    #[pymodule_export]
    use super::flows::{
        Figures, FitReport, GenerateReport, Installation, ToolReport, doctor, fit, generate,
    };
    #[pymodule_export]
    use super::search::{Find, Search, StrategyRow, census, strategies};
    #[pymodule_export]
    use super::self_test::{BistReport, bist, bist_again};
    #[pymodule_export]
    use super::studies::{
        Analysis, Phases, Plot, Quality, Signature, Synthesis, analyze, phases, plot,
        signature_of_file, synthesize,
    };
    #[pymodule_export]
    use super::{prefer_tools_in, run_command_line};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// An exception whose job found nothing has no report.
    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        let py = module.py();
        py.get_type::<CheckFailed>().setattr("report", py.None())?;
        py.get_type::<NotEstablished>().setattr("report", py.None())
    }
}
