//! Software models of an automaton. All start from the rule tables, never from emitted equations.

mod engine;
mod jump;
mod reference;
mod stepper;
#[cfg(test)]
mod tests;
mod walk;

pub use engine::Engine;
pub use jump::jump;
pub use reference::reference_step;
pub use stepper::{Orbit, Stepper, look_up};
pub use walk::{lanes_equal_to, walk, walk_serially};
