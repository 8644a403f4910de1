//! A polynomial as a sum of terms, such as `x^8 + x^4 + 1`.

use std::ops::Range;

use mlca_base::error::Result;

use super::cursor::Cursor;
use super::polynomial::HELP;

pub(super) const VARIABLES: [&str; 7] = ["x", "X", "D", "d", "z", "Z", "𝑥"];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Each exponent, with the place of its term.
pub(super) fn parse_expression(text: &str) -> Result<Vec<(usize, Range<usize>)>> {
    let mut cursor = Cursor::new(text);
    let mut terms = Vec::new();
    let mut variable = None;
    let is_in_delays = has_delays(text);
    loop {
        let start = cursor.start();
        let exponent = if let Some(letter) = cursor.eat(&VARIABLES) {
            if !variable.get_or_insert(letter).eq_ignore_ascii_case(letter) {
                return Err(cursor.error(
                    "the terms use different variables",
                    HELP,
                    start..cursor.position(),
                ));
            }
            let (exponent, is_delay) = parse_signed_exponent(&mut cursor)?;
            if exponent > 0 && is_delay != is_in_delays {
                let cure = "make all the exponents positive, or all negative";
                return Err(cursor.error(
                    "the terms mix powers and delays",
                    cure,
                    start..cursor.position(),
                ));
            }
            exponent
        } else if cursor.eat(&["1"]).is_some() {
            0
        } else {
            return Err(cursor.expected("a term such as `x^3`, `x` or `1`", HELP));
        };
        terms.push((exponent, start..cursor.position()));
        if cursor.is_done() {
            return Ok(terms);
        }
        // Subtraction is addition over GF(2).
        if cursor.eat(&["+", "⊕", "\\oplus", "-", "−"]).is_none() {
            return Err(cursor.expected("`+`", HELP));
        }
    }
}

/// Whether some exponent is negative, as in `1 + z^-2`.
pub(super) fn has_delays(text: &str) -> bool {
    let is_negative =
        |(at, _)| matches!(parse_signed_exponent(&mut Cursor::new(&text[at..])), Ok((_, true)));
    text.match_indices(['^', '*', '⁻']).any(is_negative)
}

/// What follows the variable: `^8`, `**8`, `^{8}`, `8`, a superscript, or nothing. A superscript
/// that is copied from a page may have become ` 8`.
pub(super) fn parse_exponent(cursor: &mut Cursor) -> Result<usize> {
    let start = cursor.position();
    match parse_signed_exponent(cursor)? {
        (exponent, false) => Ok(exponent),
        (_, true) => Err(cursor.error(
            "the exponent is negative",
            "write powers of x",
            start..cursor.position(),
        )),
    }
}

/// Also returns whether it is negative.
fn parse_signed_exponent(cursor: &mut Cursor) -> Result<(usize, bool)> {
    if cursor.eat(&["^", "**"]).is_some() {
        let close = cursor.open_bracket();
        let is_negative = cursor.eat(&["-", "−", "–"]).is_some();
        let (exponent, _) = cursor.decimal().ok_or_else(|| cursor.expected("an exponent", HELP))?;
        return cursor.close_bracket(close, HELP).map(|()| (exponent, is_negative));
    }
    let digit =
        |c: char| SUPERSCRIPTS.chars().position(|s| s == c).or(c.to_digit(10).map(|d| d as usize));
    let is_negative = cursor.eat(&["⁻"]).is_some();
    let mut ahead = cursor.clone();
    ahead.start();
    let digits = ahead.take_while(|c| digit(c).is_some()).chars().filter_map(digit);
    match digits.reduce(|value, digit| value.saturating_mul(10).saturating_add(digit)) {
        Some(exponent) => {
            *cursor = ahead;
            Ok((exponent, is_negative))
        }
        None if is_negative => Err(cursor.expected("an exponent", HELP)),
        None => Ok((1, false)),
    }
}
