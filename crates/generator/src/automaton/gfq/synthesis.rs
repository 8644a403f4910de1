//! From a polynomial to an automaton over GF(q), by choosing half of the cells.
//!
//! The rules are the partial quotients of s/p, where s is the polynomial of all cells but one. Any
//! choice of the first half of them fixes s. The rest then follow from Euclid's algorithm, and
//! are all linear about once in (q/(q-1))^(n/2) tries.

use std::ops::{ControlFlow, Range};
use std::time::Duration;

use mlca_base::error::{Error, Result};
use mlca_base::progress::{Progress, Task};

use super::FieldAutomaton;
use super::search::{canonical_automata, canonical_count, random_automaton};
use crate::automaton::search::{Ending, in_order};
use crate::math::algebra::gfq::FieldPoly;
use crate::math::random::SplitMix64;

const TRIES_PER_UNIT: u64 = 512;
/// With at most this many halves, all are tried in order, so that a failure means there is none.
const MAX_EXHAUSTED: u64 = 1 << 20;

/// The automaton with polynomial `p` that ends in the cells of `half`. For an odd width, `offset`
/// chooses the middle cell's coupling.
fn complete(p: &FieldPoly, half: &FieldAutomaton, offset: u8) -> Option<FieldAutomaton> {
    let field = p.field();
    let [whole, less_last] = half.continuants();
    let mut a = p.clone();
    let mut b = p.times(&less_last).div_rem(&whole).0.plus(offset, &FieldPoly::one(field));
    let mut rules = Vec::with_capacity(p.degree());
    while a.degree() > 0 {
        let (quotient, remainder) = a.div_rem(&b);
        if b.degree() > 0 && (remainder.is_zero() || remainder.degree() + 1 < b.degree()) {
            return None;
        }
        let coupling = if b.degree() == 0 { 1 } else { field.neg(remainder.leading()) };
        rules.push([coupling, field.neg(quotient.coefficient(0)), 1]);
        (a, b) = (b, remainder.monic());
    }
    rules.reverse();
    Some(FieldAutomaton { field, rules })
}

fn offsets(p: &FieldPoly) -> Range<u8> {
    0..if p.degree() % 2 == 1 { p.field().order() } else { 1 }
}

/// The numbers of all halves, in units of work. `None` if there are over 2^64.
pub fn realization_units(p: &FieldPoly) -> Option<impl Iterator<Item = Range<u64>> + Send + use<>> {
    let count = canonical_count(p.field(), p.degree() / 2)?;
    Some(
        (0..count)
            .step_by(TRIES_PER_UNIT as usize)
            .map(move |first| first..count.min(first.saturating_add(TRIES_PER_UNIT))),
    )
}

/// Every automaton with rules (a, d, 1) and polynomial `p` that ends in one of these halves.
pub fn realizations(p: &FieldPoly, halves: Range<u64>) -> impl Iterator<Item = FieldAutomaton> {
    let halves = canonical_automata(p.field(), p.degree() / 2, halves);
    halves.flat_map(move |half| offsets(p).filter_map(move |offset| complete(p, &half, offset)))
}

/// The first automaton in a fixed order of tries, for a monic polynomial.
pub fn synthesize(
    p: &FieldPoly,
    limit: Duration,
    progress: &dyn Progress,
) -> Result<FieldAutomaton> {
    let field = p.field();
    let half = p.degree() / 2;
    let q = f64::from(field.order());
    let expected_tries = (q / (q - 1.0)).powi(half as i32);
    // The bar ends where 95% of searches have.
    let task = Task::start(progress, "synthesizing", (3.0 * expected_tries) as u64);
    let count = canonical_count(field, half).filter(|&count| count <= MAX_EXHAUSTED);
    let try_unit = |unit: u64, _: &_| {
        task.advance(TRIES_PER_UNIT);
        if let Some(count) = count {
            return Some(
                realizations(p, unit * TRIES_PER_UNIT..count.min((unit + 1) * TRIES_PER_UNIT))
                    .next(),
            );
        }
        let mut random = SplitMix64::new(SplitMix64::new(unit).word());
        Some((0..TRIES_PER_UNIT).find_map(|_| {
            complete(
                p,
                &random_automaton(field, half, &mut random),
                random.below(offsets(p).len()) as u8,
            )
        }))
    };
    let mut found = None;
    let units = 0..count.map_or(u64::MAX, |count| count.div_ceil(TRIES_PER_UNIT));
    let ending = in_order(units, Some(limit), try_unit, |result| {
        found = result;
        if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    match (found, ending) {
        (Some(automaton), _) if automaton.characteristic() == *p => Ok(automaton),
        (Some(_), _) => {
            Err(Error::internal("the rules found have another characteristic polynomial"))
        }
        (None, Ending::Exhausted) => Err(Error::input(
            "no automaton with unbroken dependencies has this polynomial",
            "use another polynomial",
        )),
        (None, _) => Err(Error::unestablished(
            format!(
                "the budget ran out; this degree takes about {expected_tries:.1e} tries, and an automaton may well exist"
            ),
            "raise --budget, or let --width choose the polynomial",
        )),
    }
}
