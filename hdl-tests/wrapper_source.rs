//! A wrapper against its source: what must be carried over, and `verify` when it is not.

use crate::common::Sandbox;
use crate::flows::LIBERTY;

fn sandbox(source: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.v", source);
    sandbox
}

const BIST: &str = "bist c.v --top c --name t --patterns 4 --verify --faults 4";

/// Prints what the bench's statements show of the source, which must be what they show of the wrapper.
fn shown_by_both(sandbox: &Sandbox, nets: &str, ports: &str, statements: &str) -> String {
    let run = |file: &str, instance: &str| {
        sandbox.write(
            "b.v",
            format!(
                "module b; {nets} {instance}{ports}); initial begin {statements} end endmodule"
            ),
        );
        sandbox.tool(&format!("iverilog -s b -o b b.v {file}")).ok();
        sandbox.tool("vvp -n b").ok().stdout
    };
    let source = run("c.v", "c u (");
    assert_eq!(run("t.v", "t u (.rst(1'b1), .start(1'b0), "), source);
    source
}

#[test]
fn a_pin_floats_wherever_the_source_has_z() {
    let sandbox = sandbox(
        "module c (input clk, a, e, f, inout sda, output reg q, output [1:0] part, output nested, output reg chosen);
          assign sda = 1'bz;
          always @(posedge clk) q <= sda ^ a;
          assign part = e ? {1'bz, a} : 2'bzz;
          assign nested = e ? a : f ? ~a : 1'bz;
          always @* case ({e, f}) 1: chosen = a; 2: chosen = 1'bz; 3: chosen = ~a; default: chosen = 1'bz; endcase
        endmodule",
    );
    let report = sandbox.json(BIST);
    assert!(
        report["checks"]["lockstep"].is_string() && report["not_shown"][0].is_null(),
        "{report}"
    );
    let shown = shown_by_both(
        &sandbox,
        "reg clk = 0, e, f; tri1 sda; wire q, nested, chosen; wire [1:0] part; integer i;",
        ".clk(clk), .a(1'b0), .e(e), .f(f), .sda(sda), .q(q), .part(part), .nested(nested), .chosen(chosen)",
        "for (i = 0; i < 4; i = i + 1) begin {e, f} = i; #1 clk = 1; #1 clk = 0; $write(\"%b \", {sda, q, part, nested, chosen}); end",
    );
    assert_eq!(shown, "11zzzz 11zz10 11z00z 11z001 ");
    sandbox.mlca(&format!("{BIST} --liberty {LIBERTY}")).ok();

    sandbox.write("c.v", "module c (input clk, a, e, output reg y); always @(posedge clk) y <= e ? a : 1'bz; endmodule");
    sandbox.mlca(BIST).refused("`y` floats by a `z` that a register holds");
    sandbox.write(
        "c.v",
        "module c (input a, e, output y); assign y = ~a; pad u (.io(e ? a : 1'bz)); endmodule",
    );
    sandbox.mlca(BIST).refused("the pin `io` of the black box `u` can be `z`");
}

#[test]
fn a_latch_whose_data_falls_with_its_enable_does_not_race() {
    let sandbox = sandbox(
        "module c (input s, l, output y); reg g; always @* if (s) g = 1; else if (l) g = 0; assign y = g ^ l; endmodule",
    );
    assert!(sandbox.json(BIST)["checks"]["lockstep"].is_string());
    sandbox.tool("verilator --lint-only -Wall t.v").silent();
    let shown = shown_by_both(
        &sandbox,
        "reg s, l; wire y;",
        ".s(s), .l(l), .y(y)",
        "#1 {s, l} = 2; #1 s = 0; #1 $write(y);",
    );
    assert_eq!(shown, "1");
}

/// A Yosys whose synthesis reads another file than the user's, as a faulty reader or script would.
fn misreading(sandbox: &Sandbox, from: &str, to: &str) -> String {
    let body = format!(
        "if grep -qsE 'write_json (cells|flat)' script.ys; then sed -i \"s/{from}/{to}/\" source*.v; fi\nexec yosys \"$@\""
    );
    sandbox.write_script("misreading", &body);
    let mut command = sandbox.command(BIST);
    let ran = crate::common::run(command.env("MLCA_YOSYS", sandbox.path("misreading"))).exits(1);
    ran.says("does not do what the source does").stderr
}

#[test]
fn whatever_synthesis_gets_wrong_is_found() {
    let sandbox = sandbox(
        "module c (input clk, rst_n, e, input [31:0] a, inout pad, output reg q, r, c, output y, o,
          output [3:0] sum);
          initial r = 1;
          assign pad = e ? q : 1'bz;
          assign y = a == 32'hdeadbeef;
          assign sum = a[3:0] * a[7:4] + a[11:8] + e;
          always @(posedge clk or negedge rst_n) if (!rst_n) q <= 0; else q <= pad ^ a[0];
          always @(posedge clk) r <= q;
          always @* case (a[1:0]) 0: c = e; 1: c = q; 2: c = 1'bz; 3: c = r; endcase
          box #(.K(-8'sd3)) u (.d(a[1]), .o(o));
        endmodule",
    );
    assert!(sandbox.json(BIST)["not_shown"][0].is_null());
    for (from, to, words) in [
        ("deadbeef", "deadbeee", "`y` differs"),
        ("q : 1'bz", "q : 1'b0", "`pad` differs"),
        ("c = 1'bz", "c = 0", "`c` differs"),
        ("+ e;", "- e;", "`sum["),
        ("q <= pad ^", "q <= ", "the next value of `q`"),
        ("q <= 0", "q <= 1", "reset or enable of `q`"),
        ("r <= q", "r <= 1", "the next value of `r`"),
        ("posedge clk) r", "negedge clk) r", "the clock of `r`"),
        ("r = 1", "r = 0", "the initial value of `r`"),
        ("-8'sd3", "8'd253", "the box `u`"),
        (".d(a.1.)", ".d(a[2])", "`u/d` differs"),
        ("input .31:0.", "input [0:31]", "the port `a`"),
    ] {
        let message = misreading(&sandbox, from, to);
        assert!(message.contains(words), "{from}: {message}");
    }
}

#[test]
fn what_yosys_and_a_simulator_read_differently_is_found() {
    let sandbox = sandbox(
        "module c (input [1:0] a, output reg y);
          always @* begin
            y = a[0] & a[1];
            // synthesis translate_off
            y = a[0];
            // synthesis translate_on
          end
        endmodule",
    );
    sandbox.mlca(BIST).exits(1).says("`y` is 0 and not 1");
    let mut command = sandbox.command(BIST);
    crate::common::run(command.env("MLCA_IVERILOG", "missing"))
        .ok()
        .prints("since Icarus Verilog is not installed");
}

#[test]
fn a_large_memory_is_only_simulated_and_so_not_called_proved() {
    let sandbox = sandbox(
        "module c (input clk, we, input [8:0] at, input [7:0] d, output reg [7:0] q, output reg seen);
          reg [7:0] words [0:511];
          always @(posedge clk) begin if (we) words[at] <= d; q <= words[at]; seen <= ^d; end
        endmodule",
    );
    sandbox.mlca("bist c.v --name t --patterns 4").ok();
    let report = sandbox.json("verify t.toml");
    assert!(
        report["evidence"] == "sampled" && report["checks"]["lockstep"].is_string(),
        "{report}"
    );
    assert!(report["not_shown"][0].as_str().unwrap().contains("`words`"));
}
