//! The words, strings and signs of a Liberty file, and the line that each is on.

use mlca_base::error::{Error, Result};

pub const CURE: &str = "correct the library, or get it again if it is cut short";

pub struct Scanner<'a> {
    file: &'a str,
    text: &'a str,
    pub at: usize,
    /// A place not past `at`, with its line.
    counted: (usize, usize),
}

impl<'a> Scanner<'a> {
    pub fn new(file: &'a str, text: &'a str) -> Self {
        Self { file, text, at: 0, counted: (0, 1) }
    }

    /// The file and the line, for a message.
    pub fn place_of(&self, line: usize) -> String {
        format!("{}, line {line}", self.file)
    }

    pub fn line(&mut self) -> usize {
        let (from, line) = self.counted;
        let passed = self.text.as_bytes()[from..self.at].iter().filter(|&&byte| byte == b'\n');
        self.counted = (self.at, line + passed.count());
        self.counted.1
    }

    pub fn error(&mut self, cause: &str) -> Error {
        let line = self.line();
        Error::input(format!("{}: {cause}", self.place_of(line)), CURE)
    }

    pub fn expected(&mut self, what: &str) -> Error {
        match self.rest().chars().next() {
            Some(found) => {
                self.error(&format!("expected {what}, and found `{}`", found.escape_debug()))
            }
            None => self.error(&format!("expected {what}, and the file ends")),
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.at]
    }

    /// Passes spaces, comments and the backslashes that join lines.
    pub fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.at = self.text.len() - self.rest().trim_ascii_start().len();
            let rest = self.rest();
            if let Some(comment) = rest.strip_prefix("/*") {
                let end =
                    comment.find("*/").ok_or_else(|| self.error("this comment never ends"))?;
                self.at += end + "/**/".len();
            } else if rest.starts_with("//") {
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else if let Some(length) = continuation(rest) {
                self.at += length;
            } else {
                return Ok(());
            }
        }
    }

    /// Passes the sign if it comes next.
    pub fn eat(&mut self, sign: char) -> Result<bool> {
        self.skip_blanks()?;
        let is_next = self.rest().starts_with(sign);
        self.at += usize::from(is_next);
        Ok(is_next)
    }

    /// Empty if none comes next.
    pub fn name(&mut self) -> &'a str {
        let start = self.at;
        let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.-".contains(byte);
        self.at += self.rest().bytes().take_while(is_in_name).count();
        self.since(start)
    }

    /// What is inside a string, or else the text up to one of `ends`, a comment or the line's end.
    pub fn value(&mut self, ends: &[u8]) -> Result<&'a str> {
        self.skip_blanks()?;
        let rest = self.rest();
        if let Some(inside) = rest.strip_prefix('"') {
            let is_end = |&(at, _): &(usize, _)| !inside[..at].ends_with('\\');
            let end = inside.match_indices('"').find(is_end);
            let (length, _) = end.ok_or_else(|| self.error("this string never ends"))?;
            self.at += length + 2;
            return Ok(&inside[..length]);
        }
        let mut length = 0;
        loop {
            match &rest.as_bytes()[length..] {
                [] | [b'\n' | b'"' | b'{' | b'}' | b';', ..] | [b'/', b'*' | b'/', ..] => break,
                // The next attribute, after a missing semicolon.
                [b' ', b':', ..] => break,
                [byte, ..] if ends.contains(byte) => break,
                [b'\\', ..] => length += continuation(&rest[length..]).unwrap_or(1),
                _ => length += 1,
            }
        }
        let value = rest[..length].trim_ascii_end();
        self.at += value.len();
        Ok(value)
    }
}

/// The length of a backslash at the start of `text` that ends its line, with that end.
fn continuation(text: &str) -> Option<usize> {
    let after = text.strip_prefix('\\')?.trim_start_matches([' ', '\t']).strip_prefix('\n')?;
    Some(text.len() - after.len())
}

/// A value that may be continued over several lines, as one.
pub fn on_one_line(value: &str) -> String {
    let lines = value.split('\n').map(|line| line.trim().trim_end_matches('\\').trim_end());
    Vec::from_iter(lines).join(" ")
}
