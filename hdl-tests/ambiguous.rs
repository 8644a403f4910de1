//! RTL whose meaning is undefined, or depends on the tool that reads it.

use serde_json::json;

use crate::edited::{Edited, PLAIN};

#[test]
fn what_depends_on_a_race_or_on_the_tool_is_undecided() {
    let rare = "q == 32'hdeadbeef";
    for (body, words) in [
        (
            format!(
                "{} assign state = q;",
                PLAIN.replace("rst ?", &format!("rst || !clk && {rare} ?"))
            ),
            "a race",
        ),
        (
            format!(
                "{PLAIN} reg [N-1:0] shown; always @(q[0] or clk) shown = q; assign state = q | shown & 0;"
            ),
            "leaves out `q`",
        ),
        (
            format!("{PLAIN} wire a = !(b & en), b = !(a & {rare}); assign state = a | b ? q : 0;"),
            "combinational loop",
        ),
    ] {
        Edited::new(32, "", &body).verify("--clocks 2000 --time-limit 40").exits(3).says(words);
    }
}

#[test]
fn a_bit_selected_from_outside_a_vector_may_be_anything() {
    let body = format!(
        "{PLAIN} wire [2:0] ones = {{3{{|q}}}}; wire [1:0] at = {{1'b1, RARE}}; assign state = ones[at] ? q : 0;"
    );
    for body in [body.clone(), body.replace("ones[at] ?", "&ones[at - 1 +: 2] ?")] {
        Edited::new(32, "", &body.replace("RARE", "q == 0")).passes("proved");
        Edited::new(32, "", &body.replace("RARE", "q == 32'hdeadbeef")).fails_the_proof();
    }
}

#[test]
fn a_word_read_from_past_the_end_of_a_memory_may_be_anything() {
    let with = |last_word: u8, rare: &str| {
        let body = format!(
            "{PLAIN} reg [N-1:0] words [0:{last_word}]; reg last; wire at = !rst && !last;
             always @(posedge clk) begin last <= at; words[at] <= rst ? SEED_STATE : en ? step : q; end
             assign state = words[{{{rare}, last}}];"
        );
        Edited::new(32, "", &body)
    };
    with(2, "q == 32'hdeadbeef").verify("--clocks 2 --time-limit 60").exits(3).says("`words");
    // Both tools drop an index's spare bits without a trace, so a pass has to say so.
    with(1, "q == 32'hdeadbeef")
        .verify("--clocks 2")
        .ok()
        .prints("an index with spare bits wraps round");
}

#[test]
fn code_that_only_a_simulator_reads_is_proved_too_or_named_as_not_shown() {
    let with = |code: &str| {
        let body = format!("{PLAIN}`ifdef SYNTHESIS\nassign state = q;\n`else\n{code}\n`endif");
        Edited::new(32, "", &body)
    };
    with("assign state = q ^ (q == 32'hdeadbeef);").fails_the_proof();
    with("assign state = en === 1'bx ? 0 : q; always @(posedge clk) if (!q) $error(\"zero\");")
        .passes("proved");
    let report = with("assign state = q; int seen[$]; initial seen.push_back(1);")
        .verify("--clocks 2000")
        .ok()
        .json();
    assert_eq!(report["not_shown"], json!(["code that synthesis skips, which was only simulated"]));
}
