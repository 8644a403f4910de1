//! Polynomials, vectors and orders over finite fields. Nothing here knows of automata.

mod affine;
mod bits;
mod dlog;
mod echelon;
mod euclid;
mod factor_table;
mod factorize;
mod frobenius;
pub mod gfq;
mod integers;
mod irreducible;
mod leap;
mod long_ring;
mod multiply;
mod orbit;
mod order;
mod poly;
mod primitive;
mod quadratic;
mod ring;
mod short_ring;
mod small_factors;
mod sparse;
#[cfg(test)]
mod tests;
pub mod words;

pub use affine::AffineMap;
pub use bits::Bits;
pub use dlog::{
    MAX_BOUNDED_LOG2, MAX_LOG_DEGREE, StepTable, bounded_log, discrete_logs, log_to_base_x,
};
pub use echelon::Echelon;
pub use factor_table::FactorTable;
pub use factorize::{Factor, factorize, product_text};
pub use integers::is_prime;
pub use irreducible::is_irreducible;
pub use orbit::{AffineOrbit, Distance};
pub use order::{all_ones, order_of_x};
pub use poly::Poly;
pub use primitive::{Primitivity, Verdict, primitivity, primitivity_of_irreducible};
pub use quadratic::solve_quadratic;
pub use ring::Ring;
pub use small_factors::{MAX_SMALL_DEGREE, Remainders, SmallFactors};
