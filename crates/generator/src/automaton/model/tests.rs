use mlca_base::progress::{Silent, Task};
use num_bigint::BigUint;

use super::walk::segments_join;
use super::*;
use crate::automaton::binary::tests::{null, random_state, random_variant};
use crate::automaton::binary::{Automaton, synthesize_irreducible};
use crate::math::algebra::{Bits, Poly, all_ones};
use crate::math::random::SplitMix64;
use crate::math::simd::{Backend, LANES};

fn maximal(exponents: &[usize]) -> Automaton {
    synthesize_irreducible(&Poly::from_exponents(exponents.iter().copied())).unwrap()
}

fn run(automaton: &Automaton, seed: &Bits) -> impl Iterator<Item = Bits> {
    std::iter::successors(Some(seed.clone()), |state| Some(reference_step(automaton, state)))
}

#[test]
fn the_reference_follows_the_bit_order_of_rules_and_cells() {
    let states = |automaton: Automaton, seed, count| -> Vec<u64> {
        let seed = Bits::from_words(automaton.width(), vec![seed]);
        run(&automaton, &seed).take(count).map(|state| state.words()[0]).collect()
    };
    // Wolfram's rule 30 triangle reads 1, 111, 11001, 1101111, and cell 0 is on its left.
    assert_eq!(states(null(&[30; 7]), 0b0001000, 4), [0b0001000, 0b0011100, 0b0100110, 0b1111011]);
    assert_eq!(states(null(&[240, 240, 240]), 1, 4), [1, 2, 4, 0]);
}

#[test]
fn every_back_end_and_the_stepper_match_the_reference() {
    let mut random = SplitMix64::new(1);
    for width in (2..12).chain([31, 63, 64, 65, 127, 128, 130]).cycle().take(170) {
        let automaton = random_variant(&mut random, width);
        let mut states: Vec<_> = (0..LANES).map(|_| random_state(&mut random, width)).collect();
        if let Some(lockup) = automaton.spliced() {
            states[3..5].fill(lockup.clone());
            states[4].flip(0);
        }
        let expected: Vec<_> = states.iter().map(|s| reference_step(&automaton, s)).collect();
        let engine = Engine::new(&automaton);
        let stepper = Stepper::new(&automaton);
        for backend in Backend::available() {
            let mut cells = engine.load(backend, &states);
            engine.step(backend, &mut cells, None);
            for (lane, expected) in expected.iter().enumerate() {
                assert_eq!(
                    Bits::from_fn(width, |cell| cells[cell].get(lane)),
                    *expected,
                    "{backend:?}"
                );
            }
        }
        for (state, expected) in states.iter().zip(&expected) {
            assert_eq!(stepper.stepped(state), *expected, "{automaton:?}");
            if width <= 64 && automaton.is_plain() {
                assert_eq!(stepper.step_word(state.words()[0]), expected.words()[0]);
            }
        }
    }
}

#[test]
fn jumps_land_where_stepping_does() {
    let mut random = SplitMix64::new(2);
    for width in (2..10).chain([64, 70]).cycle().take(300) {
        let automaton = random_variant(&mut random, width).unspliced();
        let seed = random_state(&mut random, width);
        let steps = random.below(700);
        let expected = run(&automaton, &seed).nth(steps).unwrap();
        assert_eq!(jump(&automaton, &seed, &steps.into()).unwrap(), expected, "{automaton:?}");
    }
}

#[test]
fn a_jump_of_one_period_returns_at_any_width() {
    let automaton = maximal(&[521, 32, 0]).inject(&[(7, None)]).unwrap();
    let seed = random_state(&mut SplitMix64::new(3), 521);
    assert_eq!(jump(&automaton, &seed, &all_ones(521)).unwrap(), seed);
    let beyond = jump(&automaton, &seed, &(all_ones(521) * 3u8 + 5u8)).unwrap();
    assert_eq!(beyond, run(&automaton, &seed).nth(5).unwrap());
}

#[test]
fn jumps_pass_through_a_spliced_state() {
    let mut complemented = maximal(&[5, 2, 0]);
    complemented.complement(1);
    let non_linear = null(&[6, 150, 75, 150, 80]);
    for original in [maximal(&[5, 2, 0]), complemented.inject(&[(0, None)]).unwrap(), non_linear] {
        let states = || (0..32).map(|state| Bits::from_words(5, vec![state]));
        let lockup = states().find(|state| reference_step(&original, state) == *state).unwrap();
        let automaton = original.splice(lockup);
        for seed in states() {
            for (steps, expected) in run(&automaton, &seed).take(70).enumerate() {
                assert_eq!(jump(&automaton, &seed, &BigUint::from(steps)).unwrap(), expected);
            }
        }
    }
}

#[test]
fn the_walk_accepts_the_true_period_and_no_other() {
    let automaton = maximal(&[20, 3, 0]);
    let seed = Bits::unit(20, 0);
    let complete = automaton.inject(&[(4, None)]).unwrap().splice(Bits::zero(20));
    let period = (1 << 20) - 1;
    for backend in Backend::available() {
        assert!(walk(backend, &automaton, &seed, period, &Silent));
        assert!(walk(backend, &complete, &seed, period + 1, &Silent));
        assert!(!walk(backend, &complete, &seed, period, &Silent));
        for wrong in [period - 1, period + 1, period / 3, period * 2, period * 1024, 7] {
            assert!(!walk(backend, &automaton, &seed, wrong, &Silent), "{wrong}");
        }
    }
}

#[test]
fn segments_that_do_not_join_fail_the_walk() {
    let automaton = maximal(&[20, 3, 0]);
    let mut starts: Vec<_> =
        run(&automaton, &Bits::unit(20, 0)).step_by(3).take(LANES + 1).collect();
    let task = Task::start(&Silent, "", 0);
    assert!(segments_join(Backend::current(), &automaton, &starts, 3, &task));
    starts[LANES].flip(19);
    assert!(!segments_join(Backend::current(), &automaton, &starts, 3, &task));
}
