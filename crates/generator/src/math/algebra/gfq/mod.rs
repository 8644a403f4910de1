//! Polynomials over a prime field GF(q), for odd q to 251. GF(2) has its own, packed, code.

mod factorize;
mod poly;
mod ring;
#[cfg(test)]
mod tests;

pub use factorize::factorize;
pub use poly::{Field, FieldPoly};
pub use ring::{FieldRing, order_of_x, primitivity};
