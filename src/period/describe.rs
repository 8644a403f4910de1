//! What a part is, why it is maximal or not, and what would be.

use mlca_base::text::joined;
use mlca_generator::automaton::analysis::PolynomialFinding;
use mlca_generator::automaton::binary::{Boundary, Class};
use mlca_generator::math::algebra::{
    Bits, FactorTable, Poly, Primitivity, Ring, Verdict, all_ones, factorize, primitivity,
    product_text,
};
use mlca_generator::math::logic::Logic;
use mlca_netlist::registers;
use mlca_netlist::xag::Solver;
use num_bigint::BigUint;
use num_traits::One;

use super::machine::{Runner, variable};
use super::nearest;
use super::part::{Cycle, Part};
use super::report::{Exception, PartReport, Variant};
use super::structure::{Lfsr, Structure};

const MAX_LOCKUP_STATES: usize = 4;
const MAX_CONFLICTS: u64 = 20_000;

/// Whether a cycle visits every state, or all but one.
pub fn is_maximal(period: &BigUint, bits: usize) -> bool {
    *period >= all_ones(bits) && !period.is_one()
}

/// `spare` are the part's bits that do not feed back.
pub fn describe(
    part: &Part,
    spare: &[usize],
    cycle: Option<&Cycle>,
    table: &FactorTable,
) -> PartReport {
    let width = part.flops.len();
    let structure = part
        .recovered
        .as_ref()
        .map_or_else(|| Structure::of_gates(&part.machine), |it| Structure::of_map(&it.map));
    let algebra = part.polynomial.as_ref().map(|p| (p, primitivity(p, table)));
    let meets_exceptions =
        matches!(cycle, Some(Cycle::Proved(route)) if route.meets_exceptions().0);
    let has_exceptions = part.recovered.as_ref().is_some_and(|it| !it.exceptions.is_empty());
    let maximal = match (cycle, &algebra) {
        (Some(cycle), _) if is_maximal(&cycle.period(), width) => Verdict::Yes,
        (Some(_), _) => Verdict::No,
        (None, Some((_, found))) if found.verdict() == Verdict::No && !has_exceptions => {
            Verdict::No
        }
        (None, _) => Verdict::Unknown,
    };
    let is_locked = part.step(&part.start) == part.start;
    let spare_bits = Vec::from_iter(
        part.members
            .iter()
            .zip(&part.flops)
            .filter(|(flop, _)| spare.contains(flop))
            .map(|(_, it)| it.name.clone()),
    );
    let feedback = width - spare_bits.len();
    let reason = match &algebra {
        _ if is_locked => "it starts in a lock-up state".to_owned(),
        _ if feedback < width && cycle.is_some_and(|it| is_maximal(&it.period(), feedback)) => {
            format!("only {feedback} of the {width} bits feed back, though those are maximal")
        }
        Some(_) if meets_exceptions && maximal == Verdict::Yes => {
            "with its exceptions, the cycle covers the states".to_owned()
        }
        Some((_, Primitivity::Primitive)) if meets_exceptions => {
            "the polynomial is primitive, but the run meets an exception".to_owned()
        }
        Some((p, found)) => format!("the polynomial is {}", PolynomialFinding::binary(p, found)),
        None if cycle.is_some() => "it is non-linear, and was walked".to_owned(),
        None => "it is non-linear".to_owned(),
    };
    let needs_other_taps = maximal == Verdict::No
        && algebra.as_ref().is_some_and(|(_, found)| found.verdict() == Verdict::No);
    let nearest =
        if needs_other_taps { nearest::maximal_ones(&structure, width, table) } else { Vec::new() };
    let lockups = lockup_states(part);
    let spelt = |state: &Bits| registers::spelt(&part.flops, state);
    let exceptions = part.recovered.iter().flat_map(|it| &it.exceptions);
    PartReport {
        registers: registers::grouped(&part.flops).into_keys().map(str::to_owned).collect(),
        state_bits: width,
        spare_bits,
        variant: Variant {
            polynomial: part.polynomial.as_ref().map(Poly::to_string),
            ..variant(part, &structure)
        },
        class: match &part.recovered {
            Some(it) if !meets_exceptions && it.map.constant.is_zero() => Class::Linear,
            Some(_) if !meets_exceptions => Class::Complemented,
            _ => Class::NonLinear,
        },
        factors: algebra
            .filter(|(_, found)| *found == Primitivity::Reducible)
            .map(|(p, _)| product_text(factorize(p))),
        start: spelt(&part.start),
        period: cycle.map(Cycle::period),
        tail: cycle.and_then(Cycle::tail),
        maximal,
        reason,
        has_more_lockup_states: lockups
            .as_ref()
            .is_some_and(|states| states.len() > MAX_LOCKUP_STATES),
        lockup_states: lockups
            .map(|states| states.iter().take(MAX_LOCKUP_STATES).map(spelt).collect()),
        exceptions: exceptions
            .map(|(state, next)| Exception { state: spelt(state), next: spelt(next) })
            .collect(),
        nearest: nearest.iter().map(|other| variant(part, other)).collect(),
        seed: match &structure {
            Structure::Automaton { order, .. } if !is_locked => {
                Some(Bits::from_fn(width, |cell| part.start.get(order[cell])).to_string())
            }
            _ => None,
        },
    }
}

