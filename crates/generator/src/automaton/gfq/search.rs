//! Finding maximal automata of a width over GF(q). The orders are a promise to users.

use rayon::prelude::*;

use super::FieldAutomaton;
use crate::automaton::search::{Budget, combinations, is_first_of_mirrors};
use crate::math::algebra::gfq::{Field, FieldPoly, primitivity};
use crate::math::algebra::{FactorTable, Primitivity, is_prime};
use crate::math::random::SplitMix64;

/// The norm of a primitive element generates GF(q)*, which rules out most candidates at once.
pub fn is_primitive(p: &FieldPoly, table: &FactorTable) -> bool {
    let field = p.field();
    let size = usize::from(p.field().order()) - 1;
    let norm =
        if p.degree().is_multiple_of(2) { p.coefficient(0) } else { field.neg(p.coefficient(0)) };
    let power = |exponent| (0..exponent).fold(1, |power, _| field.mul(power, norm));
    let generates = norm != 0
        && (2..=size)
            .all(|prime| size % prime != 0 || !is_prime(prime) || power(size / prime) != 1);
    generates && primitivity(p, table) == Primitivity::Primitive
}

/// `None` if the candidates or the budget run out.
fn first_maximal(
    mut candidates: impl Iterator<Item = FieldAutomaton>,
    table: &FactorTable,
    budget: &Budget,
) -> Option<FieldAutomaton> {
    let batches = std::iter::repeat_with(|| Vec::from_iter(candidates.by_ref().take(64)));
    let is_maximal = |automaton: &FieldAutomaton| is_primitive(&automaton.characteristic(), table);
    let mut batches = batches.take_while(|batch| !batch.is_empty() && !budget.is_spent());
    batches.find_map(|batch| batch.into_par_iter().with_max_len(1).find_first(is_maximal))
}

/// Rules (a, d, 1) with a not zero, drawn from SplitMix64 seeded with 256 n + q. Scaling the cells
/// turns any maximal automaton into one of this form.
pub(super) fn random_automaton(
    field: Field,
    width: usize,
    random: &mut SplitMix64,
) -> FieldAutomaton {
    let q = usize::from(field.order());
    let mut rules: Vec<_> =
        (0..width).map(|_| [1 + random.below(q - 1) as u8, random.below(q) as u8, 1]).collect();
    rules.iter_mut().take(1).for_each(|first| first[0] = 1);
    FieldAutomaton { field, rules }
}

pub fn balanced(
    field: Field,
    width: usize,
    table: &FactorTable,
    budget: &Budget,
) -> Option<FieldAutomaton> {
    let mut random = SplitMix64::new(256 * width as u64 + u64::from(field.order()));
    first_maximal(
        std::iter::repeat_with(|| random_automaton(field, width, &mut random)),
        table,
        budget,
    )
}

/// Cattell and Muzio's form: rules (1,0,1), and as few (1,1,1) as can be, at the first positions.
pub fn min_cost(
    field: Field,
    width: usize,
    table: &FactorTable,
    budget: &Budget,
) -> Option<FieldAutomaton> {
    let choices = (0..=width).flat_map(|count| combinations(width, count));
    let unmirrored = choices.filter(|cells| is_first_of_mirrors(cells, width));
    let automaton = |cells: Vec<usize>| FieldAutomaton {
        field,
        rules: (0..width).map(|cell| [1, cells.contains(&cell).into(), 1]).collect(),
    };
    first_maximal(unmirrored.map(automaton), table, budget)
}

/// How many automata have rules (a, d, 1) with a not zero, and a = 1 in cell 0.
pub fn canonical_count(field: Field, width: usize) -> Option<u64> {
    let q = u64::from(field.order());
    (q * (q - 1)).checked_pow(width.checked_sub(1)? as u32)?.checked_mul(q)
}

/// Those automata by number, in the order of their rules.
pub fn canonical_automata(
    field: Field,
    width: usize,
    numbers: std::ops::Range<u64>,
) -> impl Iterator<Item = FieldAutomaton> {
    let q = u64::from(field.order());
    numbers.map(move |mut number| {
        let mut rules = vec![[1, 0, 1]; width];
        for rule in rules.iter_mut().rev() {
            (rule[0], rule[1]) = (1 + (number / q % (q - 1)) as u8, (number % q) as u8);
            number /= q * (q - 1);
        }
        FieldAutomaton { field, rules }
    })
}

/// Monic polynomials with a constant term: in a seeded order, ascending, or by number of terms.
/// None comes twice.
pub fn polynomials(
    field: Field,
    degree: usize,
    seed: Option<u64>,
    ascending: bool,
) -> Box<dyn Iterator<Item = FieldPoly> + Send> {
    let q = u64::from(field.order());
    let monic = move |lower: Vec<u8>| {
        (lower[0] != 0).then(|| FieldPoly::new(field, [lower, vec![1]].concat()))
    };
    let digits = |number: u64, radix: u64| {
        std::iter::successors(Some(number), move |rest| Some(rest / radix))
            .map(move |rest| (rest % radix) as u8)
    };
    let count = q.saturating_pow(degree as u32);
    if let Some(seed) = seed {
        let mut random = SplitMix64::new(seed);
        let mut seen = std::collections::HashSet::new();
        let draws = std::iter::repeat_with(move || {
            Vec::from_iter((0..degree).map(|_| random.below(q as usize) as u8))
        });
        return Box::new(
            draws
                .filter(move |lower| seen.insert(lower.clone()))
                .take(count as usize)
                .filter_map(monic),
        );
    }
    if ascending {
        return Box::new(
            (0..count).filter_map(move |number| monic(digits(number, q).take(degree).collect())),
        );
    }
    let places = (0..degree).flat_map(move |middle| combinations(degree - 1, middle));
    Box::new(places.flat_map(move |middle| {
        (0..(q - 1).saturating_pow(middle.len() as u32 + 1)).filter_map(move |number| {
            let mut lower = vec![0; degree];
            let exponents = std::iter::once(0).chain(middle.iter().map(|place| place + 1));
            exponents
                .zip(digits(number, q - 1))
                .for_each(|(exponent, digit)| lower[exponent] = digit + 1);
            monic(lower)
        })
    }))
}
