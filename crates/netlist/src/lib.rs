//! Anybody's RTL as cells and nets, read through Yosys and GHDL.
//!
//! This crate is internal: use `mlca`, whose interface is stable.

pub mod cells;
pub mod circuit;
pub mod cone;
pub mod events;
pub mod ghdl;
mod ghdl_repair;
pub mod induction;
mod input;
pub mod json;
mod latch_loops;
pub mod library;
pub mod names;
mod ports;
pub mod registers;
mod rtl;
pub mod sat;
pub mod scan;
pub mod schematic;
pub mod slang;
mod testable;
mod translate;
mod units;
pub mod xag;
pub mod yosys;

pub use input::{Macro, RtlInput};
pub use ports::{PortOptions, PortRole, Tie};
pub use rtl::{Dialect, Rtl, UsualTop};
pub use testable::{ReadCircuit, Testable};
pub use translate::LIBERTY_COPY;
pub use units::module_name;
