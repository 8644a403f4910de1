//! Tests of this module, and random automata for the tests of others.

use std::collections::BTreeMap;

use super::*;
use crate::math::algebra::{Bits, FactorTable, Poly, Primitivity, is_irreducible, primitivity};
use crate::math::random::SplitMix64;

pub const BOUNDARIES: [Boundary; 3] = [Boundary::Null, Boundary::Intermediate, Boundary::Periodic];
pub const LINEAR_RULES: [u8; 8] = [0, 60, 90, 102, 150, 170, 204, 240];

pub fn null(rules: &[u8]) -> Automaton {
    Automaton::new(rules.to_vec(), Boundary::Null).unwrap()
}

pub fn random_state(random: &mut SplitMix64, width: usize) -> Bits {
    Bits::from_words(width, random.words(width.div_ceil(64)))
}

/// Mostly 90 and 150, which keeps long cycles common, with other rules of the class mixed in.
pub fn random_automaton(random: &mut SplitMix64, width: usize, class: Class) -> Automaton {
    let exotic_share = random.below(5);
    let rules = (0..width).map(|_| {
        let is_exotic = random.below(4) < exotic_share;
        let linear =
            if is_exotic { LINEAR_RULES[random.below(8)] } else { [90, 150][random.below(2)] };
        match class {
            Class::NonLinear if is_exotic => random.word() as u8,
            Class::Complemented if random.below(3) == 0 => !linear,
            _ => linear,
        }
    });
    let rules = rules.collect();
    let boundary = BOUNDARIES[random.below(3)];
    Automaton::new(
        rules,
        if width < 3 && random.below(2) == 0 { Boundary::Periodic } else { boundary },
    )
    .unwrap_or_else(|_| random_automaton(random, width, class))
}

/// An automaton of any class, sometimes injected and sometimes spliced.
pub fn random_variant(random: &mut SplitMix64, width: usize) -> Automaton {
    let class = [Class::Linear, Class::Complemented, Class::NonLinear][random.below(3)];
    let base = random_automaton(random, width, class);
    let requests: Vec<_> = (0..random.below(3)).map(|_| (random.below(width), None)).collect();
    let injected = base.inject(&requests).unwrap_or(base);
    if random.below(4) == 0 { injected.splice(random_state(random, width)) } else { injected }
}

/// Laplace expansion of det(xI + T), with T read off the reference stepper.
fn naive_characteristic(automaton: &Automaton) -> Poly {
    fn minor(matrix: &[Vec<Poly>], row: usize, used: u32) -> Poly {
        let Some(entries) = matrix.get(row) else { return Poly::one() };
        let free = entries.iter().enumerate().filter(|(j, e)| used >> j & 1 == 0 && !e.is_zero());
        free.fold(Poly::default(), |sum, (j, e)| {
            &sum + &(e * &minor(matrix, row + 1, used | 1 << j))
        })
    }
    let n = automaton.width();
    let step = |state| crate::automaton::model::reference_step(automaton, &state);
    let entry = |i, j| step(Bits::unit(n, j)).get(i) ^ step(Bits::zero(n)).get(i);
    let row =
        |i| (0..n).map(|j| Poly::from(u64::from(entry(i, j)) + 2 * u64::from(i == j))).collect();
    minor(&(0..n).map(row).collect::<Vec<_>>(), 0, 0)
}

#[test]
fn the_characteristic_polynomial_is_the_determinant_under_every_boundary() {
    let mut random = SplitMix64::new(1);
    for round in 0..4000 {
        let automaton = random_automaton(&mut random, 2 + round % 8, Class::Complemented);
        assert_eq!(
            automaton.characteristic(),
            Some(naive_characteristic(&automaton)),
            "{automaton:?}"
        );
    }
}

