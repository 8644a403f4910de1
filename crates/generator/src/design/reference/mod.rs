//! What a core must do at its ports, and inputs that exercise it. This starts from the rule
//! tables and never sees the emitted equations.

mod behaviour;
mod binary_logic;
mod events;
mod field_logic;
mod golden;
mod layout;
mod stimulus;

pub use behaviour::Behaviour;
pub use binary_logic::symbolic_step;
pub use events::{EventStimulus, flag, idle};
pub use golden::{GoldenVector, golden_vectors};
pub use layout::{Layout, Record, Slot};
pub use stimulus::{Stimulus, default_clocks, free_running, paused};
