//! Cores with one fault each. None may pass.

use serde_json::{Value, json};

use crate::common::{Ran, Sandbox, run};

/// Rule 150 in cells 2 and 4 only.
const CORE: &str = "--width 64 --min-cost --load";
const RARE: &str = "(state_q == 64'hdeadbeef0badf00d)";
const CELL_9: &str = "step[9] = state_q[8] ^ state_q[10]";

fn mutated(flags: &str, edits: &[(&str, &str)]) -> (Sandbox, Ran) {
    let sandbox = Sandbox::new();
    sandbox.mlca(&format!("gen {flags} --name core")).ok();
    edits.iter().for_each(|(from, to)| sandbox.edit("core.v", from, to));
    let ran = sandbox.mlca("verify core.toml --json");
    (sandbox, ran)
}

/// Asserts that `check` catches the fault, and returns the mismatch.
#[track_caller]
pub fn caught(check: &str, flags: &str, edits: &[(&str, &str)]) -> Value {
    let (sandbox, ran) = mutated(flags, edits);
    let report = ran.exits(1).says("core.mismatch.vcd").json();
    assert_eq!(
        (&report["ok"], &report["evidence"], &report["period"]),
        (&json!(false), &Value::Null, &Value::Null)
    );
    assert_eq!(report["mismatch"]["check"], check, "{report}");
    let vcd = sandbox.read("core.mismatch.vcd");
    let header = vcd::Parser::new(vcd.as_bytes()).parse_header().unwrap();
    assert!(
        header.find_var(&["core", "state"]).is_some()
            && header.find_var(&["core", "model_state"]).is_some()
    );
    report["mismatch"].clone()
}

#[test]
fn a_flipped_rule_is_named_by_its_cell_and_clock() {
    let mismatch = caught("lockstep", CORE, &[(CELL_9, &format!("{CELL_9} ^ state_q[9]"))]);
    let value = |key: &str| u64::from_str_radix(&mismatch[key].as_str().unwrap()[2..], 16).unwrap();
    assert_eq!((&mismatch["cells"], value("expected") ^ value("actual")), (&json!([9]), 1 << 9));
    assert!(mismatch["clock"].is_u64());
}

#[test]
fn swapped_cells() {
    caught("lockstep", CORE, &[("step[20] =", "step[21]  ="), ("step[21] =", "step[20] =")]);
}

#[test]
fn a_wrong_boundary() {
    caught("lockstep", CORE, &[("step[63] = state_q[62]", "step[63] = state_q[62] ^ state_q[0]")]);
}

#[test]
fn a_wrong_seed() {
    assert_eq!(caught("lockstep", CORE, &[("0000001;", "0000003;")])["clock"], 0);
}

#[test]
fn an_ignored_enable() {
    caught("lockstep", CORE, &[("(step & {64{en}}) | (state_q & ~{64{en}})", "step")]);
}

#[test]
fn a_wrong_priority() {
    caught("lockstep", CORE, &[("if (rst)", "if (rst && !load)")]);
    caught("lockstep", CORE, &[("if (load)", "if (load && en)")]);
}

#[test]
fn a_wrong_edge_or_reset_style() {
    caught("lockstep", CORE, &[("posedge clk", "negedge clk")]);
    caught("lockstep", CORE, &[("posedge clk", "posedge clk or posedge rst")]);
    caught("lockstep", "--width 64 --reset async", &[(" or posedge rst", "")]);
    caught("lockstep", "--width 64 --reset none", &[("initial state_q = SEED_STATE;", "")]);
}

#[test]
fn a_fault_in_one_state_of_2_to_the_64_passes_lockstep_and_fails_the_proof() {
    let edit = [(CELL_9, &*format!("{CELL_9} ^ {RARE}"))];
    assert_eq!(caught("proof", CORE, &edit)["cells"], json!([9]));
    let (sandbox, ran) = mutated(CORE, &edit);
    ran.says("from    0xdeadbeef0badf00d");
    assert_eq!(sandbox.json("verify core.toml --quick")["evidence"], "sampled");
}

#[test]
fn one_state_faults_in_the_controls_and_outputs_fail_the_proof() {
    caught("proof", CORE, &[("if (rst)", &format!("if (rst && !{RARE})"))]);
    caught(
        "proof",
        CORE,
        &[("state_q <= seed", "state_q <= seed ^ (seed == 64'h123456789abcdef)")],
    );
    caught("proof", CORE, &[("state = state_q", &format!("state = state_q ^ ({RARE} & en)"))]);
    caught(
        "proof",
        CORE,
        &[(CELL_9, &format!("step[9] = {RARE} ? 1'bx : state_q[8] ^ state_q[10]"))],
    );
    // A power-up value must not narrow the proof to one state.
    caught(
        "proof",
        CORE,
        &[("state_q;", "state_q = 64'h5;"), (CELL_9, &format!("{CELL_9} ^ {RARE}"))],
    );
    // The walk never holds the enable low.
    caught("proof", "--width 24", &[("if (rst)", "if (rst || (!en && state_q == 24'habcdef))")]);
}

#[test]
fn a_fault_in_one_state_fails_the_walk_where_there_is_no_proof() {
    let sandbox = Sandbox::new();
    sandbox.mlca("gen --width 24 --name core").ok();
    sandbox.edit("core.v", "if (rst)", "if (rst || state_q == 24'habcdef)");
    let mut command = sandbox.command("verify core.toml --clocks 100 --json");
    let ran = run(command.env("MLCA_YOSYS", "/nowhere")).exits(1).says("from    0xabcdef");
    assert_eq!(ran.json()["mismatch"]["check"], "walk");
}

#[test]
fn rare_faults_in_clocks_latches_and_resets_fail_the_proof() {
    let declare = |text: &str| format!("{text}\n  // One step");
    let gated = declare(&format!(
        "reg open = 1; always @(negedge clk) open <= !{RARE}; wire gated = clk & open;"
    ));
    caught("proof", CORE, &[("posedge clk", "posedge gated"), ("// One step", &gated)]);
    let latch = declare(&format!("reg rare = 0; always @* if ({RARE}) rare = 1;"));
    caught("proof", CORE, &[("// One step", &latch), (CELL_9, &format!("{CELL_9} ^ rare"))]);
    let cleared = declare(&format!("wire clear = rst | {RARE};"));
    caught(
        "proof",
        "--width 64 --reset async",
        &[("posedge rst", "posedge clear"), ("if (rst)", "if (clear)"), ("// One step", &cleared)],
    );
}

#[test]
fn what_the_proof_cannot_model_is_never_a_pass_at_any_width() {
    for (width, rare) in [(64, "64'hdeadbeef0badf00d"), (16, "16'h0")] {
        let shorted =
            format!("wire rare = state_q == {rare}; assign rare = state_q == 0;\n  // One step");
        let edits = [("// One step", &*shorted), ("if (rst)", "if (rst | rare)")];
        let ran = mutated(&format!("--width {width}"), &edits).1;
        assert_eq!(ran.exits(3).says("several drivers").json()["ok"], false);
    }
}

#[test]
fn rtl_that_stops_the_simulation_fails() {
    mutated(CORE, &[("endmodule", "always @(posedge clk) if (load) $finish;\nendmodule")])
        .1
        .exits(1)
        .says("ended early");
}
