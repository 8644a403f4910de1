//! Whole numbers of any size: decimal, `0x`, `0b`, Verilog literals, and powers of two.

use num_bigint::BigUint;

use super::cursor::Cursor;
use crate::error::{Error, Result};
use crate::limits::MAX_DEGREE;

const HELP: &str = "write a number as `45`, `0x2D`, `0b101101`, `8'h2D` or `2^20`";

pub struct Literal {
    pub value: BigUint,
    /// The bit count of a Verilog literal.
    pub size: Option<usize>,
}

pub fn parse_number(text: &str) -> Result<BigUint> {
    let mut cursor = Cursor::new(text);
    if cursor.eat(&["2^", "2**"]).is_none() {
        return Ok(parse_literal(text, 10)?.value);
    }
    match cursor.decimal() {
        Some((exponent, span)) if exponent > MAX_DEGREE => {
            Err(cursor.error(format!("the exponent is past the limit of {MAX_DEGREE}"), HELP, span))
        }
        Some((exponent, _)) if cursor.is_done() => Ok(BigUint::from(1u8) << exponent),
        Some(_) => Err(cursor.expected("the end", HELP)),
        None => Err(cursor.expected("an exponent", HELP)),
    }
}

pub fn parse_count(text: &str) -> Result<u64> {
    let count = u64::try_from(parse_number(text)?).ok().filter(|&count| count <= 1 << 62);
    count.ok_or_else(|| {
        Error::input("the count is past the limit of 2^62", "use a smaller one")
            .at(text, 0..text.len())
    })
}

/// Digits without a prefix are in `default_radix`.
pub fn parse_literal(text: &str, default_radix: u32) -> Result<Literal> {
    let mut cursor = Cursor::new(text);
    let size = if text.contains('\'') { cursor.decimal() } else { None };
    let prefixes = ["0x", "0X", "'h", "'H", "0b", "0B", "'b", "'B", "'d", "'D", "'o", "'O"];
    // Among bare hex digits, `0B1` is a number and not a prefix.
    let is_bare_hex = default_radix == 16 && text.trim_start().starts_with("0B");
    let prefix = if is_bare_hex { None } else { cursor.eat(&prefixes) };
    let radix = match prefix.map(|prefix| prefix.as_bytes()[1].to_ascii_lowercase()) {
        Some(b'x' | b'h') => 16,
        Some(b'b') => 2,
        Some(b'o') => 8,
        Some(_) => 10,
        None => default_radix,
    };
    let start = cursor.start();
    let digits = cursor.take_while(|c| c.is_digit(radix) || c == '_').replace('_', "");
    let span = start..cursor.position();
    if digits.len() > MAX_DEGREE + 1 {
        return Err(cursor.error(
            format!("the number is past the limit of {MAX_DEGREE} bits"),
            HELP,
            span,
        ));
    }
    let value = BigUint::parse_bytes(digits.as_bytes(), radix).filter(|_| cursor.is_done());
    let value = value.ok_or_else(|| cursor.expected(&format!("a base-{radix} digit"), HELP))?;
    match size {
        Some((size, span)) if value.bits() > size as u64 => Err(cursor.error(
            format!("the value takes {} bits, but its size says {size}", value.bits()),
            "correct the size or the digits",
            span,
        )),
        _ => Ok(Literal { value, size: size.map(|(size, _)| size) }),
    }
}
