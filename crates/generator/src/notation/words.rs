//! Data words from a file of any size, in constant memory.

use std::io::{self, BufRead, BufReader, Read};

use mlca_base::error::{Error, Result};

use crate::math::algebra::{Bits, words};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum DataFormat {
    /// Hex words, as $readmemh reads them
    #[default]
    Hex,
    /// Hex words that may start with 0x
    #[cfg_attr(feature = "cli", value(name = "0x"))]
    Prefixed,
    /// Binary words, as $readmemb reads them
    #[cfg_attr(feature = "cli", value(alias = "bin"))]
    Binary,
    /// Bytes: each word takes whole bytes, lowest first
    Raw,
}

/// Calls `take` with each word of `width` bits, and returns how many there were. `name` is for
/// messages.
pub fn read_words(
    input: impl Read,
    name: &str,
    format: DataFormat,
    width: usize,
    take: impl FnMut(&Bits),
) -> Result<u64> {
    if format == DataFormat::Raw {
        return read_raw(BufReader::with_capacity(1 << 16, input), name, width, take);
    }
    let mut input = BufReader::with_capacity(
        1 << 16,
        text_reader(input).map_err(|error| unreadable(name, &error))?,
    );
    let mut scanner = Scanner {
        name,
        format,
        take,
        word: Bits::zero(width),
        digits: Vec::new(),
        characters: 0,
        has_prefix: false,
        place: Place::Between,
        previous: 0,
        line: 1,
        count: 0,
        next_address: None,
    };
    loop {
        let chunk = input.fill_buf().map_err(|error| unreadable(name, &error))?;
        if chunk.is_empty() {
            return scanner.finish();
        }
        chunk.iter().try_for_each(|&byte| scanner.byte(byte))?;
        let length = chunk.len();
        input.consume(length);
    }
}

/// UTF-8 from UTF-8 or UTF-16, without a byte-order mark.
pub fn text_reader(input: impl Read) -> io::Result<impl Read> {
    let mut input = BufReader::new(input);
    let encoding = Some(mlca_base::decode::detect_encoding(input.fill_buf()?).0)
        .filter(|&e| e != encoding_rs::UTF_8);
    let mut builder = encoding_rs_io::DecodeReaderBytesBuilder::new();
    Ok(builder.encoding(encoding).utf8_passthru(true).strip_bom(true).build(input))
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    Error::io("read", name.as_ref(), error)
}

fn read_raw(
    mut input: impl BufRead,
    name: &str,
    width: usize,
    mut take: impl FnMut(&Bits),
) -> Result<u64> {
    let size = width.div_ceil(8);
    let mut word = Bits::zero(width);
    let mut count = 0;
    let refuse = |count, fault: String| {
        Error::input(
            format!("{name}: the word at byte {} {fault}", count * size as u64),
            "check --data-width",
        )
    };
    while !input.fill_buf().map_err(|error| unreadable(name, &error))?.is_empty() {
        let bytes = &mut bytemuck::cast_slice_mut(word.words_mut())[..size];
        input
            .read_exact(bytes)
            .map_err(|_| refuse(count, format!("is cut short of its {size} bytes")))?;
        if words::bit_len(word.words()) > width {
            return Err(refuse(count, format!("does not fit in {width} bits")));
        }
        take(&word);
        count += 1;
    }
    Ok(count)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Between,
    Word,
    Address,
    Slash,
    LineComment,
    /// With the line that it started on.
    BlockComment(u64),
}

struct Scanner<'a, F> {
    name: &'a str,
    format: DataFormat,
    take: F,
    word: Bits,
    /// Without leading zeros.
    digits: Vec<u8>,
    /// The length of the word as written, without underscores.
    characters: usize,
    has_prefix: bool,
    place: Place,
    previous: u8,
    line: u64,
    count: u64,
    next_address: Option<u64>,
}

