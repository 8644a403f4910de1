//! Primality, and factoring with a fixed amount of work so that every machine finds the same.

use num_bigint::BigUint;
use num_integer::Integer;
use num_prime::{PrimalityTestConfig, nt_funcs};
use num_traits::{One, Zero};

const TRIAL_DIVISORS: u64 = 20_000;
/// Steps of Pollard's rho on a one-word number. It is about a tenth of a second at any size.
const RHO_STEPS: u64 = 1 << 20;

pub fn is_prime(n: usize) -> bool {
    n > 1 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

/// The Baillie-PSW test.
pub fn is_probable_prime(n: &BigUint) -> bool {
    nt_funcs::is_prime(n, Some(PrimalityTestConfig::bpsw())).probably()
}

/// The primes that a short search finds in a cyclotomic value of index `d`. They divide d or are
/// 1 modulo d.
pub fn small_prime_factors(mut value: BigUint, d: usize) -> Vec<BigUint> {
    let mut primes = Vec::new();
    for divisor in (2..=d as u64).chain((1..TRIAL_DIVISORS).map(|k| k * d as u64 + 1)) {
        while (&value % divisor).is_zero() {
            value /= divisor;
            primes.push(divisor.into());
        }
        if value.is_one() {
            return primes;
        }
    }
    let mut pending = vec![value];
    while let Some(number) = pending.pop() {
        if is_probable_prime(&number) {
            primes.push(number);
        } else if let Some(divisor) = rho(&number) {
            pending.extend([&number / &divisor, divisor]);
        }
    }
    primes
}

fn rho(n: &BigUint) -> Option<BigUint> {
    let words = n.bits().div_ceil(64);
    let mut anchor = BigUint::from(2u8);
    let mut value = BigUint::from(2u8);
    let mut product = BigUint::one();
    for step in 1..=RHO_STEPS / (words + words * words / 8) {
        value = (&value * &value + 1u8) % n;
        product = product * (&value + n - &anchor) % n;
        if step % 16 == 0 && !product.gcd(n).is_one() {
            return Some(product.gcd(n)).filter(|divisor| divisor != n);
        }
        if step.is_power_of_two() {
            anchor = value.clone();
        }
    }
    None
}
