//! Files, processes and outside tools: all that knows the operating system.
//!
//! No shell is involved, and a tool only sees relative file names inside a scratch folder.

mod cache;
mod catalog;
pub mod cleanup;
pub mod files;
mod job;
mod loaded;
mod process;
mod sources;
pub mod verilator;
mod version;
mod workspace;

pub use cache::folder as cache_folder;
pub use catalog::Tool;
pub use job::Job;
pub use loaded::Loaded;
pub use process::{Running, widen_pipe};
pub use sources::{ADAPTED, FOUND_MODULES, SourceFile, missing_file};
pub use workspace::{Pipes, Workspace};

/// Defined for Verilator and Yosys alike. Without it, Verilator cannot read Yosys's iCE40 models.
pub const SHARED_MACRO: &str = "-DNO_ICE40_DEFAULT_ASSIGNMENTS";
