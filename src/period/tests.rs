use std::collections::HashMap;

use mlca_base::progress::Silent;
use mlca_generator::math::algebra::{AffineMap, Bits, FactorTable, Poly, all_ones};
use mlca_generator::math::logic::Logic;
use mlca_generator::math::random::SplitMix64;
use mlca_netlist::xag::{Literal, Xag};
use num_bigint::BigUint;

use super::affine::{Recovered, Route};
use super::machine::{Machine, Runner, constant};
use super::nearest::maximal_ones;
use super::structure::{Structure, Xorshift};
use super::walk::Walk;

fn random_bits(random: &mut SplitMix64, width: usize) -> Bits {
    Bits::from_words(width, random.words(width.div_ceil(64)))
}

/// Dense or sparse, since sparse ones have tails and repeated factors.
fn random_map(random: &mut SplitMix64, width: usize) -> AffineMap {
    let odds = [2, 2, width][random.below(3)];
    let is_affine = random.below(2) == 0;
    let columns = (0..width).map(|_| Bits::from_fn(width, |_| random.below(odds) == 0)).collect();
    AffineMap { columns, constant: Bits::from_fn(width, |_| is_affine && random.below(2) == 0) }
}

/// Multiplication by x.
fn galois(exponents: &[usize]) -> AffineMap {
    let width = exponents[0];
    let taps = Bits::from_fn(width, |bit| exponents.contains(&bit));
    let columns = (1..width).map(|bit| Bits::unit(width, bit)).chain([taps]);
    AffineMap { columns: columns.collect(), constant: Bits::zero(width) }
}

/// The tail, and the states up to the first repeat.
fn brute_force(start: &Bits, step: impl Fn(&Bits) -> Bits) -> (usize, Vec<Bits>) {
    let mut times = HashMap::new();
    let mut states = Vec::new();
    let mut state = start.clone();
    loop {
        if let Some(tail) = times.insert(state.clone(), states.len()) {
            return (tail, states);
        }
        let next = step(&state);
        states.push(std::mem::replace(&mut state, next));
    }
}

/// Each XOR is built in one of several ways, and each exception is noticed before or after them.
fn as_gates(machine: &Recovered, random: &mut SplitMix64) -> Machine {
    let mut xag = Xag::default();
    let width = machine.map.width();
    let state = xag.variables(width);
    let rows = machine.map.rows();
    let mut sum = |xag: &mut Xag, bit: usize| {
        rows[bit].ones().fold(constant(machine.map.constant.get(bit)), |sum, term| {
            let both = xag.and(sum, state[term]);
            let either = xag.or(sum, state[term]);
            match random.below(3) {
                0 => xag.xor(sum, state[term]),
                1 => xag.and(either, !both),
                _ => xag.xor(either, both),
            }
        })
    };
    let linear: Vec<Literal> = (0..width).map(|bit| sum(&mut xag, bit)).collect();
    let mut next = linear.clone();
    let is_invertible = machine.map.characteristic().coefficient(0);
    for (from, to) in &machine.exceptions {
        let is_there = if is_invertible && random.below(2) == 0 {
            xag.equal(&linear, &xag.word(&machine.map.apply(from)))
        } else {
            xag.equal(&state, &xag.word(from))
        };
        xag.replace(&mut next, is_there, &xag.word(to));
    }
    Machine::new(xag, width..width, width, next, Vec::new())
}

fn with_exceptions(map: AffineMap, count: usize, random: &mut SplitMix64) -> Recovered {
    let width = map.width();
    let mut exceptions = Vec::from_iter(
        (0..count).map(|_| (random_bits(random, width), random_bits(random, width))),
    );
    exceptions.retain(|(from, to)| map.apply(from) != *to);
    exceptions.sort_by_key(|(from, _)| from.to_number());
    exceptions.dedup_by(|a, b| a.0 == b.0);
    Recovered { map, exceptions }
}

fn route(machine: &Recovered, start: &Bits) -> mlca_base::error::Result<Route> {
    Route::new(machine, start, &FactorTable::default(), &Silent)
}

#[test]
fn any_matrix_with_exceptions_has_the_period_and_tail_of_brute_force() {
    let mut random = SplitMix64::new(1);
    for round in 0..1500 {
        let width = 1 + round % 13;
        let count = random.below(5);
        let machine = with_exceptions(random_map(&mut random, width), count, &mut random);
        let start = random_bits(&mut random, width);
        let (tail, states) = brute_force(&start, |state| machine.step(state));
        let route = route(&machine, &start).unwrap();
        let period = states.len() - tail;
        assert_eq!(
            (&route.tail, &route.period),
            (&Some(tail.into()), &period.into()),
            "{machine:?} {start}"
        );
        let time = random.below(states.len());
        assert_eq!(route.at(&time.into()), states[time]);
        assert_eq!(
            route.on_cycle(&(time + period).into()),
            states[tail + (time + tail * period - tail) % period]
        );
    }
}

