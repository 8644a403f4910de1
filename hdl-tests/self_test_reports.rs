//! What `grade` and `bist` count, and what they say of the rest.

use serde_json::json;

use crate::common::Sandbox;

#[test]
fn a_design_that_is_mostly_memory_is_not_just_a_hundred_percent() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.v",
        "module c (input clk, we, input [7:0] a, input [15:0] d, output reg [15:0] q);
           reg [15:0] ram [0:255];
           always @(posedge clk) begin if (we) ram[a] <= d; else q <= ram[a]; end
         endmodule\n",
    );
    let ran = sandbox.mlca("bist c.v --name t --patterns 64 --min-coverage 99").ok();
    let line = ran.stdout.lines().find(|line| line.starts_with("detected")).unwrap();
    assert!(line.contains("100%; 99.") && line.ends_with("% of the design is untested"), "{line}");
    ran.prints("leaves out the memory `ram` (256 x 16)").says("the least coverage is met, but 99.");

    let report = sandbox.json("grade c.v --patterns 64");
    assert_eq!(report["memory_bits"], 4096);
    assert!(report["untested_percent"].as_f64().unwrap() > 99.0, "{report}");
    assert!(report["warnings"][0].as_str().unwrap().contains("`ram`"), "{report}");

    sandbox.edit("c.v", "else ", "");
    sandbox.mlca("grade c.v").refused("no logic to test outside its memories");
}

#[test]
fn an_undefined_module_gets_a_warning_unless_it_is_declared() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.v",
        "(* blackbox *) module stub (input a, output y); endmodule
         (* blackbox *) module fill (); endmodule
         module c (input a, b, output y); wire p, q;
           sister_inv u (.A(a), .Y(p)); stub v (.a(b), .y(q)); fill w (); assign y = p & q;
         endmodule\n",
    );
    let ran = sandbox.mlca("grade c.v --top c --black-box stub --black-box nor?").ok();
    let ran = ran.prints("the module `sister_inv` is undefined").says("--black-box nor? has no");
    assert_eq!(ran.stdout.matches("is undefined").count() + ran.stderr.lines().count(), 2);
    ran.prints("100%; an estimated 80% of the design").prints("the black box `u` (sister_inv)");

    let bist = "bist c.v --top c --name t --patterns 9";
    assert_eq!(sandbox.json(bist)["undefined_modules"], json!(["sister_inv"]));
    for command in [&format!("{bist} --black-box sister_*"), "bist t.toml --check"] {
        assert!(!sandbox.mlca(command).ok().stdout.contains("undefined"));
    }
    sandbox.mlca("grade c.v --black-box [").refused("is no pattern");
}

#[test]
fn an_unused_output_of_a_mapped_flip_flop_has_no_faults() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "two.lib",
        r#"library (two) {
  cell (inv) { area : 1; pin (A) { direction : input; } pin (Y) { direction : output; function : "!A"; } }
  cell (buf1) { area : 2; pin (A) { direction : input; } pin (Y) { direction : output; function : "A"; } }
  cell (nd2) { area : 2; pin (A, B) { direction : input; } pin (Y) { direction : output; function : "!(A&B)"; } }
  cell (dff) { area : 8; ff (IQ, IQN) { clocked_on : "C"; next_state : "D"; } pin (C, D) { direction : input; }
    pin (Q) { direction : output; function : "IQ"; } pin (QN) { direction : output; function : "IQN"; } }
}"#,
    );
    for body in
        ["reg r; always @(posedge clk) r <= d; assign q = r;", "dff r (.C(clk), .D(d), .Q(q));"]
    {
        sandbox.write("c.v", format!("module c (input clk, d, output q); {body} endmodule\n"));
        let report = sandbox.json("grade c.v --liberty two.lib --patterns 64");
        assert_eq!([&report["detected"], &report["faults"]], [4, 4], "{report}");
    }
}

/// The signature is that of an earlier release, with Yosys 0.23.
#[test]
fn registers_with_escaped_names_keep_their_places_in_the_chains() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.v",
        r"module c (input clk, a, output y); reg \1r , m, A, \Ê , \Á ;
            always @(posedge clk) {\1r , m, A, \Ê , \Á } <= {a ^ m, a & A, \Ê | a, ~\Á , \1r };
            assign y = \1r ;
          endmodule",
    );
    assert_eq!(sandbox.json("bist c.v --name t --patterns 20")["signature"], "0xc7a5e502");
}
