//! Checking RTL on disk against the model, through its ports only.
//!
//! Nothing here sees the emitted equations. The model and the proof's reference start from the
//! rule tables, so one mistake cannot appear on both sides.

mod checker;
mod free_run;
mod ghdl_harness;
mod lockstep;
mod mismatch;
mod ports;
mod proof;
mod readings;
mod report;
mod run;
mod samples;
mod seed;
mod segments;
mod simulations;
mod simulator;
#[cfg(test)]
mod tests;
mod verdict;
mod walk;

pub use mismatch::Mismatch;
use mlca_base::error::Error;
pub use report::{Depth, Evidence, Report, Request};
pub use run::verify;

/// Why a check stopped.
enum Failure {
    Mismatch(Box<Mismatch>),
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<Box<Mismatch>> for Failure {
    fn from(mismatch: Box<Mismatch>) -> Self {
        Self::Mismatch(mismatch)
    }
}
