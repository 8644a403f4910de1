//! Built-in self-test: circuits, fault simulation, and wrappers.

mod check;
mod equivalence;
mod faults;
mod patterns;
mod plan;
#[cfg(test)]
mod tests;
mod wrapper;

pub use crate::netlist::circuit::Circuit;
pub use check::check_wrapper;
pub use faults::{Coverage, FaultList, grade};
pub use patterns::{Patterns, generator_for};
pub use plan::{Plan, Prediction};
pub use wrapper::wrapper_files;