#[test]
fn synthesis_finds_what_exhaustive_search_finds_to_degree_14() {
    for n in 2..=14 {
        let mut realizations = BTreeMap::<Poly, Vec<String>>::new();
        for mask in 0..1 << n {
            // The three-term recurrence on plain integers.
            let (_, p) = (0..n).fold((0, 1), |(a, b), i| (b, a ^ b << 1 ^ (b * (mask >> i & 1))));
            let rule_string = Bits::from_words(n, vec![mask]).bit_string();
            realizations.entry(Poly::from(p)).or_default().push(rule_string);
        }
        for p in (1 << n..2 << n).map(Poly::from) {
            let irreducible = is_irreducible(&p);
            let synthesize =
                if irreducible { synthesize_irreducible } else { synthesize_reducible };
            let found = synthesize(&p).map(|a| a.hybrid_mask().unwrap().bit_string());
            let proved = synthesize_and_prove(&p).map(|a| a.hybrid_mask().unwrap().bit_string());
            let is_provable = irreducible && [3, 5, 7, 11, 13].contains(&n);
            assert_eq!(
                proved.as_ref(),
                if is_provable { found.as_ref().ok() } else { None },
                "{p}"
            );
            match realizations.get(&p) {
                Some(strings) if irreducible => {
                    assert_eq!(strings.len(), 2);
                    assert_eq!(&found.unwrap(), strings.iter().min().unwrap(), "{p}");
                }
                Some(strings) => assert!(strings.contains(&found.unwrap()), "{p}"),
                None => {
                    assert!(!irreducible);
                    assert!(found.unwrap_err().to_string().contains("no 90/150 automaton"), "{p}");
                }
            }
        }
    }
}

#[test]
fn synthesis_recovers_wide_automata_from_their_dense_polynomials() {
    let mut random = SplitMix64::new(2);
    for n in [63, 64, 65, 127, 128, 129, 256, 700] {
        let (automaton, p) =
            std::iter::repeat_with(|| Automaton::hybrid(&random_state(&mut random, n)))
                .map(|automaton| (automaton.clone(), automaton.characteristic().unwrap()))
                .find(|(_, p)| is_irreducible(p))
                .unwrap();
        let found = synthesize_irreducible(&p).unwrap();
        assert!(found == automaton || found == automaton.mirror(), "{n}");
    }
}

#[test]
fn synthesis_never_proves_the_reducible_polynomial_of_an_automaton() {
    let mut random = SplitMix64::new(3);
    let mut proofs = 0;
    for n in [17, 19, 31, 61, 67, 127, 131, 521].repeat(200) {
        let p = Automaton::hybrid(&random_state(&mut random, n)).characteristic().unwrap();
        assert_eq!(synthesize_and_prove(&p).is_some(), is_irreducible(&p), "{p}");
        proofs += usize::from(is_irreducible(&p));
    }
    assert!(proofs > 20);
}

#[test]
fn a_false_claim_of_irreducibility_yields_no_automaton() {
    // No 90/150 automaton has x^2+x as its polynomial.
    assert!(
        synthesize_irreducible(&Poly::from(0b110))
            .unwrap_err()
            .to_string()
            .contains("internal check")
    );
}

#[test]
fn the_surveys_examples_have_their_polynomials() {
    for (rules, polynomial) in [
        (&[90, 150, 150, 150, 150][..], "x^5+x^2+1"),
        (&[90, 150, 90, 150], "x^4+x+1"),
        (&[150, 150, 90, 150], "x^4+x^3+1"),
        (&[90, 150, 150, 90, 90], "x^5+x^3+1"),
        (&[150, 90, 90, 90], "x^4+x^3+x^2+1"),
    ] {
        assert_eq!(null(rules).characteristic().unwrap().to_string(), polynomial);
    }
    let irreducible = (0..1u64 << 15)
        .filter(|mask| mask.count_ones() == 5)
        .map(|mask| Automaton::hybrid(&Bits::from_words(15, vec![mask])))
        .filter(|automaton| is_irreducible(&automaton.characteristic().unwrap()));
    assert_eq!(irreducible.count(), 388);
}

#[test]
fn the_intermediate_transform_keeps_the_polynomial() {
    for n in 3..=8 {
        for mask in 0..1 << n {
            let null = Automaton::hybrid(&Bits::from_words(n, vec![mask]));
            let intermediate = to_intermediate(&null).unwrap();
            assert_eq!(naive_characteristic(&intermediate), naive_characteristic(&null));
        }
    }
}

