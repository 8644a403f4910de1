use mlca_base::error::{ErrorKind, Result};
use mlca_base::progress::Silent;

use super::reference::{Behaviour, Layout};
use super::{Design, Language, Spec, check_name};
use crate::math::algebra::{Bits, Verdict};
use crate::math::logic::{Logic, Sliced};

/// From the lines of a spec, with `; ` between them.
fn spec(keys: &str) -> Result<Spec> {
    Spec::parse(&format!("version = 1; name = 'core'; {keys}").replace("; ", "\n"))
}

pub fn design(keys: &str) -> Design {
    spec(keys).unwrap().design(&Silent).unwrap()
}

#[test]
fn the_verdict_and_the_period_are_those_of_a_naive_walk() {
    for cells in 2..=6 {
        for rule_150 in 0..1u64 << cells {
            let step = |state: u64| (state << 1 ^ state >> 1 ^ state & rule_150) % (1 << cells);
            let mut states = vec![1];
            while !states[..states.len() - 1].contains(&states[states.len() - 1]) {
                states.push(step(states[states.len() - 1]));
            }
            let repeated = states.pop().unwrap();
            let tail = states.iter().position(|&state| state == repeated).unwrap();
            let period = states.len() - tail;
            let is_maximal = period == (1 << cells) - 1;

            let rules = Vec::from_iter((0..cells).map(|cell| 90 + 60 * (rule_150 >> cell & 1)));
            let keys = format!("rules = {rules:?}; seed = 1");
            assert_eq!(spec(&keys).unwrap().design(&Silent).is_ok(), is_maximal, "{keys}");
            let design = design(&format!("{keys}; allow_non_maximal = true"));
            assert_eq!(design.maximal == Verdict::Yes, is_maximal, "{keys}");
            let orbit = design.orbit.unwrap();
            assert_eq!((orbit.tail, orbit.period), (tail as u64, period.into()), "{keys}");
        }
    }
}

#[test]
fn each_kind_has_its_ports_in_order_of_priority() {
    for (keys, expected) in [
        ("reset = 'none'", "clk en state:8"),
        ("reset = 'async-low'; load = true", "clk rst_n load seed:8 en state:8"),
        ("recover = true; programmable = true", "clk rst en rule:8 state:8 lockup"),
        ("kind = 'misr'; data_width = 11; mask = true", "clk rst en data:11 mask:11 state:8"),
        ("kind = 'sisr'", "clk rst en data state:8"),
        ("kind = 'bilbo'", "clk rst load shift scan_in en compact data:8 state:8 scan_out"),
        ("channels = 3", "clk rst en state:8 channels:3"),
        ("field = 5", "clk rst en state:24"),
    ] {
        let ports = design(&format!("width = 8; {keys}")).ports();
        let ports = ports.iter().map(|port| match port.range {
            Some(bits) => format!("{}:{bits}", port.name),
            None => port.name.to_owned(),
        });
        assert_eq!(Vec::from_iter(ports).join(" "), expected);
    }
}

#[test]
fn a_refusal_points_at_the_value_or_key_at_fault() {
    for (keys, culprit, words) in [
        ("widht = 8", "widht", "unknown key"),
        ("poly = 19", "19", "bare number"),
        ("width = 4; seed = 0", "0", "lock-up state"),
        ("width = 4; seed = 16", "16", "overflows"),
        ("field = 3; width = 2; seed = 12", "12", "past 2 in cell 1"),
        ("width = 4; mask = true", "true", "needs --kind misr"),
        ("width = 4; separation = 3", "3", "needs --channels"),
        ("width = 4; kind = 'misr'; recover = true", "true", "corrupt a signature"),
        ("width = 4; kind = 'sisr'; data_width = 2", "2", "always 1"),
        ("width = 4; timescale = '1ps/1ns'", "1ps/1ns", "no coarser"),
    ] {
        let error = spec(keys).and_then(|spec| spec.design(&Silent)).unwrap_err();
        assert!(error.to_string().contains(words), "{keys}: {error}");
        assert!(error.kind() == ErrorKind::BadInput && error.help().is_some());
        let excerpt = error.excerpt().unwrap();
        assert_eq!(&excerpt.text[excerpt.span.clone()], culprit);
    }
}

#[test]
fn a_name_must_be_an_identifier_that_its_language_leaves_free() {
    for (name, in_verilog, in_vhdl) in [
        ("tpg_2", true, true),
        ("entity", true, false),
        ("State", true, false),
        ("tpg_", true, false),
        ("logic", false, false),
        ("plain_3_q", false, false),
        ("a__b", false, false),
        ("2a", false, false),
        ("../a", false, false),
        ("", false, false),
    ] {
        assert_eq!(check_name(name, Language::Verilog).is_ok(), in_verilog, "{name}");
        assert_eq!(check_name(name, Language::Vhdl).is_ok(), in_vhdl, "{name}");
    }
}

#[test]
fn a_flag_that_chooses_an_automaton_replaces_the_choice_of_the_file_and_keeps_the_rest() {
    let file = spec("poly = 'x^4+x+1'; seed = 9; load = true").unwrap();
    let flags = spec("width = 6; load = false").unwrap();
    let design = file.with_flags(&flags.automaton, &flags.core).unwrap().design(&Silent).unwrap();
    assert_eq!((design.width(), design.seed.words(), design.load), (6, &[9][..], false));
}

#[test]
fn the_reference_of_a_bilbo_follows_its_definition_for_every_state_and_input() {
    let design = design("rules = '011'; kind = 'bilbo'; seed = 5");
    let layout = Layout::new(&design);
    let behaviour = Behaviour::new(&design, &layout);
    for case in 0..1u64 << 12 {
        let [rst, load, shift, scan_in, en, compact] =
            [0, 1, 2, 3, 4, 5].map(|bit| case >> bit & 1);
        let [data, state] = [6, 9].map(|bit| case >> bit & 7);
        let step = (state << 1 ^ state >> 1 ^ state & 0b110) & 7;
        let expected = match (rst, load, shift, en) {
            (1, ..) => 5,
            (_, 1, ..) => data,
            (_, _, 1, _) => (state << 1 | scan_in) & 7,
            (.., 1) => step ^ (compact * data),
            _ => state,
        };

        let mut record = vec![0; layout.inputs.words];
        for (slot, value) in
            layout.inputs.slots.iter().zip([rst, load, shift, scan_in, en, compact, data])
        {
            slot.write(&mut record, &[value]);
        }
        let inputs = Sliced.word(&Bits::from_words(64 * record.len(), record));
        let state = Sliced.word(&Bits::from_words(3, vec![state]));
        for next in
            [behaviour.simulate(&state, &inputs), behaviour.specify(&mut Sliced, &state, &inputs)]
        {
            assert_eq!(Bits::from_fn(3, |bit| next[bit].get(0)).words(), [expected], "{case:#b}");
        }
    }
}
