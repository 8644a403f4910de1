//! Linear automata over GF(q), for odd q: their model, synthesis, search and analysis.

mod analysis;
mod automaton;
mod search;
mod synthesis;
#[cfg(test)]
mod tests;

pub use analysis::FieldAnalysis;
pub use automaton::{FieldAutomaton, FieldRule};
pub use search::{
    balanced, canonical_automata, canonical_count, is_primitive, min_cost, polynomials,
};
pub use synthesis::{realization_units, realizations, synthesize};
