//! The native part of the Python package: the library's types, one for one.
//!
//! `mlca/_native.pyi` has their types and documents them.

mod automaton;
mod calls;
mod checks;
mod cores;
mod keys;
mod search;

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
    #[pymodule_export]
    use super::automaton::{Automaton, Polynomial, States};
    #[pymodule_export]
    use super::calls::{CheckFailed, NotEstablished};
    #[pymodule_export]
    use super::checks::{Circuit, Coverage, Period, Rtl, Tests, Verification};
    #[pymodule_export]
    use super::cores::{Core, Model, Port, Stream};
    #[pymodule_export]
    use super::search::{Find, Search};
    #[pymodule_export]
    use super::{prefer_tools_in, run_command_line};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
