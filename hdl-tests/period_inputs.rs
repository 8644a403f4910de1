//! How `period` runs a design that it is told nothing about, and what it asks for.

use serde_json::json;

use crate::period::{period, report};

const STEP: &str = "{s, s[7] ^ s[5] ^ s[4] ^ s[3]}";

fn design(ports: &str, body: &str) -> String {
    format!(
        "module g ({ports}, output [7:0] o); reg [7:0] s; assign o = s; {} endmodule",
        body.replace("STEP", STEP)
    )
}

#[test]
fn inputs_without_telling_names_are_known_by_what_they_do() {
    let body = "reg later; always @(negedge k) later <= !c && d;
        always @(negedge k) if (!a) s <= 9; else if (!b) s <= v; else if (later) s <= STEP ^ w;";
    let found = report(&design("input k, a, b, c, d, input [7:0] v, w", body), "--expect maximal");
    assert_eq!(json!([found["clock"], found["resets"]]), json!(["k", {"a": 0}]));
    assert_eq!(found["ties"], json!({"b": "1", "c": "0", "d": "1", "v": "0", "w": "0"}));
}

#[test]
fn behaviour_overrules_a_name_and_a_reset_may_be_synchronized() {
    let body =
        "reg [1:0] sync; always @(posedge clk or negedge reset) if (!reset) sync <= 0; else sync <= {sync, 1'b1};
        always @(posedge clk) if (!sync[1]) s <= 1; else if (!enable) s <= STEP;";
    let found = report(&design("input clk, reset, enable", body), "--expect maximal");
    assert_eq!(
        json!([found["resets"], found["ties"], found["tail"]]),
        json!([{"reset": 0}, {"enable": "0"}, "2"])
    );
}

#[test]
fn a_real_choice_is_asked_for() {
    let with =
        |ports, next: &str| design(ports, &format!("always @(posedge clk) s <= rst ? 1 : {next};"));
    let modes = with("input clk, rst, mode", "mode ? STEP : {s, s[7]}");
    period(&modes, "").refused("--tie mode=VALUE");
    assert_eq!(report(&modes, "--tie mode=0")["period"], "8");
    let taps = with("input clk, rst, input [7:0] taps", "{s, ^(s & taps)}");
    period(&taps, "").refused("`taps` (8 bits)");
    report(&taps, "--tie taps=0xB8 --expect 255");
    period(&taps, "--tie taps=256").refused("does not fit");
    period(&taps, "--tie tap=1").refused("did you mean `taps`");
    period(&with("input clk, rst, up, down", "up ? STEP : down ? {s[0], s[7:1]} : s"), "")
        .refused("`up`, `down`");
    let seeded =
        design("input clk, rst, input [7:0] seed", "always @(posedge clk) s <= rst ? seed : STEP;");
    period(&seeded, "").refused("--tie seed=VALUE");
    let clocks = design(
        "input a, b, rst",
        "reg t; always @(posedge a) t <= 1; always @(posedge b) s <= rst ? t : STEP;",
    );
    period(&clocks, "").refused("--port clk=");
    let resets = design("input clk, a, b", "always @(posedge clk) s <= a ? 1 : b ? 2 : STEP;");
    period(&resets, "").refused("could be the reset: a, b");
    assert_eq!(report(&resets, "--port rst=b")["parts"][0]["start"], "0x02");
}

#[test]
fn without_a_reset_it_starts_from_power_up_or_from_a_load() {
    period(
        &design("input clk", "initial s = 1; always @(posedge clk) s <= STEP;"),
        "--expect maximal",
    )
    .ok()
    .prints("power-up");
    let loaded = design(
        "input clk, load, input [7:0] seed",
        "always @(posedge clk) s <= load ? seed : STEP;",
    );
    period(&loaded, "").refused("--power-up");
    assert_eq!(report(&loaded, "--power-up 0")["period"], "1");
    assert_eq!(report(&loaded, "--port load=load --tie seed=7")["parts"][0]["start"], "0x07");
}

#[test]
fn bits_of_a_bus_can_be_the_clock_the_reset_and_ties() {
    let text = design(
        "input [4:1] io",
        "always @(posedge io[1]) if (io[2]) s <= 1; else if (io[4:3] == 2) s <= STEP;",
    );
    period(&text, "").refused("io[4:2]");
    assert_eq!(
        report(&text, "--port rst=io[2] --tie io[4:3]=2 --expect maximal")["clock"],
        "io[1]"
    );
}
