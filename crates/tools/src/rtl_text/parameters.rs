//! Giving the top's parameters and generics other values. They replace the defaults in the text,
//! since each tool has its own idea of the type of a value on its command line.

use std::ops::Range;

use mlca_base::error::{Error, Result};
use mlca_base::text::{closest, joined};
use mlca_generator::notation::parse_number;

use super::interface::{Declaration, vhdl_interface};
use super::{Edits, Tokens};

/// `NAME=VALUE`, as the user gave it.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub value: String,
}

impl Parameter {
    pub fn new(name: &str, value: &str) -> Result<Self> {
        let name = name.trim().to_owned();
        let value = value.trim().to_owned();
        let is_text = value.len() > 1 && value.starts_with('"') && value.ends_with('"');
        let is_safe = if is_text {
            !value[1..value.len() - 1].contains(|c: char| c.is_control() || "\"\\".contains(c))
        } else {
            is_one_expression(&value)
        };
        if !is_safe {
            return Err(Error::input(
                format!(
                    "`{}` is no value for the parameter `{}`",
                    value.escape_debug(),
                    name.escape_debug()
                ),
                "give a number such as 16, 0xB8 or 8'hB8, a word, or a string in double quotes",
            ));
        }
        Ok(Self { name, value })
    }

    pub fn parse(text: &str) -> Result<Self> {
        let cause = || format!("`{}` has no value", text.escape_debug());
        let pair = text.split_once('=');
        let (name, value) =
            pair.ok_or_else(|| Error::input(cause(), "write it as --param WIDTH=16"))?;
        Self::new(name, value)
    }

    fn is_word(&self) -> bool {
        self.value.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && self.value.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    }

    /// A bare word is a string, since a shell takes the quotes off, unless it is a name in `text`.
    fn in_verilog(&self, default: &str, text: &Tokens) -> String {
        let value = self.value.as_str();
        let is_name = || {
            text.all().any(|at| &text[at] == value) || text.all().any(|at| &text[at] == "import")
        };
        match parse_number(value) {
            Ok(number) if !value.contains('\'') && number.bits() > 31 => {
                format!("{}'h{number:x}", number.bits())
            }
            Ok(number) if !value.contains('\'') => number.to_string(),
            _ if ["true", "false"].contains(&value) && !default.starts_with('"') => {
                format!("1'b{}", u8::from(value == "true"))
            }
            _ if self.is_word() && (default.starts_with('"') || !is_name()) => {
                format!("\"{value}\"")
            }
            _ => value.to_owned(),
        }
    }

    fn in_vhdl(&self, generic: &Declaration) -> String {
        let value = self.value.as_str();
        let kind = generic.type_mark.as_str();
        let is_bits = value.chars().all(|c| c == '0' || c == '1');
        let is_vector = kind.ends_with("_vector") || kind.ends_with("signed");
        match (parse_number(value), kind) {
            _ if value.ends_with('"') => value.to_owned(),
            (_, "string") => format!("\"{value}\""),
            _ if is_vector && is_bits => format!("\"{value}\""),
            (Ok(number), _) if is_vector => match value.split_once('\'') {
                Some((size, _)) if !size.is_empty() => format!("{size}x\"{number:x}\""),
                _ => value
                    .strip_prefix("0x")
                    .map_or(format!("d\"{number}\""), |hex| format!("x\"{hex}\"")),
            },
            (_, "std_logic" | "std_ulogic" | "bit") if is_bits => format!("'{value}'"),
            (_, "boolean") if is_bits => (value == "1").to_string(),
            (Ok(number), _) => number.to_string(),
            _ => value.to_owned(),
        }
    }
}

/// Nothing in it can end the declaration, start a comment, or call on the preprocessor.
fn is_one_expression(text: &str) -> bool {
    let mut depth = 0;
    let is_allowed = |c: char| {
        depth += i32::from("({".contains(c)) - i32::from(")}".contains(c));
        depth >= 0
            && (c.is_ascii_alphanumeric()
                || " _'\"+-*^.:<>(){}".contains(c)
                || depth > 0 && ",=".contains(c))
    };
    !text.is_empty()
        && text.chars().all(is_allowed)
        && depth == 0
        && text.matches('"').count().is_multiple_of(2)
        && !["--", "(*", "*)"].iter().any(|mark| text.contains(mark))
}

