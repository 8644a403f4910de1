//! The reasons that `period` gives are true, also where a short run would suggest another.

use serde_json::{Value, json};

use crate::common::Sandbox;
use crate::period::{brute_force, generator, period, report};

/// With a synchronous reset `rst`.
fn design(ports: &str, declarations: &str, reset: &str, step: &str) -> String {
    format!(
        "module g (input clk, rst, {ports}); {declarations}
         always @(posedge clk) if (rst) begin {reset} end else begin {step} end endmodule"
    )
}

fn assumed(report: &Value, label: &str) -> Vec<String> {
    let all = report["assumes"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
    all.filter_map(|text| text.strip_prefix(label)).map(str::to_owned).collect()
}

#[test]
fn a_seed_is_asked_for_wherever_it_enters() {
    let step = "s <= {s, s[3] ^ s[2]}; o <= s[3];";
    let ports = "input [3:0] seed, output reg o";
    let registered = design(ports, "reg [3:0] s;", "s <= seed; o <= 0;", step);
    period(&registered, "").refused("--tie seed=VALUE");
    assert_eq!(report(&registered, "--tie seed=1")["period"], "15");

    let late = format!("first <= 0; {step} if (first) s <= seed;");
    let late = design(ports, "reg [3:0] s; reg first;", "s <= 1; first <= 1;", &late);
    period(&late, "").refused("starts in depends on `seed`");
    let rare = design(ports, "reg [3:0] s;", "s <= seed == 6 ? 0 : 1;", step);
    period(&rare, "").refused("starts in depends on `seed`");
}

#[test]
fn an_input_that_acts_in_few_states_is_asked_for() {
    let prescaled = |condition: &str| {
        design(
            "input white, output o, output tick",
            "reg [4:0] s; reg [10:0] n; assign o = s[0], tick = &n;",
            "s <= 1; n <= 0;",
            &format!("n <= n + 1; {condition}"),
        )
    };
    let noise = prescaled("if (&n) s <= {s[0] ^ (white & s[2]), s[4:1]};");
    period(&noise, "").refused("--tie white=VALUE");
    assert_eq!(report(&noise, "--tie white=1")["period"], (31 * 2048).to_string());
    period(&prescaled("if (&n || white) s <= {s[0] ^ s[2], s[4:1]};"), "")
        .refused("--tie white=VALUE");

    let restarting = |input: &str, condition: &str| {
        let step = format!("q <= {condition} ? 1 : {{q, ^(q & 16'hB400)}};");
        design(&format!("input {input}, output reg [15:0] q"), "", "q <= 1;", &step)
    };
    period(&restarting("mode", "mode && q == 16'h1234"), "--expect maximal")
        .refused("--tie mode=VALUE");
    period(&restarting("[15:0] last", "q == last"), "").refused("--tie last=VALUE");
}

#[test]
fn an_input_that_leaves_the_feedback_alone_needs_no_tie() {
    let text = design(
        "input restart, button, a, b, input [15:0] mask, output reg [15:0] o",
        "reg [15:0] q, kept; reg was, both; always @(posedge clk) was <= button;",
        "q <= 1; both <= 0; kept <= 0;",
        "both <= a && b; kept <= mask; o <= q ^ mask;
         q <= restart && q == 16'h1234 || button && !was ? 1 : both ? kept : {q, ^(q & 16'hB400)};",
    );
    let unread = "=0 (on its own, it cannot affect the feedback)";
    assert_eq!(
        assumed(&report(&text, "--expect maximal"), "held: "),
        [
            "restart=0 (by its name; it can affect the feedback)".to_owned(),
            "button=0 (at the other level, the feedback settles to the same)".to_owned(),
            format!("a{unread}"),
            format!("b{unread}"),
            format!("mask{unread}"),
        ]
    );
}

#[test]
fn a_counter_counts_whole_and_an_output_is_seen_in_both_phases() {
    let text = design(
        "output low, slow, output [7:0] gated, output reg open",
        "reg [7:0] q, r; reg [2:0] n, s; assign low = q[0], slow = s[0], gated = r & {8{clk}};",
        "q <= 0; r <= 1; n <= 0; s <= 1;",
        "open <= 1'bx; q <= q + 1; r <= {r, ^(r & 8'hB8)}; n <= n + 1; if (n[0]) s <= {s, s[2] ^ s[1]};",
    );
    let found = report(&text, "");
    let parts = found["parts"].as_array().unwrap().iter();
    let parts = parts.map(|it| json!([it["state_bits"], it["period"], it["spare_bits"]]));
    assert_eq!(Value::from_iter(parts), json!([[6, "56", []], [8, "256", []], [8, "255", []]]));
    assert_eq!(found["parts"][0]["reason"], "it is non-linear, and was walked");
    let outputs = found["outputs"].as_array().unwrap().iter().map(|it| it["period"].clone());
    assert_eq!(Value::from_iter(outputs), json!(["2", "14", "255", null]));
}

