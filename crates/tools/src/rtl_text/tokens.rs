//! Verilog and VHDL as words, strings and signs, without comments.

use std::ops::{Index, Range};

/// Indexing past either end gives an empty text, so that patterns need no bounds checks.
pub struct Tokens<'a> {
    text: &'a str,
    spans: Vec<Range<usize>>,
}

impl<'a> Tokens<'a> {
    pub fn verilog(text: &'a str) -> Self {
        Self::split(text, "//", |rest, _| match rest[0] {
            b'"' => {
                let mut is_escaped = false;
                let is_last = |&byte: &u8| {
                    let was_escaped = std::mem::replace(&mut is_escaped, byte == b'\\');
                    is_escaped &= !was_escaped;
                    !was_escaped && matches!(byte, b'"' | b'\n')
                };
                rest[1..].iter().position(is_last).map(|index| index + 2)
            }
            b'\\' => rest.iter().position(u8::is_ascii_whitespace),
            b'`' | b'\'' => Some(1 + word_length(&rest[1..])),
            _ => None,
        })
    }

    /// VHDL ignores case, so give it in lower case.
    pub fn vhdl(text: &'a str) -> Self {
        Self::split(text, "--", |rest, follows_a_word| match rest {
            [quote @ (b'"' | b'\\'), inside @ ..] => {
                inside.iter().position(|byte| byte == quote || *byte == b'\n').map(|at| at + 2)
            }
            [b'b' | b'o' | b'x' | b'd', b'"', inside @ ..] => {
                inside.iter().position(|&byte| byte == b'"').map(|at| at + 3)
            }
            [b'\'', _, b'\'', ..] if !follows_a_word => Some(3),
            [b':' | b'/', b'=', ..] | [b'=', b'>', ..] => Some(2),
            _ => None,
        })
    }

    /// `special` gives the length of a token that only this language has.
    fn split(text: &'a str, remark: &str, special: fn(&[u8], bool) -> Option<usize>) -> Self {
        let bytes = text.as_bytes();
        let mut spans = Vec::new();
        let mut start = 0;
        while start < bytes.len() {
            let rest = &text[start..];
            let signs = &bytes[start..];
            let until = |end: &str| rest[2..].find(end).map_or(rest.len(), |at| at + 2 + end.len());
            start += if rest.starts_with(remark) {
                until("\n")
            } else if rest.starts_with("/*") {
                until("*/")
            } else if signs[0].is_ascii_whitespace() {
                1
            } else {
                let follows_a_word = start > 0 && is_in_word(bytes[start - 1]);
                let length = special(signs, follows_a_word).unwrap_or_else(|| match signs[0] {
                    b'<' | b'>' | b'=' | b'!' => {
                        1 + signs[1..].iter().take_while(|&&byte| byte == b'=').count()
                    }
                    _ => word_length(signs).max(1),
                });
                spans.push(start..start + length);
                length
            };
        }
        Self { text, spans }
    }

    pub fn all(&self) -> Range<usize> {
        0..self.spans.len()
    }

    pub fn get(&self, index: usize) -> &'a str {
        self.spans.get(index).map_or("", |span| &self.text[span.clone()])
    }

    /// The token `count` places before.
    pub fn before(&self, index: usize, count: usize) -> &'a str {
        self.get(index.wrapping_sub(count))
    }

    pub fn is_name(&self, index: usize) -> bool {
        self[index].starts_with(|c: char| c.is_ascii_alphabetic() || c == '_' || c == '\\')
    }

    /// The bytes that some tokens cover. An empty range gives the place before its token.
    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        let start = self.spans.get(tokens.start).map_or(self.text.len(), |span| span.start);
        let spans = self.spans.get(tokens.start..tokens.end.min(self.spans.len()));
        start..spans.and_then(<[_]>::last).map_or(start, |span| span.end)
    }

    pub fn text(&self, tokens: Range<usize>) -> &'a str {
        &self.text[self.span(tokens)]
    }

    /// The index after this token or, if it opens a bracket, after the one that closes it.
    pub fn skip(&self, mut index: usize) -> usize {
        let mut depth = 0;
        loop {
            match self.get(index) {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                "" => return index + 1,
                _ => {}
            }
            index += 1;
            if depth <= 0 {
                return index;
            }
        }
    }

    /// The first of these texts from `index` on, outside any further brackets. Else the end.
    pub fn find(&self, mut index: usize, texts: &[&str]) -> usize {
        while index < self.spans.len() && !texts.contains(&self.get(index)) {
            index = self.skip(index);
        }
        index.min(self.spans.len())
    }
}

impl Index<usize> for Tokens<'_> {
    type Output = str;

    fn index(&self, index: usize) -> &str {
        self.get(index)
    }
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 128..)
}

fn word_length(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| is_in_word(byte)).count()
}

/// Replacements for ranges of a text's bytes.
#[derive(Default)]
pub struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    pub fn replace(&mut self, span: Range<usize>, with: impl Into<String>) {
        self.0.push((span, with.into()));
    }

    /// An edit inside an earlier one is dropped.
    pub fn apply(mut self, text: &str) -> String {
        self.0.sort_by_key(|(span, _)| (span.start, !span.is_empty()));
        let mut edited = String::with_capacity(text.len());
        let mut done = 0;
        for (span, with) in self.0 {
            if span.start >= done {
                edited.extend([&text[done..span.start], &with]);
                done = span.end;
            }
        }
        edited + &text[done..]
    }
}
