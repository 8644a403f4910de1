//! Whole numbers of any size: decimal, `0x`, `0o`, `0b`, the literals of C, Verilog and VHDL, and powers of two.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_DEGREE;
use num_bigint::BigUint;

use super::cursor::Cursor;

const HELP: &str = "write a number as `45`, `0x2D`, `0b101101`, `8'h2D` or `2^20`";

/// The spellings of a prefix, its radix, and what closes the digits.
type Radix = (&'static [&'static str], u32, Option<&'static str>);

const PREFIXES: [Radix; 10] = [
    (&["0x", "0X", "'h", "'H"], 16, None),
    (&["0b", "0B", "'b", "'B"], 2, None),
    (&["0o", "0O", "'o", "'O"], 8, None),
    (&["'d", "'D"], 10, None),
    (&["x\"", "X\""], 16, Some("\"")),
    (&["b\"", "B\""], 2, Some("\"")),
    (&["o\"", "O\""], 8, Some("\"")),
    (&["16#"], 16, Some("#")),
    (&["2#"], 2, Some("#")),
    (&["8#"], 8, Some("#")),
];

/// Whether the text starts as a number whose radix is given.
pub fn has_radix(text: &str) -> bool {
    text.contains('\'') || PREFIXES.iter().any(|it| Cursor::new(text).eat(it.0).is_some())
}

pub struct Literal {
    pub value: BigUint,
    /// The bit count of a Verilog literal.
    pub size: Option<usize>,
    /// The bits that its digits span, with any leading zeros.
    pub written_bits: usize,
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
    // Among bare hex digits, `0B1` is a number and not a prefix.
    let is_bare_hex = default_radix == 16 && text.trim_start().starts_with("0B");
    let has_prefix = |(spellings, ..): &&Radix| !is_bare_hex && cursor.eat(spellings).is_some();
    let (radix, close) =
        PREFIXES.iter().find(has_prefix).map_or((default_radix, None), |it| (it.1, it.2));
    let start = cursor.start();
    let digits = cursor.take_while(|c| c.is_digit(radix) || c == '_').replace('_', "");
    let span = start..cursor.position();
    cursor.close_bracket(close, HELP)?;
    cursor
        .eat(&["ULL", "ull", "LLU", "llu", "UL", "ul", "LU", "lu", "LL", "ll", "U", "u", "L", "l"]);
    let written_bits = digits.len() * radix.next_power_of_two().ilog2() as usize;
    if digits.len() > MAX_DEGREE + 1 {
        return Err(cursor.error(
            format!("the number is past the limit of {MAX_DEGREE} bits"),
            HELP,
            span,
        ));
    }
    let value = match BigUint::parse_bytes(digits.as_bytes(), radix) {
        Some(value) if cursor.is_done() => value,
        _ => return Err(cursor.expected(&format!("a base-{radix} digit"), HELP)),
    };
    match size {
        Some((size, span)) if value.bits() > size as u64 => Err(cursor.error(
            format!("the value takes {} bits, but its size says {size}", value.bits()),
            "correct the size or the digits",
            span,
        )),
        _ => Ok(Literal { value, size: size.map(|(size, _)| size), written_bits }),
    }
}
