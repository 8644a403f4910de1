//! Automata over GF(2) and GF(q): their models and properties, and searches for them.

pub mod analysis;
pub mod any;
pub mod binary;
pub mod gfq;
pub mod model;
pub mod phase;
pub mod prng;
pub mod search;