#[test]
fn each_primitive_polynomial_has_18_intermediate_realizations() {
    for (n, primitive_count) in [(4, 2), (5, 6), (6, 6)] {
        let mut counts = BTreeMap::<Poly, (usize, usize)>::new();
        for choice in 0..1usize << (3 * n) {
            let rules = (0..n).map(|cell| LINEAR_RULES[choice >> (3 * cell) & 7]).collect();
            let automaton = Automaton::new(rules, Boundary::Intermediate).unwrap();
            let (all, using_both_ends) =
                counts.entry(automaton.characteristic().unwrap()).or_default();
            *all += 1;
            *using_both_ends += usize::from(automaton.entry(0, 2) && automaton.entry(n - 1, n - 3));
        }
        counts.retain(|p, _| primitivity(p, &FactorTable::default()) == Primitivity::Primitive);
        assert_eq!(Vec::from_iter(counts.into_values()), vec![(32, 18); primitive_count]);
    }
}

#[test]
fn end_rules_are_judged_on_the_inputs_they_see() {
    assert_eq!(null(&[6, 90, 150, 80]).class(), Class::Linear);
    assert_eq!(
        null(&[10, 90, 150, 20]).characteristic(),
        null(&[90, 90, 150, 150]).characteristic()
    );
    assert_eq!(
        Automaton::new(vec![6, 90, 150, 80], Boundary::Periodic).unwrap().class(),
        Class::NonLinear
    );
    // Rule 160 is left AND right, and both are the same cell here.
    assert_eq!(Automaton::new(vec![160, 160], Boundary::Periodic).unwrap().class(), Class::Linear);
    assert_eq!(null(&[165, 105, 90, 150]).class(), Class::Complemented);
}

#[test]
fn next_state_functions_agree_with_the_reference_stepper() {
    let mut random = SplitMix64::new(3);
    for round in 0..300 {
        let width = 2 + round % 7;
        let automaton = random_variant(&mut random, width);
        for cell in 0..width {
            let function = automaton.next_state_function(cell).unwrap();
            for state in (0..1 << width).map(|state| Bits::from_words(width, vec![state])) {
                let expected =
                    crate::automaton::model::reference_step(&automaton, &state).get(cell);
                assert_eq!(function.evaluate(|input| state.get(input)), expected, "{automaton:?}");
            }
        }
    }
}

#[test]
fn injections_that_are_linear_or_not_invertible_are_refused() {
    let base = null(&[150, 150, 150, 150, 90]);
    assert_eq!(base.inject(&[(2, None)]).unwrap().injections()[0].to_string(), "2=x0&x4");
    let and = |a, b| Some(Anf::term([a, b]));
    for (requests, cause) in [
        (vec![(2, and(2, 4))], "not be invertible"),
        (vec![(2, and(0, 3)), (3, and(2, 4))], "not be invertible"),
        (vec![(2, and(4, 4))], "is linear"),
        (vec![(2, and(0, 5))], "names cell 5"),
        (vec![(5, None)], "names cell 5"),
        (vec![(1, None), (1, None)], "twice"),
        ((0..4).map(|cell| (cell, None)).collect(), "needs two cells"),
    ] {
        assert!(base.inject(&requests).unwrap_err().to_string().contains(cause), "{requests:?}");
    }
    assert!(null(&[204; 5]).inject(&[(2, None)]).unwrap_err().to_string().contains("cancel"));
}

#[test]
fn the_realizations_of_every_polynomial_are_those_that_enumeration_finds() {
    for width in 2..=11 {
        let mut enumerated = std::collections::BTreeMap::<u64, Vec<String>>::new();
        for cells in 0..1u64 << width {
            // D(k) = (x + d(k)) D(k-1) + D(k-2), on machine words.
            let next = |(older, newer): (u64, u64), k| {
                (newer, (newer << 1) ^ (newer * (cells >> k & 1)) ^ older)
            };
            let string = Bits::from_words(width, vec![cells]).bit_string();
            enumerated.entry((0..width).fold((0, 1), next).1).or_default().push(string);
        }
        for p in 1u64 << width..2 << width {
            let mut expected = enumerated.remove(&p).unwrap_or_default();
            expected.sort();
            let found = super::realizations(&p.into()).unwrap();
            assert_eq!(Vec::from_iter(found.iter().map(Bits::bit_string)), expected, "{p:#x}");
        }
    }
}
