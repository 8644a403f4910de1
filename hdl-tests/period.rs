//! `period` on generators in many styles. Narrow ones are checked against the same step in Rust,
//! run until it repeats, and wide ones against published periods.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::common::{Ran, Sandbox, all_ones};

/// A register `s` that resets to `seed` and then becomes `next`.
pub fn generator(width: usize, seed: &str, next: &str) -> String {
    format!(
        "module rng (input clk, input rst, output [{width}-1:0] value);
           localparam N = {width}; reg [N-1:0] s; assign value = s;
           wire [N-1:0] a = s ^ s << 7, b = a ^ a >> 9;
           always @(posedge clk) s <= rst ? {seed} : {next};
         endmodule\n"
    )
}

pub fn period(text: &str, flags: &str) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.write("rng.v", text);
    sandbox.mlca(&format!("period rng.v {flags}"))
}

#[track_caller]
pub fn report(text: &str, flags: &str) -> Value {
    period(text, &format!("{flags} --json")).ok().json()
}

/// The period and the tail.
pub fn brute_force(seed: u64, step: impl Fn(u64) -> u64) -> (String, String) {
    let (mut times, mut state) = (HashMap::new(), seed);
    for time in 0u64.. {
        if let Some(tail) = times.insert(state, time) {
            return ((time - tail).to_string(), tail.to_string());
        }
        state = step(state);
    }
    unreachable!()
}

#[track_caller]
fn agrees(width: usize, seed: u64, next: &str, step: impl Fn(u64) -> u64) -> Value {
    let report = report(&generator(width, &seed.to_string(), next), "");
    let (period, tail) = brute_force(seed, |state| step(state) & ((1 << width) - 1));
    let is_maximal = period.parse::<u64>().unwrap() >= (1 << width) - 1;
    let expected = json!([period, tail, width, if is_maximal { "yes" } else { "no" }]);
    assert_eq!(
        json!([report["period"], report["tail"], report["state_bits"], report["maximal"]]),
        expected
    );
    report
}

fn fibonacci(taps: u64) -> impl Fn(u64) -> u64 {
    move |s| s << 1 | u64::from((s & taps).count_ones() % 2)
}

#[test]
fn lfsrs_and_xorshift_have_the_periods_of_brute_force() {
    let plain = agrees(16, 1, "{s, ^(s & 16'hB400)}", fibonacci(0xB400));
    assert_eq!(
        (&plain["polynomial"], &plain["evidence"]),
        (&json!("x^16+x^5+x^3+x^2+1"), &json!("proved"))
    );
    assert_eq!(plain["parts"][0]["taps"], json!([16, 14, 13, 11]));
    let xnor = agrees(17, 0, "{s, ~^(s & 17'h10060)}", |s| fibonacci(0x10060)(s) ^ 1);
    assert_eq!(xnor["class"], "complemented");
    let galois =
        agrees(18, 5, "s[0] ? s >> 1 ^ 18'h20044 : s >> 1", |s| s >> 1 ^ ((s & 1) * 0x20044));
    assert_eq!(galois["parts"][0]["mask"], "0x20044");
    let thrice = agrees(12, 1, "{s, ^(s & 12'hE08), ^(s & 12'h704), ^(s & 12'h382)}", |s| {
        (0..3).fold(s, |s, _| fibonacci(0xE08)(s))
    });
    assert_eq!(thrice["parts"][0]["nearest"][0]["steps_per_clock"], 4);
    let xorshift = agrees(16, 1, "b ^ b << 8", |s| {
        let a = (s ^ s << 7) & 0xffff;
        (a ^ a >> 9) ^ (a ^ a >> 9) << 8
    });
    assert_eq!(xorshift["parts"][0]["shifts"], json!([7, -9, 8]));
}

