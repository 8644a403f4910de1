//! `verify` on wrappers that were edited: each promise has edits that break it.

use crate::common::{Ran, Sandbox};
use crate::flows::LIBERTY;

/// A memory, a black box with `we`, a tri-state pad, a latch, and two clocks.
const CIRCUIT: &str = "module hard (input clk, clk2, rst_n, input [31:0] a, input oe, inout pad,
    output reg [3:0] q, output reg cs_n, output [7:0] rd, output reg r2, output bo, both);
  reg [7:0] mem [0:511];
  reg lat;
  always @(posedge clk) if (a[9]) mem[a[8:0]] <= a[17:10];
  assign rd = mem[a[8:0]];
  assign pad = oe ? q[0] : 1'bz;
  box #(.N(3)) u (.clk(clk), .we(a[10]), .d(q), .o(bo));
  and g (both, a[30], q[1]);
  always @(posedge clk or negedge rst_n)
    if (!rst_n) {q, cs_n} <= 5'b00101; else {q, cs_n} <= {q ^ a[3:0], pad ^ lat};
  always @(posedge clk2) r2 <= q[2];
  always @* if (a[12]) lat = a[13];
endmodule
(* blackbox *) module box #(parameter N = 0) (input clk, we, input [3:0] d, output o); endmodule\n";

const TEST: &str = "  // The test.";
const CONTROLLER: &str = "  initial {running, done} = 2'b00;";
const CLEAR: &str = "assign clear = rst | (start & ~busy);";
const LAST_BRANCH: &str = "      done <= &reset_clocks;\n    end";

/// Each text, and what takes its place. `@@` there stands for the text itself.
type Edit<'a> = &'a [(&'a str, &'a str)];

struct Wrapper {
    sandbox: Sandbox,
    text: String,
    golden: String,
}

impl Wrapper {
    fn new(flags: &str) -> Self {
        let sandbox = Sandbox::new();
        sandbox.write("hard.v", CIRCUIT);
        let report = sandbox
            .json(&format!("bist hard.v --top hard --patterns 9 --name t --reset-after {flags}"));
        let golden = report["signature"].as_str().unwrap().replace("0x", "32'h");
        Self { text: sandbox.read("t.v"), sandbox, golden }
    }

    fn isolated() -> Self {
        Self::new("--isolate=0,cs_n=1")
    }

    fn verify(&self, edit: Edit) -> Ran {
        self.sandbox.write("t.v", &self.text);
        for (from, to) in edit {
            self.sandbox.edit("t.v", from, &to.replace("@@", from));
        }
        self.sandbox.mlca("verify t.toml")
    }

    fn fails(&self, edit: Edit, words: &str) {
        self.verify(edit).exits(1).says(words);
    }

    /// Edits the row of a selector that drives this net.
    fn verify_row(&self, selector: &str, net: &str, from: &str, to: &str) -> Ran {
        let instance = self.text.split_once(&format!("t_{selector} bist_{selector} (")).unwrap().1;
        let place = instance.split_once(&format!("({net})")).unwrap().0.rsplit_once('_').unwrap().1;
        let module = &self.text[self.text.find(&format!("module t_{selector} (")).unwrap()..];
        let row = module.find(&format!("assign selected_{place} =")).unwrap();
        let before = &module[..row + module[row..].find(from).unwrap()];
        self.verify(&[(&format!("{before}{from}"), &format!("{before}{to}"))])
    }
}

#[test]
fn nothing_may_be_added_to_the_circuit() {
    let wrapper = Wrapper::isolated();
    for (added, words) in [
        ("bufif1 extra (pad, 1'b1, a[7]);", "`extra` is a box or a driver"),
        ("box second (.o(bo));", "`second` is a box or a driver"),
        ("assign pad = a[7] & a[6];", "`pad` has another driver"),
        ("assign r2 = a[7] & a[6];", "another driver"),
        ("assign bist_running = 1'b1;", "`bist_running` has another driver"),
        ("assign r2 = r2;", "`r2` has another driver"),
        ("assign oe = a[7] & a[6];", "drives its input `oe`"),
    ] {
        wrapper.fails(&[(TEST, added)], words);
    }
    wrapper.fails(&[("  input  wire oe,", "@@ input wire spy,")], "`spy` is new");
    wrapper.fails(
        &[(".functional_3(q_inner[0])", ".functional_3(q_inner[0] ^ start)")],
        "`q[0]` differs",
    );
}

