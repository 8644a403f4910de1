//! `bist` on the things that ordinary designs have, as RTL and as standard cells. Each must pass
//! `--verify` with every fault injected, and its test bench in Icarus from an unknown state.

use serde_json::{Value, json};

use crate::common::Sandbox;
use crate::flows::{LIBERTY, number};

pub fn cell_models() -> String {
    LIBERTY.replace(".lib", ".v")
}

/// `models` are the further files that Icarus needs.
pub fn tested(sandbox: &Sandbox, arguments: &str, models: &str) -> Value {
    let report = sandbox.json(&format!("bist {arguments} --name test --verify"));
    sandbox.tool(&format!("iverilog -o bench test_tb.v test.v {models}")).ok();
    sandbox.tool("timeout 100 vvp -n bench").ok().prints("PASS");
    report
}

/// Returns the report of the run without a library.
fn both_ways(ports: &str, body: &str) -> Value {
    let sandbox = Sandbox::new();
    sandbox.write("c.v", format!("module c ({ports});\n{body}\nendmodule\n"));
    let arguments = "c.v --patterns 100 --faults 600";
    tested(&sandbox, &format!("{arguments} --liberty {LIBERTY}"), &cell_models());
    tested(&sandbox, arguments, "")
}

#[test]
fn arrays_and_sets_and_resets_of_every_origin_are_scanned() {
    let report = both_ways(
        "input [1:0] io, input rst_n, a, d, output y, output reg q, s",
        "reg m [0:1]; reg [1:0] sync; wire never = 0;
         always @(posedge io[1]) m[d] <= a ^ io[0];
         assign y = m[a];
         always @(posedge io[1] or negedge rst_n) if (!rst_n) sync <= 0; else sync <= {sync[0], 1'b1};
         wire clear = !sync[1] | (a & d);
         always @(posedge io[1] or posedge clear) if (clear) q <= 0; else q <= y;
         always @(posedge io[1] or negedge rst_n or posedge never)
           if (!rst_n) s <= 0; else if (never) s <= 1; else s <= q ^ s;",
    );
    assert!(report["flip_flops"] == 6 && number(&report, "coverage") > 95.0, "{report}");
    assert_eq!(report["untested"]["set and reset pins"].as_array().unwrap().len(), 4);
}

#[test]
fn gated_divided_falling_and_further_clocks_are_scanned() {
    let report = both_ways(
        "input clk, other, en, a, output reg [2:0] p, output reg g, n, o, h, output y",
        "reg open, half; always @* if (!clk) open = en & p[0];
         wire gated = clk & open;
         always @(posedge clk) begin p <= {p[1:0], a ^ h}; half <= ~half; end
         always @(posedge gated) g <= p[2];
         always @(negedge clk) n <= g | a;
         always @(posedge other) o <= n ^ p[1];
         always @(posedge half) h <= o & a;
         assign y = o & clk;",
    );
    assert!(report["flip_flops"] == 8 && number(&report, "coverage") > 90.0, "{report}");
}

#[test]
fn tri_state_pins_latches_and_large_memories_are_bounded() {
    let report = both_ways(
        "input clk, we, low, input [7:0] a, inout sda, output t, output reg l, output reg [15:0] r",
        "reg [15:0] m [0:255]; reg seen;
         always @(posedge clk) begin if (we) m[a] <= {a, ~a}; r <= m[~a]; seen <= sda ^ l ^ r[3]; end
         assign sda = low & seen ? 1'b0 : 1'bz, t = we ? seen : 1'bz;
         always @* if (low) l = a[0] & seen;",
    );
    assert_eq!(report["bounded"]["memories"], json!(["m"]));
    assert_eq!(report["bounded"].as_object().unwrap().len(), 3, "{report}");
}

#[test]
fn cells_that_share_a_bus_or_have_two_outputs_are_tested() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.v",
        "module c (input clk, a, b, output y, t); wire p, bus;
           DFFPOSX1 first (.CLK(clk), .D(a), .Q(p)), second (.CLK(clk), .D(bus), .Q(y));
           TBUFX1 one (.A(p), .EN(b), .Y(bus)), two (.A(a), .EN(y), .Y(bus));
           FAX1 sum (.A(p), .B(a), .C(b), .YS(t));
         endmodule\n",
    );
    let report = tested(
        &sandbox,
        &format!("c.v --liberty {LIBERTY} --patterns 99 --faults 99"),
        &cell_models(),
    );
    assert_eq!(
        json!([report["coverage"], report["bounded"]]),
        json!([100.0, {"tri-state drivers": ["one", "two"]}])
    );
}

const SCAN_LIBRARY: &str = r#"library (tiny) {
  cell (inv) { area : 1; pin (A) { direction : input; } pin (Y) { direction : output; function : "A'"; } }
  cell (buf1) { area : 2; pin (A) { direction : input; } pin (Y) { direction : output; function : "A"; } }
  cell (nd2) { area : 2; pin (A) { direction : input; } pin (B) { direction : input; }
    pin (Y) { direction : output; function : "!(A&B)"; } }
  cell (nr2) { area : 2; pin (A) { direction : input; } pin (B) { direction : input; }
    pin (Y) { direction : output; function : "!(A|B)"; } }
  cell (dff) { area : 8; ff (IQ, IQN) { clocked_on : "C"; next_state : "D"; }
    pin (C) { direction : input; } pin (D) { direction : input; } pin (Q) { direction : output; function : "IQ"; } }
  cell (edffn) { area : 12; ff (IQ, IQN) { clocked_on : "C"; next_state : "(D&E)|(IQ&!E)"; }
    pin (C) { direction : input; } pin (D) { direction : input; } pin (E) { direction : input; }
    pin (QN) { direction : output; function : "IQN"; } }
  cell (sdff) { area : 11; ff (IQ, IQN) { clocked_on : "CK"; next_state : "(D&!TE)|(TI&TE)"; }
    pin (CK) { direction : input; } pin (D) { direction : input; } pin (TE) { direction : input; }
    pin (TI) { direction : input; } pin (Q) { direction : output; function : "IQ"; } }
}"#;

