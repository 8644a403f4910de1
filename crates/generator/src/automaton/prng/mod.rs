//! Random bits from an automaton: the output stage, its fast model, and measures of quality.

mod echoes;
mod quality;
mod stage;
mod stream;
mod wiring;

pub use quality::Quality;
pub use stage::{Join, Mix, OutputBit, OutputStage, Term, dense_seed};
pub use stream::Stream;
