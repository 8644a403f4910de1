use mlca_base::progress::Silent;
use num_bigint::BigUint;

use super::*;
use crate::automaton::binary::tests::null;
use crate::automaton::binary::{Automaton, to_intermediate};
use crate::automaton::model::{jump, reference_step};
use crate::math::algebra::FactorTable;

fn of_width(width: usize) -> Analysis {
    let table = FactorTable::default();
    Analysis::new(
        Automaton::hybrid(&crate::automaton::search::balanced(width, &table).unwrap()),
        table,
    )
}

fn delays(analysis: &Analysis, pivot: usize) -> Vec<BigUint> {
    Phases::new(analysis, pivot).unwrap().delays(&Silent).unwrap().unwrap()
}

/// One period of the XOR of some cells.
fn sequence(automaton: &Automaton, cells: &[usize]) -> Vec<bool> {
    let run = std::iter::successors(Some(Bits::unit(automaton.width(), 0)), |s| {
        Some(reference_step(automaton, s))
    });
    run.take((1 << automaton.width()) - 1)
        .map(|state| cells.iter().fold(false, |sum, &cell| sum ^ state.get(cell)))
        .collect()
}

fn lag(of: &[bool], behind: &[bool]) -> usize {
    (0..of.len())
        .find(|lag| (0..32).all(|time| of[(time + lag) % of.len()] == behind[time % of.len()]))
        .unwrap()
}

#[test]
fn the_surveys_delays_are_reproduced() {
    let of = |rules: &[u8]| delays(&Analysis::new(null(rules), FactorTable::default()), 0);
    assert_eq!(of(&[150, 150, 90, 150]), [0u8, 3, 13, 10].map(BigUint::from));
    assert_eq!(of(&[150, 90, 90, 90, 90, 90]), [0u8, 24, 28, 16, 30, 31].map(BigUint::from));
}

#[test]
fn delays_match_sliding_the_sequences_past_each_other() {
    for width in 3..=12 {
        let null = of_width(width);
        let intermediate =
            Analysis::new(to_intermediate(null.automaton()).unwrap(), FactorTable::default());
        for analysis in [null, intermediate] {
            let cell = |cell| sequence(analysis.automaton(), &[cell]);
            let expected: Vec<_> =
                (0..width).map(|index| BigUint::from(lag(&cell(index), &cell(2)))).collect();
            assert_eq!(delays(&analysis, 2), expected);
            assert_eq!(Phases::new(&analysis, 0).unwrap().closest(), Closest::of_delays(&expected));
        }
    }
}

/// Jump-ahead shares no code with the logarithms. These widths cover a Mersenne prime, two large
/// primes, and a large prime of a subfield.
#[test]
fn wide_delays_hold_in_the_model() {
    for width in [49, 61, 64, 89, 98, 101] {
        let analysis = of_width(width);
        let automaton = analysis.automaton();
        for (cell, delay) in delays(&analysis, 0).iter().enumerate() {
            let mut pair =
                [Bits::unit(width, 0), jump(automaton, &Bits::unit(width, 0), delay).unwrap()];
            for _ in 0..width {
                assert_eq!(pair[0].get(0), pair[1].get(cell), "cell {cell} of {width}");
                pair = pair.map(|state| reference_step(automaton, &state));
            }
        }
    }
}

#[test]
fn shifter_channels_are_as_far_apart_as_certified() {
    let analysis = of_width(10);
    let phases = Phases::new(&analysis, 0).unwrap();
    for (channels, separation) in [(4, 100), (40, 10), (31, 33), (1, 1023)] {
        let shifter = phases.design_shifter(channels, separation).unwrap();
        let first = sequence(analysis.automaton(), &[0]);
        let mut lags: Vec<_> = shifter
            .taps
            .iter()
            .map(|taps| lag(&sequence(analysis.automaton(), taps), &first))
            .collect();
        lags.sort_unstable();
        lags.push(lags[0] + 1023);
        let closest = lags.windows(2).map(|pair| (pair[1] - pair[0]) as u64).min().unwrap();
        assert!(lags.len() == channels + 1 && closest >= separation);
        assert!(phases.certify(shifter.taps.clone(), closest).is_ok());
        assert!(phases.certify(shifter.taps, closest + 1).is_err());
    }
}

#[test]
fn a_roomy_shifter_has_three_taps_and_an_even_load() {
    let analysis = of_width(48);
    let shifter = Phases::new(&analysis, 0).unwrap().design_shifter(160, 1 << 20).unwrap();
    assert!(shifter.taps.iter().all(|taps| taps.len() == 3));
    let load = |cell| shifter.taps.iter().filter(|taps| taps.contains(&cell)).count();
    assert!((0..48).all(|cell| (9..=11).contains(&load(cell))));
}
