//! Built-in self-test: fault simulation, test generation, reseeding, wrappers, and their checks.
//!
//! This crate is internal: use `mlca`, whose interface is stable.

pub mod architecture;
mod atpg;
mod check;
mod curve_file;
mod faults;
mod marks;
mod patterns;
mod prediction;
mod recipe;
mod reseed;
mod saved_seeds;
mod spec_file;
mod tally;
#[cfg(test)]
mod tests;
mod wrapper;

pub use architecture::{Options, Plan, SEED_BITS, SeedRom};
pub use atpg::{Builder, Scoap, TestSet, Verdicts};
pub use check::{Check, Checked, FAULTS_PER_RUN};
pub use curve_file::{CurveFile, Runs};
pub use faults::{Coverage, FaultList, grade};
pub use mlca_netlist::circuit::Circuit;
pub use patterns::{Patterns, Style, generator_for};
pub use prediction::Prediction;
pub use recipe::{Made, Recipe};
pub use reseed::Reseeding;
pub use saved_seeds::SavedSeeds;
pub use spec_file::SelfTestSpec;
pub use tally::{Aliasing, Tally, Testability, percent};
pub use wrapper::{Terminal, Wrapper};
