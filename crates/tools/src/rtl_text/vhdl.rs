//! The processes of VHDL: what they read, and the latches that they make.

use std::collections::HashSet;
use std::ops::Range;

use super::{Edits, Tokens, Unlisted};

struct Process {
    /// The sensitivity list with its brackets. Empty if there is none.
    list: Range<usize>,
    /// From after `begin` to `end process`.
    body: Range<usize>,
}

fn processes(tokens: &Tokens) -> Vec<Process> {
    let starts =
        tokens.all().filter(|&at| &tokens[at] == "process" && tokens.before(at, 1) != "end");
    let process = |start: usize| {
        let list =
            start + 1..if &tokens[start + 1] == "(" { tokens.skip(start + 1) } else { start + 1 };
        let end = tokens.find(list.end, &["process"]) - 1;
        // Earlier ones belong to the functions that it declares.
        let begin = (list.end..end).rfind(|&index| &tokens[index] == "begin")?;
        Some(Process { list, body: begin + 1..end })
    };
    starts.filter_map(process).collect()
}

/// The names of all signals and ports, in lower case.
pub fn signals(text: &str) -> HashSet<String> {
    let text = text.to_ascii_lowercase();
    let tokens = Tokens::vhdl(&text);
    let mut signals = HashSet::new();
    for colon in tokens.all().filter(|&index| &tokens[index] == ":") {
        let mut first = colon.saturating_sub(1);
        while tokens.before(first, 1) == "," {
            first = first.saturating_sub(2);
        }
        let is_port = matches!(&tokens[colon + 1], "in" | "out" | "inout" | "buffer");
        if is_port || tokens.before(first, 1) == "signal" {
            signals.extend((first..colon).step_by(2).map(|index| tokens[index].to_owned()));
        }
    }
    signals
}

/// The first signal that a process reads outside a clocked branch, and does not list.
pub fn unlisted(text: &str) -> Option<Unlisted> {
    let lower = text.to_ascii_lowercase();
    let signals = signals(text);
    let tokens = Tokens::vhdl(&lower);
    processes(&tokens).into_iter().find_map(|Process { list, body }| {
        let listed: HashSet<_> = list.clone().map(|index| &tokens[index]).collect();
        let is_missing =
            |&read: &usize| signals.contains(&tokens[read]) && !listed.contains(&tokens[read]);
        if list.is_empty() || listed.contains("all") {
            return None;
        }
        let read = unclocked_reads(&tokens, body).into_iter().find(is_missing)?;
        let [signal, list] = [read..read + 1, list].map(|range| &text[tokens.span(range)]);
        Some(Unlisted { signal: signal.to_owned(), list: format!("process {list}") })
    })
}

fn unclocked_reads(tokens: &Tokens, body: Range<usize>) -> Vec<usize> {
    let is_edge = |index: usize| matches!(&tokens[index], "rising_edge" | "falling_edge" | "event");
    let mut reads = Vec::new();
    let mut target = "";
    // For each `if` that is open, whether it has come to a clock edge.
    let mut clocked = Vec::new();
    for index in body {
        let is_start = tokens.before(index, 1) != "end";
        match &tokens[index] {
            "if" if !is_start => drop(clocked.pop()),
            word @ ("if" | "elsif") => {
                clocked.truncate(clocked.len().saturating_sub((word == "elsif").into()));
                let edge = (index..tokens.find(index, &["then"])).find(|&at| is_edge(at));
                clocked.push(edge.is_some());
                reads.extend(edge.map(|at| if &tokens[at] == "event" { at - 2 } else { at + 2 }));
            }
            ";" => target = "",
            word if is_assigned(tokens, index) => target = word,
            // An attribute such as `'range` does not read the value.
            word if word == target || &tokens[index + 1] == "'" || clocked.contains(&true) => {}
            _ => reads.push(index),
        }
    }
    reads
}

/// Whether a signal assignment starts with this token.
fn is_assigned(tokens: &Tokens, index: usize) -> bool {
    let mut after = index + 1;
    while &tokens[after] == "(" {
        after = tokens.skip(after);
    }
    let starts = [";", "begin", "then", "else", "loop", "=>", ":", "generate"];
    tokens.is_name(index) && &tokens[after] == "<=" && starts.contains(&tokens.before(index, 1))
}

/// Spells out that each of `signals` keeps its value when it is not assigned, in a way that hides
/// the latch: GHDL 2.0 turns a latch that it recognises into `X`, and keeps a loop as it is.
pub fn with_latches_as_loops(text: &str, signals: &HashSet<String>) -> String {
    let lower = text.to_ascii_lowercase();
    let tokens = Tokens::vhdl(&lower);
    let mut edits = Edits::default();
    let processes = processes(&tokens);
    let mut held = HashSet::new();
    for index in
        tokens.all().filter(|&at| signals.contains(&tokens[at]) && is_assigned(&tokens, at))
    {
        let arrow = tokens.find(index, &["<="]);
        let name = &tokens[index];
        let end = tokens.find(arrow, &[";"]);
        let target = tokens.text(index..arrow);
        for read in (arrow..end).filter(|&at| &tokens[at] == name && &tokens[at + 1] != "'") {
            let after = if &tokens[read + 1] == "(" { tokens.skip(read + 1) } else { read + 1 };
            let value = tokens.text(read..after);
            edits.replace(tokens.span(read..after), format!("(not (not {value}))"));
        }
        let last_choice = (arrow..end).rfind(|&at| matches!(&tokens[at], "when" | "else"));
        match processes.iter().find(|process| process.body.contains(&index)) {
            Some(Process { body, .. }) if held.insert((body.start, name)) => {
                edits.replace(
                    tokens.span(body.start..body.start),
                    format!("{name} <= not (not {name}); "),
                );
            }
            None if last_choice.is_some_and(|at| &tokens[at] == "when") => {
                edits.replace(tokens.span(end..end), format!(" else not (not {target})"));
            }
            _ => {}
        }
    }
    edits.apply(text)
}

/// `new_name` is given each word in lower case.
pub fn renamed(text: &str, new_name: impl Fn(&str) -> Option<String>) -> String {
    let lower = text.to_ascii_lowercase();
    let tokens = Tokens::vhdl(&lower);
    let mut edits = Edits::default();
    for (index, name) in tokens.all().filter_map(|index| Some((index, new_name(&tokens[index])?))) {
        edits.replace(tokens.span(index..index + 1), name);
    }
    edits.apply(text)
}

/// Whether synthesis is told to skip some of this text.
pub fn depends_on_the_tool(text: &str) -> bool {
    let text = text.to_ascii_lowercase().replace('_', " ");
    text.contains("translate off") || text.contains("synthesis off")
}
