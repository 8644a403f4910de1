//! What can be learnt from the text of RTL, where the tools keep silent. Nothing here parses a
//! whole language, and the meaning of a design always comes from a tool.

pub mod file_list;
mod format;
pub mod interface;
pub mod keywords;
pub mod outline;
pub mod parameters;
pub mod port_expressions;
pub mod primitives;
#[cfg(test)]
mod tests;
mod tokens;
pub mod verilog;
mod verilog_lists;
pub mod vhdl;

pub use format::Format;
pub use outline::Outline;
pub use parameters::Parameter;
pub use tokens::{Edits, Tokens};

/// A signal that a process reads, and whose changes do not wake it. Simulators obey the list and
/// synthesis ignores it, so the two then disagree.
#[derive(Debug, PartialEq, Eq)]
pub struct Unlisted {
    pub signal: String,
    /// The sensitivity list, as written.
    pub list: String,
}
