//! What a core must do at its ports, and inputs that exercise it. This starts from the rule
//! tables and never sees the emitted equations.

mod behaviour;
mod events;
mod field_logic;
mod golden;
mod layout;
mod reference;
mod stimulus;

pub use behaviour::Behaviour;
pub use events::{EventStimulus, flag, idle};
pub use golden::{Vector, golden_vectors};
pub use layout::{Field, Layout};
pub use reference::symbolic_step;
pub use stimulus::{Stimulus, default_clocks, free_running};
