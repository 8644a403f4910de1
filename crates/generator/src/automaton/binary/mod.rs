//! Automata: rules, boundaries, variants and synthesis.

mod anf;
mod automaton;
mod characteristic;
mod injection;
pub mod rule;
mod synthesis;
#[cfg(test)]
pub mod tests;

pub use anf::Anf;
pub use automaton::{Automaton, Boundary, Class};
pub use injection::Injection;
pub use synthesis::{
    is_realizable, realizations, synthesize_and_prove, synthesize_irreducible,
    synthesize_reducible, to_intermediate,
};
