//! The walk in segments: it counts only where they join, and finds what one long run would.

use serde_json::Value;

use crate::common::{Ran, Sandbox, all_ones, run};
use crate::verify::assert_pass;

const REGISTER: &str = "  reg  [19:0] state_q;";
const OUTPUT: &str = "assign state = state_q";
/// In the eleventh of 16 segments.
const LATE: u64 = 700_000;

fn is_in_segments(report: &Value) -> bool {
    report["checks"]["walk"].as_str().unwrap().ends_with("in 16 segments that join")
}

/// Walks a 20-cell core with more logic, which inverts cell 0 of the port while `is_wrong`.
/// Without Yosys, no proof can do the walk's work.
fn walked(logic: &str, is_wrong: &str) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.mlca("gen --width 20 --name core").ok();
    sandbox.edit("core.v", REGISTER, &format!("{REGISTER}\n{logic}"));
    sandbox.edit("core.v", OUTPUT, &format!("{OUTPUT} ^ ({is_wrong})"));
    run(sandbox.command("verify core.toml --clocks 2 --json").env("MLCA_YOSYS", "./absent"))
}

#[test]
fn the_state_of_every_kind_of_core_can_be_set() {
    let sandbox = Sandbox::new();
    for (flags, period) in [
        ("--width 20 --kind prng --mix strong --inject 3 --recover --reset async", all_ones(20)),
        ("--width 20 --complete --complement 2 --reset none", "1048576".to_owned()),
        ("--width 20 --kind misr --netlist ice40", all_ones(20)),
        ("--field 3 --width 12", "531440".to_owned()),
    ] {
        let report = sandbox.json(&format!("gen {flags} --name core --verify --clocks 100"));
        assert_pass(&report, "walked", &period);
        assert!(is_in_segments(&report), "{flags}: {report}");
    }
}

#[test]
fn a_fault_in_one_late_state_is_found_at_its_clock() {
    let state = Sandbox::new().mlca(&format!("run --width 20 --skip {LATE} --steps 1")).ok().stdout;
    let report = walked("", &format!("state_q == 20'h{}", &state.trim()[2..])).exits(1).json();
    // Clock 0 is the reset, and clock 1 holds the seed.
    assert!(
        report["mismatch"]["check"] == "walk" && report["mismatch"]["clock"] == LATE + 1,
        "{report}"
    );
}

#[test]
fn a_fault_that_waits_for_a_hidden_counter_is_not_jumped_over() {
    let counter = "reg [23:0] age; always @(posedge clk) age <= rst ? 0 : age + 1;";
    let report = walked(counter, &format!("age == {LATE}")).exits(1).json();
    assert!(
        report["mismatch"]["check"] == "walk" && report["mismatch"]["clock"] == LATE,
        "{report}"
    );
}

#[test]
fn a_failure_in_a_state_that_only_a_jump_reaches_does_not_count() {
    let ring = "reg [4:0] ring; always @(posedge clk) ring <= rst ? 1 : {ring[3:0], ring[4]};";
    let report = walked(ring, "(ring & (ring - 5'd1)) != 0 && !rst").ok().json();
    assert_pass(&report, "walked", &all_ones(20));
    assert!(!is_in_segments(&report));
}