fn variant(part: &Part, structure: &Structure) -> Variant {
    let plain = |structure: String| Variant { structure, ..Variant::default() };
    match structure {
        Structure::Automaton { rules, boundary, .. } => {
            let is_hybrid = *boundary == Boundary::Null
                && rules.iter().all(|rule| [90, 150, 165, 105].contains(rule));
            let diagonal = rules.iter().map(|rule| (matches!(rule, 150 | 105), true));
            let ends = if *boundary == Boundary::Periodic { " in a ring" } else { "" };
            Variant {
                polynomial: is_hybrid.then(|| Poly::continuant(diagonal).to_string()),
                rules: Some(rules.clone()),
                boundary: Some(*boundary),
                ..plain(format!("cellular automaton{ends}, rules {}", joined(rules, ",")))
            }
        }
        Structure::Lfsr(lfsr) => Variant {
            polynomial: Some(of_one_clock(lfsr).to_string()),
            taps: Some(lfsr.taps()),
            mask: Some(lfsr.mask().to_string()),
            steps_per_clock: Some(lfsr.steps),
            ..plain(lfsr_text(part, lfsr))
        },
        Structure::Xorshift(xorshift) => {
            let shifts = xorshift
                .shifts
                .map(|by| format!("{} {}", if by > 0 { "<<" } else { ">>" }, by.abs()));
            Variant {
                polynomial: Some(xorshift.map().characteristic().to_string()),
                shifts: Some(xorshift.shifts),
                ..plain(format!("xorshift {}", shifts.join(", ")))
            }
        }
        Structure::Other => plain(match &part.recovered {
            None => "non-linear feedback".to_owned(),
            Some(it) => {
                let most = it.map.rows().iter().map(Bits::count_ones).max().unwrap_or(0);
                format!("a matrix over GF(2), in which a bit sums up to {most}")
            }
        }),
    }
}

fn lfsr_text(part: &Part, lfsr: &Lfsr) -> String {
    let is_inverted = part.recovered.as_ref().is_some_and(|it| !it.map.constant.is_zero());
    let kind = format!(
        "{} LFSR{}",
        if lfsr.is_fibonacci { "Fibonacci" } else { "Galois" },
        if is_inverted { " with XNOR" } else { "" }
    );
    let steps =
        if lfsr.steps > 1 { format!(", {} steps a clock", lfsr.steps) } else { String::new() };
    let mask = lfsr.mask();
    let width = lfsr.order.len();
    let in_the_source = if lfsr.is_fibonacci {
        joined(lfsr.taps().iter().map(|tap| &part.flops[lfsr.order[width - tap]].name), " ^ ")
    } else {
        format!("mask {mask}")
    };
    format!("{kind}, taps {} ({in_the_source}){steps}", joined(lfsr.taps(), ","))
}

/// The characteristic polynomial of multiplication by x^steps.
fn of_one_clock(lfsr: &Lfsr) -> Poly {
    let width = lfsr.order.len();
    let mut ring = Ring::new(&lfsr.polynomial);
    if lfsr.steps.is_power_of_two() {
        return lfsr.polynomial.clone();
    }
    let columns = (0..width).map(|j| {
        Bits::from_words(width, ring.power_of_x(&(lfsr.steps + j).into()).words().to_vec())
    });
    mlca_generator::math::algebra::AffineMap {
        columns: columns.collect(),
        constant: Bits::zero(width),
    }
    .characteristic()
}

/// One more than are listed, if there are that many.
fn lockup_states(part: &Part) -> Option<Vec<Bits>> {
    let Some(recovered) = &part.recovered else { return lockups_by_search(part) };
    let of_the_map = recovered.map.fixed_points(MAX_LOCKUP_STATES + 1 + recovered.exceptions.len());
    let candidates =
        of_the_map.into_iter().chain(recovered.exceptions.iter().map(|(state, _)| state.clone()));
    Some(candidates.filter(|state| recovered.step(state) == *state).collect())
}

fn lockups_by_search(part: &Part) -> Option<Vec<Bits>> {
    let mut xag = part.machine.xag.clone();
    let mut solver = Solver::default();
    let mut states = Vec::new();
    let state = Vec::from_iter((0..part.flops.len()).map(variable));
    let stays = xag.equal(&state, &part.machine.next);
    // Every bit must be in the problem, to have a value.
    state.iter().for_each(|&bit| solver.require_any(&xag, &[bit, !bit]));
    while states.len() <= MAX_LOCKUP_STATES && solver.solve(&xag, &[stays], MAX_CONFLICTS)? {
        let found = Bits::from_fn(state.len(), |bit| solver.value(state[bit]) == Some(true));
        solver.require_any(
            &xag,
            &Vec::from_iter(
                state.iter().zip(found.iter()).map(|(bit, value)| bit.inverted_if(value)),
            ),
        );
        if *Runner::new(&part.machine, &found).step() != found {
            return None;
        }
        states.push(found);
    }
    states.sort_by_key(Bits::to_number);
    Some(states)
}
