//! What a wrapper keeps and protects, seen in Icarus, and `verify` on wrappers that were edited.

use crate::common::Sandbox;
use crate::flows::LIBERTY;
use crate::self_test_designs::{cell_models, tested};

const MASTER: &str = "module master (input clk, rst_n, input signed [0:3] d, output reg [31:28] address, output reg irq);
    wire [3:0] stored;
    ram #(.DEPTH(16), .KIND(\"fast\")) store (.clock(clk), .we(d[0]), .at(address), .data(d), .out(stored));
    always @(posedge clk or negedge rst_n)
      if (!rst_n) {address, irq} <= 5'b01010; else {address, irq} <= {address + d, ^(stored & d)};
  endmodule\n";
const RAM: &str = "module ram #(parameter DEPTH = 0, KIND = 0) (input clock, we, input [3:0] at, data, output [3:0] out);
    integer writes = 0; assign out = 4'bx; always @(posedge clock) if (we) writes = writes + 1;
    initial if (DEPTH != 16 || KIND != \"fast\") $fatal(1);
  endmodule\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("master.v", MASTER);
    sandbox.write("models/ram.v", RAM);
    sandbox
}

/// Prints the outputs with the resets held and no clock; just before a test; in it; and after it.
fn story(sandbox: &Sandbox, flags: &str) -> String {
    tested(
        sandbox,
        &format!("master.v --patterns 30 --liberty {LIBERTY} {flags}"),
        &format!("{} models/ram.v", cell_models()),
    );
    sandbox.write(
        "story.v",
        "`timescale 1ns/1ps
         module story; reg clk = 0, rst = 1, rst_n = 0, start = 0; wire [3:0] address; wire irq, done; reg changes = 0;
           test t (.clk(clk), .rst(rst), .rst_n(rst_n), .start(start), .d(4'b1000), .address(address), .irq(irq), .done(done));
           task tick; begin #5 clk = 1; #5 clk = 0; end endtask
           reg [3:0] first;
           initial begin
             #5 $write(\"%h \", address); tick; rst = 0; rst_n = 1; tick;
             $write(\"%h \", address); start = 1; tick; start = 0; first = address; t.store.writes = 0;
             while (!done) begin changes = changes | address !== first; tick; end
             $write(\"%h %b %h %0d\", first, changes, address, t.store.writes);
           end
         endmodule\n",
    );
    sandbox
        .tool(&format!("iverilog -s story -o story story.v test.v models/ram.v {}", cell_models()))
        .ok();
    sandbox.tool("vvp -n story").ok().stdout
}

#[test]
fn resets_work_without_a_clock_outputs_are_held_and_no_memory_is_written() {
    let sandbox = sandbox();
    assert_eq!(story(&sandbox, "--isolate --reset-after"), "5 d d 0 5 0");
    assert!(story(&sandbox, "--isolate=0,address=9").starts_with("5 d 9 0 "));
    assert!(story(&sandbox, "").starts_with("5 d 5 1 "));
    assert!(
        sandbox
            .read("test.v")
            .contains("input  wire signed [0:3] d,\n  output wire [31:28] address")
    );
    sandbox.mlca("bist master.v --name other").ok().prints("--isolate holds them");
    sandbox.mlca("bist master.v --name other --isolate nothing=1").refused("not an output");
    sandbox.write(
        "free.v",
        "module free (input clk, output reg q); always @(posedge clk) q <= ~q; endmodule",
    );
    sandbox.mlca("bist free.v --name other --reset-after").refused("--port rst=");
}

#[test]
fn verify_catches_every_kind_of_edit_of_the_file_on_disk() {
    let sandbox = sandbox();
    let bist = "bist master.v --patterns 40 --name test -o out --isolate --force";
    sandbox.mlca(bist).ok();
    sandbox.mlca("verify out/test.toml").ok().prints("injected faults");
    for (from, to, words) in [
        ("assign pass = done &&", "assign pass = done; wire ignored =", "verdict is wrong"),
        ("select ? test_1", "select | functional_0 & functional_2 ? test_1", "outside test mode"),
        (
            "assign testing = running & ~rst",
            "assign testing = running & ~rst | done",
            "stays in test mode",
        ),
        ("rst | (start & ~busy)", "rst | (start | done & &signature) & ~busy", "without `start`"),
        ("signed [0:3] d", "[0:3] d", "not declared as it was"),
        (".DEPTH(16)", ".DEPTH(8)", "`store`"),
        ("  xor ", "  xnor ", "is not the xor"),
        ("<= 1'b1; else", "<= 1'b0; else", "differs"),
        ("holding ? last : functional", "holding ? ~last : functional", "isolated output"),
        ("in_shift & has_captured", "in_shift", "the good circuit gives"),
    ] {
        sandbox.mlca(bist).ok();
        sandbox.edit("out/test.v", from, to);
        sandbox.mlca("verify out/test.toml").exits(1).says(words);
    }
    // The right signature at the right time, whatever the circuit does.
    let golden = sandbox.json(bist)["signature"].as_str().unwrap().replace("0x", "32'h");
    sandbox.edit("out/test.v", ".state(signature),", ".state(),");
    sandbox.edit(
        "out/test.v",
        "  test_compactor compactor",
        &format!("assign signature = {golden}; test_compactor compactor"),
    );
    sandbox.mlca("verify out/test.toml").exits(1).says("passes, against the prediction");
    sandbox.mlca(bist).ok();
    sandbox.edit("master.v", "address + d", "address - d");
    sandbox.mlca("verify out/test.toml").exits(1).says("not made for the circuit");
}
