//! Arithmetic modulo one polynomial, without allocation in the inner loops.

use num_bigint::BigUint;

use super::long_ring::LongRing;
use super::short_ring::{MAX_SHORT_WORDS, ShortRing};
use super::{Poly, words};
use crate::math::simd::Backend;

/// A polynomial of lower degree than the modulus, in exactly as many words as that takes.
pub type Residue = Vec<u64>;

#[derive(Clone)]
enum Method {
    Short(ShortRing),
    Long(LongRing),
}

/// GF(2)[x] modulo a polynomial of degree 1 or more.
#[derive(Clone)]
pub struct Ring {
    modulus: Poly,
    degree: usize,
    backend: Backend,
    method: Method,
}

impl Ring {
    pub fn new(modulus: &Poly) -> Self {
        Self::on(Backend::current(), modulus)
    }

    pub fn on(backend: Backend, modulus: &Poly) -> Self {
        let degree = modulus.degree();
        assert!(degree > 0);
        let method = if degree <= 64 * MAX_SHORT_WORDS {
            Method::Short(ShortRing::new(modulus))
        } else {
            Method::Long(LongRing::new(backend, modulus))
        };
        Self { modulus: modulus.clone(), degree, backend, method }
    }

    pub fn modulus(&self) -> &Poly {
        &self.modulus
    }

    fn sparse_passes(&self) -> Option<usize> {
        match &self.method {
            Method::Short(_) => None,
            Method::Long(ring) => ring.sparse_passes(),
        }
    }

    pub fn is_sparse(&self) -> bool {
        self.sparse_passes().is_some()
    }

    /// About how many squarings take as long as one product.
    pub fn squarings_per_product(&self) -> f64 {
        // Karatsuba's method, against so many passes over the words.
        let unreduced = |passes| 6.0 * (self.degree as f64 / 64.0).powf(0.585) / passes as f64;
        1.5 + self.sparse_passes().map_or(0.0, unreduced)
    }

    pub fn residue(&self, poly: &Poly) -> Residue {
        let len = self.degree.div_ceil(64);
        if poly.degree() < self.degree {
            poly.padded(len)
        } else {
            poly.div_rem(&self.modulus).1.padded(len)
        }
    }

    pub fn square(&mut self, a: &mut [u64]) {
        match &mut self.method {
            Method::Short(ring) => ring.multiply(self.backend, a, None),
            Method::Long(ring) => ring.square(a),
        }
    }

    pub fn multiply(&mut self, a: &mut [u64], b: &[u64]) {
        match &mut self.method {
            Method::Short(ring) => ring.multiply(self.backend, a, Some(b)),
            Method::Long(ring) => ring.multiply(a, b),
        }
    }

    /// `a = a^2 + b * x^shift`, for a shift below the degree.
    pub fn square_and_add(&mut self, a: &mut [u64], b: &[u64], shift: usize) {
        match &mut self.method {
            Method::Short(ring) => {
                let mut shifted = [0; MAX_SHORT_WORDS];
                words::flip(&mut shifted, shift);
                ring.multiply(self.backend, &mut shifted[..a.len()], Some(b));
                ring.multiply(self.backend, a, None);
                words::xor_into(a, &shifted);
            }
            Method::Long(ring) => ring.square_and_add(a, b, shift),
        }
    }

    /// In each round, squares `a` so many times and then adds `addend`, which may be empty.
    pub fn iterate(&mut self, a: &mut [u64], rounds: usize, squarings: usize, addend: &[u64]) {
        match &mut self.method {
            Method::Short(ring) => (0..rounds).for_each(|_| {
                (0..squarings).for_each(|_| ring.multiply(self.backend, a, None));
                words::xor_into(a, addend);
            }),
            Method::Long(ring) => ring.iterate(a, rounds, squarings, addend),
        }
    }

    pub fn multiply_by_x(&self, a: &mut [u64]) {
        let overflows = words::bit(a, self.degree - 1);
        let mut carry = 0;
        for word in a.iter_mut() {
            (*word, carry) = (*word << 1 | carry, *word >> 63);
        }
        if overflows {
            words::xor_into(a, self.modulus.words());
        }
    }

    pub fn pow(&mut self, base: &[u64], exponent: &BigUint) -> Residue {
        let is_x = words::bit_len(base) == 2 && base[0] == 0b10;
        let mut power = self.residue(&Poly::one());
        for index in (0..exponent.bits()).rev() {
            self.square(&mut power);
            if !exponent.bit(index) {
                continue;
            }
            if is_x {
                self.multiply_by_x(&mut power);
            } else {
                self.multiply(&mut power, base);
            }
        }
        power
    }

    pub fn power_of_x(&mut self, exponent: &BigUint) -> Poly {
        let x = self.residue(&Poly::x());
        Poly::from_words(self.pow(&x, exponent))
    }
}
