//! The sections of an AIGER file.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_GATES;
use mlca_base::text::abridged;

use crate::formats::File;

pub const CURE: &str = "correct the file, or get it again if it is cut short";
/// The last three counts of a header. They restrict a circuit's behaviour, which no gate can do.
const PROPERTIES: [&str; 3] =
    ["invariant constraints", "justice properties", "fairness constraints"];

#[derive(Default)]
pub struct Aig {
    pub inputs: Vec<Entry>,
    pub latches: Vec<Latch>,
    /// The bad-state properties follow the true outputs.
    pub outputs: Vec<Entry>,
    pub ands: Vec<And>,
}

pub struct Entry {
    pub literal: u32,
    /// Without a symbol, its kind and place, as in `i0`.
    pub name: String,
    pub line: usize,
}

pub struct Latch {
    pub held: Entry,
    pub next: u32,
    pub initial: Option<bool>,
}

pub struct And {
    pub output: u32,
    pub inputs: [u32; 2],
    pub line: usize,
}

struct Parser<'a> {
    file: File<'a>,
    rest: &'a [u8],
    /// The one that was read last. The gates of a binary file count as one.
    line: usize,
    max_literal: u32,
}

pub fn parse(file: File, bytes: &[u8]) -> Result<Aig> {
    let is_binary = bytes.starts_with(b"aig ");
    let rest = bytes.strip_prefix(b"aag ").or(bytes.strip_prefix(b"aig "));
    let rest = rest.ok_or_else(|| file.error(1, "expected `aag` or `aig`", CURE))?;
    let mut parser = Parser { file, rest, line: 0, max_literal: u32::MAX };
    let [inputs, latches, outputs, ands, bad] = parser.header(is_binary)?;
    let mut aig = Aig::default();
    if !is_binary {
        for place in 0..inputs {
            let literal = parser.literals("an input", 1, 1)?[0];
            aig.inputs.push(parser.entry('i', place, parser.variable(literal)?));
        }
    }
    for place in 0..latches {
        aig.latches.push(parser.latch(place, is_binary.then_some(2 * (1 + inputs + place)))?);
    }
    for (kind, count) in [('o', outputs), ('b', bad)] {
        for place in 0..count {
            let literal = parser.literals("an output", 1, 1)?[0];
            aig.outputs.push(parser.entry(kind, place, literal));
        }
    }
    if is_binary {
        parser.line += 1;
        for place in 0..ands {
            aig.ands.push(parser.binary_and(2 * (1 + inputs + latches + place))?);
        }
        parser.line -= 1;
        aig.inputs.extend((0..inputs).map(|place| parser.entry('i', place, 2 * (1 + place))));
    } else {
        for _ in 0..ands {
            let literals = parser.literals("an AND gate", 3, 3)?;
            let output = parser.variable(literals[0])?;
            aig.ands.push(And { output, inputs: [literals[1], literals[2]], line: parser.line });
        }
    }
    parser.symbols(&mut aig, outputs as usize)?;
    Ok(aig)
}

