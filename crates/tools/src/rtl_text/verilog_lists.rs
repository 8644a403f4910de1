//! Combinational `always` blocks whose sensitivity lists leave something out.

use std::collections::HashSet;
use std::ops::Range;

use super::verilog::{modules, statement_end};
use super::{Tokens, Unlisted};

const DECLARATIONS: [&str; 10] =
    ["input", "output", "inout", "wire", "tri", "reg", "logic", "bit", "integer", "int"];

/// The inside of a list that starts at this token, if it names levels only.
fn explicit_list(tokens: &Tokens, index: usize) -> Option<Range<usize>> {
    if (&tokens[index], &tokens[index + 1]) != ("always", "@") {
        return None;
    }
    let start = index + 2;
    let end = tokens.skip(index + 2);
    let list = if &tokens[start] == "(" { start + 1..end - 1 } else { start..end };
    let is_other = |index| matches!(&tokens[index], "posedge" | "negedge" | "edge" | "*");
    (!list.clone().any(is_other)).then_some(list)
}

pub fn has_explicit_lists(text: &str) -> bool {
    let tokens = Tokens::verilog(text);
    tokens.all().any(|index| explicit_list(&tokens, index).is_some())
}

/// The first signal that is missing from a list in `top` or below, in preprocessed text.
pub fn unlisted(text: &str, top: &str) -> Option<Unlisted> {
    let tokens = Tokens::verilog(text);
    let (used, _) = modules(&tokens, top);
    used.into_iter().find_map(|mut module| {
        let signals = signals(&tokens, module.clone());
        let check = |index| {
            let list = explicit_list(&tokens, index)?;
            let body = tokens.skip(index + 2);
            let reads = reads(&tokens, body..statement_end(&tokens, body));
            let is_missing = |&read: &usize| {
                signals.contains(&tokens[read]) && !is_listed(&tokens, list.clone(), read)
            };
            let signal = tokens[reads.into_iter().find(is_missing)?].to_owned();
            Some(Unlisted { signal, list: tokens.text(index..body).to_owned() })
        };
        module.find_map(check)
    })
}

fn signals<'a>(tokens: &Tokens<'a>, module: Range<usize>) -> HashSet<&'a str> {
    let mut signals = HashSet::new();
    for start in module.filter(|&index| DECLARATIONS.contains(&&tokens[index])) {
        let is_constant = |word: &str| {
            matches!(
                word,
                "parameter" | "localparam" | "function" | "automatic" | "typedef" | "enum"
            )
        };
        let mut index = start + 1;
        while !is_constant(tokens.before(start, 1)) && !matches!(&tokens[index], ";" | ")" | "") {
            if tokens.is_name(index) {
                signals.insert(tokens.get(index));
            }
            index = match &tokens[index] {
                "=" => tokens.find(index, &[",", ";", ")"]),
                _ => tokens.skip(index),
            };
        }
    }
    signals.retain(|word| !DECLARATIONS.contains(word) && !matches!(*word, "signed" | "unsigned"));
    signals
}

/// The names that a block reads from outside. Those that it has just computed do not count, nor
/// does one that is assigned to itself.
fn reads(tokens: &Tokens, block: Range<usize>) -> Vec<usize> {
    let mut reads = Vec::new();
    let mut computed = HashSet::new();
    let mut targets = Vec::new();
    let mut targets_end = 0;
    let mut value_end = 0;
    let mut condition_end = 0;
    for index in block {
        if matches!(&tokens[index], "if" | "case" | "casex" | "casez" | "while") {
            condition_end = tokens.skip(index + 1);
        }
        if index >= value_end.max(condition_end) && (tokens.is_name(index) || &tokens[index] == "{")
        {
            let end = after_selects(tokens, tokens.skip(index));
            if matches!(&tokens[end], "=" | "<=") && !matches!(&tokens[index], "begin" | "else") {
                targets = (index..end).filter(|&at| is_target(tokens, index, at)).collect();
                (targets_end, value_end) = (end, tokens.find(end, &[";", ")"]));
                if &tokens[end] == "=" {
                    computed.extend(targets.iter().map(|&t| &tokens[t]));
                }
            }
        }
        let is_own = index < value_end.max(targets_end)
            && targets.iter().any(|&target| tokens[target] == tokens[index]);
        let is_declared_here = DECLARATIONS.contains(&tokens.before(index, 1));
        if tokens.is_name(index)
            && !is_own
            && !is_declared_here
            && !computed.contains(&tokens[index])
        {
            reads.push(index);
        }
    }
    reads
}

fn is_target(tokens: &Tokens, start: usize, index: usize) -> bool {
    tokens.is_name(index) && (index == start || matches!(tokens.before(index, 1), "{" | ","))
}

fn after_selects(tokens: &Tokens, mut index: usize) -> usize {
    while &tokens[index] == "[" {
        index = tokens.skip(index);
    }
    index
}

/// The list must name the whole signal, or the very part that is read.
fn is_listed(tokens: &Tokens, mut list: Range<usize>, read: usize) -> bool {
    list.any(|entry| {
        let length = after_selects(tokens, entry + 1) - entry;
        (0..length).all(|offset| tokens[entry + offset] == tokens[read + offset])
    })
}