#[test]
fn a_netlist_keeps_its_cells_and_takes_the_librarys_scan_flip_flops() {
    let sandbox = Sandbox::new();
    sandbox.write("tiny.lib", SCAN_LIBRARY);
    sandbox.write(
        "c.v",
        "module leaf (input k, x, output z); wire w; inv u1 (.A(x), .Y(w)); dff r (.C(k), .D(w), .Q(z)); endmodule
         module c (input clk, a, b, output y); wire k, p, q, s;
           buf1 tree (.A(clk), .Y(k)); leaf first (k, a, p); edffn held (.C(k), .D(p), .E(b), .QN(q));
           nd2 join_ (.A(q), .B(1'b1), .Y(s)); leaf second (k, s, y); dff unread (.C(clk), .D(q), .Q());
         endmodule\n",
    );
    let report = sandbox.json(
        "bist c.v --liberty tiny.lib --name test --patterns 64 --chains 1 --verify --faults 99",
    );
    assert_eq!(
        json!([report["graded"], report["flip_flops"], report["gates"]]),
        json!(["the netlist as written", 4, 4])
    );
    assert_eq!(
        report["undetected"],
        json!(["unread/Q stuck at 0", "unread/Q stuck at 1", "join_/B stuck at 1"])
    );
    assert_eq!(report["area"]["parts"]["scan flip-flops"], 9.0);
    let text = sandbox.read("test.v");
    for kept in
        ["buf1 tree (.A(clk), .Y(k));", "inv \\first/u1 ", "sdff \\second/r ", "edffn held "]
    {
        assert!(text.contains(kept), "{kept}");
    }
    assert!(sandbox.read("test_scan.txt").contains("\tsecond/r\tsdff\t"));
}

#[test]
fn primitives_are_graded_as_written_and_rtl_as_synthesized() {
    let sandbox = Sandbox::new();
    let counts = |text: &str| {
        sandbox.write("c.v", text);
        let report = sandbox.json("grade c.v");
        json!([report["uncollapsed_faults"], report["coverage"]])
    };
    assert_eq!(
        counts(
            "module c (input a, b, output y, z); not (p, a), (q, p); and #1 g (y, q, b); or (z, q, b); endmodule"
        ),
        json!([20, 100.0])
    );
    assert_eq!(counts("module c (input [3:0] a, output y); assign y = a > 0; endmodule")[1], 100.0);
    sandbox.write(
        "c.v",
        "module c (input a, b, output y); and g1 (p, a, b); or g2 (y, p, a); endmodule",
    );
    let report =
        sandbox.mlca("grade c.v --min-coverage 90 --json").exits(1).says("below 90%").json();
    assert_eq!(
        json!([report["undetected"], report["undetected_by_register"]]),
        json!([["g1/Y stuck at 0", "b stuck at 1"], {"y": 2}])
    );
}

#[test]
fn serv_passes_as_rtl_and_as_a_netlist_that_opensta_times_in_both_modes() {
    serv_or_picorv32("serv", "rtl/serv_rf_top.v", "serv_rf_top", 6);
}

#[test]
#[ignore = "takes minutes; `make designs` runs it"]
fn long_picorv32_passes_too() {
    serv_or_picorv32("picorv32", "picorv32.v", "picorv32", 20);
}

/// The sources of a CPU from PyPI.
pub fn package_folder(sandbox: &Sandbox, package: &str) -> String {
    let program = format!("import pythondata_cpu_{package} as p; print(p.data_location)");
    let python = crate::common::python_tool("python");
    sandbox.tool(&format!("\"{python}\" -c \"{program}\"")).ok().stdout.trim().to_owned()
}

fn serv_or_picorv32(package: &str, file: &str, top: &str, patterns: u32) {
    let sandbox = Sandbox::plain();
    let (folder, flags) =
        (package_folder(&sandbox, package), format!("--top {top} --patterns {patterns}"));
    tested(&sandbox, &format!("\"{folder}/{file}\" {flags}"), "");
    let script = format!(
        "read_verilog {folder}/{file}; hierarchy -libdir {folder}/rtl -top {top}; synth -flatten; dfflibmap -liberty {LIBERTY}; \
         abc -liberty {LIBERTY}; setundef -zero; opt_clean -purge; write_verilog -noattr cells.v"
    );
    sandbox.tool(&format!("yosys -q -p \"{script}\"")).ok();
    let report = tested(&sandbox, &format!("cells.v --liberty {LIBERTY} {flags}"), &cell_models());
    assert_eq!(report["graded"], "the netlist as written");
    for mode in ["functional", "test"] {
        let script = format!(
            "read_liberty {LIBERTY}\nread_verilog test.v\nlink_design test\nread_sdc test_{mode}.sdc\nreport_worst_slack\n"
        );
        sandbox.write("timing.tcl", script);
        let log = sandbox.tool("sta -no_init -no_splash -exit timing.tcl").ok().stdout;
        assert!(log.starts_with("worst slack") && !log.contains("INF"), "{log}");
    }
}
