//! The generics and ports of a VHDL entity.

use std::ops::Range;

use mlca_base::text::joined;

use super::Tokens;

/// One line such as `a, b : in unsigned(7 downto 0) := x"00"`.
pub struct Declaration {
    pub names: Vec<String>,
    /// In lower case, without its library and package.
    pub type_mark: String,
    pub subtype: String,
    /// With its `:=`, or empty.
    pub default: String,
    pub span: Range<usize>,
}

/// `clause` is `generic` or `port`.
pub fn vhdl_interface(text: &str, entity: &str, clause: &str) -> Vec<Declaration> {
    let lower = text.to_ascii_lowercase();
    let tokens = Tokens::vhdl(&lower);
    let mut declarations = Vec::new();
    let is_entity = |&at: &usize| {
        &tokens[at] == "entity"
            && tokens[at + 1].eq_ignore_ascii_case(entity)
            && &tokens[at + 2] == "is"
    };
    let start = tokens.all().find(is_entity).map(|at| tokens.find(at, &[clause, "end"]));
    let Some(start) = start.filter(|&at| &tokens[at] == clause) else { return declarations };
    let word = |at: usize| &text[tokens.span(at..at + 1)];
    // On one line, and without comments.
    let spelt = |range: Range<usize>| {
        let is_joined = |at: usize| tokens.span(at..at + 1).start == tokens.span(at - 1..at).end;
        joined(range.map(|at| format!("{}{}", if is_joined(at) { "" } else { " " }, word(at))), "")
    };
    let mut at = start + 2;
    loop {
        let end = tokens.find(at, &[";", ")"]);
        let colon = tokens.find(at, &[":", ";", ")"]);
        let default = tokens.find(at, &[":=", ";", ")"]);
        let names = (at..colon).filter(|&at| !matches!(&tokens[at], "," | "constant" | "signal"));
        let mark = (colon..default).take_while(|&at| !matches!(&tokens[at], "(" | "range")).last();
        declarations.extend(mark.map(|mark| Declaration {
            names: names.map(|at| word(at).to_owned()).collect(),
            type_mark: tokens[mark].to_owned(),
            subtype: spelt(colon + 1..default),
            default: spelt(default..end),
            span: tokens.span(at..end),
        }));
        if &tokens[end] != ";" {
            return declarations;
        }
        at = end + 1;
    }
}
