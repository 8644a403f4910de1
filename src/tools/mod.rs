//! Finding and running other programs. No shell is involved, and a tool only ever sees relative
//! file names that we chose, inside a scratch folder.

mod cache;
mod catalog;
pub mod gates;
pub mod ghdl;
pub mod netlist;
mod process;
pub mod sat;
pub mod verilator;
mod workspace;
pub mod yosys;

pub use cache::folder as cache_folder;
pub use catalog::Tool;
pub use process::{Running, widen_pipe};
pub use workspace::{Job, Pipes, Source, Workspace};
