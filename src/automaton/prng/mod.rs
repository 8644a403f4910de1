//! Random bits from an automaton: the output stage, its fast model, and measures of quality.

mod quality;
mod stage;
mod stream;

pub use quality::Quality;
pub use stage::{Join, Mix, OutputBit, OutputStage, dense_seed};
pub use stream::Stream;
