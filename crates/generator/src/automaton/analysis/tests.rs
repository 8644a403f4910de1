use std::collections::{BTreeMap, BTreeSet};

use mlca_base::progress::Silent;

use super::*;
use crate::automaton::binary::tests::{BOUNDARIES, null, random_automaton};
use crate::automaton::binary::{Boundary, Class};
use crate::automaton::model::reference_step;
use crate::math::algebra::product_text;
use crate::math::random::SplitMix64;

fn analyse(automaton: Automaton) -> Analysis {
    Analysis::new(automaton, FactorTable::default())
}

fn cycles_of(analysis: &Analysis) -> Vec<(usize, usize)> {
    let small = |number: BigUint| usize::try_from(number).unwrap();
    let lengths = analysis.cycles(&Silent).unwrap().lengths.unwrap();
    lengths.into_iter().map(|(length, count)| (small(length), small(count))).collect()
}

/// The tail and period of a state, from the table of successors.
fn follow(next: &[usize], mut state: usize) -> (usize, usize) {
    let mut first_seen = vec![None; next.len()];
    for time in 0.. {
        if let Some(earlier) = first_seen[state].replace(time) {
            return (earlier, time - earlier);
        }
        state = next[state];
    }
    unreachable!()
}

fn check_against_brute_force(analysis: &Analysis, random: &mut SplitMix64) {
    let automaton = analysis.automaton();
    let n = analysis.automaton().width();
    let bits = |state: usize| Bits::from_words(n, vec![state as u64]);
    let next: Vec<_> = (0..1 << n)
        .map(|state| reference_step(automaton, &bits(state)).words()[0] as usize)
        .collect();
    let mut states_by_period = BTreeMap::new();
    for (_, period) in (0..1 << n).map(|state| follow(&next, state)).filter(|&(tail, _)| tail == 0)
    {
        *states_by_period.entry(period).or_insert(0) += 1;
    }
    let cycles: Vec<_> =
        states_by_period.iter().map(|(&len, states)| (len, states / len)).collect();
    assert_eq!(cycles_of(analysis), cycles, "{automaton:?}");
    let summary = analysis.cycles(&Silent).unwrap();
    assert_eq!(summary.shortest, cycles[0].0.into());
    assert_eq!(summary.longest, cycles[cycles.len() - 1].0.into());
    assert_eq!(summary.cyclic_states, states_by_period.values().sum::<usize>().into());

    let is_maximal = cycles == [(1, 1), ((1 << n) - 1, 1)] || automaton.spliced().is_some();
    assert_eq!(analysis.maximality(&Silent).verdict == Verdict::Yes, is_maximal, "{automaton:?}");
    assert!(!analysis.maximality(&Silent).reason.to_string().is_empty());
    let is_injective = BTreeSet::from_iter(&next).len() == next.len();
    assert_eq!(analysis.is_reversible(), is_injective, "{automaton:?}");
    assert_eq!(windows::is_injective(automaton), is_injective, "{automaton:?}");

    let fixed: Vec<_> = (0..1 << n).filter(|&state| next[state] == state).map(bits).collect();
    let found = analysis.fixed_points();
    assert_eq!((found.count, found.first.len()), (fixed.len().into(), fixed.len().min(8)));
    assert!(found.first.iter().all(|state| fixed.contains(state)), "{automaton:?}");
    assert!(!automaton.is_plain() || fixed.starts_with(&found.first), "{automaton:?}");

    let seed = random.below(1 << n);
    let (tail, period) = follow(&next, seed);
    let expected = Orbit { tail: tail as u64, period: period.into() };
    assert_eq!(analysis.orbit(&bits(seed), &Silent), Some(expected), "{automaton:?} from {seed}");
}

#[test]
fn every_class_and_boundary_matches_brute_force() {
    let mut random = SplitMix64::new(1);
    let mut completed = 0;
    for round in 0..6000 {
        let class = [Class::Linear, Class::Complemented, Class::NonLinear][round % 3];
        let width = 2 + round / 3 % 8;
        let base = random_automaton(&mut random, width, class);
        let injected = base.inject(&[(random.below(4 * width), None)]).unwrap_or(base);
        let analysis = analyse(injected);
        check_against_brute_force(&analysis, &mut random);
        if let Some(complete) = analysis.completed(&Silent) {
            assert_eq!(cycles_of(&complete), [(1 << width, 1)]);
            check_against_brute_force(&complete, &mut random);
            completed += 1;
        }
    }
    assert!(completed > 100);
}

