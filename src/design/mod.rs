//! From flags and TOML to one validated automaton or design.

mod build;
mod checked;
mod choose;
mod choose_field;
mod file;
mod names;
mod options;
mod ports;
pub mod reference;
mod resolved;
mod schema;
mod seed;

pub use checked::{Data, Design};
pub use choose::{Need, read_factors};
pub use choose_field::{check_field_width, odd_field};
pub use file::Spec;
pub use names::{check_identifier, check_name, is_verilog_word};
pub use options::{AutomatonOptions, CoreOptions, Enable, Kind, Language, Reset, value_name};
pub use ports::{Port, port};
pub use resolved::{Flag, Setting};
pub use schema::schema;
