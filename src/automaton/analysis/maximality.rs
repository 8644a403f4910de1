//! Whether an automaton is maximal, and why.

use num_traits::One;

use super::Analysis;
use crate::automaton::binary::{Automaton, Boundary, rule};
use crate::automaton::model::walk_serially;
use crate::limits::{MAX_CORE_CELLS, MAX_ENUMERATED_CELLS};
use crate::math::algebra::{Bits, Poly, Primitivity, Verdict, factorize, product_text};
use crate::progress::Progress;

/// Maximal means one fixed point and one cycle through all the other states.
#[derive(Clone, Debug)]
pub struct Maximality {
    pub verdict: Verdict,
    pub reason: String,
}

impl Maximality {
    /// For a reversible automaton of `n` cells, from the period of a state that is not fixed.
    pub(super) fn from_walk(period: u64, n: usize) -> Self {
        let (verdict, reason) = match period == (1 << n) - 1 {
            true => (Verdict::Yes, format!("a walk of the model visits all 2^{n} - 1 states")),
            false => (Verdict::No, format!("it has a cycle of length {period}, not 2^{n} - 1")),
        };
        Self { verdict, reason }
    }
}

pub fn decide(analysis: &Analysis, progress: &dyn Progress) -> Maximality {
    let base = analysis.automaton().base();
    let (verdict, mut reason) = match analysis.polynomial().zip(analysis.primitivity()) {
        Some((p, primitivity)) => (
            primitivity.verdict(),
            format!("the polynomial is {}", polynomial_reason(p, primitivity)),
        ),
        None => non_linear(analysis, &base, progress),
    };
    if verdict == Verdict::No
        && let Some(obstacle) = obstacle(&base)
    {
        reason = if reason.is_empty() { obstacle } else { format!("{obstacle}; {reason}") };
    }
    if verdict == Verdict::Yes && !analysis.automaton().injections().is_empty() {
        reason += ", and injection is a conjugation, which keeps every cycle";
    }
    Maximality { verdict, reason }
}

/// Completes "the polynomial is ...", with the factors of a reducible one.
pub fn polynomial_reason(p: &Poly, primitivity: &Primitivity) -> String {
    if *primitivity != Primitivity::Reducible || p.degree() > MAX_CORE_CELLS {
        return primitivity.describe(2, p.degree());
    }
    let factors = factorize(p);
    let product = product_text(factors.clone());
    if product.len() <= 60 {
        return format!("reducible: {product}");
    }
    let degrees = factors.iter().map(|factor| match factor.multiplicity {
        1 => factor.poly.degree().to_string(),
        times => format!("{} ({times} times)", factor.poly.degree()),
    });
    format!("reducible, with factors of degree {}", degrees.collect::<Vec<_>>().join(", "))
}

/// A feature of the rules that alone excludes a maximal cycle.
fn obstacle(base: &Automaton) -> Option<String> {
    let n = base.width();
    if base.boundary() == Boundary::Periodic && base.rules().iter().all(|&r| rule::is_hybrid(r)) {
        return Some("no periodic 90/150 automaton is maximal".to_owned());
    }
    let mirror = base.mirror();
    if (0..n).all(|cell| base.coefficients(cell) == mirror.coefficients(cell)) {
        return Some("the rules are palindromic, so symmetric states stay symmetric".to_owned());
    }
    // A block of cells that reads nothing outside itself runs on its own.
    let inputs: Vec<_> = (0..n).map(|cell| base.rule_function(cell).support()).collect();
    let (mut highest, mut lowest) = (0, n - 1);
    let block = (0..n - 1).find_map(|k| {
        highest = highest.max(inputs[k].last().copied().unwrap_or(0));
        lowest = lowest.min(inputs[n - 1 - k].first().copied().unwrap_or(n - 1));
        (highest <= k).then_some((0, k)).or((lowest >= n - 1 - k).then_some((n - 1 - k, n - 1)))
    });
    block.map(|(first, last)| match first == last {
        true => format!("a dependency is broken: cell {first} reads no other cell"),
        false => format!("a dependency is broken: cells {first} to {last} read no other cell"),
    })
}

/// The reason is empty when [`obstacle`] gives it.
fn non_linear(analysis: &Analysis, base: &Automaton, progress: &dyn Progress) -> (Verdict, String) {
    let n = base.width();
    if !analysis.is_reversible() {
        return (Verdict::No, "it is irreversible: some states have the same successor".to_owned());
    }
    let fixed = super::windows::fixed_points(base);
    if !fixed.count.is_one() {
        return (Verdict::No, format!("it has {} fixed points, not one", fixed.count));
    }
    if obstacle(base).is_some() {
        return (Verdict::No, String::new());
    }
    if n > MAX_ENUMERATED_CELLS {
        let reason = format!(
            "it is reversible with one fixed point, but non-linear rules are only enumerated to \
             {MAX_ENUMERATED_CELLS} cells"
        );
        return (Verdict::Unknown, reason);
    }
    let mut start: Bits = fixed.first[0].clone();
    start.flip(0);
    let period = walk_serially(base, &start, 1 << n, progress).unwrap_or(0);
    let Maximality { verdict, reason } = Maximality::from_walk(period, n);
    (verdict, reason)
}
