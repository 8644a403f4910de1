//! What comes along when a polynomial is copied from a paper, a standard or another tool.

use mlca_base::error::{Error, Result};

use super::cursor::{Cursor, is_blank};
use super::expression::VARIABLES;

/// Runs `parse` on the text with blanks for its trimmings, so that an error still marks the right
/// characters. A named field other than GF(`q`) is no trimming.
pub fn without_trimmings<T>(text: &str, q: u8, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let mut kept = text;
    while let Some(inner) = trimmed_once(kept.trim_matches(is_blank), q).filter(|it| !it.is_empty())
    {
        kept = inner;
    }
    let start = kept.as_ptr().addr() - text.as_ptr().addr();
    let blanked =
        format!("{}{kept}{}", " ".repeat(start), " ".repeat(text.len() - start - kept.len()));
    parse(&blanked).map_err(|error| match error.excerpt().map(|it| it.span.clone()) {
        Some(span) => error.at(text, span),
        None => error,
    })
}

fn trimmed_once(text: &str, q: u8) -> Option<&str> {
    const PAIRS: [(&str, &str); 7] = [
        ("$", "$"),
        ("\\(", "\\)"),
        ("\\[", "\\]"),
        ("Poly(", ")"),
        ("`", "`"),
        ("\"", "\""),
        ("“", "”"),
    ];
    let is_algebra = text.contains(['+', '⊕']);
    let fields = [
        format!(",GF({q})"),
        format!("overGF({q})"),
        format!(",modulus={q}"),
        format!("(mod{q})"),
        format!("mod{q}"),
    ];
    let mut endings = Vec::new();
    if is_algebra {
        endings.extend(fields);
        endings.extend(VARIABLES.map(|it| format!(",{it}")));
        endings.extend(["=0", ",", ";"].map(str::to_owned));
    }
    endings.push(".".to_owned());
    (PAIRS.iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close)))
        .or_else(|| endings.iter().find_map(|ending| without_ending(text, ending)))
        .or_else(|| without_name(text))
}

/// Blanks may stand anywhere in the ending.
fn without_ending<'a>(text: &'a str, ending: &str) -> Option<&'a str> {
    ending
        .chars()
        .rev()
        .try_fold(text, |text, last| text.trim_end_matches(is_blank).strip_suffix(last))
}

/// What follows `G(D) =`, `p_1(x) :=` or `POLY =`.
fn without_name(text: &str) -> Option<&str> {
    let (name, rest) = text.split_once('=')?;
    let is_in_a_name = |c: char| c.is_alphanumeric() || is_blank(c) || "_(){}:'".contains(c);
    let is_a_name = name.starts_with(char::is_alphabetic) && name.chars().all(is_in_a_name);
    (is_a_name && name.matches('(').count() == name.matches(')').count()).then_some(rest)
}

/// The exponents of a standard test sequence, if the text names one, as `PRBS7` and `PN-9` do.
pub fn named_sequence(text: &str) -> Option<Result<&'static [usize]>> {
    let mut cursor = Cursor::new(text);
    cursor.eat(&["PRBS", "prbs", "Prbs", "PN", "pn"])?;
    cursor.eat(&["-", "_"]);
    let (degree, _) = cursor.decimal()?;
    if !cursor.is_done() {
        return None;
    }
    let refuse = |cause: &str, cure: &str| Err(Error::input(cause, cure).at(text, 0..text.len()));
    Some(match degree {
        7 => Ok(&[7, 6, 0]),
        9 => Ok(&[9, 5, 0]),
        11 => Ok(&[11, 9, 0]),
        13 => Ok(&[13, 12, 2, 1, 0]),
        15 => Ok(&[15, 14, 0]),
        23 => Ok(&[23, 18, 0]),
        29 => Ok(&[29, 27, 0]),
        31 => Ok(&[31, 28, 0]),
        20 => refuse("two standard sequences have this name", "write x^20+x^3+1 or x^20+x^17+1"),
        _ => refuse(
            "no one polynomial has this name",
            "write it out; the names are PRBS7, 9, 11, 13, 15, 23, 29 and 31",
        ),
    })
}
