//! Whether a polynomial is primitive, and finding one that is.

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

    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Primitive => Verdict::Yes,
            Self::Reducible | Self::Imprimitive(_) => Verdict::No,
            Self::Undecided => Verdict::Unknown,
        }
    }
}

pub fn primitivity(p: &Poly, table: &FactorTable) -> Primitivity {
    if !is_irreducible(p) {
        return Primitivity::Reducible;
    }
    if !p.coefficient(0) {
        return Primitivity::Imprimitive(None);
    }
    Primitivity::from_order(order_of_x(p, table), &all_ones(p.degree()))
}

/// The primitive trinomial, or else pentanomial, with the smallest exponents. `None` when
/// 2^degree - 1 is not factored.
pub fn lightest_primitive(degree: usize, table: &FactorTable) -> Option<Poly> {
    if !table.is_complete(2, degree) {
        return None;
    }
    let trinomials = (1..=degree / 2).map(|a| vec![a]);
    let pentanomials =
        (3..degree).flat_map(|a| (2..a).flat_map(move |b| (1..b).map(move |c| vec![a, b, c])));
    (trinomials.chain(pentanomials))
        .map(|middle| Poly::from_exponents(middle.into_iter().chain([degree, 0])))
        .find(|p| primitivity(p, table) == Primitivity::Primitive)
}
