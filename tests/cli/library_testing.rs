//! The library's signatures, streams, grading and verification requests.

use std::io::Read;
use std::time::Duration;

use mlca::{Circuit, Core, Error, ErrorKind, Spec, VerifyRequest};

use crate::common::Sandbox;

/// y = a & b | a & c, with a redundant term a & b & c.
const BENCH: &str = "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\ny = OR(p, q, r)\np = AND(a, b)\nq = AND(a, c)\nr = AND(a, b, c)\n";

fn spec(keys: &str) -> Spec {
    format!("version = 1\n{keys}").parse().unwrap()
}

fn core(keys: &str) -> Core {
    spec(&format!("name = 'dut'\n{keys}")).core().unwrap()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, words: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadInput);
    assert!(error.to_string().contains(words) && error.help().is_some(), "{error}");
}

#[test]
fn a_signature_is_that_of_the_rules_stepped_one_by_one() {
    let words = [0xa5u8, 3, 0xff, 0, 0x80];
    let expected = words.iter().fold(0u8, |s, word| (s << 1) ^ (s >> 1) ^ (s & 0b110) ^ word);
    let misr = core("kind = 'misr'\nrules = '01100000'");
    assert_eq!(misr.signature(words).unwrap(), expected.into());
    assert_eq!(misr.signature([0u8; 0]).unwrap(), 0u8.into());
}

#[test]
fn a_wide_signature_keeps_its_words_in_order() {
    let word = (5u128 << 90) + 3;
    assert_eq!(core("kind = 'misr'\nwidth = 100").signature([word]).unwrap(), word.into());
}

#[test]
fn a_word_that_is_too_wide_changes_nothing() {
    let mut compactor = core("kind = 'misr'\nwidth = 8\ndata_width = 5").compactor().unwrap();
    compactor.absorb(31u8).unwrap();
    assert_refused(compactor.absorb(32u8), "does not fit in 5 bits");
    assert_eq!((compactor.signature(), compactor.data_width()), (31u8.into(), 5));
}

#[test]
fn only_a_compactor_signs_and_only_a_generator_streams() {
    for keys in ["width = 8", "width = 4\nfield = 3"] {
        assert_refused(core(keys).compactor(), "compacts no data");
    }
    for keys in ["width = 8\nkind = 'misr'", "width = 4\nfield = 3"] {
        assert_refused(core(keys).stream(), "no output to stream");
    }
}

#[test]
fn a_stream_is_the_states_however_it_is_read() {
    let keys = "rules = '01100000'";
    let step = |s: &u8| Some((s << 1) ^ (s >> 1) ^ (s & 0b110));
    let expected = Vec::from_iter(std::iter::successors(Some(1), step).take(5000));
    let (mut stream, mut bytes) = (core(keys).stream().unwrap(), Vec::new());
    for length in [1, 0, 510, 1, 512, 7, 2000, 1969] {
        let mut buffer = vec![0; length];
        assert_eq!(stream.read(&mut buffer).unwrap(), length);
        bytes.extend(buffer);
    }
    assert_eq!(bytes, expected);

    let mut later = [0; 16];
    core(keys).stream_after((255u128 << 100) + 9).unwrap().read_exact(&mut later).unwrap();
    assert_eq!(later, expected[9..25]);
}

#[test]
fn all_patterns_leave_the_redundant_faults() {
    let circuit = Circuit::from_bench(BENCH).unwrap();
    let size = [circuit.inputs(), circuit.outputs(), circuit.flip_flops(), circuit.gates()];
    assert_eq!(size, [3, 1, 0, 4]);
    let all = (0..8).map(|pattern| [1, 2, 4].map(|bit| pattern & bit != 0));
    let found = circuit.grade_patterns(all).unwrap();
    assert_eq!([found.detected, found.faults], [15, 18]);
    assert_eq!([found.uncollapsed_detected, found.uncollapsed_faults], [22, 28]);
    assert_eq!(found.undetected, ["r stuck at 0", "b->r stuck at 1", "c->r stuck at 1"]);
    assert_eq!((found.patterns, found.percent()), (8, 83.33));
    assert_eq!(circuit.grade(&spec(""), 1000).unwrap().undetected, found.undetected);
}

#[test]
fn an_automaton_grades_as_its_states_do() {
    let sandbox = Sandbox::new();
    sandbox.write("c.bench", BENCH);
    let circuit = Circuit::read(sandbox.path("c.bench")).unwrap();
    // The run of (90,150,150) from 1, first input first.
    let states = [[true, false, false], [false, true, false], [true, true, true]];
    assert_eq!(
        circuit.grade(&spec("rules = '011'"), 3).unwrap(),
        circuit.grade_patterns(states).unwrap()
    );
}

#[test]
fn bad_patterns_are_refused_and_none_detect_nothing() {
    let circuit = Circuit::from_bench(BENCH).unwrap();
    assert_refused(circuit.grade_patterns([vec![true; 3], vec![true; 2]]), "index 1 has 2 bits");
    assert_refused(circuit.grade(&spec("width = 8"), 0), "is limited to");
    assert_refused(Circuit::read_files([""; 0], None), "no RTL file");
    assert_eq!(circuit.grade_patterns([[true; 3]; 0]).unwrap().detected, 0);
}

#[test]
fn a_bad_verification_request_is_refused_before_any_tool_runs() {
    let request = || VerifyRequest::new(["dut.v"]);
    for (request, words) in [
        (VerifyRequest::new([""; 0]), "no RTL file"),
        (request().clocks(1), "no clock"),
        (request().time_limit(Duration::ZERO), "time limit"),
        (request().time_limit(Duration::MAX), "time limit"),
        (mlca::Rtl::new(["dut.v"]).param("N", "1; 2").into(), "no value"),
    ] {
        assert_refused(core("width = 8").verify_with(&request), words);
    }
}
