//! The library's whole public surface: thin wrappers that keep the internals free to change.

mod automaton;
mod builder;
mod core;
mod model;
mod spec;

pub use self::core::{Core, Verification};
pub use automaton::{Automaton, State, States};
pub use model::{Model, Port};
pub use num_bigint::BigUint;
pub use builder::SpecBuilder;
pub use spec::Spec;

pub use crate::automaton::binary::Boundary;
pub use crate::automaton::prng::Mix;
pub use crate::design::{Enable, Kind, Language, Reset};
pub use crate::error::Excerpt;
pub use crate::notation::PolyFormat;
