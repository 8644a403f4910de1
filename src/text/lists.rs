//! Lists of numbers: rule vectors and cell positions.

use std::collections::BTreeSet;
use std::ops::Range;

use super::cursor::{Cursor, is_blank};
use crate::ca::rule;
use crate::error::{Error, Result};

/// Numbers between commas or blanks, in optional brackets.
pub fn parse_list(text: &str, help: &str) -> Result<Vec<(usize, Range<usize>)>> {
    let mut cursor = Cursor::new(text);
    let close = cursor.open_bracket();
    let mut numbers = Vec::new();
    while let Some(number) = cursor.decimal() {
        numbers.push(number);
        cursor.eat(&[",", ";"]);
    }
    cursor.close_bracket(close, help)?;
    if cursor.is_done() { Ok(numbers) } else { Err(cursor.expected("a number", help)) }
}

/// Wolfram numbers, or one run of zeros and ones that may be split into groups.
pub fn parse_rules(text: &str) -> Result<Vec<u8>> {
    const HELP: &str = "write rules cell 0 first, as `90,150,90,150`, or as `0101` with 1 for 150";
    let bits = text.trim_matches(|c| is_blank(c) || "()[]{}<>".contains(c));
    let groups: Vec<_> = bits.split(is_blank).collect();
    if bits.chars().all(|c| matches!(c, '0' | '1' | '_') || is_blank(c))
        && (groups.len() == 1 || groups.iter().any(|group| group.len() > 3))
    {
        return Ok(bits
            .chars()
            .filter(char::is_ascii_digit)
            .map(|c| rule::hybrid(c == '1'))
            .collect());
    }
    let rule = |(number, span): (usize, Range<usize>)| {
        u8::try_from(number)
            .map_err(|_| Error::input("a rule is a number from 0 to 255", HELP).at(text, span))
    };
    parse_list(text, HELP)?.into_iter().map(rule).collect()
}

pub fn parse_cells(text: &str) -> Result<BTreeSet<usize>> {
    let mut cells = BTreeSet::new();
    for (cell, span) in parse_list(text, "list cell numbers, as in `0,3,7`")? {
        if !cells.insert(cell) {
            return Err(
                Error::input(format!("cell {cell} is listed twice"), "list it once").at(text, span)
            );
        }
    }
    Ok(cells)
}