#[test]
fn a_register_that_lacks_its_top_tap_is_not_maximal_but_an_output_word_is() {
    let short = agrees(16, 0x8001, "{s, s[14] ^ s[13]}", fibonacci(0x6000));
    assert_eq!(short["parts"][0]["spare_bits"], json!(["s[15]"]));
    let word = "module prbs (input clk, rst, output reg [15:0] word); integer i; reg [15:0] next;
        always @* begin next = word; for (i = 0; i < 16; i = i + 1) next = {next, next[6] ^ next[5]}; end
        always @(posedge clk) word <= rst ? 1 : next; endmodule";
    assert_eq!(report(word, "--expect maximal")["period"], "127");
}

#[test]
fn recovery_splices_and_traps_are_followed_exactly() {
    let step = |s| fibonacci(0x20400)(s) & 0x3ffff;
    let recovering =
        agrees(18, 0, "s == 0 ? 5 : {s, s[17] ^ s[10]}", |s| if s == 0 { 5 } else { step(s) });
    assert_eq!(
        recovering["parts"][0]["exceptions"],
        json!([{"state": "0x00000", "next": "0x00005"}])
    );
    agrees(18, 77, "{s, s[17] ^ s[10] ^ ~|s[16:0]}", |s| step(s) ^ u64::from(s & 0x1ffff == 0));
    agrees(18, 1, "s == 12345 ? 54321 : {s, s[17] ^ s[10]}", |s| {
        if s == 12345 { 54321 } else { step(s) }
    });
    let wide = "{s, s[63] ^ s[62] ^ s[60] ^ s[59]}";
    let trapped = generator(64, "1", &format!("s == 64'hDEADBEEF0BADCAFE ? s : {wide}"));
    assert_eq!(period(&trapped, "--expect maximal --json").exits(1).json()["period"], "1");
    assert_eq!(
        report(&generator(64, "1", &format!("s == 0 ? 1 : {wide}")), "")["period"],
        all_ones(64)
    );
}

#[test]
fn non_linear_machines_are_walked_within_a_budget() {
    let nlfsr = agrees(20, 1, "{s, s[19] ^ s[2] ^ s[5] & s[11]}", |s| {
        s << 1 | (s >> 19 ^ s >> 2 ^ s >> 5 & s >> 11) & 1
    });
    assert_eq!(
        json!([nlfsr["evidence"], nlfsr["class"], nlfsr["polynomial"]]),
        json!(["walked", "nonlinear", null])
    );
    let (up, down) = (|s: u64| (s << 1 | s >> 22) & 0x7fffff, |s: u64| s >> 1 | (s & 1) << 22);
    let ring = agrees(23, 1, "{s, s[22]} ^ (s | {s[0], s[22:1]})", |s| up(s) ^ (s | down(s)));
    assert_eq!(ring["rules"], json!(vec![30; 23]));
    let counter = generator(64, "0", "s + 1");
    let unfinished =
        period(&counter, "--budget 0.5 --json --expect maximal").exits(3).says("--budget").json();
    assert_eq!(json!([unfinished["period"], unfinished["maximal"]]), json!([null, "unknown"]));
}

#[test]
fn registers_side_by_side_multiply_and_each_output_has_its_own_period() {
    let text = |seed: u8| {
        format!(
            "module pair (input clk, rst, output reg [4:0] mixed, output slow, output tick, output high);
             reg [4:0] a, early; reg [6:0] b; reg [1:0] phase;
             always @(posedge clk) if (rst) begin a <= 1; b <= {seed}; phase <= 0; end
               else begin a <= {{a, a[4] ^ a[2]}}; b <= {{b, b[6] ^ b[5]}}; phase <= phase + 1; end
             always @(posedge clk) begin early <= a + b; mixed <= early; end
             assign slow = a[0], tick = phase[1] ^ phase[1] ^ phase[0], high = 1; endmodule"
        )
    };
    let pair = report(&text(1), "");
    assert_eq!(
        json!([pair["period"], pair["state_bits"], pair["output_period"]]),
        json!(["15748", 14, "7874"])
    );
    let periods = Vec::from_iter(
        pair["outputs"].as_array().unwrap().iter().map(|port| port["period"].as_str().unwrap()),
    );
    assert_eq!(periods, ["3937", "31", "2", "1"]);
    assert_eq!(report(&text(1), "--port state=slow --expect maximal")["period"], "31");
    // One of two is locked up, which must not leave the other looking maximal.
    period(&text(0), "--port state=mixed --expect maximal")
        .exits(1)
        .prints("starts in a lock-up state");
}

