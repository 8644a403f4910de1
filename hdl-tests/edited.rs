//! What engineers do to a core passes, and the same edits done wrongly fail.

use serde_json::{Value, json};

use crate::common::{Ran, Sandbox, all_ones};
use crate::verify::assert_pass;

/// A generated core whose register and `state` are replaced. `step` stays, and reads `state_q`.
pub struct Edited {
    pub sandbox: Sandbox,
    width: usize,
}

impl Edited {
    /// In `body`, `NEXT` is the next state without reset, and `N` is the width.
    pub fn new(width: usize, flags: &str, body: &str) -> Self {
        let sandbox = Sandbox::new();
        sandbox.mlca(&format!("gen --width {width} {flags} --name core")).ok();
        let text = sandbox.read("core.v").replace("  reg  [", "  wire [");
        let head = text.split("  // The enable").next().unwrap();
        let stepped = "(en ? step : state_q)";
        let next =
            if flags.contains("--load") { &format!("(load ? seed : {stepped})") } else { stepped };
        let body = body.replace("NEXT", next);
        sandbox.write("core.v", format!("{head}  localparam N = {width};\n{body}\nendmodule\n"));
        Self { sandbox, width }
    }

    pub fn verify(&self, flags: &str) -> Ran {
        self.sandbox.mlca(&format!("verify core.toml --json {flags}"))
    }

    #[track_caller]
    pub fn passes(&self, evidence: &str) -> Value {
        let report = self.verify("--clocks 2000").ok().json();
        assert_pass(&report, evidence, &all_ones(self.width));
        assert_eq!(report["not_shown"], json!([]));
        report
    }

    /// With two clocks of lockstep, so that the proof has to find it.
    #[track_caller]
    pub fn fails_the_proof(&self) -> Ran {
        let ran = self.verify("--clocks 2").exits(1);
        assert_eq!(ran.json()["mismatch"]["check"], "proof", "{}", ran.stderr);
        ran
    }
}

pub const PLAIN: &str = "reg [N-1:0] q; assign state_q = q;
    always @(posedge clk) q <= rst ? SEED_STATE : NEXT;\n";

const GATED: &str = "reg [N-1:0] q; assign state_q = q, state = q;
    reg l; always @(*) if (!clk) l = en;
    wire gclk = clk & l;
    always @(posedge gclk or negedge rst_n) if (!rst_n) q <= SEED_STATE; else q <= step;";

#[test]
fn a_latch_clock_gate_is_walked_when_small_and_proved_when_wide() {
    Edited::new(4, "--reset async-low", GATED).passes("walked");
    let report = Edited::new(64, "--reset async-low", GATED).passes("proved");
    assert_eq!(report["assumes"], json!([]));
    let loop_latch = GATED.replace("if (!clk) l = en", "l = clk ? l : en");
    Edited::new(64, "--reset async-low", &loop_latch).passes("proved");
}

#[test]
fn a_clock_gate_that_can_glitch_fails_in_lockstep_and_in_the_proof() {
    for (from, to) in [("clk & l", "clk & en"), ("if (!clk) l", "if (clk) l")] {
        let core = Edited::new(32, "--reset async-low", &GATED.replace(from, to));
        core.verify("--quick --clocks 100").exits(1);
    }
    let rare = GATED.replace("clk & l", "clk & (l | en & q == 32'hdeadbeef)");
    Edited::new(32, "--reset async-low", &rare).fails_the_proof().says("0xdeadbeef");
}

#[test]
fn a_rare_fault_behind_a_clock_gate_fails() {
    let body = "reg [N-1:0] q; assign state_q = q, state = q;
        reg l; always @(*) if (!clk) l = en | load | rst;
        wire gclk = clk & l;
        always @(posedge gclk) q <= rst ? SEED_STATE : load ? LOADED : step;";
    Edited::new(16, "--load", &body.replace("LOADED", "seed")).passes("walked");
    let faulty = body.replace("LOADED", "(seed == 16'hBEEF && q == 16'h1234 ? 16'h0 : seed)");
    Edited::new(16, "--load", &faulty)
        .verify("")
        .exits(1)
        .says("from    0x1234")
        .says("seed=0xbeef");
    Edited::new(16, "--load", &body.replace("LOADED", "seed").replace(" | rst", ""))
        .fails_the_proof();
}

