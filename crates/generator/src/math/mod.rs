//! Polynomials, factors, logarithms, vectors and Boolean reasoning. Knows nothing of automata.

pub mod algebra;

pub mod logic;
pub mod random;
pub mod simd;
