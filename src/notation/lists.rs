//! Lists of numbers: rule vectors and cell positions.

use std::collections::BTreeSet;
use std::ops::Range;

use super::cursor::{Cursor, is_blank};
use crate::automaton::binary::rule;
use crate::error::{Error, Result};
use crate::math::algebra::gfq::Field;

/// A number, and where it stands in the text.
pub type Listed = (usize, Range<usize>);

fn numbers(cursor: &mut Cursor) -> Vec<Listed> {
    std::iter::from_fn(|| cursor.decimal().inspect(|_| _ = cursor.eat(&[",", ";"]))).collect()
}

/// Numbers between commas or blanks, in optional brackets.
pub fn parse_list(text: &str, help: &str) -> Result<Vec<Listed>> {
    let mut cursor = Cursor::new(text);
    let close = cursor.open_bracket();
    let numbers = numbers(&mut cursor);
    cursor.close_bracket(close, help)?;
    if cursor.is_done() { Ok(numbers) } else { Err(cursor.expected("a number", help)) }
}

/// Wolfram numbers, triples as over GF(q), or one run of zeros and ones, perhaps in groups.
pub fn parse_rules(text: &str) -> Result<Vec<u8>> {
    const HELP: &str = "write rules cell 0 first, as `90,150,90,150`, or as `0101` with 1 for 150";
    if let Ok(triples @ [_, _, ..]) = super::parse_field_rules(text, Field::new(2)).as_deref() {
        return Ok(triples
            .iter()
            .map(|triple| rule::linear(triple.map(|factor| factor == 1)))
            .collect());
    }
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
    let rule = |(number, span): Listed| {
        u8::try_from(number)
            .map_err(|_| Error::input("a rule is a number from 0 to 255", HELP).at(text, span))
    };
    parse_list(text, HELP)?.into_iter().map(rule).collect()
}

pub fn parse_cells(text: &str) -> Result<BTreeSet<usize>> {
    distinct(text, parse_list(text, "list cell numbers, as in `0,3,7`")?)
}

fn distinct(text: &str, listed: Vec<Listed>) -> Result<BTreeSet<usize>> {
    let mut cells = BTreeSet::new();
    for (cell, span) in listed {
        if !cells.insert(cell) {
            return Err(
                Error::input(format!("cell {cell} is listed twice"), "list it once").at(text, span)
            );
        }
    }
    Ok(cells)
}

/// Lists in brackets, such as `(1,2),(3)`, with or without brackets around them all.
pub fn parse_groups(text: &str, help: &str) -> Result<Vec<Vec<Listed>>> {
    let (mut cursor, mut lookahead) = (Cursor::new(text), Cursor::new(text));
    let is_wrapped = lookahead.open_bracket().and_then(|_| lookahead.open_bracket()).is_some();
    let outer = if is_wrapped { cursor.open_bracket() } else { None };
    let mut groups = Vec::new();
    while let close @ Some(_) = cursor.open_bracket() {
        let numbers = numbers(&mut cursor);
        if numbers.is_empty() {
            return Err(cursor.expected("a number", help));
        }
        groups.push(numbers);
        cursor.close_bracket(close, help)?;
        cursor.eat(&[",", ";"]);
    }
    cursor.close_bracket(outer, help)?;
    if cursor.is_done() { Ok(groups) } else { Err(cursor.expected("a list in brackets", help)) }
}

/// The cells of each channel, ascending.
pub fn parse_taps(text: &str) -> Result<Vec<Vec<usize>>> {
    let groups = parse_groups(text, "list the cells of each channel, as in `(0,5,9),(1,4)`")?;
    groups.into_iter().map(|group| Ok(distinct(text, group)?.into_iter().collect())).collect()
}
