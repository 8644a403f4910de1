//! Rule vectors over GF(2), in the notations of published tables.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_DEGREE;
use serde::{Deserialize, Serialize};

use super::cursor::{Cursor, is_blank};
use super::lists::{Listed, parse_cells, parse_list};
use super::number::parse_literal;
use super::pasted::without_trimmings;
use crate::automaton::binary::rule;
use crate::math::algebra::gfq::Field;

/// A notation for a rule vector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RulesFormat {
    /// 90,150,90,150, or 0101: a rule for each cell, cell 0 first
    #[default]
    List,
    /// 0xA with --width 4: bit i is cell i, and 1 is rule 150
    Mask,
    /// 1,3 with --width 4: the cells with rule 150, counted from 0
    Positions,
    /// 30 with --width 16: one rule for every cell
    Uniform,
}

const HELP: &str = "write rules cell 0 first, as `90,150,90,150`, or as `0101` with 1 for 150";

/// Wolfram numbers, triples as over GF(q), or one run of zeros and ones, perhaps in groups.
pub fn parse_rules(text: &str) -> Result<Vec<u8>> {
    without_trimmings(text, 2, parse_bare_rules)
}

fn parse_bare_rules(text: &str) -> Result<Vec<u8>> {
    if let Ok(triples @ [_, _, ..]) = super::parse_field_rules(text, Field::new(2)).as_deref() {
        return Ok(triples
            .iter()
            .map(|triple| rule::linear(triple.map(|factor| factor == 1)))
            .collect());
    }
    let bits = text.trim_matches(|c| is_blank(c) || "()[]{}<>⟨⟩".contains(c));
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
    if bits.contains('\'') || ["0x", "0X", "0b", "0B"].iter().any(|it| bits.starts_with(it)) {
        let cure = "if bit i is cell i and 1 is rule 150, add --rules-format mask and --width";
        return Err(Error::input("these rules are one number", cure).at(text, 0..text.len()));
    }
    labelled_numbers(text)?.into_iter().map(|number| wolfram(text, number)).collect()
}

fn wolfram(text: &str, (number, span): Listed) -> Result<u8> {
    u8::try_from(number)
        .map_err(|_| Error::input("a rule is a number from 0 to 255", HELP).at(text, span))
}

/// A list whose numbers may each follow `R` or `rule`, and stand between dashes or a table's bars.
fn labelled_numbers(text: &str) -> Result<Vec<Listed>> {
    let mut cursor = Cursor::new(text);
    let mut numbers = Vec::new();
    let close = cursor.open_bracket();
    loop {
        let label = cursor.eat(&["Rule", "rule", "RULE", "R", "r"]);
        match cursor.decimal() {
            Some(number) => numbers.push(number),
            None if label.is_some() => return Err(cursor.expected("a number", HELP)),
            None => break,
        }
        cursor.eat(&[",", ";", "-", "–", "−", "|", "&"]);
    }
    cursor.close_bracket(close, HELP)?;
    if cursor.is_done() { Ok(numbers) } else { Err(cursor.expected("a number", HELP)) }
}

/// `width` is needed wherever the text does not show it.
pub fn parse_rules_in(text: &str, format: RulesFormat, width: Option<usize>) -> Result<Vec<u8>> {
    let refuse = |cause: &str, cure: &str| Err(Error::input(cause, cure).at(text, 0..text.len()));
    let cells = |width: Option<usize>| match width {
        None => Err(Error::input("this notation does not show the number of cells", "add --width")),
        Some(width) if width > MAX_DEGREE => Err(Error::input(
            format!("the width is past the limit of {MAX_DEGREE}"),
            "use fewer cells",
        )),
        Some(width) => Ok(width),
    };
    match format {
        RulesFormat::List => parse_rules(text),
        RulesFormat::Uniform => match &labelled_numbers(text)?[..] {
            [only] => Ok(vec![wolfram(text, only.clone())?; cells(width)?]),
            _ => refuse(
                "a uniform automaton has one rule",
                "give one number, or drop --rules-format",
            ),
        },
        RulesFormat::Positions => {
            let positions = parse_cells(text)?;
            let width = cells(width)?;
            match parse_list(text, HELP)?.into_iter().find(|(cell, _)| *cell >= width) {
                None => {
                    Ok((0..width).map(|cell| rule::hybrid(positions.contains(&cell))).collect())
                }
                Some((cell, span)) => Err(Error::input(
                    format!("there is no cell {cell} among {width}"),
                    "cells count from 0; if your table counts from 1, subtract 1 from each",
                )
                .at(text, span)),
            }
        }
        RulesFormat::Mask => {
            let bare = text.trim_matches(is_blank);
            if bare.len() > 1 && bare.chars().all(|c| c.is_ascii_digit()) {
                let cause = "a mask without a prefix may be binary, decimal or hex";
                return refuse(cause, "write 0x, 0b or 'd before it, and quote it in a spec file");
            }
            let mask = parse_literal(text, 16)?;
            let width = cells(width.or(mask.size))?;
            if mask.value.bits() > width as u64 {
                return refuse(
                    &format!("the mask has {} bits, for {width} cells", mask.value.bits()),
                    "correct --width",
                );
            }
            Ok((0..width as u64).map(|cell| rule::hybrid(mask.value.bit(cell))).collect())
        }
    }
}
