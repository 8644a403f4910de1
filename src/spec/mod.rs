//! From flags and TOML to one validated automaton or design.

mod choose;
mod design;
mod file;
mod names;
mod options;
mod ports;
mod resolved;

pub use choose::{Need, read_factors};
pub use design::Design;
pub use file::Spec;
pub use names::check_identifier;
pub use options::{AutomatonOptions, CoreOptions, Enable, Kind, Language, Reset, value_name};
pub use ports::{Port, port};
pub use resolved::{Flag, Setting};
