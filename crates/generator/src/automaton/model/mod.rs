//! Software models of an automaton. All start from the rule tables, never from emitted equations.

mod compactor;
mod engine;
mod jump;
mod lfsr;
mod reference;
mod stepper;
#[cfg(test)]
mod tests;
mod walk;

pub use compactor::Compactor;
pub use engine::Engine;
pub use jump::jump;
pub use lfsr::{lfsr_seed, lfsr_states};
pub use reference::reference_step;
pub use stepper::{Orbit, Stepper, look_up};
pub use walk::{lanes_equal_to, walk, walk_serially};
