//! Keeping generated text within 100 columns.

use textwrap::{Options, WordSeparator, WordSplitter};

use crate::math::algebra::Bits;

pub const COLUMNS: usize = 100;

/// Breaks at spaces, and inside a word only if it is longer than a line.
pub fn wrap(text: &str, columns: usize, first_prefix: &str, prefix: &str) -> String {
    let options = Options::new(columns)
        .initial_indent(first_prefix)
        .subsequent_indent(prefix)
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation);
    textwrap::fill(text, options)
}

/// A statement indented by two, and its comment, if any, in a column to the right.
pub fn statement(text: &str, comment: Option<String>) -> String {
    let lines = wrap(text, COLUMNS, "  ", "      ");
    match comment {
        None => lines,
        Some(comment) if lines.len().max(66) + 2 + comment.len() <= COLUMNS => {
            format!("{lines:<66}  {comment}")
        }
        Some(comment) => format!("  {comment}\n{lines}"),
    }
}

/// A constant in pieces that each fit a line, the most significant first.
pub fn pieces(value: &Bits) -> Vec<Bits> {
    let piece = |(index, words): (usize, &[u64])| {
        Bits::from_words((value.width() - 256 * index).min(256), words.to_vec())
    };
    value.words().chunks(4).enumerate().rev().map(piece).collect()
}
