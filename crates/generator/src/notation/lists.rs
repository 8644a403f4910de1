//! Lists of numbers: exponents, cell positions and taps.

use std::collections::BTreeSet;
use std::ops::Range;

use mlca_base::error::{Error, Result};

use super::cursor::Cursor;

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
    let mut cursor = Cursor::new(text);
    let mut lookahead = Cursor::new(text);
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
