//! Built-in self-test: circuits, fault simulation, and wrappers.

mod check;
mod curve_file;
mod equivalence;
mod faults;
mod patterns;
mod plan;
mod tally;
#[cfg(test)]
mod tests;
mod wrapper;

pub use crate::netlist::circuit::Circuit;
pub use check::check_wrapper;
pub use curve_file::CurveFile;
pub use faults::{Coverage, FaultList, grade};
pub use patterns::{Patterns, generator_for};
pub use plan::{Plan, Prediction};
pub use tally::{Aliasing, Tally, percent};
pub use wrapper::wrapper_files;
