use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use mlca_base::progress::Silent;
use num_bigint::BigUint;

use super::automaton::FieldRule;
use super::*;
use crate::automaton::search::Budget;
use crate::math::algebra::gfq::{Field, FieldPoly};
use crate::math::algebra::{FactorTable, Primitivity};
use crate::math::random::SplitMix64;

fn analyse(q: u8, rules: &[FieldRule]) -> FieldAnalysis {
    FieldAnalysis::new(
        FieldAutomaton { field: Field::new(q), rules: rules.to_vec() },
        FactorTable::default(),
    )
}

fn naive_step(q: u8, rules: &[FieldRule], x: &[u8]) -> Vec<u8> {
    let padded: Vec<usize> = [&[0], x, &[0]].concat().into_iter().map(usize::from).collect();
    let cell = |(rule, window): (&FieldRule, &[usize])| {
        (0..3).map(|k| usize::from(rule[k]) * window[k]).sum::<usize>() % usize::from(q)
    };
    rules.iter().zip(padded.windows(3)).map(|pair| cell(pair) as u8).collect()
}

fn naive_orbit(q: u8, rules: &[FieldRule], mut state: Vec<u8>) -> (usize, usize) {
    let mut seen = HashMap::new();
    loop {
        let time = seen.len();
        if let Some(earlier) = seen.insert(state.clone(), time) {
            return (earlier, time - earlier);
        }
        state = naive_step(q, rules, &state);
    }
}

#[test]
fn the_surveys_examples_hold() {
    let example = analyse(3, &[[1, 2, 1], [2, 0, 1], [2, 0, 2]]);
    assert_eq!(
        (example.polynomial.to_string().as_str(), example.primitivity()),
        ("x^3+x^2+2x+1", &Primitivity::Primitive)
    );
    assert_eq!(analyse(3, &[[1, 1, 2], [1, 1, 2]]).orbit(&[1, 0]).unwrap().period, 8u8.into());
}

#[test]
fn cycles_orbits_and_jumps_match_brute_force() {
    let mut random = SplitMix64::new(1);
    for (q, n) in [(3u8, 2), (3, 3), (3, 4), (3, 5), (5, 3), (7, 2)].into_iter().cycle().take(600) {
        let spread = 2 + random.below(usize::from(q) - 1);
        let rules: Vec<_> = (0..n).map(|_| [(); 3].map(|()| random.below(spread) as u8)).collect();
        let analysis = analyse(q, &rules);
        let state = |index: usize| {
            Vec::from_iter(
                (0..n).map(|cell| (index / usize::from(q).pow(cell) % usize::from(q)) as u8),
            )
        };
        let mut expected = BTreeMap::<BigUint, BigUint>::new();
        for (_, period) in (0..usize::from(q).pow(n))
            .map(|i| naive_orbit(q, &rules, state(i)))
            .filter(|orbit| orbit.0 == 0)
        {
            *expected.entry(period.into()).or_default() += 1u8;
        }
        expected.iter_mut().for_each(|(length, states)| *states /= length);
        assert_eq!(
            analysis.primitivity() == &Primitivity::Primitive,
            expected.contains_key(&analysis.full_period())
        );
        assert_eq!(analysis.cycles().unwrap().lengths, Some(expected), "{rules:?}");

        let seed = state(random.below(1000));
        let steps = random.below(300);
        let orbit = analysis.orbit(&seed).unwrap();
        assert_eq!(
            (orbit.tail as usize, orbit.period.try_into().unwrap()),
            naive_orbit(q, &rules, seed.clone()),
            "{rules:?}"
        );
        let stepped = (0..steps).fold(seed.clone(), |state, _| naive_step(q, &rules, &state));
        assert_eq!(
            analysis.automaton.combine(&analysis.automaton.leap(&steps.into()), &seed),
            stepped
        );
    }
}

#[test]
fn the_realizations_are_those_that_exhaustive_search_finds() {
    for (q, n) in [(3, 2), (3, 3), (3, 4), (3, 5), (5, 3), (5, 4)] {
        let field = Field::new(q);
        let mut expected = HashMap::<FieldPoly, Vec<_>>::new();
        for automaton in canonical_automata(field, n, 0..canonical_count(field, n).unwrap()) {
            expected.entry(automaton.characteristic()).or_default().push(automaton.rules);
        }
        for (p, rules) in expected {
            let mut found: Vec<_> = realization_units(&p)
                .unwrap()
                .flat_map(|unit| realizations(&p, unit))
                .map(|a| a.rules)
                .collect();
            found.sort();
            assert_eq!(found, rules, "{p:?}");
        }
    }
}

#[test]
fn synthesis_returns_the_polynomial_or_says_that_time_ran_out() {
    let table = FactorTable::default();
    for (q, n) in [(3, 40), (5, 41), (19, 60), (251, 12)] {
        let p = balanced(Field::new(q), n, &table, &Budget::default()).unwrap().characteristic();
        let found = synthesize(&p, Duration::from_secs(600), &Silent).unwrap();
        // Cayley and Hamilton, in the model.
        assert_eq!((found.width(), found.combine(&p, &vec![1; n])), (n, vec![0; n]));
        assert!(
            synthesize(&p, Duration::ZERO, &Silent)
                .unwrap_err()
                .to_string()
                .contains("budget ran out")
        );
    }
}

#[test]
fn minimal_cost_is_what_walking_every_choice_finds() {
    for (q, n) in
        [(3u8, 2), (3, 3), (3, 4), (3, 5), (3, 6), (5, 2), (5, 3), (5, 4), (7, 3), (7, 4), (11, 3)]
    {
        let mut masks: Vec<Vec<_>> =
            (0..1 << n).map(|mask| (0..n).filter(|cell| mask >> cell & 1 == 1).collect()).collect();
        masks.sort_by_key(|cells| (cells.len(), cells.clone()));
        let mut all = masks
            .iter()
            .map(|cells| Vec::from_iter((0..n).map(|cell| [1, cells.contains(&cell).into(), 1])));
        let expected = all
            .find(|rules| naive_orbit(q, rules, vec![1; n]).1 == usize::from(q).pow(n as u32) - 1);
        let found = min_cost(Field::new(q), n, &FactorTable::default(), &Budget::default());
        assert_eq!(found.map(|automaton| automaton.rules), expected, "GF({q}), {n} cells");
    }
}
