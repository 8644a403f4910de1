//! Carrying elements from one representation of GF(2^n) to another.

use crate::math::algebra::{Poly, Ring, words};
use crate::math::random::SplitMix64;

/// A polynomial over the field, lowest coefficient first, with no leading zero.
type ExtensionPoly = Vec<Vec<u64>>;

/// Maps GF(2)[x] modulo `from` onto GF(2)[x] modulo another irreducible of the same degree.
pub struct Isomorphism {
    /// The images of 1, x, x^2, ...
    powers: Vec<Poly>,
}

impl Isomorphism {
    pub fn new(from: &Poly, to: &Poly) -> Option<Self> {
        let mut field = Ring::new(to);
        let root = find_root(from, &mut field)?;
        let mut power = field.residue(&Poly::one());
        let next = || {
            let this = Poly::from_words(power.clone());
            field.multiply(&mut power, &root);
            this
        };
        Some(Self { powers: std::iter::repeat_with(next).take(from.degree()).collect() })
    }

    pub fn apply(&self, element: &Poly) -> Poly {
        words::ones(element.words())
            .fold(Poly::default(), |sum, exponent| &sum + &self.powers[exponent])
    }
}

/// Berlekamp's trace algorithm: Tr(bX) is zero at about half of the roots.
fn find_root(p: &Poly, field: &mut Ring) -> Option<Vec<u64>> {
    let n = p.degree();
    let mut own = Ring::new(p);
    // X^(2^i) modulo p has binary coefficients, so Tr(bX), the sum of b^(2^i) X^(2^i), is cheap.
    let frobenius = std::iter::successors(Some(own.residue(&Poly::x())), |power| {
        let mut square = power.clone();
        own.square(&mut square);
        Some(square)
    });
    let frobenius: Vec<_> = frobenius.take(n).collect();
    let constant = |bit: bool| field.residue(&Poly::from(u64::from(bit)));
    let zero = constant(false);
    let mut factor: ExtensionPoly =
        (0..=n).map(|exponent| constant(p.coefficient(exponent))).collect();
    let mut random = SplitMix64::new(1);
    while factor.len() > 2 {
        let mut b = field.residue(&Poly::from_words(random.words(zero.len())));
        let mut trace = vec![zero.clone(); n];
        for power in &frobenius {
            words::ones(power).for_each(|exponent| words::xor_into(&mut trace[exponent], &b));
            field.square(&mut b);
        }
        let common = gcd(trace, factor.clone(), field)?;
        if common.len() > 1 {
            factor = common;
        }
    }
    // The factor is X + root, since it is monic and the characteristic is 2.
    factor.into_iter().next()
}

/// The monic greatest common divisor. `b` is not zero.
fn gcd(mut a: ExtensionPoly, mut b: ExtensionPoly, field: &mut Ring) -> Option<ExtensionPoly> {
    loop {
        let inverse =
            field.residue(&Poly::from_words(b.last()?.clone()).inverse_mod(field.modulus())?);
        b.iter_mut().for_each(|coefficient| field.multiply(coefficient, &inverse));
        while a.len() >= b.len() || a.last().is_some_and(|top| words::bit_len(top) == 0) {
            let top = a.pop()?;
            let length = a.len();
            for (target, coefficient) in
                a.iter_mut().skip((length + 1).saturating_sub(b.len())).zip(&b)
            {
                let mut product = top.clone();
                field.multiply(&mut product, coefficient);
                words::xor_into(target, &product);
            }
        }
        if a.is_empty() {
            return Some(b);
        }
        std::mem::swap(&mut a, &mut b);
    }
}