impl Parser<'_> {
    fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.file.error(self.line, cause, CURE)
    }

    fn entry(&self, kind: char, place: u32, literal: u32) -> Entry {
        Entry { literal, name: format!("{kind}{place}"), line: self.line }
    }

    /// Also tells whether it has its end.
    fn next_line(&mut self) -> (String, bool) {
        let end = self.rest.iter().position(|&byte| byte == b'\n');
        let (line, rest) = self.rest.split_at(end.map_or(self.rest.len(), |end| end + 1));
        self.rest = rest;
        self.line += 1;
        (String::from_utf8_lossy(line).trim().to_owned(), end.is_some())
    }

    fn literals(&mut self, what: &str, least: usize, most: usize) -> Result<Vec<u32>> {
        let (line, is_ended) = self.next_line();
        let numbers = line.split_whitespace().map(|word| word.parse::<u32>().ok());
        let numbers = numbers.collect::<Option<Vec<_>>>().unwrap_or_default();
        let may_lack_a_digit = |&last: &u32| last != 0 && last <= self.max_literal / 10;
        if !is_ended && (numbers.len() < most || numbers.last().is_some_and(may_lack_a_digit)) {
            return Err(self.error(format!("the file ends before the end of {what}")));
        }
        if !(least..=most).contains(&numbers.len()) {
            let found = abridged(&line.escape_debug().to_string());
            return Err(self.error(format!("expected {what}, and found `{found}`")));
        }
        match numbers.iter().find(|&&number| number > self.max_literal) {
            Some(literal) => Err(self.error(format!("the header allows no literal {literal}"))),
            None => Ok(numbers),
        }
    }

    /// The counts of inputs, latches, outputs, gates and bad-state properties.
    fn header(&mut self, is_binary: bool) -> Result<[u32; 5]> {
        let mut counts = self.literals("a header of five to nine counts", 5, 9)?;
        counts.resize(9, 0);
        if let Some((name, _)) = PROPERTIES.iter().zip(&counts[6..]).find(|(_, n)| **n > 0) {
            let cause = format!("it has {name}, which are no part of a circuit");
            return Err(self.file.error(1, cause, "write the file without them"));
        }
        let sum = |counts: &[u32]| counts.iter().copied().map(u64::from).sum::<u64>();
        let total = sum(&counts[1..]);
        if total > MAX_GATES as u64 {
            return Err(self.error(format!(
                "the header claims {total} gates, latches and ports, and the limit is {MAX_GATES}"
            )));
        }
        let defined = counts[1] + counts[2] + counts[4];
        if counts[0] < defined || is_binary && counts[0] != defined || counts[0] > u32::MAX / 2 {
            let cause = format!("the header has {} variables for {defined} definitions", counts[0]);
            return Err(self.error(cause));
        }
        self.max_literal = 2 * counts[0] + 1;
        Ok([counts[1], counts[2], counts[3], counts[4], counts[5]])
    }

    fn variable(&self, literal: u32) -> Result<u32> {
        if literal == 0 || literal % 2 == 1 {
            return Err(self.error(format!("the literal {literal} is constant or inverted")));
        }
        Ok(literal)
    }

    /// A binary file leaves out the latch's own literal.
    fn latch(&mut self, place: u32, implied: Option<u32>) -> Result<Latch> {
        let mut literals = Vec::from_iter(implied);
        literals.extend(self.literals("a latch", 2 - literals.len(), 3 - literals.len())?);
        let literal = self.variable(literals[0])?;
        let initial = match literals.get(2) {
            None | Some(0) => Some(false),
            Some(1) => Some(true),
            Some(&own) if own == literal => None,
            Some(_) => return Err(self.error("a reset value is 0, 1 or the latch's own literal")),
        };
        Ok(Latch { held: self.entry('l', place, literal), next: literals[1], initial })
    }

    fn binary_and(&mut self, output: u32) -> Result<And> {
        let first = self.literal_below(output, output)?;
        let second = self.literal_below(first, output)?;
        Ok(And { output, inputs: [first, second], line: self.line })
    }

    /// It is stored as a difference, in groups of seven bits.
    fn literal_below(&mut self, upper: u32, gate: u32) -> Result<u32> {
        let Some(last) = self.rest.iter().position(|byte| byte & 0x80 == 0) else {
            return Err(self.error(format!("the file ends inside the AND gate {gate}")));
        };
        let (groups, rest) = self.rest.split_at(last + 1);
        self.rest = rest;
        let difference = groups.iter().rev().try_fold(0u32, |sum, group| {
            sum.checked_mul(0x80).map(|sum| sum + u32::from(group & 0x7f))
        });
        let literal = difference.and_then(|it| upper.checked_sub(it)).filter(|&it| it < gate);
        literal.ok_or_else(|| self.error(format!("the AND gate {gate} has an impossible input")))
    }

    fn symbols(&mut self, aig: &mut Aig, outputs: usize) -> Result<()> {
        let mut named = foldhash::HashSet::default();
        // ABC starts its own data right after the `c` of the comment.
        while !self.rest.is_empty() && !self.rest.starts_with(b"c") {
            let (line, is_ended) = self.next_line();
            if line.is_empty() {
                continue;
            }
            let (key, name) = line.split_once(' ').unwrap_or_default();
            let place = key.get(1..).and_then(|digits| digits.parse::<usize>().ok());
            let entry = place.and_then(|place| match &key[..1] {
                "i" => aig.inputs.get_mut(place),
                "l" => aig.latches.get_mut(place).map(|latch| &mut latch.held),
                "o" => aig.outputs[..outputs].get_mut(place),
                "b" => aig.outputs[outputs..].get_mut(place),
                _ => None,
            });
            let shown = abridged(&line.escape_debug().to_string());
            let Some(entry) = entry else {
                return Err(self.error(format!("`{shown}` is no symbol of a port or a latch")));
            };
            if !is_ended {
                return Err(self.error(format!("the file ends inside the symbol `{shown}`")));
            }
            if !named.insert((key[..1].to_owned(), place)) {
                return Err(self.error(format!("`{key}` has two symbols")));
            }
            // No name in Verilog can hold these. A latch may list several names.
            let is_blank = |c: char| c.is_whitespace() || c.is_control();
            let words = name.split(is_blank).filter(|word| !word.is_empty());
            let name = Vec::from_iter(words).join(if key.starts_with('l') { " " } else { "_" });
            if !name.is_empty() {
                entry.name = name;
            }
        }
        Ok(())
    }
}
