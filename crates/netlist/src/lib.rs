//! Anybody's RTL and Liberty as one netlist, and the logic graph with its solvers.
//!
//! This crate is internal: use `mlca`, whose interface is stable.

pub mod cells;
pub mod circuit;
pub mod clocks;
pub mod cnf;
pub mod cone;
pub mod events;
mod formats;
#[cfg(test)]
mod fuzz;

pub mod induction;
mod input;

mod latch_loops;
pub mod library;
pub mod names;
pub mod netlist;
mod ports;
pub mod registers;
mod rtl;
pub mod sat;
pub mod scan;

mod testable;
pub mod topological;
mod translate;
mod undefined;
mod units;
pub mod xag;
pub use input::{Macro, NetlistReader, RtlInput};
pub use mlca_tools::Rtl;
pub use ports::{PortOptions, PortRole, Tie};
pub use rtl::UsualTop;
pub use testable::{ReadCircuit, Testable};

pub use units::module_name;

pub use translate::more_cell_models;
