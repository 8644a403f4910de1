//! The field, and polynomials with one byte for each coefficient.

use std::fmt;

use num_bigint::BigUint;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Field {
    q: u8,
    /// 2^32 / q, rounded up, which turns a remainder into two multiplications.
    reciprocal: u32,
}

impl Field {
    /// `q` is a prime.
    pub fn new(q: u8) -> Self {
        Self { q, reciprocal: u32::MAX / u32::from(q) + 1 }
    }

    pub fn order(self) -> u8 {
        self.q
    }

    /// The bits of one element in hardware.
    pub fn bits(self) -> usize {
        (self.q - 1).ilog2() as usize + 1
    }

    /// q^n - 1.
    pub fn group_size(self, n: usize) -> BigUint {
        BigUint::from(self.q).pow(n as u32) - 1u8
    }

    /// For values below 2^24.
    #[inline(always)]
    pub fn reduce(self, value: u32) -> u8 {
        (value - ((u64::from(value) * u64::from(self.reciprocal)) >> 32) as u32 * u32::from(self.q))
            as u8
    }

    pub fn neg(self, a: u8) -> u8 {
        self.reduce(u32::from(self.q - a))
    }

    pub fn mul(self, a: u8, b: u8) -> u8 {
        self.reduce(u32::from(a) * u32::from(b))
    }

    /// By Fermat's little theorem. Zero gives zero.
    pub fn inverse(self, a: u8) -> u8 {
        let square_and_multiply = |power, bit| {
            self.mul(self.mul(power, power), if (self.q - 2) >> bit & 1 == 1 { a } else { 1 })
        };
        (0..self.bits()).rev().fold(1, square_and_multiply)
    }

    /// `target += factor * source`.
    #[inline(always)]
    pub fn add_multiple(self, target: &mut [u8], factor: u8, source: &[u8]) {
        for (target, &source) in target.iter_mut().zip(source) {
            *target = self.reduce(u32::from(*target) + u32::from(factor) * u32::from(source));
        }
    }
}

/// The lowest coefficient is first, and the last is not zero.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct FieldPoly {
    field: Field,
    coefficients: Vec<u8>,
}

impl FieldPoly {
    /// The coefficients are below q.
    pub fn new(field: Field, mut coefficients: Vec<u8>) -> Self {
        coefficients.truncate(coefficients.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1));
        Self { field, coefficients }
    }

    pub fn one(field: Field) -> Self {
        Self::new(field, vec![1])
    }

    pub fn x(field: Field) -> Self {
        Self::new(field, vec![0, 1])
    }

    pub fn field(&self) -> Field {
        self.field
    }

    pub fn coefficients(&self) -> &[u8] {
        &self.coefficients
    }

    pub fn coefficient(&self, exponent: usize) -> u8 {
        self.coefficients.get(exponent).copied().unwrap_or(0)
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Zero for the zero polynomial too.
    pub fn degree(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    pub fn leading(&self) -> u8 {
        self.coefficient(self.degree())
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: u8, other: &Self) -> Self {
        let mut sum = self.coefficients.clone();
        sum.resize(sum.len().max(other.coefficients.len()), 0);
        self.field.add_multiple(&mut sum, factor, &other.coefficients);
        Self::new(self.field, sum)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(self.field.neg(1), other)
    }

    pub fn monic(&self) -> Self {
        Self::new(self.field, Vec::new()).plus(self.field.inverse(self.leading()), self)
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut sums = vec![0u32; self.coefficients.len() + other.coefficients.len()];
        for (offset, &a) in self.coefficients.iter().enumerate() {
            accumulate(&mut sums[offset..], a, &other.coefficients);
        }
        Self::from_sums(self.field, &sums)
    }

    pub(super) fn from_sums(field: Field, sums: &[u32]) -> Self {
        Self::new(field, sums.iter().map(|sum| (sum % u32::from(field.q)) as u8).collect())
    }

    /// The divisor is not zero. Sums are reduced only where a quotient term needs them.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let field = self.field;
        let degree = divisor.degree();
        let scale = field.inverse(divisor.leading());
        let mut sums: Vec<_> = self.coefficients.iter().map(|&c| u32::from(c)).collect();
        let mut quotient = vec![0; sums.len().saturating_sub(degree)];
        for (offset, term) in quotient.iter_mut().enumerate().rev() {
            *term = field.mul((sums[offset + degree] % u32::from(field.q)) as u8, scale);
            accumulate(&mut sums[offset..], field.neg(*term), &divisor.coefficients);
        }
        (Self::new(field, quotient), Self::from_sums(field, &sums[..degree.min(sums.len())]))
    }

    /// The monic greatest common divisor.
    pub fn gcd(&self, other: &Self) -> Self {
        let mut a = self.clone();
        let mut b = other.clone();
        while !b.is_zero() {
            (b, a) = (a.div_rem(&b).1, b);
        }
        a.monic()
    }
}

/// `sums += factor * source`, unreduced. The degree limit keeps the sums below 2^32.
#[inline(always)]
pub(super) fn accumulate(sums: &mut [u32], factor: u8, source: &[u8]) {
    for (sum, &c) in sums.iter_mut().zip(source) {
        *sum = sum.wrapping_add(u32::from(u16::from(factor).wrapping_mul(c.into())));
    }
}

impl fmt::Display for FieldPoly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |(exponent, &c): (usize, &u8)| {
            let factor = if c == 1 { String::new() } else { c.to_string() };
            (c != 0).then(|| match exponent {
                0 => c.to_string(),
                1 => format!("{factor}x"),
                _ => format!("{factor}x^{exponent}"),
            })
        };
        let terms: Vec<_> = self.coefficients.iter().enumerate().rev().filter_map(term).collect();
        if terms.is_empty() { f.write_str("0") } else { f.write_str(&terms.join("+")) }
    }
}

impl fmt::Debug for FieldPoly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} over GF({})", self.field.q)
    }
}
