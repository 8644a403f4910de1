//! Pictures. They take plain tables, so that any automaton can be drawn.

mod curves;
mod schematic;
mod space_time;
mod tables;
mod transitions;

pub use curves::{Chart, Curves};
pub use schematic::Schematic;
pub use space_time::SpaceTime;
pub use tables::View;
pub use transitions::Transitions;
