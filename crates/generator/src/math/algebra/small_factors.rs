//! A polynomial's remainders by the 512 smallest irreducibles, one in each lane.

use std::sync::OnceLock;

use crate::math::simd::{LANES, Lanes, Vector};

pub const MAX_SMALL_DEGREE: usize = 12;

/// One vector for each coefficient. Each lane's remainder is moved up so that its divisor's leading
/// term would follow the last vector, which lets divisors of all degrees step alike.
#[derive(Clone, Copy)]
pub struct Remainders<V>([V; MAX_SMALL_DEGREE]);

pub struct SmallFactors {
    /// Without their leading terms.
    divisors: [Lanes; MAX_SMALL_DEGREE],
    ones: [Lanes; MAX_SMALL_DEGREE],
}

/// Eratosthenes's sieve, on polynomials as numbers.
fn irreducibles() -> impl Iterator<Item = usize> {
    let mut is_product = vec![false; 2 << MAX_SMALL_DEGREE];
    (2..is_product.len()).filter(move |&p| {
        let is_irreducible = !is_product[p];
        if is_irreducible {
            // A Gray code reaches each multiple from the one before.
            let mut multiple = 0;
            for count in 1..is_product.len() >> p.ilog2() {
                multiple ^= p << count.trailing_zeros();
                is_product[multiple] = true;
            }
        }
        is_irreducible
    })
}

impl SmallFactors {
    pub fn get() -> &'static Self {
        static FACTORS: OnceLock<SmallFactors> = OnceLock::new();
        FACTORS.get_or_init(|| {
            let [mut divisors, mut ones] = [[Lanes::ZERO; MAX_SMALL_DEGREE]; 2];
            for (lane, p) in irreducibles().take(LANES).enumerate() {
                let slack = MAX_SMALL_DEGREE - p.ilog2() as usize;
                ones[slack].set(lane, true);
                for (exponent, divisor) in divisors[slack..].iter_mut().enumerate() {
                    divisor.set(lane, p >> exponent & 1 == 1);
                }
            }
            Self { divisors, ones }
        })
    }

    #[inline(always)]
    pub fn one<V: Vector>(&self) -> Remainders<V> {
        let mut one = Remainders::zero();
        for (coefficient, lanes) in one.0.iter_mut().zip(&self.ones) {
            *coefficient = V::load(lanes);
        }
        one
    }

    #[inline(always)]
    pub fn times_x<V: Vector>(&self, mut value: Remainders<V>) -> Remainders<V> {
        let overflow = value.0[MAX_SMALL_DEGREE - 1];
        let mut below = V::splat(0);
        for (coefficient, divisor) in value.0.iter_mut().zip(&self.divisors) {
            (*coefficient, below) = (below ^ (overflow & V::load(divisor)), *coefficient);
        }
        value
    }
}

impl<V: Vector> Remainders<V> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self([V::splat(0); MAX_SMALL_DEGREE])
    }

    #[inline(always)]
    pub fn plus(mut self, other: Self) -> Self {
        for (coefficient, other) in self.0.iter_mut().zip(other.0) {
            *coefficient = *coefficient ^ other;
        }
        self
    }

    /// Whether one of the irreducibles divides the polynomial.
    #[inline(always)]
    pub fn has_zero(self) -> bool {
        let mut is_nonzero = V::splat(0);
        for coefficient in self.0 {
            is_nonzero = is_nonzero | coefficient;
        }
        !is_nonzero.inverted().is_zero()
    }
}
