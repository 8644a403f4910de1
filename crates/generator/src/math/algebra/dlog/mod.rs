//! Discrete logarithms in GF(2^n), for n to 128.
//!
//! Pohlig and Hellman split the problem by the prime factors of 2^n - 1. Baby and giant steps
//! settle the small ones, and Coppersmith's index calculus the others, all at once:
//!
//! 1. `relations` finds linear equations among the logarithms of all small irreducibles, the factor
//!    base, in a copy of the field whose modulus makes those easy to find.
//! 2. `solve` solves them, which gives the logarithms up to one common factor.
//! 3. `isomorphism` carries each target into that copy.
//! 4. `descent` writes it in terms of the factor base, and divides by the result for x.

mod descent;
mod isomorphism;
mod relations;
mod solve;
mod table;

use mlca_base::error::{Error, Result};
use mlca_base::progress::{Progress, Task};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};
use rayon::prelude::*;
use table::SmallLog;
pub use table::{MAX_BOUNDED_LOG2, StepTable, bounded_log};

use super::{Bits, Echelon, FactorTable, Poly, Primitivity, Ring, all_ones, primitivity};

pub const MAX_LOG_DEGREE: usize = 128;
/// Primes with more bits go to index calculus.
const MAX_SMALL_PRIME_BITS: u64 = 32;

/// The logarithm to the base x of each non-zero target, modulo the primitive `p`. Each is checked
/// by exponentiation.
pub fn discrete_logs(
    p: &Poly,
    targets: &[Poly],
    table: &FactorTable,
    progress: &dyn Progress,
) -> Result<Vec<BigUint>> {
    let failed = || Error::internal("a discrete logarithm was not found");
    let order = all_ones(p.degree());
    let (small, large): (Vec<_>, Vec<_>) = table
        .factor(2, p.degree())
        .primes
        .iter()
        .cloned()
        .partition(|(prime, _)| prime.bits() <= MAX_SMALL_PRIME_BITS);
    let small_part = |(prime, exponent): &(BigUint, u32)| {
        let modulus = prime.pow(*exponent);
        Some((in_subgroup(p, targets, &order, &modulus)?, modulus))
    };
    let mut parts =
        small.par_iter().map(small_part).collect::<Option<Vec<_>>>().ok_or_else(failed)?;
    if !large.is_empty() {
        let modulus: BigUint = large.iter().map(|(prime, _)| prime).product();
        let task = Task::start(progress, "discrete logarithms", targets.len() as u64 + 1);
        parts
            .push((descent::logs_modulo(p, targets, &modulus, &task).ok_or_else(failed)?, modulus));
    }

    // The Chinese remainder theorem: `unit` is 1 for this modulus and 0 for the others.
    let mut logs = vec![BigUint::zero(); targets.len()];
    for (residues, modulus) in parts {
        let others = &order / &modulus;
        let unit = others.modinv(&modulus).ok_or_else(failed)? * others;
        logs.iter_mut()
            .zip(residues)
            .for_each(|(log, residue)| *log = (&*log + &unit * residue) % &order);
    }
    let mut ring = Ring::new(p);
    if logs.iter().zip(targets).all(|(log, target)| ring.power_of_x(log) == target.div_rem(p).1) {
        Ok(logs)
    } else {
        Err(Error::internal("a discrete logarithm does not pass its check"))
    }
}

/// A power of x that is `target` modulo the irreducible `p`, if there is one. `p` need not be
/// primitive: the logarithms are taken to a base that is.
pub fn log_to_base_x(
    p: &Poly,
    target: &Poly,
    table: &FactorTable,
    progress: &dyn Progress,
) -> Result<Option<BigUint>> {
    let n = p.degree();
    let mut ring = Ring::new(p);
    let as_vector = |poly: &Poly| Bits::from_words(n, poly.div_rem(p).1.words().to_vec());
    // The minimal polynomial of a base, and x and the target as polynomials in that base.
    let in_powers_of = |base: Poly| {
        let base = ring.residue(&base);
        let mut power = ring.residue(&Poly::one());
        let mut powers = Echelon::new(n);
        let as_poly = |tag: Bits| Poly::from_words(tag.words().to_vec());
        let minimal = (0..=n).find_map(|exponent| {
            let vector = Bits::from_words(n, power.clone());
            ring.multiply(&mut power, &base);
            powers.insert_tagged(vector, Bits::unit(n + 1, exponent)).map(as_poly)
        })?;
        let is_primitive =
            minimal.degree() == n && primitivity(&minimal, table) == Primitivity::Primitive;
        let express = |poly| powers.express(&as_vector(poly), n + 1).map(as_poly);
        is_primitive.then_some((minimal, [express(&Poly::x())?, express(target)?]))
    };
    let found = (2..1 << 16).map(Poly::from).find_map(in_powers_of);
    let (minimal, both) = found.ok_or_else(|| Error::internal("no primitive element was found"))?;
    let logs = discrete_logs(&minimal, &both, table, progress)?;
    let of_x = &logs[0];
    let of_target = &logs[1];
    let size = all_ones(n);
    let common = of_x.gcd(&size);
    if !of_target.is_multiple_of(&common) {
        return Ok(None);
    }
    let inverse = (of_x / &common).modinv(&(&size / &common));
    Ok(inverse.map(|inverse| inverse * (of_target / &common)))
}

/// The logarithms modulo a small prime power that divides the group's order. In these fields a
/// repeated prime is tiny, so its power is solved whole.
fn in_subgroup(
    p: &Poly,
    targets: &[Poly],
    order: &BigUint,
    size: &BigUint,
) -> Option<Vec<BigUint>> {
    let mut ring = Ring::new(p);
    let cofactor = order / size;
    let x = ring.residue(&Poly::x());
    let base = ring.pow(&x, &cofactor);
    let solver = SmallLog::new(&mut ring, &base, size.try_into().ok()?, targets.len())?;
    let solve = |ring: &mut Ring, target: &Poly| {
        let target = ring.residue(target);
        let projected = if cofactor.is_one() { target } else { ring.pow(&target, &cofactor) };
        solver.solve(ring, &projected).map(BigUint::from)
    };
    targets.par_iter().map_with(ring, solve).collect()
}
