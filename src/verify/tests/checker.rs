//! The checker reads the samples of a core that is written by hand here.

use mlca_generator::design::reference::{EventStimulus, Layout, Stimulus, flag};
use mlca_generator::math::algebra::Bits;

use super::design;
use crate::verify::checker::{Batch, Checker, Sides};
use crate::verify::mismatch::{Mismatch, Moment};

/// Cells 1 and 3 have rule 150. Its polynomial is x^4+x+1.
const CORE: &str = "rules = '0101'";
/// In a record, each port has a byte.
const RST: u64 = 1;
const EN: u64 = 1 << 8;
/// More than the checker takes at once.
const CLOCKS: usize = 600;

fn clock(state: u64, inputs: u64) -> u64 {
    if inputs & RST != 0 {
        1
    } else if inputs & EN != 0 {
        (state << 1 ^ state >> 1 ^ state & 0b1010) & 0b1111
    } else {
        state
    }
}

fn check<T>(work: impl FnOnce(&mut Checker) -> T) -> T {
    let design = design(CORE);
    work(&mut Checker::new("lockstep", &design, &Layout::new(&design)))
}

/// Random inputs, and the state before and after each edge.
fn clocks() -> (Vec<u64>, Vec<u64>) {
    let design = design(CORE);
    let inputs = Stimulus::new(&design, &Layout::new(&design), 1).take(CLOCKS);
    let mut outputs = vec![1, 1];
    for &record in &inputs {
        let state = outputs[outputs.len() - 1];
        outputs.extend([state, clock(state, record)]);
    }
    (inputs, outputs)
}

fn check_clocks(inputs: &[u64], outputs: &[u64]) -> Option<Box<Mismatch>> {
    check(|it| it.clocks(&Batch { inputs, outputs, first_clock: 0 }, Sides::Both, None).err())
}

#[test]
fn one_wrong_bit_is_named_by_its_cell_its_clock_and_its_side_of_the_edge() {
    let (inputs, outputs) = clocks();
    assert!(check_clocks(&inputs, &outputs).is_none());
    for clock in [1, 63, 64, 511, 512, CLOCKS - 1] {
        let moments = [Moment::BeforeEdge(clock as u64), Moment::AfterEdge(clock as u64)];
        for (side, moment) in moments.into_iter().enumerate() {
            let sample = 2 + 2 * clock + side;
            let mut wrong = outputs.clone();
            wrong[sample] ^= 1 << (clock % 4);
            let mismatch = check_clocks(&inputs, &wrong).unwrap();
            assert_eq!((mismatch.moment, mismatch.port), (moment, "state"));
            assert_eq!(mismatch.cells, [clock % 4]);
            assert_eq!(mismatch.expected.words(), [outputs[sample]]);
            assert_eq!(mismatch.actual.words(), [wrong[sample]]);
        }
    }
}

#[test]
fn the_state_is_free_until_the_first_reset_and_no_longer() {
    let (inputs, mut outputs) = clocks();
    outputs[2] = 0b1111;
    assert!(check_clocks(&inputs, &outputs).is_none());
    outputs[3] = 0b1111;
    assert_eq!(check_clocks(&inputs, &outputs).unwrap().moment, Moment::AfterEdge(0));
}

#[test]
fn a_free_run_reports_the_clock_that_brings_the_watched_state_back() {
    let outputs =
        Vec::from_iter(std::iter::successors(Some(1), |&state| Some(clock(state, EN))).take(40));
    let watch = |outputs: &[u64], state| {
        let batch = Batch { inputs: &[EN], outputs, first_clock: 100 };
        check(|it| it.clocks(&batch, Sides::After, Some(&Bits::from_words(4, vec![state]))))
    };
    assert_eq!(watch(&outputs, 1).unwrap(), Some(114));
    assert_eq!(watch(&outputs[..15], 1).unwrap(), None);
    // The lanes past the last clock hold zeros.
    assert_eq!(watch(&outputs, 0).unwrap(), None);
    assert_eq!(watch(&[1, 2, 2], 1).unwrap_err().moment, Moment::AfterEdge(101));
}

#[test]
fn a_wrong_bit_in_any_event_after_the_first_edge_is_found() {
    let design = design(CORE);
    let inputs = EventStimulus::new(&design, &Layout::new(&design), 1).take(CLOCKS / 4);
    let mut outputs = vec![1];
    let mut moments = Vec::new();
    let mut edges = 0;
    for event in inputs.chunks(2) {
        let has = |flag: usize| event[1] >> flag & 1 == 1;
        let mut state = outputs[outputs.len() - 1];
        if has(flag::CLOCK_RISES) {
            state = clock(state, event[0]);
            moments.push(Moment::AfterEdge(edges));
            edges += 1;
        } else if has(flag::CLOCK_IS_HIGH) {
            moments.push(Moment::WhileHigh(edges - 1));
        } else {
            moments.push(Moment::BeforeEdge(edges));
        }
        outputs.push(state);
    }
    let found = |outputs: &[u64]| {
        let batch = Batch { inputs: &inputs, outputs, first_clock: 0 };
        check(|it| it.events(&batch)).err().map(|mismatch| mismatch.moment)
    };
    assert_eq!(found(&outputs), None);
    for (event, &moment) in moments.iter().enumerate().step_by(7) {
        let mut wrong = outputs.clone();
        wrong[event + 1] ^= 0b100;
        if moment != Moment::BeforeEdge(0) {
            assert_eq!(found(&wrong), Some(moment));
        }
    }
}

#[test]
fn a_mismatch_is_told_in_words_and_as_a_waveform() {
    let mismatch = check_clocks(&[RST, EN], &[1, 1, 1, 1, 1, 0b1011]).unwrap();
    assert_eq!(
        mismatch.to_error().to_string(),
        "the lockstep found a mismatch at clock 1: `state` differs in cells 0, 3\n\
             model   0x2\nRTL     0xb\nfrom    0x1\ninputs  rst=0 en=1"
    );
    let bytes = mismatch.vcd().unwrap();
    let mut parser = vcd::Parser::new(&bytes[..]);
    let header = parser.parse_header().unwrap();
    let commands = Vec::from_iter(parser.map(Result::unwrap));
    for (name, last) in [("state", "1011"), ("model_state", "0010")] {
        let code = header.find_var(&["core", name]).unwrap().code;
        let value = commands.iter().rev().find_map(|command| match command {
            vcd::Command::ChangeVector(id, value) if *id == code => Some(value.to_string()),
            _ => None,
        });
        assert_eq!(value.unwrap(), last);
    }
}