#[test]
fn a_register_that_empties_has_a_tail() {
    let found = report(&generator(8, "1", "s << 1"), "");
    let (period, tail) = brute_force(1, |s| s << 1 & 0xff);
    assert_eq!(json!([found["period"], found["tail"]]), json!([period, tail]));
}

#[test]
fn what_a_simulator_may_read_otherwise_is_an_assumption() {
    let readings = |declarations: &str, step: &str| {
        let text = design("output reg [13:0] q", declarations, "q <= 0;", step);
        assumed(&report(&text, ""), "reading: ")
    };
    let skipped = |code: &str| format!("\n`ifndef SYNTHESIS\n{code}\n`endif\n");
    let all = readings(
        "reg [13:0] next, m [0:2]; always @(q[0]) next = q + 1; always @(posedge clk) m[q[2:0]] <= q;",
        &format!("q <= next; {}", skipped("if (q == 9000) q <= 0;")),
    );
    assert_eq!(all.len(), 3, "{all:?}");
    for (text, expected) in all.iter().zip(["other logic", "leaves out `q`", "past the end"]) {
        assert!(text.contains(expected), "{text}");
    }
    let overlapping = "(* parallel_case *) case (1'b1) q == 9000: q <= 0; q[13]: q <= q + 1; default: q <= q + 1; endcase";
    assert!(readings("", overlapping)[0].contains("other logic"));
    let harmless = "(* parallel_case *) case (q[0]) 0: q <= q | 1; 1: q <= q + 1; endcase";
    let harmless = harmless.to_owned() + &skipped("if (q == 9000) $display(q);");
    assert_eq!(readings("", &harmless), [""; 0]);
}

#[test]
fn tri_state_cells_and_a_preset_that_wins_behave_as_the_library_says() {
    let sandbox = Sandbox::new();
    let inputs = |names: &str| format!("pin ({names}) {{ direction : input; }}");
    let flip_flop = |name: &str, first: &str, second: &str| {
        format!(
            r#"cell ({name}) {{ {}
               ff (IQ, IQN) {{ clocked_on : "C"; next_state : "D"; clear : "R"; preset : "S";
                               clear_preset_var1 : {first}; clear_preset_var2 : {second}; }}
               pin (Q) {{ direction : output; function : "IQ"; }} }}"#,
            inputs("C, D, R, S")
        )
    };
    let library = format!(
        r#"library (cells) {{ {} {} cell (DRIVER) {{ {}
           pin (Z) {{ direction : output; function : "A"; three_state : "!E"; }} }}
           cell (LATCH) {{ {}
           latch (IQ, IQN) {{ enable : "E"; data_in : "D"; clear : "R"; preset : "S";
                              clear_preset_var1 : H; clear_preset_var2 : L; }}
           pin (Q) {{ direction : output; function : "IQ"; }} }} }}"#,
        flip_flop("SETS", "H", "L"),
        flip_flop("EITHER", "X", "X"),
        inputs("A, E"),
        inputs("E, D, R, S")
    );
    sandbox.write("cells.lib", library);
    let run = |first: &str, enable: u8| {
        let text = format!(
            "module g (input clk, rst, output [2:0] q); wire f;
             DRIVER t (.A(q[2] ^ q[1]), .E(1'b{enable}), .Z(f));
             {first} a (.C(clk), .D(f), .R(rst), .S(rst), .Q(q[0]));
             SETS b (.C(clk), .D(q[0]), .R(rst), .S(1'b0), .Q(q[1]));
             EITHER c (.C(clk), .D(q[1]), .R(rst), .S(1'b0), .Q(q[2])); endmodule"
        );
        sandbox.write("g.v", text);
        sandbox.mlca("period g.v --liberty cells.lib --expect 7")
    };
    run("SETS", 1).ok();
    run("SETS", 0).exits(3).says("undriven");
    run("EITHER", 1).refused("defines `q`");

    sandbox.write(
        "g.v",
        "module g (input clk, rst, output [1:0] q); wire [1:0] m;
         LATCH a (.E(~clk), .D(q[0] ^ q[1]), .R(rst), .S(rst), .Q(m[0])),
               b (.E(clk), .D(m[0]), .R(rst), .S(rst), .Q(q[0])),
               c (.E(~clk), .D(q[0]), .R(rst), .S(1'b0), .Q(m[1])),
               d (.E(clk), .D(m[1]), .R(rst), .S(1'b0), .Q(q[1])); endmodule",
    );
    sandbox.mlca("period g.v --liberty cells.lib --port clk=clk --expect 3").ok();
}
