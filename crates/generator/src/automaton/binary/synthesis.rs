//! From a polynomial to the 90/150 automaton that has it as its characteristic polynomial.

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_CORE_CELLS, MAX_REALIZATIONS_LOG2};

use super::{Automaton, Boundary, rule};
use crate::math::algebra::{Bits, Echelon, Poly, Ring, is_prime, solve_quadratic};

/// Cattell and Muzio's method. The polynomial of the first n-1 cells solves
/// y^2 + (x^2+x) p' y + 1 = 0 modulo p, and Euclid's algorithm on the pair peels off one rule at a
/// time. Of two mirror images, this returns the one whose rule string sorts first.
pub fn synthesize_irreducible(p: &Poly) -> Result<Automaton> {
    peel(p, subpolynomial_in_field(p))
}

/// The same for a reducible polynomial, which may have no automaton.
pub fn synthesize_reducible(p: &Poly) -> Result<Automaton> {
    peel(p, Some(subpolynomial_by_elimination(p)?))
}

/// The same for a polynomial that has not been tested. A result proves it irreducible, for half
/// the work of a test and a synthesis. There is one only at an odd prime degree.
pub fn synthesize_and_prove(p: &Poly) -> Option<Automaton> {
    let is_proof = p.degree() > 2 && is_prime(p.degree());
    peel(p, is_proof.then(|| subpolynomial_in_field(p))?).ok()
}

fn subpolynomial_in_field(p: &Poly) -> Option<Poly> {
    solve_quadratic(p, &(&Poly::from(0b110) * &p.derivative()))
}

fn peel(p: &Poly, subpolynomial: Option<Poly>) -> Result<Automaton> {
    let mut rules = subpolynomial
        .and_then(|subpolynomial| p.linear_quotients(&subpolynomial))
        .ok_or_else(|| Error::internal("synthesis found no rule vector"))?;
    if rules.iter().rev().lt(&rules) {
        rules.reverse();
    }
    checked(Automaton::hybrid(&Bits::from_fn(rules.len(), |cell| rules[cell])), p)
}

/// The rule-150 cells of every automaton that has this polynomial, in the order of their rule
/// strings. The degree is at most [`MAX_CORE_CELLS`].
pub fn realizations(p: &Poly) -> Result<Vec<Bits>> {
    let Some((first, differences)) = linear_series(p) else { return Ok(Vec::new()) };
    if differences.len() > MAX_REALIZATIONS_LOG2 {
        let cause = format!(
            "this polynomial has 2^{} automata, past the limit of 2^{MAX_REALIZATIONS_LOG2}",
            differences.len()
        );
        return Err(Error::input(cause, "get one with `mlca synth --allow-non-maximal`"));
    }
    let mut all = vec![first];
    for difference in &differences {
        let moved =
            |series: &Bits| Bits::from_fn(p.degree(), |k| series.get(k) ^ difference.get(k));
        all.extend(Vec::from_iter(all.iter().map(moved)));
    }
    let mask = |series: &Bits| {
        let rules = p.linear_quotients(&subpolynomial_of(p, series));
        let rules = rules.ok_or_else(|| Error::internal("a series gives no rule vector"))?;
        let mask = Bits::from_fn(rules.len(), |cell| rules[cell]);
        checked(Automaton::hybrid(&mask), p).map(|_| mask)
    };
    let mut masks = all.iter().map(mask).collect::<Result<Vec<_>>>()?;
    masks.sort_by(|a, b| a.iter().cmp(b.iter()));
    Ok(masks)
}

/// Whether some 90/150 automaton has this polynomial. The degree is at most [`MAX_CORE_CELLS`].
pub fn is_realizable(p: &Poly) -> bool {
    linear_series(p).is_some()
}

fn checked(automaton: Automaton, p: &Poly) -> Result<Automaton> {
    if automaton.characteristic().as_ref() == Some(p) {
        Ok(automaton)
    } else {
        Err(Error::internal("the rules found have another characteristic polynomial"))
    }
}

/// For a reducible p, where there is no field to solve the quadratic in.
fn subpolynomial_by_elimination(p: &Poly) -> Result<Poly> {
    let n = p.degree();
    let cure = "use an irreducible polynomial, which always has an automaton";
    if n > MAX_CORE_CELLS {
        let cause = format!("reducible polynomials are synthesized to degree {MAX_CORE_CELLS}");
        return Err(Error::input(cause, cure));
    }
    let (series, _) = linear_series(p).ok_or_else(|| {
        Error::input("this polynomial is reducible, and no 90/150 automaton has it", cure)
    })?;
    Ok(subpolynomial_of(p, &series))
}

/// The series y/p = s_1/x + s_2/x^2 + ... has only linear quotients exactly when s_1 = 1 and
/// s_i + s_2i + s_(2i+1) = 0 for i < n (Baum and Sweet). That is linear in s_1 to s_n. Returns one
/// solution, and a basis of the differences between solutions.
fn linear_series(p: &Poly) -> Option<(Bits, Vec<Bits>)> {
    let n = p.degree();
    let ring = Ring::new(p);
    let mut power = ring.residue(&Poly::one());
    // terms[k] expresses s_(k+1) in the unknowns.
    let terms: Vec<_> = std::iter::repeat_with(|| {
        let term = Bits::from_words(n, power.clone());
        ring.multiply_by_x(&mut power);
        term
    })
    .take(2 * n)
    .collect();
    let mut columns = Echelon::new(n);
    let mut differences = Vec::new();
    for unknown in 0..n {
        let s = |index: usize| terms[index - 1].get(unknown);
        let column =
            Bits::from_fn(n, |i| if i == 0 { s(1) } else { s(i) ^ s(2 * i) ^ s(2 * i + 1) });
        differences.extend(columns.insert_tagged(column, Bits::unit(n, unknown)));
    }
    Some((columns.express(&Bits::unit(n, 0), n)?, differences))
}

/// The y of a series y/p.
fn subpolynomial_of(p: &Poly, series: &Bits) -> Poly {
    let n = p.degree();
    let scaled = Poly::from_exponents(series.ones().map(|k| n - 1 - k));
    (p * &scaled).quotient(&Poly::from_exponents([n]))
}

/// Nandi and Pal Chaudhuri's similarity transform of a null-boundary 90/150 automaton: each end
/// cell is replaced by its XOR with its neighbour. Three cells have room for one end only.
pub fn to_intermediate(null: &Automaton) -> Result<Automaton> {
    let n = null.width();
    let d = null.self_reading_cells();
    let mut rules = null.rules().to_vec();
    rules[0] = rule::linear([true, !d.get(0), d.get(0) ^ d.get(1)]);
    rules[1] = rule::conjugate(rules[1]);
    rules[n - 1] = rule::linear([true, d.get(n - 1), false]);
    if n > 3 {
        rules[n - 1] = rule::linear([d.get(n - 1) ^ d.get(n - 2), !d.get(n - 1), true]);
        rules[n - 2] = rule::conjugate(rules[n - 2]);
    }
    let p = null.characteristic().ok_or_else(|| Error::internal("the rules are not linear"))?;
    checked(Automaton::new(rules, Boundary::Intermediate)?, &p)
}
