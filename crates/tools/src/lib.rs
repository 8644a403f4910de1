//! Files, processes and outside tools: all that knows the operating system.
//!
//! No shell is involved, and a tool only sees relative file names inside a scratch folder.
//!
//! This crate is internal: use `mlca`, whose interface is stable.

mod cache;
mod catalog;
pub mod cleanup;
pub mod files;
pub mod ghdl;
mod ghdl_repair;
pub mod icarus;
mod job;
mod loaded;
mod os;
mod process;
mod python_tools;
mod rtl;
pub mod rtl_text;
mod sources;
pub mod verilator;
mod version;
mod workspace;
pub mod yosys;

pub use cache::folder as cache_folder;
pub use catalog::Tool;
pub use job::Job;
pub use loaded::Loaded;
#[cfg(feature = "cli")]
pub use os::on_termination;
pub use os::{as_file, is_closed_pipe, widen_pipe};
pub use process::Running;
pub use python_tools::prefer_tools_in;
pub use rtl::{Dialect, Rtl};
pub use sources::{ADAPTED, FOUND_MODULES, SourceFile, missing_file};
pub use workspace::{Pipes, Workspace};

/// Defined for Verilator and Yosys alike. Without it, Verilator cannot read Yosys's iCE40 models.
pub const SHARED_MACRO: &str = "-DNO_ICE40_DEFAULT_ASSIGNMENTS";
