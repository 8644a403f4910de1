//! Parsers for what users type and paste. Every error marks the characters at fault.

mod cursor;
mod expression;
mod field;
mod function;
mod lists;
mod number;
mod pasted;
mod polynomial;
mod readings;
mod rules;
#[cfg(test)]
mod tests;
mod words;

pub use field::{parse_field_polynomial, parse_field_rules};
pub use function::parse_injections;
pub use lists::{parse_cells, parse_taps};
pub use number::{parse_count, parse_number};
pub use polynomial::{PolyFormat, parse_polynomial, spell_polynomial};
pub use readings::reading_note;
pub use rules::{RulesFormat, parse_rules, parse_rules_in};
pub use words::{DataFormat, read_words, text_reader};
