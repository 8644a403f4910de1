use std::collections::HashSet;

use mlca_generator::math::logic::Logic;
use mlca_generator::math::random::SplitMix64;

use super::invariant::Definition;
use super::*;
use crate::xag::{Literal, Solver, Xag};

const BITS: usize = 6;
const INPUTS: usize = 2;
const AMPLE: Duration = Duration::from_secs(3600);

fn transition(from: usize, to: usize, next: Vec<Literal>, faults: Vec<Literal>) -> Transition {
    Transition {
        from,
        to,
        guard: Literal::TRUE,
        facts: Vec::new(),
        shown: Vec::new(),
        next,
        faults,
    }
}

/// Three locations with random logic between two of them, and a fault that needs several bits.
fn random_system(random: &mut SplitMix64) -> System {
    let mut xag = Xag::default();
    let mut literals = xag.variables(BITS + INPUTS);
    let state = literals[..BITS].to_vec();
    let controls = literals[BITS..].to_vec();
    let mut pick = |literals: &[Literal]| {
        literals[random.below(literals.len())].inverted_if(random.below(2) == 0)
    };
    for gate in 0..16 {
        let a = pick(&literals);
        let b = pick(&literals);
        literals.push(if gate % 2 == 0 { xag.and(a, b) } else { xag.xor(a, b) });
    }
    let first =
        Vec::from_iter((0..BITS).map(|_| pick(&[Literal::TRUE, Literal::TRUE, controls[0]])));
    let mut transitions = vec![transition(START, 1, first, Vec::new())];
    for (from, to) in [(1, 1), (1, 2), (2, 1)] {
        let next = state.iter().map(|&bit| if to == 2 { bit } else { pick(&literals) }).collect();
        let fault = xag.all(&Vec::from_iter(state[1..].iter().map(|&bit| pick(&[bit]))));
        let guard = if to == 2 { pick(&literals) } else { Literal::TRUE };
        transitions.push(Transition { guard, ..transition(from, to, next, vec![fault]) });
    }
    System { xag, state, controls, locations: 3, transitions }
}

/// Visits every reachable state, one at a time.
fn can_fail(system: &System) -> bool {
    let mut seen = HashSet::new();
    let mut pending = vec![(START, 0)];
    while let Some((location, state)) = pending.pop() {
        for inputs in 0..1 << INPUTS {
            let values =
                system.xag.evaluate(|node| (state | inputs << BITS) >> (node - 1) & 1 == 1);
            let is_open = |each: &&Transition| each.from == location && each.guard.value(&values);
            for transition in system.transitions.iter().filter(is_open) {
                if transition.faults.iter().any(|fault| fault.value(&values)) {
                    return true;
                }
                let bits = transition.next.iter().rev();
                let next =
                    (transition.to, bits.fold(0, |n, w| 2 * n + usize::from(w.value(&values))));
                if seen.insert(next) {
                    pending.push(next);
                }
            }
        }
    }
    false
}

fn is_refuted(outcome: Outcome) -> bool {
    match outcome {
        Outcome::Proved(Certificate { xag, impossible, .. }) => {
            let mut solver = Solver::default();
            assert!(impossible.iter().all(|&w| solver.solve(&xag, &[w], 1 << 20) == Some(false)));
            false
        }
        Outcome::Refuted(_) => true,
        Outcome::Inevitable(_) | Outcome::Undecided(_) => panic!("no verdict"),
    }
}

#[test]
fn verdicts_are_those_of_an_exhaustive_search_with_and_without_guessing() {
    let mut random = SplitMix64::new(1);
    let mut failing = 0;
    for _ in 0..600 {
        let system = random_system(&mut random);
        let expected = can_fail(&system);
        assert_eq!(is_refuted(prove(&system, &|_| false, AMPLE)), expected);
        assert_eq!(
            is_refuted(search(&system, &Invariant::none(&system), AMPLE).unwrap()),
            expected
        );
        failing += usize::from(expected);
    }
    assert!((100..500).contains(&failing), "{failing}");
}

/// A shift register with a parity bit that is updated on its own, and checked in another order.
fn register_with_parity(width: usize, is_updated_rightly: bool) -> System {
    let mut xag = Xag::default();
    let state = xag.variables(width + 1);
    let input = xag.variable();
    let change = if is_updated_rightly { xag.xor(input, state[width - 1]) } else { input };
    let next = [&[input], &state[..width - 1], &[xag.xor(state[width], change)]].concat();
    let scrambled = (0..=width).map(|bit| state[(bit * 37 + 5) % (width + 1)]);
    let fault = scrambled.fold(Literal::FALSE, |sum, bit| xag.xor(sum, bit));
    let transitions = vec![
        transition(START, 1, vec![Literal::FALSE; width + 1], Vec::new()),
        transition(1, 1, next, vec![fault]),
    ];
    System { xag, state, controls: Vec::new(), locations: 2, transitions }
}

#[test]
fn a_wide_parity_is_found_without_a_search() {
    let outcome = prove(&register_with_parity(200, true), &|_| false, Duration::ZERO);
    assert!(matches!(outcome, Outcome::Proved(_)));
    match prove(&register_with_parity(200, false), &|_| false, Duration::ZERO) {
        Outcome::Refuted(run) => assert!(run.earlier.len() + run.last.len() > 200),
        _ => panic!("not refuted"),
    }
}

#[test]
fn an_invariant_that_is_not_kept_or_does_not_hold_at_the_start_proves_nothing() {
    let system = register_with_parity(4, false);
    for value in [Literal::FALSE, Literal::TRUE] {
        let mut invariant = Invariant::none(&system);
        let first_two = |bit| if bit < 2 { value } else { Literal::FALSE };
        invariant.0[1].definitions =
            (0..5).map(|bit| Definition { bit, sum: vec![first_two(bit)] }).collect();
        assert!(matches!(check(&system, &invariant), Checked::Fails(_)));
    }
}
