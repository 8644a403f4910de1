//! The library's whole public surface: thin wrappers that keep the internals free to change.

mod automaton;
mod builder;
mod core;
mod grade;
mod model;
mod polynomial;
mod rtl;
mod search;
mod signature;
mod spec;
mod stream;
mod verify;

pub use automaton::{Automaton, State, States};
pub use builder::SpecBuilder;
pub use grade::{Circuit, Coverage, Tests};
pub use mlca_generator::automaton::binary::Boundary;
pub use mlca_generator::automaton::prng::Mix;
pub use mlca_generator::design::{Enable, Kind, Language, Reset};
pub use mlca_generator::notation::{PolyFormat, RulesFormat};
pub use model::{Model, Port};
pub use num_bigint::BigUint;
pub use polynomial::Polynomial;
pub use rtl::{Period, Rtl};
pub use search::{Find, Finds, Search};
pub use signature::Compactor;
pub use spec::Spec;
pub use stream::Stream;
pub use verify::VerifyRequest;

pub use self::core::{Core, Verification};
