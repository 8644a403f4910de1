//! Whether a polynomial is primitive.

use std::fmt;

use num_bigint::BigUint;
use serde::Serialize;

use super::order::Order;
use super::{FactorTable, Poly, all_ones, is_irreducible, order_of_x};

/// The answer to "is it primitive?" or "is it maximal?".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Proved.
    Yes,
    /// Disproved.
    No,
    /// Neither, for example because 2^n - 1 is not fully factored.
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Yes => "yes",
            Self::No => "no",
            Self::Unknown => "unknown",
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Primitivity {
    Primitive,
    Reducible,
    /// Irreducible and not primitive, with the order of x if that is known.
    Imprimitive(Option<BigUint>),
    /// Irreducible, and no known factor of the group's order rules it out.
    Undecided,
}

impl Primitivity {
    /// The verdict on an irreducible polynomial whose root has this order in a group of `size`.
    pub(super) fn from_order(order: Order, size: &BigUint) -> Self {
        match order {
            Order::Exact(order) if order == *size => Self::Primitive,
            Order::Unknown => Self::Undecided,
            order => Self::Imprimitive(order.exact()),
        }
    }

    /// Completes "the polynomial is ...", for one of degree `n` over GF(q).
    pub fn describe(&self, q: u8, n: usize) -> String {
        match self {
            Self::Primitive => "primitive".to_owned(),
            Self::Reducible => "reducible".to_owned(),
            Self::Undecided => format!("irreducible, but {q}^{n} - 1 is not factored"),
            Self::Imprimitive(None) => "irreducible but not primitive".to_owned(),
            Self::Imprimitive(Some(order)) => format!(
                "irreducible but not primitive: the period would be {order}, not {q}^{n} - 1"
            ),
        }
    }

    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Primitive => Verdict::Yes,
            Self::Reducible | Self::Imprimitive(_) => Verdict::No,
            Self::Undecided => Verdict::Unknown,
        }
    }
}

pub fn primitivity(p: &Poly, table: &FactorTable) -> Primitivity {
    if is_irreducible(p) { primitivity_of_irreducible(p, table) } else { Primitivity::Reducible }
}

pub fn primitivity_of_irreducible(p: &Poly, table: &FactorTable) -> Primitivity {
    if !p.coefficient(0) {
        return Primitivity::Imprimitive(None);
    }
    Primitivity::from_order(order_of_x(p, table), &all_ones(p.degree()))
}
