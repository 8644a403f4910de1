//! Built-in self-test: fault simulation, wrappers, and their checks.

mod check;
mod curve_file;
mod faults;
mod links;
mod options;
mod patterns;
mod plan;
mod spec_file;
mod tally;
#[cfg(test)]
mod tests;
mod wrapper;

pub use crate::netlist::circuit::Circuit;
pub use check::{Check, Checked, FAULTS_PER_RUN};
pub use curve_file::CurveFile;
pub use faults::{Coverage, FaultList, grade};
pub use options::Options;
pub use patterns::{Patterns, Style, generator_for};
pub use plan::{Plan, Prediction};
pub use spec_file::SelfTestSpec;
pub use tally::{Aliasing, Tally, percent};
pub use wrapper::{Terminal, Wrapper};
