//! Anybody's RTL as cells and nets, read through Yosys and GHDL.

pub mod cells;
pub mod circuit;
pub mod cone;
pub mod events;
pub mod gates;
pub mod ghdl;
mod ghdl_repair;
pub mod json;
mod latch_loops;
mod rtl;
pub mod sat;
pub mod yosys;

pub use rtl::Rtl;