#[test]
fn xoshiro_has_its_published_period_behind_a_pipeline_and_a_start_up_counter() {
    let text = "module xoshiro (input clk, rst, output reg [31:0] out);
        reg [31:0] s [0:3]; reg [31:0] sum; reg [3:0] wait_q;
        wire [31:0] t2 = s[2] ^ s[0], t3 = s[3] ^ s[1];
        always @(posedge clk) if (rst) begin s[0] <= 1; s[1] <= 2; s[2] <= 3; s[3] <= 4; wait_q <= 9; end
          else if (wait_q) wait_q <= wait_q - 1;
          else begin s[0] <= s[0] ^ t3; s[1] <= s[1] ^ t2; s[2] <= t2 ^ s[1] << 9; s[3] <= {t3[20:0], t3[31:21]}; end
        always @(posedge clk) begin sum <= s[0] + s[3]; out <= sum; end endmodule";
    let found = report(text, "--expect 2^128-1");
    assert_eq!(
        json!([found["tail"], found["state_bits"], found["output_period"]]),
        json!(["9", 128, all_ones(128)])
    );
}

#[test]
fn voting_copies_behind_a_clock_gate_are_one_generator() {
    let text = "module tmr (input clk, rst_n, en, output [63:0] s); reg [63:0] a, b, c; reg open;
        assign s = a & b | a & c | b & c; wire [63:0] next = {s, s[63] ^ s[62] ^ s[60] ^ s[59]};
        always @* if (!clk) open = en; wire gated = clk & open;
        always @(posedge gated or negedge rst_n) if (!rst_n) {a, b, c} <= {3{64'd1}}; else {a, b, c} <= {3{next}};
        endmodule";
    assert_eq!(report(text, "--expect maximal")["period"], all_ones(64));
}

#[test]
fn a_spec_of_the_automaton_verifies_it_and_that_of_an_lfsr_has_its_polynomial() {
    let sandbox = Sandbox::new();
    sandbox.write("rng.v", generator(5, "3", "s << 1 ^ s >> 1 ^ s & 5'b11110"));
    let found = sandbox.json("period rng.v --spec out/mine.toml --junit out.xml");
    assert_eq!(
        json!([found["rules"], found["polynomial"]]),
        json!([[90, 150, 150, 150, 150], "x^5+x^2+1"])
    );
    assert!(sandbox.read("out.xml").contains("<property name=\"period\" value=\"31\"/>"));
    sandbox.mlca("verify out/mine.toml --rtl rng.v --port en= --port state=value").ok();

    sandbox.write("rng.v", generator(5, "1", "{s, s[4] ^ s[2]}"));
    sandbox
        .mlca("period rng.v --spec out/mine.toml --expect 30 --junit out.xml")
        .exits(1)
        .says("not 30");
    assert!(sandbox.read("out.xml").contains("<failure"));
    assert_eq!(sandbox.json("synth out/mine.toml")["polynomial"], "x^5+x^2+1");
    sandbox.mlca("period rng.v --spec rng.v").refused("in the way");
}

#[test]
fn what_verilator_reads_otherwise_or_what_is_undefined_has_no_period() {
    let two_ways =
        "\n`ifdef SYNTHESIS\n {s, s[7] ^ s[5] ^ s[4] ^ s[3]}\n`else\n {s, s[7] ^ s[5]}\n`endif\n";
    period(&generator(8, "1", two_ways), "").exits(3).says("simulation and synthesis disagree");
    period(&generator(31, "1", "s == 31'h12345678 ? 31'bx : {s, s[30] ^ s[27]}"), "")
        .exits(3)
        .says("is an `x`");
    period(&generator(1277, "1", "{s, s[1276] ^ s[17] ^ s[10] ^ s[9]}"), "--expect maximal")
        .exits(3)
        .says("--factors");
}
