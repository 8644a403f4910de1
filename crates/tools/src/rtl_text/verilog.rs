//! The files that Verilog names, and the parts of it that only a simulator reads.

use std::collections::HashSet;
use std::ops::Range;

pub use super::verilog_lists::{has_explicit_lists, unlisted};
use super::{Edits, Tokens};

/// The macros that Verilator or Yosys defines by itself.
const TOOL_MACROS: [&str; 6] =
    ["SYNTHESIS", "YOSYS", "VERILATOR", "verilator", "verilator3", "SYSTEMVERILOG"];
const REPORTING_TASKS: [&str; 14] = [
    "$display",
    "$write",
    "$strobe",
    "$monitor",
    "$fdisplay",
    "$fwrite",
    "$info",
    "$warning",
    "$error",
    "$fatal",
    "$finish",
    "$stop",
    "$dump",
    "$timeformat",
];

/// Any name as an identifier. A plain one means the same with and without its backslash.
pub fn escaped(name: &str) -> String {
    format!("\\{name} ")
}

/// The strings that name a file to read, without their quotes: those after `` `include `` and
/// `$readmem`, and absolute paths, which may reach either through a macro or a parameter.
pub fn file_names(text: &str) -> Vec<Range<usize>> {
    let tokens = Tokens::verilog(text);
    let names_a_file = |&index: &usize| {
        let string = &tokens[index];
        let call = tokens.before(index, 2);
        let is_read = tokens.before(index, 1) == "`include"
            || (call.starts_with("$readmem") && &tokens[index + 1] == ",")
            || (string.starts_with("\"/") && !call.starts_with('$'));
        is_read && string.len() > 2 && string.starts_with('"') && string.ends_with('"')
    };
    let spans = tokens.all().filter(names_a_file).map(|index| tokens.span(index..index + 1));
    spans.map(|span| span.start + 1..span.end - 1).collect()
}

/// Whether a simulator and a synthesis tool may read different code in this text.
pub fn depends_on_the_tool(text: &str) -> bool {
    let tokens = Tokens::verilog(text);
    let tests_a_tool_macro = |index| {
        matches!(&tokens[index], "`ifdef" | "`ifndef" | "`elsif")
            && TOOL_MACROS.contains(&&tokens[index + 1])
    };
    tokens.all().any(tests_a_tool_macro)
        || ["translate_off", "full_case", "parallel_case"].iter().any(|word| text.contains(word))
}

/// The first `=` in a block that waits for an edge, with the word before it. Whatever reads its
/// target at the same edge races with it.
pub fn blocking_at_an_edge(text: &str) -> Option<&str> {
    let tokens = Tokens::verilog(text);
    let is_clocked =
        |&at: &usize| &tokens[at] == "@" && matches!(&tokens[at + 2], "posedge" | "negedge");
    let mut bodies = tokens
        .all()
        .filter(is_clocked)
        .map(|at| tokens.skip(at + 1))
        .flat_map(|start| start..statement_end(&tokens, start));
    bodies.find(|&at| &tokens[at] == "=").map(|at| tokens.text(at - 1..at + 1))
}

/// The modules that `top` is or names, directly or not, and then the others.
pub(super) fn modules(tokens: &Tokens, top: &str) -> (Vec<Range<usize>>, Vec<Range<usize>>) {
    let starts = tokens.all().filter(|&index| &tokens[index] == "module");
    let mut others = Vec::from_iter(
        starts.map(|start| start..after_label(tokens, tokens.find(start, &["endmodule"]) + 1)),
    );
    let mut used = Vec::new();
    let mut named = HashSet::from([top]);
    while let Some(at) = others.iter().position(|module| named.contains(&tokens[module.start + 1]))
    {
        named.extend(others[at].clone().map(|index| tokens.get(index)));
        used.push(others.remove(at));
    }
    (used, others)
}

/// Preprocessed text without what drives no signal of `top`: assertions, messages, unused modules.
pub fn logic_of(text: &str, top: &str) -> String {
    let tokens = Tokens::verilog(text);
    let mut edits = Edits::default();
    for module in modules(&tokens, top).1 {
        // An attribute before it needs something to belong to.
        edits.replace(
            tokens.span(module.clone()),
            format!("module {} ; endmodule", &tokens[module.start + 1]),
        );
    }
    for index in tokens.all() {
        let mut start = index;
        let word = &tokens[index];
        let end = match word {
            "assert" | "assume" | "cover" => {
                let is_labelled = tokens.before(index, 1) == ":"
                    && tokens.is_name(index.wrapping_sub(2))
                    && tokens.before(index, 2) != "default";
                start -= 2 * usize::from(is_labelled);
                statement_end(&tokens, index)
            }
            "property" | "sequence" | "clocking" if &tokens[index + 1] != "(" => {
                start -= usize::from(tokens.before(index, 1) == "default");
                after_label(&tokens, tokens.find(index, &[&format!("end{word}")]) + 1)
            }
            "default" if &tokens[index + 1] == "disable" => statement_end(&tokens, index),
            _ if REPORTING_TASKS.iter().any(|task| word.starts_with(task))
                && !word.starts_with("$writemem") =>
            {
                statement_end(&tokens, index)
            }
            _ => continue,
        };
        let may_vanish = matches!(tokens.before(start, 1), ";" | "begin" | "end");
        edits.replace(tokens.span(start..end), if may_vanish { "" } else { " begin end " });
    }
    edits.apply(text)
}

fn after_label(tokens: &Tokens, index: usize) -> usize {
    if &tokens[index] == ":" { index + 2 } else { index }
}

/// The index after the statement that starts at `index`.
pub(super) fn statement_end(tokens: &Tokens, mut index: usize) -> usize {
    // Each `if` that has been entered may still have an `else`.
    let mut open_ifs = 0;
    loop {
        index = match &tokens[index] {
            "if" | "assert" | "assume" | "cover" => {
                let body = tokens.skip(tokens.find(index, &["("]));
                let has_body = &tokens[body] != "else";
                open_ifs +=
                    usize::from(has_body && (&tokens[index] == "if" || &tokens[body] != ";"));
                body + usize::from(!has_body)
            }
            "for" | "foreach" | "while" | "repeat" | "@" | "#" => tokens.skip(index + 1),
            "unique" | "unique0" | "priority" | "forever" | "(" => tokens.skip(index),
            word => {
                let end = match word {
                    "begin" | "case" | "casex" | "casez" => block_end(tokens, index),
                    _ => tokens.find(index, &[";"]) + 1,
                };
                if open_ifs == 0 || &tokens[end] != "else" {
                    return end;
                }
                open_ifs -= 1;
                end + 1
            }
        }
    }
}

fn block_end(tokens: &Tokens, start: usize) -> usize {
    let mut depth = 0;
    let is_last = |&index: &usize| {
        match &tokens[index] {
            "begin" | "case" | "casex" | "casez" => depth += 1,
            "end" | "endcase" => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    after_label(tokens, (start..tokens.all().end).find(is_last).unwrap_or(tokens.all().end) + 1)
}
