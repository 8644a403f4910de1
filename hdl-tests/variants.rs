//! Every variant is emitted, linted and established, and its own faults are caught.

use crate::common::{ROOT, Sandbox, all_ones};
use crate::lint::assert_silent;
use crate::mutations::caught;
use crate::verify::assert_pass;

/// The non-linear maximal automata of Adak and Das's survey, 4 to 20 cells.
const SURVEY_TABLE: [&str; 17] = [
    "6,90,89,80",
    "6,150,75,150,80",
    "6,90,86,150,90,20",
    "10,90,150,169,150,90,20",
    "6,150,150,90,150,154,150,20",
    "10,30,150,150,90,58,90,90,20",
    "10,150,150,101,90,90,90,150,150,20",
    "6,90,150,150,86,90,150,90,90,150,20",
    "10,90,86,150,150,150,90,149,90,150,150,20",
    "6,90,150,210,101,90,90,150,90,150,90,150,20",
    "10,150,90,45,169,150,90,90,90,90,90,90,90,20",
    "10,150,53,90,90,150,150,90,150,90,150,90,150,150,20",
    "6,150,90,90,90,90,90,90,90,154,90,90,150,90,90,20",
    "6,90,90,90,101,150,90,150,90,150,90,150,90,150,90,90,20",
    "6,150,150,90,225,90,150,90,150,90,90,150,90,90,150,90,150,80",
    "10,90,150,150,30,154,150,90,90,90,150,150,150,150,90,150,90,90,20",
    "10,90,150,150,150,150,150,90,90,90,90,150,150,86,90,90,90,150,150,20",
];

#[test]
fn every_row_of_the_surveys_non_linear_table_is_walked() {
    let sandbox = Sandbox::new();
    for (row, rules) in SURVEY_TABLE.iter().enumerate() {
        assert_eq!(sandbox.json(&format!("analyze --rules {rules}"))["class"], "nonlinear");
        assert_pass(
            &sandbox.json(&format!("gen --rules {rules} --name core --verify")),
            "walked",
            &all_ones(row + 4),
        );
        assert_silent(&sandbox, "core");
    }
}

#[test]
fn variants_and_their_combinations_are_proved_at_96_cells() {
    let sandbox = Sandbox::new();
    for flags in [
        "--complement 0,50,95",
        "--boundary intermediate",
        "--inject \"0,40=x3&x90&x41|~x39,95\"",
        "--complete",
        "--recover --load",
        "--programmable",
        "--boundary intermediate --complement 1 --inject 2 --recover --reset async-low",
        "--complement 0 --inject 0,1 --complete --programmable --load --mirror",
    ] {
        let period =
            if flags.contains("--complete") { (1u128 << 96).to_string() } else { all_ones(96) };
        assert_pass(
            &sandbox.json(&format!("gen --width 96 {flags} --name core --verify")),
            "proved",
            &period,
        );
        assert_silent(&sandbox, "core");
    }
}

#[test]
fn the_smallest_variants_are_walked() {
    let sandbox = Sandbox::new();
    for (flags, period) in [
        ("--width 2 --complete", "4"),
        ("--width 3 --boundary intermediate --inject 1", "7"),
        ("--rules 6,90,89,80 --complete --inject 0 --seed 0", "16"),
    ] {
        assert_pass(&sandbox.json(&format!("gen {flags} --name core --verify")), "walked", period);
        assert_silent(&sandbox, "core");
    }
}

#[test]
fn each_variants_own_logic_is_checked() {
    let core = |flags: &str| format!("--width 96 {flags}");
    caught("lockstep", &core("--complement 7"), &[("step[7] = ~", "step[7] = ")]);
    caught(
        "lockstep",
        &core("--boundary intermediate"),
        &[("step[0] = ", "step[0] = state_q[2] ^ ")],
    );
    caught(
        "lockstep",
        &core("--inject 40"),
        &[("state_q[38] & state_q[42]", "state_q[38] | state_q[42]")],
    );
    // Without a load, no simulation reaches these states.
    caught("proof", &core("--complete --seed 0xACE1"), &[("state_q[0] ^ at_lockup", "state_q[0]")]);
    caught("proof", &core("--recover"), &[("at_lockup ? SEED_STATE : step", "step")]);
    assert_eq!(
        caught("proof", &core("--recover"), &[("lockup = at_lockup", "lockup = 1'b0")])["port"],
        "lockup"
    );
    caught("lockstep", &core("--recover --load"), &[("at_lockup ? SEED_STATE : step", "step")]);
    caught(
        "proof",
        &core("--programmable"),
        &[("rule[9] &", "(rule[9] ^ (rule == 96'habcdef)) &")],
    );
}

#[test]
fn every_example_spec_is_generated_and_verified() {
    let sandbox = Sandbox::new();
    let mut specs = sandbox.list(&format!("{ROOT}/examples"));
    specs.retain(|name| name.ends_with(".toml"));
    assert!(specs.len() >= 8);
    for spec in specs {
        let report = sandbox.json(&format!("gen \"{ROOT}/examples/{spec}\" -o . --verify"));
        assert!(
            report["ok"] == true && report["evidence"] != "sampled" && report["maximal"] == "yes",
            "{spec}"
        );
    }
}