#[test]
fn a_faked_asynchronous_reset_loses_a_pulse_between_edges() {
    let core =
        Edited::new(32, "--reset async", &format!("{PLAIN} assign state = rst ? SEED_STATE : q;"));
    core.verify("--quick").exits(1).says("lockstep found a mismatch");
    core.fails_the_proof();
}

/// Three instances of the generated core, and a vote.
fn tripled(width: usize, flags: &str, faults: [&str; 3]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.mlca(&format!("gen --width {width} {flags} --name core")).ok();
    let mut text = format!("module top (input clk, rst, en, output [{}:0] state);\n", width - 1);
    for (index, fault) in faults.iter().enumerate() {
        text += &format!("wire [{}:0] s{index};\n", width - 1);
        text += &format!(
            "core u{index} (clk, rst, en {}, s{index});\n",
            fault.replace('s', &format!("s{index}"))
        );
    }
    sandbox.write("top.v", text + "assign state = s0 & s1 | s0 & s2 | s1 & s2;\nendmodule\n");
    sandbox
}

#[test]
fn triple_redundancy_is_proved_even_with_one_copy_broken() {
    let (verify, stall) =
        ("verify core.toml --rtl top.v --top top --clocks 2000", "&& s != 32'hdeadbeef");
    for (width, flags, faults) in
        [(32, "", [""; 3]), (256, "--reset async", [""; 3]), (32, "", ["", stall, ""])]
    {
        assert_pass(&tripled(width, flags, faults).json(verify), "proved", &all_ones(width));
    }
    tripled(32, "", [stall, stall, ""]).mlca(verify).exits(1).says("from    0xdeadbeef");
}

#[test]
fn hidden_flip_flops_that_follow_from_the_state_are_proved() {
    for body in [
        // An inverted copy that guards the output.
        "reg [N-1:0] copy; always @(posedge clk) copy <= ~(rst ? SEED_STATE : NEXT);
         assign state = copy == ~q ? q : 0;",
        // A parity bit, checked in another order than it is made.
        "reg p; always @(posedge clk) p <= rst ? ^SEED_STATE : ^NEXT;
         assign state = ^{q[N/2-1:0], p, q[N-1:N/2]} ? 0 : q;",
        // A registered comparison.
        "reg is_zero; always @(posedge clk) is_zero <= !rst && NEXT == 0;
         assign state = is_zero ? {N{|q}} : q;",
        // A copy on the falling edge, shown while the clock is low.
        "reg [N-1:0] late; always @(negedge clk) late <= q; assign state = clk ? q : late;",
        // A counter that never reaches its last values.
        "reg [3:0] n; always @(posedge clk) n <= rst || n == 10 ? 0 : n + 1;
         assign state = n == 13 ? 0 : q;",
    ] {
        Edited::new(64, "--load", &format!("{PLAIN}{body}")).passes("proved");
    }
}

#[test]
fn a_register_made_of_two_latches_is_proved() {
    let body = "reg [N-1:0] master, slave; assign state_q = slave, state = slave;
        always @(*) if (clk) slave = master;
        always @(*) if (!clk) master = rst ? SEED_STATE : NEXT;";
    Edited::new(40, "", body).passes("proved");
    Edited::new(3, "", body).passes("walked");
}

#[test]
fn a_core_that_dies_of_old_age_never_passes() {
    let aged = |limit: &str| {
        let counter = "reg [31:0] age; always @(posedge clk) age <= rst ? 0 : age + 1;";
        Edited::new(16, "", &format!("{PLAIN}{counter} assign state = age >= {limit} ? 0 : q;"))
    };
    for flags in ["", "--exhaustive"] {
        aged("100000").verify(flags).exits(1).says("at clock 100000");
    }
    let old = aged("32'hF0000000");
    old.verify("--clocks 2000 --time-limit 40").exits(3).says("`age`, which `state` does not show");
    let mut without_yosys = old.sandbox.command("verify core.toml --clocks 2000");
    crate::common::run(without_yosys.env("MLCA_YOSYS", "/nowhere"))
        .exits(3)
        .says("the walk shows no period");
}

