//! The other things that a number may mean, for a refusal or a note.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_DEGREE;
use mlca_base::text::abridged;

use super::cursor::is_blank;
use super::expression::has_delays;
use super::number::{Literal, parse_literal};
use super::pasted::without_trimmings;
use super::polynomial::{PolyFormat, detect, from_literal, parse_polynomial};
use crate::math::algebra::Poly;

/// Common CRC polynomials: the degree, and the normal form.
const CRCS: [(usize, u64); 9] = [
    (8, 0x07),
    (8, 0x31),
    (15, 0x4599),
    (16, 0x1021),
    (16, 0x8005),
    (16, 0x3D65),
    (24, 0x86_4CFB),
    (32, 0x1EDC_6F41),
    (64, 0x42F0_E1EB_A9EA_3693),
];

/// Flags, and the polynomial that they give.
type Reading = (String, Poly);

fn listed(readings: impl IntoIterator<Item = Reading>) -> String {
    let line = |(flags, poly): Reading| {
        let text = if poly.weight() > 20 { abridged(&poly.to_string()) } else { poly.to_string() };
        format!("\n--poly-format {flags:<18} {text}")
    };
    readings.into_iter().map(line).collect()
}

/// The hex reading is the last.
fn of_literal(literal: &Literal, width: Option<usize>) -> Vec<Reading> {
    let reading = |format: PolyFormat| {
        let needs_width = format == PolyFormat::Normal && literal.size.or(width).is_none();
        let guess = needs_width.then_some(literal.written_bits);
        let flags =
            format!("{format}{}", guess.map_or(String::new(), |it| format!(" --width {it}")));
        Some((flags, from_literal(literal, format, guess.or(width)).ok()?))
    };
    let formats = [PolyFormat::Normal, PolyFormat::Reversed, PolyFormat::Koopman, PolyFormat::Hex];
    formats.into_iter().filter_map(reading).collect()
}

/// An irreducible polynomial has an odd number of terms, and three notations leave one out.
pub fn refuse_if_ambiguous(text: &str, literal: &Literal, width: Option<usize>) -> Result<()> {
    let bits = literal.value.bits() as usize;
    let cause = if bits == 0 || bits > MAX_DEGREE {
        return Ok(());
    } else if literal.value.count_ones().is_multiple_of(2) {
        "this number has an even count of 1 bits, so its notation probably leaves out a term"
    } else if literal.size.is_some_and(|size| size != bits) {
        "the top bit of this literal is 0, so its notation may leave out the leading term"
    } else {
        return Ok(());
    };
    let cure = format!("choose one of these readings:{}", listed(of_literal(literal, width)));
    Err(Error::input(cause, cure).at(text, 0..text.len()))
}

/// The refusal of a text that each of these formats may read.
pub fn refusal(text: &str, cause: &str, formats: &[PolyFormat], width: Option<usize>) -> Error {
    let reading = |&format: &PolyFormat| {
        Some((format.to_string(), parse_polynomial(text, Some(format), width).ok()?))
    };
    let cure = match listed(formats.iter().filter_map(reading)) {
        none if none.is_empty() => "write 0x before it, or list all the exponents".to_owned(),
        some => format!("choose one of these readings:{some}"),
    };
    Error::input(cause, cure).at(text, 0..text.len())
}

/// What the user should know of how an accepted text was read.
pub fn reading_note(
    text: &str,
    format: Option<PolyFormat>,
    width: Option<usize>,
    is_primitive: impl FnOnce(&Poly) -> bool,
) -> Option<String> {
    let poly = parse_polynomial(text, format, width).ok()?;
    let note = |bare: &str| {
        let given = abridged(bare.trim_matches(is_blank));
        let read = abridged(&poly.to_string());
        if has_delays(bare) {
            let reciprocal = abridged(&poly.reciprocal().to_string());
            return Ok(Some(format!(
                "delays were read as powers, giving {read}; its reciprocal is {reciprocal}"
            )));
        } else if format.is_some() || detect(bare, width)? != PolyFormat::Hex {
            return Ok(None);
        }
        let mut others = of_literal(&parse_literal(bare, 16)?, None);
        others.pop();
        let is_crc = |(_, poly): &Reading| {
            CRCS.iter()
                .any(|&(degree, low)| *poly == &Poly::from(low) + &Poly::from_exponents([degree]))
        };
        let why = match others.iter().find(|it| is_crc(it)) {
            Some((_, crc)) => {
                format!("but it is a {}-bit CRC constant in another notation", crc.degree())
            }
            None if is_primitive(&poly) => return Ok(None),
            None => "which is not primitive".to_owned(),
        };
        Ok(Some(format!(
            "{given} was read as {read}, {why}. Its other readings:{}",
            listed(others)
        )))
    };
    without_trimmings(text, 2, note).ok()?
}
