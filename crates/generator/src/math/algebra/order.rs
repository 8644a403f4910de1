//! The multiplicative order of x, from what is known of the factors of the group's order.

use num_bigint::BigUint;
use num_traits::One;

use super::factor_table::Factorization;
use super::{FactorTable, Poly, Ring, words};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Order {
    Exact(BigUint),
    /// Smaller than the group's order, by an amount that depends on unknown primes.
    Deficient,
    Unknown,
}

impl Order {
    pub fn exact(self) -> Option<BigUint> {
        match self {
            Self::Exact(order) => Some(order),
            Self::Deficient | Self::Unknown => None,
        }
    }
}

pub trait Group {
    type Element;
    fn power(&mut self, element: &Self::Element, exponent: &BigUint) -> Self::Element;
    fn is_identity(element: &Self::Element) -> bool;
}

impl Group for Ring {
    type Element = Vec<u64>;

    fn power(&mut self, element: &Vec<u64>, exponent: &BigUint) -> Vec<u64> {
        self.pow(element, exponent)
    }

    fn is_identity(element: &Vec<u64>) -> bool {
        words::bit_len(element) == 1
    }
}

/// 2^n - 1.
pub fn all_ones(n: usize) -> BigUint {
    (BigUint::one() << n) - 1u8
}

/// The order of x modulo an irreducible polynomial other than x.
pub fn order_of_x(p: &Poly, table: &FactorTable) -> Order {
    let mut ring = Ring::new(p);
    let x = ring.residue(&Poly::x());
    order(&mut ring, &x, &table.factor(2, p.degree()))
}

pub fn order<G: Group>(group: &mut G, element: &G::Element, size: &Factorization) -> Order {
    if size.cofactor.is_one() {
        return Order::Exact(order_dividing(group, element, &size.primes));
    }
    if size.primes.is_empty() {
        return Order::Unknown;
    }
    let known = product(&size.primes);
    if G::is_identity(&group.power(element, &known)) {
        return Order::Exact(order_dividing(group, element, &size.primes));
    }
    let projected = group.power(element, &size.cofactor);
    if order_dividing(group, &projected, &size.primes) == known {
        Order::Unknown
    } else {
        Order::Deficient
    }
}

fn product(primes: &[(BigUint, u32)]) -> BigUint {
    primes.iter().map(|(prime, exponent)| prime.pow(*exponent)).product()
}

/// The order of an element, given that it divides the product of `primes`. Halving the list
/// takes log k full exponentiations for k primes, where trying each prime takes k.
fn order_dividing<G: Group>(
    group: &mut G,
    element: &G::Element,
    primes: &[(BigUint, u32)],
) -> BigUint {
    match primes {
        _ if G::is_identity(element) => BigUint::one(),
        [] => BigUint::one(),
        [(prime, 1)] => prime.clone(),
        [(prime, exponent)] => {
            let power = group.power(element, prime);
            prime * order_dividing(group, &power, &[(prime.clone(), exponent - 1)])
        }
        _ => {
            // Halves of equal size, not count, put a large prime through few exponentiations.
            let bits = |primes: &[(BigUint, u32)]| primes.iter().map(|it| it.0.bits()).sum::<u64>();
            let imbalance = |&at: &usize| bits(&primes[..at]).abs_diff(bits(&primes[at..]));
            let (small, large) =
                primes.split_at((1..primes.len()).min_by_key(imbalance).unwrap_or(1));
            let mut part = |keep, remove| {
                let projected = group.power(element, &product(remove));
                order_dividing(group, &projected, keep)
            };
            part(small, large) * part(large, small)
        }
    }
}