/// Each parameter of the module: the token of its name, and those that give its default.
fn verilog_parameters(tokens: &Tokens, top: &str) -> Vec<(usize, Range<usize>)> {
    let is_top =
        |&at: &usize| &tokens[at] == "module" && tokens[at + 1].trim_start_matches('\\') == top;
    let mut found = Vec::new();
    for start in tokens.all().filter(is_top) {
        let mut at = start;
        let end = tokens.find(start, &["endmodule"]);
        let mut is_in_header = true;
        while at < end {
            match &tokens[at] {
                "function" | "task" => at = tokens.find(at, &["endfunction", "endtask"]),
                "#" if is_in_header => at = list_of_parameters(tokens, at + 2, &mut found),
                "parameter" => at = list_of_parameters(tokens, at, &mut found),
                "(" => is_in_header = false,
                _ => {}
            }
            at += 1;
        }
    }
    found
}

/// Returns the index of the token that ends the list.
fn list_of_parameters(
    tokens: &Tokens,
    mut at: usize,
    found: &mut Vec<(usize, Range<usize>)>,
) -> usize {
    let mut is_local = false;
    loop {
        let end = tokens.find(at, &[",", ";", ")"]);
        let equals = tokens.find(at, &["=", ",", ";", ")"]);
        is_local = &tokens[at] == "localparam" || is_local && &tokens[at] != "parameter";
        let outside = std::iter::successors(Some(at), |&at| Some(tokens.skip(at)));
        let name = outside.take_while(|&at| at < equals).filter(|&at| tokens.is_name(at)).last();
        // A macro may stand for a name and its default, as in `` `REQUIRED(width) ``.
        let declared = if equals == end && tokens.before(end, 4).starts_with('`') {
            Some((end - 2, end - 4..end))
        } else {
            name.map(|name| (name, equals..end))
        };
        if !is_local {
            found.extend(declared);
        }
        if &tokens[end] != "," {
            return end;
        }
        at = end + 1;
    }
}

pub fn set_in_verilog(text: &str, top: &str, parameters: &[Parameter]) -> Result<String> {
    let tokens = Tokens::verilog(text);
    let mut edits = Edits::default();
    let declared = verilog_parameters(&tokens, top);
    let names = Vec::from_iter(declared.iter().map(|(name, _)| tokens.get(*name)));
    check_names(parameters, &names, top, |a, b| a == b)?;
    for (name, default) in declared {
        if let Some(given) = parameters.iter().rfind(|it| it.name == tokens[name]) {
            let value = given.in_verilog(tokens.get(default.start + 1), &tokens);
            let lines = "\n".repeat(tokens.text(default.clone()).matches('\n').count());
            let name = if default.contains(&name) { &given.name } else { "" };
            edits.replace(tokens.span(default), format!("{name} = {value}{lines} "));
        }
    }
    Ok(edits.apply(text))
}

pub fn set_in_vhdl(text: &str, top: &str, parameters: &[Parameter]) -> Result<String> {
    let generics = vhdl_interface(text, top, "generic");
    let mut edits = Edits::default();
    let names = Vec::from_iter(generics.iter().flat_map(|it| &it.names).map(String::as_str));
    check_names(parameters, &names, top, str::eq_ignore_ascii_case)?;
    for generic in &generics {
        let given =
            |name: &String| parameters.iter().rfind(|it| it.name.eq_ignore_ascii_case(name));
        let declare = |name| match given(name) {
            Some(given) => format!("{name} : {} := {}", generic.subtype, given.in_vhdl(generic)),
            None => format!("{name} : {} {}", generic.subtype, generic.default),
        };
        if generic.names.iter().any(|name| given(name).is_some()) {
            let lines = "\n".repeat(text[generic.span.clone()].matches('\n').count());
            edits.replace(
                generic.span.clone(),
                joined(generic.names.iter().map(declare), "; ") + &lines,
            );
        }
    }
    Ok(edits.apply(text))
}

fn check_names(
    given: &[Parameter],
    declared: &[&str],
    top: &str,
    is_same: fn(&str, &str) -> bool,
) -> Result<()> {
    let is_unknown = |it: &&Parameter| !declared.iter().any(|name| is_same(name, &it.name));
    let Some(Parameter { name, .. }) = given.iter().find(is_unknown) else { return Ok(()) };
    let cure = match closest(name, declared.iter().copied()) {
        _ if declared.is_empty() => "drop --param, or choose another module with --top".to_owned(),
        Some(near) => format!("did you mean `{near}`? It has {}", declared.join(", ")),
        None => format!("it has {}", declared.join(", ")),
    };
    Err(Error::input(format!("`{top}` has no parameter `{}`", name.escape_debug()), cure))
}
