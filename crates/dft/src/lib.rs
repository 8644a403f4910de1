//! Built-in self-test: fault simulation, test generation, reseeding, wrappers, and their checks.
//!
//! This crate is internal: use `mlca`, whose interface is stable.

mod atpg;
mod check;
mod curve_file;
mod faults;
mod links;
mod marks;
mod options;
mod patterns;
mod plan;
mod prediction;
mod reseed;
mod saved_seeds;
mod spec_file;
mod store;
mod tally;
#[cfg(test)]
mod tests;
mod wrapper;

pub use atpg::{Builder, Costs, TestSet, Verdicts};
pub use check::{Check, Checked, FAULTS_PER_RUN};
pub use curve_file::{CurveFile, Runs};
pub use faults::{Coverage, FaultList, grade};
pub use mlca_netlist::circuit::Circuit;
pub use options::Options;
pub use patterns::{Patterns, Style, generator_for};
pub use plan::Plan;
pub use prediction::Prediction;
pub use reseed::{Reseeded, Reseeding, reseed};
pub use saved_seeds::SavedSeeds;
pub use spec_file::SelfTestSpec;
pub use store::{SEED_BITS, Store};
pub use tally::{Aliasing, Tally, Testability, percent};
pub use wrapper::{Terminal, Wrapper};