#[test]
fn every_uniform_automaton_matches_brute_force() {
    let mut random = SplitMix64::new(2);
    for rule in 0..=255 {
        for (boundary, width) in BOUNDARIES.into_iter().flat_map(|b| [6, 7, 8].map(|n| (b, n))) {
            let automaton = Automaton::new(vec![rule; width], boundary).unwrap();
            check_against_brute_force(&analyse(automaton), &mut random);
        }
    }
}

#[test]
fn the_minimal_polynomial_kills_the_matrix_and_no_divisor_does() {
    let mut random = SplitMix64::new(3);
    let mut smaller = 0;
    for round in 0..400 {
        let automaton = random_automaton(&mut random, 2 + round % 20, Class::Linear);
        let n = automaton.width();
        let stepper = Stepper::new(&automaton);
        let kills =
            |q: &Poly| (0..n).all(|cell| stepper.combine(q, &Bits::unit(n, cell)).is_zero());
        let minimal = analyse(automaton.clone()).minimal_polynomial().unwrap();
        assert!(kills(&minimal));
        assert!(factorize(&minimal).iter().all(|factor| !kills(&minimal.quotient(&factor.poly))));
        smaller += usize::from(minimal.degree() < n);
    }
    assert!(smaller > 50);
}

#[test]
fn the_surveys_check_values_hold() {
    let factors = |rules: &[u8]| product_text(analyse(null(rules)).factors().unwrap());
    assert_eq!(factors(&[150, 90, 150, 90, 150]), "(x+1)(x^2+x+1)^2");
    assert_eq!(factors(&[90; 8]), "(x+1)^2(x^3+x+1)^2");
    assert_eq!(factors(&[150, 90, 90, 90]), "(x+1)(x^3+x+1)");
    assert_eq!(cycles_of(&analyse(null(&[165, 105, 90, 150]))), [(1, 1), (15, 1)]);
    let complemented = null(&[105, 90, 153, 150, 165]);
    assert_eq!(cycles_of(&analyse(complemented)), [(1, 1), (3, 1), (7, 1), (21, 1)]);
    let injected = null(&[150, 150, 150, 150, 90]).inject(&[(2, None)]).unwrap();
    check_against_brute_force(&analyse(injected.clone()), &mut SplitMix64::new(4));
    assert_eq!(
        (injected.class(), cycles_of(&analyse(injected))),
        (Class::NonLinear, vec![(1, 1), (31, 1)])
    );
}

#[test]
fn the_reason_names_the_obstacle() {
    let periodic = Automaton::new(vec![90, 150, 90, 150], Boundary::Periodic).unwrap();
    for (automaton, words) in [
        (periodic, "no periodic 90/150 automaton is maximal"),
        (null(&[150, 90, 150, 90, 150]), "palindromic"),
        (null(&[150, 90, 102, 150, 90]), "cells 2 to 4 read no other cell"),
        (null(&[150, 90, 90, 90]), "reducible: (x+1)(x^3+x+1)"),
        (
            crate::automaton::binary::synthesize_irreducible(&Poly::from(0x11b)).unwrap(),
            "the period would be 51",
        ),
        (null(&[90, 128, 150, 90]), "irreversible"),
    ] {
        let analysis = analyse(automaton);
        let maximality = analysis.maximality(&Silent);
        assert_eq!(maximality.verdict, Verdict::No);
        assert!(maximality.reason.to_string().contains(words), "{}", maximality.reason);
    }
}

#[test]
fn many_lengths_are_summarized() {
    // Blocks of coprime periods that do not read each other: 2^11 distinct lengths.
    let mut rules = Vec::new();
    let mut longest = BigUint::from(1u8);
    for degree in [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31] {
        let p = crate::automaton::search::polynomials::lightest_primitive(
            degree,
            &FactorTable::default(),
        )
        .unwrap();
        let block = crate::automaton::binary::synthesize_irreducible(&p).unwrap();
        rules.push(if block.rules()[0] == 90 { 170 } else { 102 });
        rules.extend(&block.rules()[1..]);
        longest *= all_ones(degree);
    }
    let cycles = analyse(null(&rules)).cycles(&Silent).unwrap();
    assert!(cycles.lengths.is_none());
    assert_eq!((cycles.longest, cycles.cyclic_states), (longest, all_ones(rules.len()) + 1u8));
}
