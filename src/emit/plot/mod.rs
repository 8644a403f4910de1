//! Pictures. They take plain tables, so that any automaton can be drawn.

mod curves;
mod schematic;
mod space_time;
mod transitions;

pub use curves::Curves;
pub use schematic::{Cell, Schematic};
pub use space_time::{Panel, SpaceTime};
pub use transitions::Transitions;