#[test]
fn the_characteristic_polynomial_is_that_of_the_taps_in_any_basis() {
    let mut random = SplitMix64::new(2);
    for width in 2..80 {
        let exponents =
            Vec::from_iter((0..=width).rev().filter(|&it| it == width || random.below(2) == 0));
        let mut map = galois(&exponents);
        for (a, b) in
            (0..200).map(|_| (random.below(width), random.below(width))).filter(|(a, b)| a != b)
        {
            let added = map.columns[b].clone();
            map.columns[a] ^= &added;
            map.columns.iter_mut().filter(|column| column.get(a)).for_each(|column| column.flip(b));
        }
        assert_eq!(map.characteristic(), Poly::from_exponents(exponents));
    }
    let identity = AffineMap {
        columns: (0..5).map(|bit| Bits::unit(5, bit)).collect(),
        constant: Bits::zero(5),
    };
    assert_eq!(identity.characteristic(), Poly::from(0b11).pow(5));
}

#[test]
fn planted_exceptions_are_found_among_any_gates_and_no_others() {
    let mut random = SplitMix64::new(3);
    for width in [4, 9, 16, 20, 24, 33, 64, 65, 100].repeat(4) {
        let count = random.below(if width < 12 { 3 } else { 6 });
        let planted = with_exceptions(random_map(&mut random, width), count, &mut random);
        let found = Recovered::new(&as_gates(&planted, &mut random)).unwrap();
        assert_eq!((found.map, found.exceptions), (planted.map, planted.exceptions));
    }
}

fn random_gates(random: &mut SplitMix64, width: usize, gates: usize) -> Machine {
    let mut xag = Xag::default();
    let mut literals = xag.variables(width);
    for _ in 0..gates {
        let [a, b] = [(); 2]
            .map(|()| literals[random.below(literals.len())].inverted_if(random.below(2) == 0));
        literals.push(if random.below(4) == 0 { xag.and(a, b) } else { xag.xor(a, b) });
    }
    let next = (0..width).map(|_| literals[random.below(literals.len())]).collect();
    Machine::new(xag, width..width, width, next, Vec::new())
}

#[test]
fn whatever_the_proof_accepts_is_the_machine_in_every_state() {
    let mut random = SplitMix64::new(4);
    let mut accepted = 0;
    for round in 0..1500 {
        let width = 3 + round % 6;
        let machine = random_gates(&mut random, width, round % 30);
        // Even with nonsense for the guesses of which gates are affine.
        let mut faults = machine.affinity_faults();
        if round % 2 == 0 {
            faults.fill_with(|| random.below(2) as u32);
        }
        let Some(recovered) = Recovered::by_proof(&machine, &faults, 0) else { continue };
        for state in (0..1 << width).map(|value| Bits::from_words(width, vec![value])) {
            assert_eq!(&recovered.step(&state), Runner::new(&machine, &state).step());
        }
        accepted += usize::from(!recovered.exceptions.is_empty());
    }
    assert!(accepted > 300, "{accepted}");
}

#[test]
fn a_rare_product_that_covers_many_states_is_not_taken_for_a_matrix() {
    let mut machine = as_gates(
        &Recovered { map: galois(&[64, 4, 3, 1, 0]), exceptions: Vec::new() },
        &mut SplitMix64::new(5),
    );
    let rare = machine.xag.all(&Vec::from_iter((0..50).map(super::machine::variable)));
    machine.next[7] = machine.xag.xor(machine.next[7], rare);
    assert!(
        Recovered::new(&Machine::new(machine.xag, 64..64, 64, machine.next, Vec::new())).is_none()
    );
}

/// x^t for a Galois LFSR that starts at 1, by repeated squaring of its matrix.
fn after(map: &AffineMap, steps: &BigUint) -> Bits {
    let mut power = map.clone();
    let mut state = Bits::unit(map.width(), 0);
    for bit in 0..steps.bits() {
        state = if steps.bit(bit) { power.apply(&state) } else { state };
        power.columns = power.columns.iter().map(|column| power.apply(column)).collect();
    }
    state
}

#[test]
fn one_state_in_2_to_the_64_changes_the_answer() {
    let map = galois(&[64, 4, 3, 1, 0]);
    let start = Bits::unit(64, 0);
    let early = BigUint::from(0x1234_5678_9abc_def0u64);
    let late = BigUint::from(0xdead_beef_0bad_cafeu64);
    let exceptions = vec![(after(&map, &late), after(&map, &early))];
    let route = route(&Recovered { map, exceptions }, &start).unwrap();
    assert_eq!((route.period, route.tail), (late - &early + 1u8, Some(early)));
}