#[test]
fn the_file_is_also_read_as_a_simulator_reads_it() {
    let wrapper = Wrapper::isolated();
    let holding = "assign holding = busy & ~rst;";
    let simulated = "\n`ifdef SYNTHESIS\n@@\n`else\nassign holding = busy;\n`endif\n";
    wrapper.fails(&[(holding, simulated)], "`rst` does not give the circuit back");
    let skipped =
        "\n// synthesis translate_off\nassign pad = a[1] & a[2];\n// synthesis translate_on\n";
    wrapper.fails(&[(TEST, skipped)], "`pad` has another driver");
    wrapper.fails(&[("always @* if (a[12])", "always @(oe) if (a[12])")], "leaves out `a`");
    wrapper.fails(&[("always @(posedge clk) begin\n    if (", "@@!")], "`t_memories` is changed");
    for (added, words) in [
        ("\n`ifdef __ICARUS__\nassign pad = 0;\n`endif\n", "the macro `__ICARUS__`"),
        ("assign bist_controller.ending = 1'b0;", "hierarchical name"),
        ("defparam u.N = 4;", "`defparam`"),
    ] {
        wrapper.verify(&[(TEST, added)]).exits(3).says(words);
    }
    wrapper.verify(&[("assign holding", "assign #900 holding")]).exits(3).says("a delay");
    wrapper
        .verify(&[("captured <= captured", "captured = captured")])
        .exits(3)
        .says("`captured =`");
}

#[test]
fn pass_means_that_a_whole_test_ran() {
    let wrapper = Wrapper::isolated();
    let forged = format!(
        "wire [31:0] own; reg fresh; always @(posedge clk) if (clear) fresh <= 1'b1; else if (running) fresh <= 1'b0; assign signature = fresh ? {} : own; @@",
        wrapper.golden
    );
    wrapper.fails(
        &[
            ("      done <= 1'b0;", "done <= rst;"),
            (".state(signature),\n", ".state(own),"),
            ("  t_compactor compactor", &forged),
        ],
        "`done` is 1 after it",
    );
    for bits in [3, 24] {
        let timer = format!(
            "@@ reg [{bits}:0] age; always @(posedge clk) age <= clear | busy ? 0 : age + 1;"
        );
        for value in ["1'b1", "1'b0"] {
            let changes = format!("@@ else if (&age) done <= {value};");
            wrapper.fails(&[(CONTROLLER, &timer), (LAST_BRANCH, &changes)], "without `start`");
        }
    }
    wrapper.fails(&[("      done <= 1'b0;", "done <= done & rst;")], "`rst` does not give");
    wrapper.fails(
        &[("pass = done && signature ==", "pass = done && signature >=")],
        "verdict is wrong",
    );
}

#[test]
fn a_test_ignores_the_inputs_and_compacts_every_response() {
    let wrapper = Wrapper::isolated();
    let aborts = ".rst(rst | bist_running & a == 32'hdeadbeef), .start(start)";
    wrapper.fails(&[(".rst(rst), .start(start)", aborts)], "may depend on `a[");
    let leaks = ".test_0(bist_channels[0] ^ (a == 32'hdeadbeef))";
    wrapper.fails(&[(".test_0(bist_channels[0])", leaks)], "input 0 may depend on `a[");
    // No run of a good circuit shows these.
    let rare =
        ".shifting(bist_shifting | a == 32'hdeadbeef), .unloading(bist_unloading), .observed";
    let observer = ".shifting(bist_shifting), .unloading(bist_unloading), .observed";
    wrapper.fails(&[(observer, rare)], "`signature` is not the compactor's in a capture");
    let stalls = ".select(bist_shifting & a != 32'hdeadbeef)";
    wrapper.fails(&[(".select(bist_shifting)", stalls)], "may depend on `a[");
    let erases = "? ~&{functional_0, functional_1, functional_3, test_0, test_3, test_4} & test";
    wrapper.verify_row("scan", "bist_scan_2", "? test", erases).exits(1);
}

#[test]
fn outputs_are_held_at_their_values_in_both_phases() {
    let wrapper = Wrapper::isolated();
    wrapper.verify_row("guards", "cs_n", "1'b1", "1'b0").exits(1).says("`cs_n` can be 0");
    let low_only = ".select(bist_holding & ~clk), .functional_0(oe)";
    wrapper.fails(
        &[(".select(bist_holding), .functional_0(oe)", low_only)],
        "isolated output is not held",
    );

    let wrapper = Wrapper::new("--isolate");
    wrapper.verify(&[]).ok().prints("held outputs");
    wrapper.fails(&[("holding ? last :", "holding & ~clk ? last :")], "can change");
    wrapper.fails(
        &[("last <= held", "last <= holding ? last : ~functional")],
        "does not keep its last value",
    );
    wrapper.fails(&[("posedge clk) last", "negedge clk) last")], "has another clock");
}

