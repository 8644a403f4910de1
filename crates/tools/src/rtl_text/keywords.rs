//! Names in plain Verilog that SystemVerilog has since reserved. The tools read every file as
//! SystemVerilog, because many a `.v` file is.

use std::collections::HashSet;

use super::verilog::escaped;
use super::{Edits, Tokens};

/// The keywords of IEEE 1800 that IEEE 1364 lacks.
const LATER_KEYWORDS: &str = "accept_on alias always_comb always_ff always_latch assert assume \
    before bind bins binsof bit break byte chandle checker class clocking const constraint context \
    continue cover covergroup coverpoint cross dist do endchecker endclass endclocking endgroup \
    endinterface endpackage endprogram endproperty endsequence enum eventually expect export \
    extends extern final first_match foreach forkjoin global iff ignore_bins illegal_bins \
    implements implies import inside int interconnect interface intersect join_any join_none let \
    local logic longint matches modport nettype new nexttime null package packed priority program \
    property protected pure rand randc randcase randsequence ref reject_on restrict return \
    s_always s_eventually s_nexttime s_until s_until_with sequence shortint shortreal soft solve \
    static string strong struct super sync_accept_on sync_reject_on tagged this throughout \
    timeprecision timeunit type typedef union unique unique0 until until_with untyped var virtual \
    void wait_order weak wildcard with within";
const DECLARATIONS: [&str; 9] =
    ["input", "output", "inout", "wire", "reg", "integer", "genvar", "parameter", "localparam"];

/// Escapes each such keyword that the text declares as a name, or connects as a port.
pub fn with_names_escaped(text: &str) -> String {
    let tokens = Tokens::verilog(text);
    let keywords = HashSet::<_>::from_iter(LATER_KEYWORDS.split_whitespace());
    let mut names = HashSet::new();
    let mut declared_to = 0;
    for at in tokens.all() {
        if at >= declared_to && DECLARATIONS.contains(&&tokens[at]) {
            declared_to = add_declared(&tokens, at, &mut names);
        }
    }
    let is_port = |at| tokens.before(at, 1) == "." && matches!(tokens.before(at, 2), "(" | ",");
    let mut edits = Edits::default();
    for at in tokens.all() {
        if keywords.contains(&tokens[at]) && (names.contains(&tokens[at]) || is_port(at)) {
            edits.replace(tokens.span(at..at + 1), escaped(&tokens[at]));
        }
    }
    edits.apply(text)
}

/// A name is the last word before a comma, a value or the end. Returns that end.
fn add_declared<'a>(tokens: &Tokens<'a>, mut at: usize, names: &mut HashSet<&'a str>) -> usize {
    let mut last = "";
    loop {
        match tokens.get(at) {
            sign @ ("," | "=" | ";" | ")" | "") => {
                names.insert(last);
                match sign {
                    "," => at += 1,
                    "=" => at = tokens.find(at, &[",", ";", ")"]),
                    _ => return at,
                }
            }
            word => {
                if word != "[" {
                    last = word;
                }
                at = tokens.skip(at);
            }
        }
    }
}
