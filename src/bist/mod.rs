//! Built-in self-test: circuits, fault simulation, and wrappers.

mod check;
mod circuit;
mod equivalence;
mod faults;
mod patterns;
mod plan;
#[cfg(test)]
mod tests;
mod wrapper;

pub use check::check_wrapper;
pub use circuit::Circuit;
pub use faults::{Coverage, FaultList, grade};
pub use patterns::{Patterns, generator_for};
pub use plan::{Plan, Prediction};
pub use wrapper::wrapper_files;