#[test]
fn a_fault_that_waits_for_a_sequence_is_traced_from_reset() {
    let trap = "reg [1:0] armed; always @(posedge clk)
        armed <= rst ? 0 : armed + (load && seed == 64'hdeadbeef0badf00d + armed);
        assign state = &armed ? ~q : q;";
    let core = Edited::new(64, "--load", &format!("{PLAIN}{trap}"));
    assert!(core.fails_the_proof().json()["mismatch"]["clock"].as_u64().unwrap() >= 3);
    let seed = format!("b{:064b}", 0xdead_beef_0bad_f00e_u64);
    assert!(core.sandbox.read("core.mismatch.vcd").contains(&seed));
}

#[test]
fn a_delayed_fault_in_a_state_that_takes_ages_to_reach_fails() {
    let trap = "reg [2:0] fuse; always @(posedge clk)
        fuse <= rst ? 0 : {fuse[1:0], q == 64'hdeadbeef0badf00d}; assign state = q ^ fuse[2];";
    Edited::new(64, "", &format!("{PLAIN}{trap}"))
        .fails_the_proof()
        .says("3 clocks after")
        .says("from    0xdeadbeef0badf00d");
}

#[test]
fn a_flip_flop_that_does_not_come_back_leaves_the_period_to_the_proof() {
    let core = Edited::new(
        8,
        "",
        &format!("{PLAIN} assign state = q; always @(posedge clk) odd <= !odd;"),
    );
    core.sandbox.edit("core.v", "state\n);", "state, output reg odd\n);");
    assert!(
        core.passes("proved")["checks"]["walk"].as_str().unwrap().contains("the rest of the RTL")
    );
}

#[test]
fn a_difference_in_a_state_that_is_never_reached_is_no_fault() {
    let body = format!("{} assign state = q;", PLAIN.replace("rst ?", "rst || q == 0 ?"));
    Edited::new(64, "", &body).passes("proved");
    Edited::new(64, "--load", &body).fails_the_proof().says("from    0x0000000000000000");
}

#[test]
fn a_pass_that_rests_on_a_power_up_value_says_so() {
    let body = format!(
        "{PLAIN} reg is_on = 1; always @(posedge clk) is_on <= is_on | en; assign state = is_on ? q : 0;"
    );
    let core = Edited::new(32, "", &body);
    assert_eq!(core.passes("proved")["assumes"], json!(["the power-up value of `is_on`"]));
    core.sandbox.edit("core.v", "is_on = 1", "is_on");
    core.verify("--clocks 2").exits(1);
}

#[test]
fn scan_ports_are_tied_by_a_flag() {
    let body = "reg [N-1:0] q; assign state_q = q, state = q;
        always @(posedge clk) q <= scan_en ? {q, scan_in} : rst ? SEED_STATE : mode == 5 ? NEXT : 0;";
    let core = Edited::new(32, "", body);
    core.sandbox.edit(
        "core.v",
        "state\n);",
        "state, input scan_en, scan_in, input [69:0] mode\n);",
    );
    core.verify("").exits(1).says("--tie scan_");
    let tied = |more: &str| core.verify(&format!("--clocks 2000 --tie scan_in=1 --tie {more}"));
    let report = tied("scan_en=0 --tie mode=0x5").ok().json();
    assert_eq!(report["assumes"], json!(["scan_in=1", "scan_en=0", "mode=5"]));
    tied("scan_en=1 --tie mode=5").exits(1).says("mismatch");
    tied("scan_en=2").refused("does not fit");
    tied("en=1").refused("cannot be tied");
    tied("scan_en").refused("has no value");
}
