//! `--field`.

use serde_json::json;

use crate::common::Sandbox;

const EXAMPLE: &str = "--field 3 --rules ((1,2,1),(2,0,1),(2,0,2))";

#[test]
fn the_surveys_example_goes_through_every_command() {
    let sandbox = Sandbox::new();
    let found = sandbox.json(&format!("analyze {EXAMPLE} --walk --matrix"));
    assert_eq!((&found["polynomial"], &found["walked"]), (&json!("x^3+x^2+2x+1"), &json!("26")));
    assert_eq!(
        (&found["rules"][1], &found["matrix"]),
        (&json!([2, 0, 1]), &json!(["2 1 0", "2 0 1", "0 2 0"]))
    );
    // (1,0,0), (2,2,0) and (0,1,1), two bits to a cell.
    assert_eq!(
        sandbox.mlca(&format!("run {EXAMPLE} --skip 26 --steps 3")).ok().stdout,
        "0x01\n0x0a\n0x14\n"
    );
    assert_eq!(sandbox.json("poly \"x^3 + x**2 - x + 1\" --field 3")["primitive"], "yes");
    assert_eq!(sandbox.json("poly x^2+4 --field 5")["factorization"], "(x+1)(x+4)");
    assert_eq!(sandbox.json("synth --field 3 --poly x^3+x^2+2*x+1")["period"], "26");
    sandbox
        .mlca("search all --field 3 --poly x^3+x^2+2x+1")
        .ok()
        .prints("(1,2,1),(2,0,1),(2,0,1)")
        .says("realizations");
    // phi(26) / 3.
    for order in ["--all", "--count 9", "--random 1 --count 9"] {
        assert_eq!(
            sandbox
                .mlca(&format!("search primitive --field 3 --degree 3 {order}"))
                .ok()
                .stdout
                .lines()
                .count(),
            4
        );
    }
    assert!(
        sandbox
            .mlca("search all --field 3 --width 3")
            .ok()
            .stdout
            .contains("(1,2,1),(2,0,1),(2,0,1)")
    );
}

#[test]
fn every_row_of_the_surveys_timing_table_is_found() {
    let sandbox = Sandbox::new();
    for (q, width) in [2u32, 3, 5, 7, 11, 13, 17, 19]
        .into_iter()
        .flat_map(|q| [10, 15, 20].map(|width| (q, width)))
    {
        let period = u128::from(q).pow(width) - 1;
        let flags = format!("--field {q} --width {width}");
        assert_eq!(sandbox.json(&format!("synth {flags}"))["period"], period.to_string());
        let after = |steps: u128| {
            sandbox.mlca(&format!("run {flags} --steps 1 --skip {steps}")).ok().stdout
        };
        assert!(after(0) == after(period) && after(0) != after(period / 2));
    }
}

#[test]
fn minimal_cost_reaches_40_cells_and_says_where_there_is_none() {
    let sandbox = Sandbox::new();
    for q in [3, 5, 7, 11] {
        let rows = sandbox
            .mlca(&format!("search min-cost --field {q} --widths 2..40 --json"))
            .ok()
            .json_lines();
        assert!(
            rows.len() == 39
                && rows[38]["maximal"] == "yes"
                && rows.iter().all(|row| row["maximal"] != "unknown")
        );
    }
    sandbox.mlca("synth --field 5 --width 2 --min-cost").refused("all were tried");
}

#[test]
fn what_a_field_cannot_do_is_refused() {
    let sandbox = Sandbox::new();
    for (flags, words) in [
        ("--field 4 --width 5", "primes from 2 to 251"),
        ("--field 257 --width 5", "primes from 2 to 251"),
        ("--field 3 --width 513", "2 to 512"),
        ("--field 3 --poly x^3+3x+1", "not an element of GF(3)"),
        ("--field 3 --poly 2x^3+x+1", "x^3+2x+2"),
        ("--field 3 --poly x^2+1", "period would be 4"),
        ("--field 3 --rules (1,2),(1,1,1)", "three coefficients"),
        ("--field 3 --width 5 --seed 3", "past 2 in cell 0"),
        ("--field 3 --width 5 --complete", "binary automata only"),
        ("--field 3 --width 5 --kind misr", "no compactors"),
    ] {
        sandbox.mlca(&format!("gen --name a {flags}")).refused(words);
    }
    sandbox.mlca("synth --field 251 --width 101").exits(3).says("251^101 - 1 is not factored");
    sandbox
        .mlca("synth --field 3 --poly x^400+x+2 --allow-non-maximal --allow-unproved --budget 0.05")
        .exits(3)
        .says("budget ran out");
}

#[test]
fn the_header_says_that_a_shift_moves_one_bit() {
    let sandbox = Sandbox::new();
    sandbox.mlca("gen --field 3 --width 4 --serial-seed --name core").ok();
    let rtl = sandbox.read("core.v");
    assert!(rtl.contains("{state_q[6:0], scan_in}"), "{rtl}");
    assert!(rtl.contains("each bit of `state` takes") && rtl.contains("what bit 0 takes"), "{rtl}");
}
