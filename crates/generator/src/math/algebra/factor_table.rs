//! The known prime factors of base^n - 1.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_DEGREE, MAX_FACTOR_DIGITS};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};
use rayon::prelude::*;

use super::integers::{is_prime, is_probable_prime, small_prime_factors};

pub(super) const SHIPPED: &str = include_str!("../../../data/factors.txt");

/// Every n up to the degree limit for which 2^n - 1 is prime.
pub(super) const MERSENNE_EXPONENTS: [usize; 30] = [
    2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607, 1279, 2203, 2281, 3217, 4253, 4423,
    9689, 9941, 11213, 19937, 21701, 23209, 44497, 86243, 110503, 132049,
];

/// A base and the index d of the cyclotomic value Phi_d(base).
type Key = (u32, usize);

/// The shipped table, and the lines that the user added to it.
#[derive(Clone, Debug, Default)]
pub struct FactorTable {
    added: BTreeMap<Key, Vec<BigUint>>,
    /// A search asks for the same number for every candidate.
    worked_out: Arc<Mutex<BTreeMap<Key, Arc<Factorization>>>>,
}

/// A number as powers of known primes times a cofactor that none of them divides.
#[derive(Clone, Debug)]
pub struct Factorization {
    pub primes: Vec<(BigUint, u32)>,
    pub cofactor: BigUint,
}

impl FactorTable {
    /// Adds lines of the form `base d p1 p2 ...`, each checked by multiplication and by a
    /// Baillie-PSW test of its factors.
    pub fn with_lines(text: &str) -> Result<Self> {
        let lines: Vec<_> = text.lines().map(|line| line.split('#').next().unwrap_or("")).collect();
        let checked: Vec<_> = (lines.par_iter().filter(|line| !line.trim().is_empty()))
            .map(|line| {
                check_line(line).map_err(|cause| {
                    let start = line.as_ptr().addr() - text.as_ptr().addr();
                    let cure = "a line is `base d p1 p2 ...`: every prime factor of the \
                                cyclotomic value Phi_d(base), as in `2 11 23 89`";
                    Error::input(cause, cure).at(text, start..start + line.trim_end().len())
                })
            })
            .collect();
        Ok(Self { added: checked.into_iter().collect::<Result<_>>()?, ..Self::default() })
    }

    pub fn has_added_lines(&self) -> bool {
        !self.added.is_empty()
    }

    /// The added lines that bear on base^n - 1 and that the shipped table lacks.
    pub fn added_lines(&self, base: u32, n: usize) -> Vec<String> {
        let needed = |&(b, d): &Key| b == base && n.is_multiple_of(d) && shipped((b, d)).is_none();
        let spell = |((base, d), primes): (&Key, &Vec<BigUint>)| {
            primes.iter().fold(format!("{base} {d}"), |line, prime| format!("{line} {prime}"))
        };
        self.added.iter().filter(|(key, _)| needed(key)).map(spell).collect()
    }

    /// base^n - 1, as far as it is known.
    pub fn factor(&self, base: u32, n: usize) -> Arc<Factorization> {
        let mut worked_out = self.worked_out.lock().unwrap_or_else(PoisonError::into_inner);
        worked_out.entry((base, n)).or_insert_with(|| Arc::new(self.work_out(base, n))).clone()
    }

    fn work_out(&self, base: u32, n: usize) -> Factorization {
        // Whatever base 2 lacks is far beyond a quick search.
        let searched = |d| (base > 2).then(|| small_prime_factors(cyclotomic(base, d), d));
        let lines = divisors(n).filter_map(|d| {
            shipped((base, d))
                .or_else(|| self.added.get(&(base, d)).cloned())
                .or_else(|| searched(d))
        });
        let mut cofactor = BigUint::from(base).pow(n as u32) - 1u8;
        let mut primes = Vec::new();
        for prime in lines.flatten().collect::<BTreeSet<_>>() {
            let mut exponent = 0;
            while let (quotient, remainder) = cofactor.div_rem(&prime)
                && remainder.is_zero()
            {
                cofactor = quotient;
                exponent += 1;
            }
            primes.push((prime, exponent));
        }
        Factorization { primes, cofactor }
    }

    pub fn is_complete(&self, base: u32, n: usize) -> bool {
        self.factor(base, n).cofactor.is_one()
    }
}

fn divisors(n: usize) -> impl Iterator<Item = usize> {
    (1..=n).filter(move |d| n.is_multiple_of(*d))
}

fn shipped((base, d): Key) -> Option<Vec<BigUint>> {
    static INDEX: OnceLock<BTreeMap<Key, &str>> = OnceLock::new();
    // These two need no index, which takes longer to build than a small command runs.
    if (base, d) == (2, 1) {
        return Some(Vec::new());
    }
    if base == 2 && MERSENNE_EXPONENTS.contains(&d) {
        return Some(vec![(BigUint::one() << d) - 1u8]);
    }
    let index = INDEX.get_or_init(|| {
        let entry = |line: &'static str| {
            let mut fields = line.splitn(3, ' ');
            let key = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
            Some((key, fields.next().unwrap_or("")))
        };
        SHIPPED.lines().filter_map(entry).collect()
    });
    index.get(&(base, d))?.split_whitespace().map(|prime| prime.parse().ok()).collect()
}

/// Phi_d(base), by Moebius inversion of base^d - 1.
fn cyclotomic(base: u32, d: usize) -> BigUint {
    let primes: Vec<_> = divisors(d).filter(|&p| is_prime(p)).collect();
    let mut fraction = [BigUint::one(), BigUint::one()];
    for subset in 0..1usize << primes.len() {
        let chosen = (0..primes.len()).filter(|i| subset >> i & 1 == 1).map(|i| primes[i]);
        let exponent = d / chosen.product::<usize>();
        fraction[subset.count_ones() as usize % 2] *=
            BigUint::from(base).pow(exponent as u32) - 1u8;
    }
    &fraction[0] / &fraction[1]
}

fn check_line(line: &str) -> Result<(Key, Vec<BigUint>), String> {
    let number = |field: &str| {
        if field.len() > MAX_FACTOR_DIGITS {
            return Err(format!("a factor is past the limit of {MAX_FACTOR_DIGITS} digits"));
        }
        field.parse::<BigUint>().map_err(|_| format!("`{field}` is not a decimal number"))
    };
    let mut numbers = line.split_whitespace().map(number).collect::<Result<Vec<_>, _>>()?;
    let small = |index: usize, limit: usize| {
        usize::try_from(numbers.get(index)?).ok().filter(|value| (1..=limit).contains(value))
    };
    let (Some(base @ 2..), Some(d)) = (small(0, 251), small(1, MAX_DEGREE)) else {
        return Err(format!("a line starts with a base from 2 to 251 and a d to {MAX_DEGREE}"));
    };
    let primes = numbers.split_off(2);
    if primes.iter().product::<BigUint>() != cyclotomic(base as u32, d) {
        return Err(format!("these factors do not multiply to Phi_{d}({base})"));
    }
    match primes.iter().find(|factor| !is_probable_prime(factor)) {
        Some(composite) => Err(format!("{composite} is not prime")),
        None => Ok(((base as u32, d), primes)),
    }
}