#[test]
fn past_the_limit_of_logarithms_only_what_is_known_is_said() {
    let map = galois(&[153, 1, 0]);
    let zero = Bits::zero(153);
    let [start, far, farther] = [1u8, 2, 3].map(|it| after(&map, &(BigUint::from(it) << 100)));
    let follow = |exceptions| route(&Recovered { map: map.clone(), exceptions }, &start);
    let spliced =
        follow(vec![(far.clone(), zero.clone()), (zero.clone(), map.apply(&far))]).unwrap();
    assert_eq!((spliced.period, spliced.tail), (all_ones(153) + 1u8, Some(0u8.into())));
    let trapped = follow(vec![(far.clone(), zero.clone())]).unwrap();
    assert_eq!((trapped.period, trapped.tail), (1u8.into(), None));
    assert!(follow(vec![(far.clone(), farther.clone())]).is_err());
    assert!(follow(vec![(far.clone(), zero), (farther, far)]).is_err());
}

#[test]
fn every_way_of_walking_agrees_with_brute_force() {
    let mut random = SplitMix64::new(6);
    let workspace = mlca_tools::Workspace::new(mlca_base::limits::DEFAULT_TOOL_TIME).unwrap();
    for round in 0..120 {
        let width = 2 + round % 12;
        let mut machine = random_gates(&mut random, width, 3 * width);
        if round % 2 == 0 {
            // A shift register is reversible, so its cycles are long.
            let shifted = (0..width - 1).map(super::machine::variable);
            let feedback = machine.with(|bit| (bit == width - 1).then_some(Literal::FALSE));
            let mut xag = feedback.xag;
            let first = xag.xor(feedback.next[0], super::machine::variable(width - 1));
            machine = Machine::new(
                xag,
                width..width,
                width,
                [first].into_iter().chain(shifted).collect(),
                Vec::new(),
            );
        }
        let start = random_bits(&mut random, width);
        let (tail, states) =
            brute_force(&start, |state| Runner::new(&machine, state).step().clone());
        let walks =
            Walk::by_every_method(&machine, &start, (round % 59 == 10).then_some(&workspace));
        assert!(!walks.is_empty());
        for walk in walks {
            assert_eq!((walk.tail, walk.period), (tail as u64, (states.len() - tail) as u64));
            assert_eq!(walk.on_cycle(states.len() as u64), states[tail]);
        }
    }
}

fn permuted(map: &AffineMap, order: &[usize]) -> AffineMap {
    let moved = |bits: &Bits| Bits::from_fn(order.len(), |bit| bits.get(order[bit]));
    AffineMap {
        columns: order.iter().map(|&bit| moved(&map.columns[bit])).collect(),
        constant: moved(&map.constant),
    }
}

#[test]
fn an_lfsr_is_recognised_in_any_order_and_at_many_steps_a_clock() {
    let galois = galois(&[8, 4, 3, 2, 0]);
    let scrambled = [3, 6, 0, 5, 7, 1, 4, 2];
    let fibonacci = AffineMap::from_rows(&galois.columns, Bits::zero(8));
    for (map, is_fibonacci) in [(galois, false), (fibonacci, true)] {
        let power = |steps| AffineMap {
            columns: (0..8)
                .map(|bit| (0..steps).fold(Bits::unit(8, bit), |x, _| map.apply(&x)))
                .collect(),
            ..map.clone()
        };
        for (map, steps) in [
            (permuted(&map, &scrambled), 1),
            (permuted(&power(3), &[7, 6, 5, 4, 3, 2, 1, 0]), 3),
            (power(20), 20),
        ] {
            let Structure::Lfsr(lfsr) = Structure::of_map(&map) else { panic!("{map:?}") };
            assert_eq!(
                (lfsr.is_fibonacci, lfsr.steps, lfsr.taps()),
                (is_fibonacci, steps, vec![8, 6, 5, 4])
            );
        }
    }
}

#[test]
fn what_is_suggested_is_maximal_by_brute_force() {
    let period = |map: &AffineMap| {
        brute_force(&Bits::unit(map.width(), 0), |state| map.apply(state)).1.len()
    };
    let table = FactorTable::default();
    for exponents in [&[8, 4, 0][..], &[10, 7, 2, 0], &[9, 5, 1], &[12, 0]] {
        let found = maximal_ones(&Structure::of_map(&galois(exponents)), exponents[0], &table);
        assert_eq!(found.len(), 3, "{exponents:?}");
        for structure in found {
            let Structure::Lfsr(lfsr) = structure else { panic!("{structure:?}") };
            assert_eq!(period(&galois(&lfsr.polynomial.exponents())), (1 << exponents[0]) - 1);
        }
    }
    let short = Structure::of_map(&Xorshift { width: 16, shifts: [7, -9, 6] }.map());
    let found = maximal_ones(&short, 16, &table);
    assert!(
        matches!(found[..], [Structure::Xorshift(it), ..] if period(&it.map()) == 65535),
        "{found:?}"
    );
}
