//! Correct cores pass, with the right evidence.

use serde_json::{Value, json};

use crate::common::{Sandbox, all_ones};

#[track_caller]
pub fn assert_pass(report: &Value, evidence: &str, period: &str) {
    assert_eq!(
        (&report["ok"], &report["evidence"], &report["period"]),
        (&json!(true), &json!(evidence), &json!(period))
    );
}

#[test]
fn the_main_job_ends_with_the_period_proved() {
    let sandbox = Sandbox::new();
    let ran = sandbox.mlca("gen --poly x^32+x^22+x^2+x+1 --name tpg -o \"oü t\" --verify").ok();
    assert!(ran.stdout.ends_with("pass: period 2^32 - 1 = 4294967295, proved\n"), "{}", ran.stdout);
    let quick = sandbox.json("verify \"oü t/tpg.toml\" --quick --clocks 1000");
    assert_eq!(
        (&quick["evidence"], &quick["period"], &quick["clocks"]),
        (&json!("sampled"), &Value::Null, &json!(1000))
    );
    assert!(sandbox.list(".tmp").is_empty());
}

#[test]
fn every_reset_style_passes_at_the_widths_where_types_change() {
    let sandbox = Sandbox::new();
    for (width, flags, evidence) in [
        (2, "--reset async", "walked"),
        (9, "--reset none --load", "walked"),
        (24, "--reset async-low --load", "walked"),
        (25, "--reset sync-low --exhaustive", "walked"),
        (33, "--reset none --seed 2^32", "proved"),
        (64, "--reset async --load", "proved"),
        (65, "--reset sync-low --load", "proved"),
        (1024, "--load", "proved"),
    ] {
        let report = sandbox.json(&format!("gen --width {width} {flags} --name core --verify"));
        assert_pass(&report, evidence, &all_ones(width));
        assert!(report["checks"]["proof"].as_str().unwrap().starts_with("Yosys"));
    }
}

#[test]
fn a_core_that_is_not_maximal_passes_with_its_true_period() {
    let sandbox = Sandbox::new();
    sandbox
        .mlca("gen --poly 0x11B --allow-non-maximal --name short --verify")
        .ok()
        .prints("period 51 (not maximal), walked");
    // From 0x1 this runs 0x2, 0x5, 0x0 and stays there.
    assert_pass(
        &sandbox.json("gen --rules 000 --allow-non-maximal --name dying --verify"),
        "walked",
        "1",
    );
}

#[test]
fn an_unknown_period_is_never_a_pass() {
    let ran = Sandbox::new()
        .mlca("gen --poly 1277,18,11,10 --allow-unproved --name core --verify --json");
    let report = ran.exits(3).says("period is unknown").json();
    assert_eq!((&report["ok"], &report["period"]), (&json!(false), &Value::Null));
}

#[test]
fn a_hand_written_wrapped_core_is_judged_by_its_ports() {
    let sandbox = Sandbox::new();
    let rules = sandbox.json("gen --width 40 --min-cost --name core")["rule_string"].clone();
    let mask: String = rules.as_str().unwrap().chars().rev().collect();
    sandbox.write("rtl/mask.vh", format!("`define MASK 40'b{mask}\n"));
    sandbox.write(
        "rtl/inner.v",
        "`include \"mask.vh\"\n\
         (* keep_hierarchy *) module inner (input c, r, e, output [39:0] s);\n\
         reg [39:0] inverted; assign s = ~inverted; initial $display(\"hello\");\n\
         always @(posedge c) if (r) inverted <= ~40'd1;\n\
         else if (e) inverted <= #1 ~((s << 1) ^ (s >> 1) ^ (s & `MASK));\nendmodule\n",
    );
    sandbox.write(
        "rtl/outer.v",
        "module outer (input clk, rst, en, output [39:0] state, output reg [7:0] count);\n\
         always @(posedge clk) count <= count + 1;\ninner u (clk, rst, en, state);\nendmodule\n",
    );
    let report = sandbox.json("verify core.toml --rtl rtl/outer.v --rtl rtl/inner.v --top outer");
    assert_pass(&report, "proved", &all_ones(40));
}

#[test]
fn the_synthesized_netlist_passes_too() {
    let sandbox = Sandbox::new();
    sandbox.mlca("gen --width 32 --load --name core").ok();
    sandbox.tool("yosys -q -p \"read_verilog core.v; synth; write_verilog gates.v\"").ok();
    assert_pass(&sandbox.json("verify core.toml --rtl gates.v"), "proved", &all_ones(32));
}

#[test]
fn unusable_rtl_is_refused_with_the_tools_words() {
    let sandbox = Sandbox::new();
    sandbox.mlca("gen --width 64 --name core").ok();
    sandbox.mlca("verify core.toml --exhaustive").refused("2^40");
    sandbox.mlca("verify core.toml --rtl absent.v").refused("absent.v");
    sandbox.mlca("verify core.toml --top \"a; shell\"").refused("not a plain identifier");
    sandbox.mlca("verify core.toml --load").exits(1).says("`load` is missing");
    sandbox
        .mlca("verify core.toml --width 63")
        .exits(1)
        .says("a 64-bit output, not a 63-bit output");
    sandbox.edit("core.v", "assign state =", "assign state state =");
    sandbox.mlca("verify core.toml").refused("core.v:").says("the full log is");
}

#[test]
fn the_library_writes_and_verifies() {
    let sandbox = Sandbox::new();
    let core = "version = 1\nname = \"lib_core\"\nwidth = 10"
        .parse::<mlca::Spec>()
        .unwrap()
        .core()
        .unwrap();
    let rtl = &core.write(sandbox.path("")).unwrap()[0];
    let passed = core.verify(rtl, mlca::Depth::Standard).unwrap();
    assert_eq!((passed.evidence, passed.period.as_deref()), (mlca::Evidence::Walked, Some("1023")));
    sandbox.edit("lib_core.v", " ^ ", " | ");
    assert_eq!(
        core.verify(rtl, mlca::Depth::Quick).unwrap_err().kind(),
        mlca::ErrorKind::CheckFailed
    );
}
