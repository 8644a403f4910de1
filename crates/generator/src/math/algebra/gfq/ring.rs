//! Arithmetic modulo one polynomial, irreducibility, and the order of x.

use num_bigint::BigUint;

use super::FieldPoly;
use super::poly::accumulate;
use crate::math::algebra::order::{Group, Order, order};
use crate::math::algebra::{FactorTable, Primitivity};

/// GF(q)[x] modulo a polynomial of degree 1 or more.
pub struct FieldRing<'a>(pub &'a FieldPoly);

impl FieldRing<'_> {
    pub fn multiply(&self, a: &FieldPoly, b: &FieldPoly) -> FieldPoly {
        a.times(b).div_rem(self.0).1
    }

    pub fn pow(&self, base: &FieldPoly, exponent: &BigUint) -> FieldPoly {
        (0..exponent.bits()).rev().fold(FieldPoly::one(base.field()), |power, bit| {
            let square = self.multiply(&power, &power);
            if exponent.bit(bit) { self.multiply(&square, base) } else { square }
        })
    }

    /// x^q, x^(q^2), ... The q-th power is linear, so after the first few each is one product
    /// with a matrix.
    pub fn frobenius_powers(&self) -> impl Iterator<Item = FieldPoly> {
        const DIRECT: usize = 12;
        let field = self.0.field();
        let n = self.0.degree();
        let q = BigUint::from(field.order());
        let mut power = FieldPoly::x(field);
        let mut rows = Vec::new();
        (0..).map(move |count| {
            if count == DIRECT {
                let x_to_q = self.pow(&FieldPoly::x(field), &q);
                rows = std::iter::successors(Some(FieldPoly::one(field)), |row| {
                    Some(self.multiply(&x_to_q, row))
                })
                .take(n)
                .collect();
            }
            power = if count < DIRECT {
                self.pow(&power, &q)
            } else {
                let mut sums = vec![0; n];
                power
                    .coefficients()
                    .iter()
                    .zip(&rows)
                    .for_each(|(&c, row)| accumulate(&mut sums, c, row.coefficients()));
                FieldPoly::from_sums(field, &sums)
            };
            power.clone()
        })
    }
}

impl Group for FieldRing<'_> {
    type Element = FieldPoly;

    fn power(&mut self, element: &FieldPoly, exponent: &BigUint) -> FieldPoly {
        self.pow(element, exponent)
    }

    fn is_identity(element: &FieldPoly) -> bool {
        element.coefficients() == [1]
    }
}

/// Ben-Or's test: no factor of any degree to n/2. Later degrees share their gcds.
fn is_irreducible(p: &FieldPoly) -> bool {
    let ring = FieldRing(p);
    let x = FieldPoly::x(p.field());
    let half = p.degree() / 2;
    let mut product = FieldPoly::one(p.field());
    (1..=half).zip(ring.frobenius_powers()).all(|(degree, power)| {
        product = ring.multiply(&product, &power.minus(&x));
        !(degree.is_power_of_two() || degree == half) || product.gcd(p).degree() == 0
    })
}

/// The order of x modulo a monic irreducible polynomial other than x.
pub fn order_of_x(p: &FieldPoly, table: &FactorTable) -> Order {
    let x = FieldPoly::x(p.field()).div_rem(p).1;
    order(&mut FieldRing(p), &x, &table.factor(p.field().order().into(), p.degree()))
}

/// For a monic polynomial.
pub fn primitivity(p: &FieldPoly, table: &FactorTable) -> Primitivity {
    if !is_irreducible(p) {
        return Primitivity::Reducible;
    }
    if p.coefficient(0) == 0 {
        return Primitivity::Imprimitive(None);
    }
    Primitivity::from_order(order_of_x(p, table), &p.field().group_size(p.degree()))
}
