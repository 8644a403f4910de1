//! The ISCAS `.bench` format.

use foldhash::{HashMap, HashMapExt};
use mlca_base::error::{Error, Result};
use mlca_base::text::abridged;

use super::builder::{Builder, check_size};
use super::{Circuit, Function, Gate, Node, Port, lut};

const HELP: &str = "a line is `INPUT(a)`, `OUTPUT(y)` or `y = NAND(a, b)`";

struct Reader<'a> {
    text: &'a str,
    builder: Builder<()>,
    nets: HashMap<&'a str, Node>,
    /// Where each net is defined, or else first read.
    places: Vec<&'a str>,
    pins: Vec<Node>,
}

impl Circuit {
    pub fn from_bench(text: &str, name: &str) -> Result<Self> {
        let gates = text
            .lines()
            .filter(|line| line.bytes().find(|byte| b"=#".contains(byte)) == Some(b'='))
            .count();
        check_size(gates)?;
        let nets = HashMap::with_capacity(gates + gates / 8);
        let mut reader = Reader {
            text,
            builder: Builder::default(),
            nets,
            places: Vec::new(),
            pins: Vec::new(),
        };
        let mut start = 0;
        while start < text.len() {
            let (statement, length) = statement(&text[start..]);
            if !statement.is_empty() {
                reader.statement(statement).map_err(|error| {
                    if error.excerpt().is_some() { error } else { mark(text, statement, error) }
                })?;
            }
            start += length;
        }
        let place = |net: Node| reader.places.get(net as usize).copied().unwrap_or(&text[..0]);
        Ok(reader.builder.finish(name).map_err(|(net, error)| mark(text, place(net), error))?.0)
    }
}

/// The first line without its comment, and how far it reaches. A line that ends in a comma goes on.
fn statement(text: &str) -> (&str, usize) {
    let mut end = 0;
    loop {
        let line_end = text[end..].find('\n').map_or(text.len(), |at| end + at + 1);
        let comment = text[end..line_end].find('#').map(|at| end + at);
        let content = text[..comment.unwrap_or(line_end)].trim();
        if !content.ends_with(',') || comment.is_some() || line_end == text.len() {
            return (content.trim_end_matches(';').trim_end(), line_end);
        }
        end = line_end;
    }
}

/// ABC writes a plain flip-flop as `DFFRSE(d, gnd, gnd, gnd, gnd)`.
fn without_idle_controls(keyword: String, arguments: &str) -> (String, &str) {
    if keyword == "DFFRSE"
        && let Some((data, controls)) = arguments.split_once(',')
        && controls.split(',').map(str::trim).eq(["gnd"; 4])
    {
        return ("DFF".to_owned(), data);
    }
    (keyword, arguments)
}

/// Marks a slice of `text`, quoting only its lines.
fn mark(text: &str, part: &str, error: Error) -> Error {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    let first = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let last =
        text[start + part.len()..].find('\n').map_or(text.len(), |at| start + part.len() + at);
    error
        .at(&text[first..last], start - first..start - first + part.len())
        .starting_at_line(text[..first].matches('\n').count() + 1)
}

impl<'a> Reader<'a> {
    fn net(&mut self, name: &'a str) -> Result<Node> {
        let name = name.trim();
        if name.is_empty()
            || name.contains(|c: char| c.is_whitespace() || c.is_control() || c == '=')
        {
            return Err(mark(self.text, name, Error::input("expected the name of one net", HELP)));
        }
        Ok(*self.nets.entry(name).or_insert_with(|| {
            self.places.push(name);
            self.builder.net(name.to_owned())
        }))
    }

    fn statement(&mut self, statement: &'a str) -> Result<()> {
        let (target, call) = statement
            .split_once('=')
            .map_or((None, statement), |(target, call)| (Some(target), call));
        let constant = ["vdd", "gnd"]
            .iter()
            .any(|rail| call.trim().eq_ignore_ascii_case(rail))
            .then_some((call, ""));
        let parts = call.strip_suffix(')').and_then(|call| call.split_once('(')).or(constant);
        let (word, arguments) = parts
            .ok_or_else(|| Error::input("this is not a statement of the .bench format", HELP))?;
        let word = word.trim();
        let keyword = word.to_ascii_uppercase();
        let (keyword, arguments) = without_idle_controls(keyword, arguments);
        let mut pins = std::mem::take(&mut self.pins);
        pins.clear();
        if constant.is_none() {
            for argument in arguments.split(',') {
                pins.push(self.net(argument)?);
            }
        }
        let Some(target) = target else {
            return pins
                .iter()
                .zip(arguments.split(','))
                .try_for_each(|(&net, name)| self.port(&keyword, net, name.trim()));
        };
        let net = self.net(target)?;
        self.places[net as usize] = target.trim();
        if let Some(digits) = keyword.strip_prefix("LUT") {
            let table = lut::table(digits.trim(), pins.len())?;
            return lut::add(&mut self.builder, net, target.trim(), &pins, &table).map(|()| {
                self.places.resize(self.builder.net_count(), target.trim());
            });
        }
        let (function, is_inverted) = match (keyword.as_str(), pins.as_slice()) {
            ("DFF", &[input]) => {
                return self.builder.flip_flop(net, input, format!("{}.D", target.trim()), ());
            }
            ("BUF" | "BUFF", [_]) | ("AND", [_, ..]) | ("VDD", []) => (Function::And, false),
            ("NOT" | "INV", [_]) | ("NAND", [_, ..]) | ("GND", []) => (Function::And, true),
            ("OR", _) => (Function::Or, false),
            ("NOR", _) => (Function::Or, true),
            ("XOR", _) => (Function::Xor, false),
            ("XNOR", _) => (Function::Xor, true),
            ("DFF" | "BUF" | "BUFF" | "NOT" | "INV", _) => {
                return Err(Error::input(
                    format!("the {keyword} of net `{}` must have one input", target.trim()),
                    HELP,
                ));
            }
            _ => {
                let cause = format!(
                    "net `{}` comes from the unknown gate `{}`",
                    abridged(target.trim()),
                    abridged(word)
                );
                return Err(mark(
                    self.text,
                    word,
                    Error::input(cause, "use AND, NAND, OR, NOR, XOR, XNOR, NOT, BUF, LUT or DFF"),
                ));
            }
        };
        self.builder.gate(
            net,
            Gate { function, is_inverted },
            pins.iter().map(|&pin| (pin, ())),
        )?;
        self.pins = pins;
        Ok(())
    }

    fn port(&mut self, keyword: &str, net: Node, name: &str) -> Result<()> {
        let index = match keyword {
            "INPUT" => self.builder.input(net)?,
            "OUTPUT" => self.builder.output(net, "output".to_owned(), ()),
            _ => return Err(Error::input("expected INPUT, OUTPUT, or a net and `=`", HELP)),
        };
        self.builder.ports.push(Port {
            name: name.to_owned(),
            is_output: keyword == "OUTPUT",
            index,
        });
        Ok(())
    }
}
