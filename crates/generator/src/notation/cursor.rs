//! A position in a short text.

use std::ops::Range;

use mlca_base::error::Error;

/// White space, and the invisible characters that come along when text is pasted.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{feff}')
}

#[derive(Clone)]
pub struct Cursor<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0 }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// Skips blanks, and returns where the next token starts.
    pub fn start(&mut self) -> usize {
        self.take_while(is_blank);
        self.position
    }

    pub fn is_done(&mut self) -> bool {
        self.start() == self.text.len()
    }

    pub fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.position..];
        let taken = &rest[..rest.find(|c| !accept(c)).unwrap_or(rest.len())];
        self.position += taken.len();
        taken
    }

    /// Skips blanks, then takes the first of `tokens` that is there.
    pub fn eat(&mut self, tokens: &[&'static str]) -> Option<&'static str> {
        let rest = &self.text[self.position..];
        let trimmed = rest.trim_start_matches(is_blank);
        let token = tokens.iter().find(|token| trimmed.starts_with(**token))?;
        self.position += rest.len() - trimmed.len() + token.len();
        Some(token)
    }

    /// Takes an opening bracket, and returns the one that must close it.
    pub fn open_bracket(&mut self) -> Option<&'static str> {
        self.eat(&["(", "[", "{", "<", "⟨"]).map(|open| match open {
            "(" => ")",
            "[" => "]",
            "{" => "}",
            "<" => ">",
            _ => "⟩",
        })
    }

    pub fn close_bracket(&mut self, close: Option<&'static str>, help: &str) -> Result<(), Error> {
        match close {
            Some(close) if self.eat(&[close]).is_none() => {
                Err(self.expected(&format!("`{close}`"), help))
            }
            _ => Ok(()),
        }
    }

    /// A decimal number. One too large for any limit comes back as `usize::MAX`.
    pub fn decimal(&mut self) -> Option<(usize, Range<usize>)> {
        let start = self.start();
        let digits = self.take_while(|c| c.is_ascii_digit());
        (!digits.is_empty()).then(|| (digits.parse().unwrap_or(usize::MAX), start..self.position))
    }

    pub fn expected(&mut self, what: &str, help: &str) -> Error {
        let start = self.start();
        let (found, length) = match self.text[start..].chars().next() {
            Some(c) => (format!("`{}`", c.escape_debug()), c.len_utf8()),
            None => ("the end".to_owned(), 0),
        };
        self.error(format!("expected {what}, found {found}"), help, start..start + length)
    }

    pub fn error(&self, message: impl Into<String>, help: &str, span: Range<usize>) -> Error {
        Error::input(message, help).at(self.text, span)
    }
}
