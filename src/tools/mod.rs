//! Finding and running other programs. No shell is involved, and a tool only ever sees relative
//! file names that we chose, inside a scratch folder.

mod cache;
mod catalog;
pub mod cells;
pub mod cone;
pub mod events;
pub mod gates;
pub mod ghdl;
mod ghdl_repair;
mod job;
mod latch_loops;
pub mod netlist;
mod process;
pub mod sat;
mod sources;
pub mod verilator;
mod version;
mod workspace;
pub mod yosys;

pub use cache::folder as cache_folder;
pub use catalog::Tool;
pub use job::Job;
pub use process::{Running, widen_pipe};
pub use sources::{Source, missing_file};
pub use workspace::{Pipes, Workspace};

/// Defined for Verilator and Yosys alike. Without it, Verilator cannot read Yosys's iCE40 models.
const SHARED_MACRO: &str = "-DNO_ICE40_DEFAULT_ASSIGNMENTS";