#[test]
fn memories_are_not_written_and_pads_are_off() {
    let wrapper = Wrapper::isolated();
    for (place, pin) in ["/A2", "mlca_memories/", "u/we"].into_iter().enumerate() {
        let net = format!("bist_guards_{place}");
        for test_value in ["1'b1".to_owned(), format!("functional_{place}")] {
            wrapper
                .verify_row("guards", &net, "1'b0", &test_value)
                .exits(1)
                .says("not held off")
                .says(pin);
        }
    }
}

#[test]
fn the_circuit_is_reset_on_every_clock_as_a_test_ends() {
    let wrapper = Wrapper::isolated();
    let words = "not reset as a test ends";
    wrapper.fails(&[("ending = holding & ~running", "ending = 1'b0")], words);
    wrapper.fails(&[("ending = holding & ~running", "@@ & reset_clocks[2]")], words);
    wrapper.fails(
        &[("bist_clocks (.select(bist_holding)", "bist_clocks (.select(bist_testing)")],
        words,
    );
}

#[test]
fn rst_acts_at_once_and_start_begins_exactly_one_test() {
    let wrapper = Wrapper::isolated();
    wrapper.fails(
        &[("testing = running & ~rst", "testing = running")],
        "`rst` does not give the circuit back",
    );
    wrapper.fails(&[(CONTROLLER, "initial {running, done} = 2'b10;")], "does not power up idle");
    wrapper.fails(&[(CLEAR, "assign clear = rst | start;")], "may depend on `start`");
    let ring = "reg ring; always @* if (!running) ring = 0; else if (in_shift) ring = ~ring; assign clear = rst | start & ~busy | ring;";
    wrapper.fails(&[(CLEAR, ring)], "its latches oscillate");
    let hangs = "@@ reg again; always @(posedge clk) again <= start;";
    wrapper.fails(
        &[(CONTROLLER, hangs), ("if (running) begin", "if (running & ~(start & again)) begin")],
        "may depend on `start`",
    );
    let counts = "reg [1:0] tests = 0; assign clear = rst | (start & ~busy & tests != 2);
        always @(posedge clk) tests <= rst ? 0 : tests + clear;";
    wrapper.fails(&[(CLEAR, counts)], "`done` is 1, in clock 1 of a test");
}

#[test]
fn harmless_edits_pass() {
    let wrapper = Wrapper::isolated();
    let asynchronous = "always @(posedge clk or posedge rst) begin
        if (rst) {running, done, busy, in_shift} <= 0; else if (clear) begin";
    for edit in [
        &[
            ("always @(posedge clk) begin\n    if (clear) begin", asynchronous),
            ("testing = running & ~rst", "testing = running"),
        ][..],
        &[
            ("t_scan bist_scan (", "t_scan renamed ("),
            ("t_observer bist_observer (", "t_observer watcher ("),
        ],
        &[
            (", q_inner[1]);\n", ", copy); buf added (copy, q_inner[1]);\n"),
            ("  // The circuit.", "wire copy;"),
        ],
        &[("and g (both_inner,", "wire early; buf added (both_inner, early); and g (early,")],
    ] {
        wrapper.verify(edit).ok().prints("pass: ");
    }
    let gate = wrapper.text.lines().find(|line| line.contains("and g (")).unwrap();
    let pins = Vec::from_iter(gate.trim_end_matches(");").split(", "));
    wrapper
        .verify(&[(gate, &format!("{}, {}, {});", pins[0], pins[2], pins[1]))])
        .ok()
        .prints("pass: ");
}

#[test]
fn a_wrapper_of_library_cells_is_proved_too() {
    let wrapper = Wrapper::new(&format!("--isolate --liberty {LIBERTY}"));
    let report = wrapper.sandbox.json("verify t.toml");
    assert!(report["checks"]["proof"].is_string() && report["not_shown"][1].is_null(), "{report}");
    wrapper.fails(&[(".we(bist_guards_2)", ".we(a[10])")], "`u/we` can be 1");
}
