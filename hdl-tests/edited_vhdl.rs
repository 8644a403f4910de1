//! VHDL as people write it.

use serde_json::json;

use crate::common::{Ran, Sandbox, all_ones};
use crate::verify::assert_pass;

fn verify(flags: &str, edits: &[(&str, &str)], more: &str) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.mlca(&format!("gen --width 32 --lang vhdl --enable plain {flags} --name core")).ok();
    edits.iter().for_each(|(from, to)| sandbox.edit("core.vhd", from, to));
    sandbox.mlca(&format!("verify core.toml --json --clocks 500 {more}"))
}

#[track_caller]
fn passes(flags: &str, edits: &[(&str, &str)]) {
    assert_pass(&verify(flags, edits, "").ok().json(), "proved", &all_ones(32));
}

#[test]
fn delays_capitals_and_words_of_verilog_pass() {
    passes(
        "",
        &[
            ("state_q <= step", "state_q <= step after 1 ns"),
            ("state <= state_q", "reg <= state_q after 20 ns; state <= reg after 1 ns"),
            ("signal step", "signal reg, step"),
            ("    clk  ", "    CLK  "),
            ("    state  ", "    State  "),
        ],
    );
}

#[test]
fn a_latch_clock_gate_is_proved() {
    for latch in [
        "process (clk, en) begin if clk = '0' then l <= en; end if; end process;",
        "l <= en when clk = '0';",
    ] {
        let gate = format!("{latch} gclk <= clk and l;\n  process (gclk, rst_n)");
        passes(
            "--reset async-low",
            &[
                ("signal step", "signal l, gclk : std_logic; signal step"),
                ("process (clk, rst_n)", &gate),
                ("rising_edge(clk)", "rising_edge(gclk)"),
                ("if en = '1'", "if true"),
            ],
        );
    }
}

#[test]
fn a_flip_flop_that_only_holds_keeps_its_initial_value() {
    let edits = |first: &str| {
        let declared = format!("signal test : std_logic{first}; signal step");
        let held = "process (clk) begin if rising_edge(clk) then test <= test; end if; end process;
                    state <= not state_q when test = '1' else state_q";
        verify("", &[("signal step", &declared), ("state <= state_q", held)], "")
    };
    edits(" := '0'").ok();
    edits("").exits(1);
}

#[test]
fn the_reductions_of_std_logic_misc_are_proved() {
    let never = "(xor_reduce(state_q) xnor xnor_reduce(state_q)) or nor_reduce(state_q)
                 or (and_reduce(state_q) and not or_reduce(state_q)) or (and_reduce(state_q) xnor nand_reduce(state_q))";
    passes(
        "",
        &[
            (
                "use ieee.std_logic_1164.all;",
                "use ieee.std_logic_1164.all; use ieee.std_logic_misc.all;",
            ),
            (
                "state <= state_q",
                &format!("state <= not state_q when ({never}) = '1' else state_q"),
            ),
        ],
    );
}

#[test]
fn the_others_choice_of_a_selection_is_proved() {
    let select = |others: &str| {
        format!("hit <= '1' when state_q = x\"deadbeef\" else '0'; both <= hit & en;
                 with both select state <= state_q when \"00\", state_q when \"01\", {others} when others")
    };
    let declared = (
        "signal step",
        "signal hit : std_logic; signal both : std_logic_vector(1 downto 0); signal step",
    );
    passes("", &[declared, ("state <= state_q", &select("x\"deadbeef\""))]);
    verify("", &[declared, ("state <= state_q", &select("(others => '0')"))], "")
        .exits(1)
        .says("0xdeadbeef");
}

#[test]
fn signed_operations_keep_their_signs() {
    let shown = "state <= state_q when shift_right(signed(state_q), to_integer(unsigned(state_q(1 downto 0))))(31) = state_q(31)
                 and signed(state_q(3 downto 0)) mod 3 = (to_integer(signed(state_q(3 downto 0))) + 9) rem 3 else not state_q";
    passes(
        "",
        &[("entity core", "use ieee.numeric_std.all;\nentity core"), ("state <= state_q", shown)],
    );
}

#[test]
fn a_reset_that_is_missing_from_the_list_fails_and_a_rarely_read_signal_is_undecided() {
    verify("--reset async", &[("process (clk, rst)", "process (clk)")], "")
        .exits(1)
        .says("lockstep");
    let shown = "process (state_q) begin state <= state_q;
                 if state_q = x\"00000000\" then state(0) <= en; end if; end process";
    verify("", &[("state <= state_q", shown)], "").exits(3).says("leaves out `en`");
}

#[test]
fn further_inputs_are_tied() {
    let edits = [
        (
            "    clk  ",
            "    Scan_En : in std_logic; mode : in std_logic_vector(2 downto 0);\n    clk  ",
        ),
        ("if en = '1'", "if en = '1' and scan_en = '0' and mode = \"110\""),
    ];
    let report = verify("", &edits, "--tie Scan_En=0 --tie mode=6").ok().json();
    assert_eq!(report["assumes"], json!(["Scan_En=0", "mode=6"]));
    verify("", &edits, "--tie scan_en=0 --tie mode=3").exits(1).says("mismatch");
}