impl<F: FnMut(&Bits)> Scanner<'_, F> {
    fn error(&self, cause: &str, cure: &str) -> Error {
        Error::input(format!("{}, line {}: {cause}", self.name, self.line), cure)
    }

    fn unknown(&self) -> Error {
        self.error(
            "the word has an X or Z, so the signature would be unknown too",
            "mask those bits to 0 in the data, as the core's --mask does; if it is a prefix, give --data-format 0x",
        )
    }

    fn bits_per_digit(&self) -> usize {
        if self.format == DataFormat::Binary && self.place != Place::Address { 1 } else { 4 }
    }

    #[inline]
    fn byte(&mut self, byte: u8) -> Result<()> {
        let previous = std::mem::replace(&mut self.previous, byte);
        match (self.place, byte) {
            (Place::LineComment, b'\n' | b'\r') => self.place = Place::Between,
            (Place::BlockComment(_), b'/') if previous == b'*' => self.place = Place::Between,
            (Place::LineComment | Place::BlockComment(_), _) => {}
            (Place::Slash, b'/') => self.place = Place::LineComment,
            (Place::Slash, b'*') => {
                (self.place, self.previous) = (Place::BlockComment(self.line), 0)
            }
            (Place::Slash, _) => {
                return Err(self.error("a lone `/`", "start a comment with `//` or `/*`"));
            }
            // The last two are the bytes of a no-break space.
            (_, b' ' | b'\t' | b'\n' | b'\r' | 0x0c | 0x1a | 0xc2 | 0xa0) => {
                self.end_token(Place::Between)?
            }
            (_, b'/') => self.end_token(Place::Slash)?,
            (_, b'#') => self.end_token(Place::LineComment)?,
            (_, b'@') => self.end_token(Place::Address)?,
            (Place::Word | Place::Address, b'_') => {}
            _ => self.digit(byte)?,
        }
        self.line += u64::from(byte == b'\r' || (byte == b'\n' && previous != b'\r'));
        Ok(())
    }

    #[inline]
    fn digit(&mut self, byte: u8) -> Result<()> {
        if self.place == Place::Between {
            self.place = Place::Word;
        }
        self.characters += 1;
        match char::from(byte).to_digit(1 << self.bits_per_digit()) {
            Some(0) if self.digits.is_empty() => {}
            Some(_) if self.digits.len() > self.word.width() + 16 => return Err(self.oversize()),
            Some(digit) => self.digits.push(digit as u8),
            None if byte | 0x20 == b'x'
                && self.characters == 2
                && self.digits.is_empty()
                && self.bits_per_digit() == 4 =>
            {
                self.has_prefix = true;
            }
            None if b"xXzZ?uU".contains(&byte) => return Err(self.unknown()),
            None => {
                let cause = format!(
                    "`{}` is not a base-{} digit",
                    byte.escape_ascii(),
                    1 << self.bits_per_digit()
                );
                return Err(self.error(&cause, "write one word a line, and check --data-format"));
            }
        }
        Ok(())
    }

    fn oversize(&self) -> Error {
        self.error(
            &format!("the word does not fit in {} bits", self.word.width()),
            "check --data-width and --data-format",
        )
    }

    fn end_token(&mut self, next: Place) -> Result<()> {
        // A simulator pads to the full width, so `0x1f` of that length may be a word with an X.
        let may_be_unknown =
            self.format == DataFormat::Hex && self.characters == self.word.width().div_ceil(4);
        if self.has_prefix && (may_be_unknown || self.characters == 2) {
            return Err(self.unknown());
        }
        if self.place == Place::Word {
            let step = self.bits_per_digit();
            if self.digits.first().is_some_and(|top| {
                (self.digits.len() - 1) * step + top.ilog2() as usize >= self.word.width()
            }) {
                return Err(self.oversize());
            }
            let words = self.word.words_mut();
            words.fill(0);
            for (place, &digit) in self.digits.iter().rev().enumerate() {
                words[place * step / 64] |= u64::from(digit) << (place * step % 64);
            }
            (self.take)(&self.word);
            self.count += 1;
            self.next_address = Some(self.next_address.unwrap_or(0).saturating_add(1));
        } else if self.place == Place::Address {
            let address = self
                .digits
                .iter()
                .try_fold(0u64, |all, &digit| Some(all.checked_mul(16)? + u64::from(digit)));
            if address.is_none()
                || self.characters == 0
                || self.next_address.is_some_and(|next| Some(next) != address)
            {
                return Err(self.error(
                    "this address skips or repeats words",
                    "list the words in the order of their clocks",
                ));
            }
            self.next_address = address;
        }
        self.digits.clear();
        (self.characters, self.has_prefix, self.place) = (0, false, next);
        Ok(())
    }

    fn finish(mut self) -> Result<u64> {
        self.byte(b'\n')?;
        if let Place::BlockComment(line) = self.place {
            self.line = line;
            return Err(self.error("this comment never ends", "close it with `*/`"));
        }
        Ok(self.count)
    }
}
