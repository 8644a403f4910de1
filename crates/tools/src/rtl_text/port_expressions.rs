//! Ports such as `.p({a, b})` in the header of a module, which Yosys does not read. Each becomes
//! a plain port that is assigned to or from its nets, and every line keeps its number.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use mlca_base::text::joined;

use super::{Edits, Tokens};

const NET_KINDS: [&str; 4] = ["wire", "reg", "tri", "logic"];

/// `input signed [3:0] a, b;`, without its semicolon.
struct Declaration {
    tokens: Range<usize>,
    first_name: usize,
    /// Its tokens, with the brackets. It is empty for one bit.
    range: Range<usize>,
}

/// A module that has any other form of port is left as it is, for the tool to refuse.
pub fn as_plain_ports(text: &str) -> String {
    let tokens = Tokens::verilog(text);
    let mut edits = Edits::default();
    for start in tokens.all().filter(|&at| &tokens[at] == "module") {
        for (range, new) in rewritten(&tokens, start).unwrap_or_default() {
            let lines = tokens.text(range.clone()).matches('\n').count();
            edits.replace(tokens.span(range), new + &"\n".repeat(lines));
        }
    }
    edits.apply(text)
}

/// The parts of a list that commas divide.
fn items(tokens: &Tokens, list: Range<usize>) -> Vec<Range<usize>> {
    let mut items = Vec::new();
    let mut start = list.start;
    while start < list.end {
        let end = tokens.find(start, &[",", ")", "}", ";"]).min(list.end);
        items.push(start..end);
        start = end + 1;
    }
    items
}

/// On one line, and without comments.
fn spelt(tokens: &Tokens, range: Range<usize>) -> String {
    let spaced = range.map(|at| {
        let is_joined = tokens.span(at..at + 1).end == tokens.span(at + 1..at + 2).start;
        format!("{}{}", &tokens[at], if is_joined { "" } else { " " })
    });
    spaced.collect()
}

/// Replacements for ranges of tokens.
fn rewritten(tokens: &Tokens, start: usize) -> Option<Vec<(Range<usize>, String)>> {
    let list = if &tokens[start + 2] == "#" { tokens.skip(start + 3) } else { start + 2 };
    if &tokens[list] != "(" {
        return None;
    }
    let body = tokens.skip(list);
    let (named, plain): (Vec<_>, Vec<_>) =
        items(tokens, list + 1..body - 1).into_iter().partition(|port| &tokens[port.start] == ".");
    if named.is_empty() {
        return None;
    }
    let end = tokens.find(body, &["endmodule"]);
    let declarations = declarations(tokens, body..end, &["input", "output"]);
    let mut declared = HashMap::new();
    for declaration in &declarations {
        declared.extend(declaration.names(tokens).map(|name| (name, declaration)));
    }
    let mut edits = Vec::new();
    let mut inner = HashSet::new();
    let mut added = String::new();
    for port in named {
        let name = &tokens[port.start + 1];
        let value = port.start + 3..port.end - 1;
        edits.push((port, format!("{name} ")));
        if tokens.text(value.clone()) == name {
            continue;
        }
        if (body..end).any(|at| &tokens[at] == name && tokens.before(at, 1) != ".") {
            return None;
        }
        let is_list = &tokens[value.start] == "{";
        let parts = if is_list { value.start + 1..value.end - 1 } else { value.clone() };
        let mut directions = HashSet::new();
        let mut widths = Vec::new();
        for part in items(tokens, parts) {
            let declaration = declared.get(&tokens[part.start])?;
            inner.insert(tokens.get(part.start));
            directions.insert(tokens.get(declaration.tokens.start));
            let range =
                if part.len() > 1 { part.start + 1..part.end } else { declaration.range.clone() };
            widths.push(width(tokens, range)?);
        }
        let [direction] = Vec::from_iter(directions)[..] else { return None };
        let value = spelt(tokens, value);
        added += &format!("{direction} [{} - 1:0] {name} ; ", widths.join(" + "));
        added += &match direction {
            "input" => format!("assign {value} = {name} ; "),
            _ => format!("assign {name} = {value} ; "),
        };
    }
    if plain.iter().any(|port| inner.contains(&tokens[port.start])) {
        return None;
    }
    let nets = self::declarations(tokens, body..end, &NET_KINDS);
    let nets =
        nets.iter().filter(|it| !matches!(tokens.before(it.tokens.start, 1), "input" | "output"));
    let nets = HashSet::<_>::from_iter(nets.flat_map(|it| it.names(tokens)));
    for declaration in
        declarations.iter().filter(|it| it.names(tokens).any(|it| inner.contains(it)))
    {
        let Range { start, end } = declaration.tokens;
        let kind = spelt(tokens, start + 1..declaration.first_name);
        let lead = |name| {
            if !inner.contains(name) {
                Some(&tokens[start])
            } else if nets.contains(name) {
                None
            } else if NET_KINDS.contains(&&tokens[start + 1]) {
                Some("")
            } else {
                Some("wire")
            }
        };
        let statements =
            items(tokens, declaration.first_name..end).into_iter().filter_map(|item| {
                Some(format!("{} {kind} {} ;", lead(tokens.get(item.start))?, spelt(tokens, item)))
            });
        edits.push((start..end + 1, joined(statements, " ")));
    }
    edits.push((end..end, added));
    Some(edits)
}

/// Those of the module itself, and not of its functions and tasks.
fn declarations(tokens: &Tokens, body: Range<usize>, keywords: &[&str]) -> Vec<Declaration> {
    let mut declarations = Vec::new();
    let mut at = body.start;
    while at < body.end {
        if matches!(&tokens[at], "function" | "task") {
            at = tokens.find(at, &["endfunction", "endtask"]);
        } else if keywords.contains(&&tokens[at]) {
            let mut range = at + 1;
            while NET_KINDS.contains(&&tokens[range]) || &tokens[range] == "signed" {
                range += 1;
            }
            let first_name = if &tokens[range] == "[" { tokens.skip(range) } else { range };
            let tokens = at..tokens.find(at, &[";"]);
            declarations.push(Declaration { tokens, first_name, range: range..first_name });
        }
        at += 1;
    }
    declarations
}

impl Declaration {
    fn names<'a>(&self, tokens: &Tokens<'a>) -> impl Iterator<Item = &'a str> {
        items(tokens, self.first_name..self.tokens.end).into_iter().map(|it| tokens.get(it.start))
    }
}

/// A constant expression for the bits of `[i]`, `[a:b]` or nothing.
fn width(tokens: &Tokens, range: Range<usize>) -> Option<String> {
    let colon = tokens.find(range.start + 1, &[":", "]"]);
    if range.is_empty() || &tokens[colon] == "]" {
        return Some("1".to_owned());
    }
    if matches!(tokens.before(colon, 1), "+" | "-") || range.clone().any(|at| &tokens[at] == "?") {
        return None;
    }
    let a = spelt(tokens, range.start + 1..colon);
    let b = spelt(tokens, colon + 1..range.end - 1);
    Some(format!("(({a}) > ({b}) ? ({a}) - ({b}) : ({b}) - ({a})) + 1"))
}
