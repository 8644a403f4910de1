//! From flags and TOML to one validated automaton or design.

mod build;
mod checked;
mod choices;
mod choose;
mod choose_binary;
mod choose_field;
mod conflicts;
mod file;
mod keys;
mod names;
mod options;
mod overlay;
mod ports;
pub mod reference;
mod resolved;
mod role;
mod seed;
mod shifter;
mod source;
mod streams;
#[cfg(test)]
pub(crate) mod tests;
mod values;

pub use checked::{Design, SeedParameter};
pub use choices::{Enable, Family, Kind, Language, Reset, value_name};
pub use choose::Need;
pub use choose_binary::polynomial_note;
pub use choose_field::{check_field_width, odd_field};
pub use file::{FORMAT_VERSION, Spec};
pub use names::{check_identifier, check_name, is_verilog_word};
pub use options::{AutomatonOptions, CoreOptions};
pub use ports::{Port, port};
pub use resolved::{Flag, Setting};
pub use role::{Data, Role};
pub use shifter::{ShifterRequest, roomy_separation};
pub use values::{Factors, Text};
