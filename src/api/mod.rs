//! The library's whole public surface: thin wrappers that keep the internals free to change.

mod automaton;
mod core;
mod model;
mod spec;

pub use self::core::{Core, Verification};
pub use automaton::{Automaton, State, States};
pub use model::{Model, Port};
pub use num_bigint::BigUint;
pub use spec::Spec;
