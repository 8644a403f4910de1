//! The period of anybody's generator, from its RTL alone.
//!
//! `hardware` turns the netlist into one step of a machine. `inputs` and `start` choose how it is
//! run, `state` finds the flip-flops that matter, and `influence` the inputs that do. `affine`
//! proves a matrix and follows it, or else `walk` runs it. `lockstep` checks the result against
//! Verilator, and `readings` looks for what a simulator would read differently later on.

mod affine;
mod assumptions;
mod describe;
mod graph;
mod hardware;
mod influence;
mod inputs;
mod lockstep;
mod machine;
mod motion;
mod nearest;
mod outputs;
mod part;
mod pins;
mod readings;
mod report;
mod run;
mod settling;
mod start;
mod state;
mod structure;
#[cfg(test)]
mod tests;
mod walk;

pub use report::{Findings, PartReport, Request};
pub use run::find_period;
