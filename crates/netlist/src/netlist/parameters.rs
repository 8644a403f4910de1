//! The parameters of instances, with the types that the source gives them.
//!
//! Yosys's JSON has no sign, and does not tell a string from a real. Its RTLIL has both, but only
//! six decimals of a real, which is therefore taken from the source.

use std::fmt;

use mlca_tools::Workspace;
use mlca_tools::rtl_text::Tokens;

use super::rtlil::{Dump, unescaped};
use super::{Instance, Netlist};

#[derive(Clone, Debug)]
pub struct Parameter {
    /// `$1`, `$2` and so on, if it is given by position.
    pub name: String,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub enum Value {
    Bits {
        /// `0`, `1`, `x` and `z`, most significant first.
        digits: String,
        is_signed: bool,
    },
    /// As Verilog spells it between the quotes.
    Text(String),
    Real(String),
}

impl Parameter {
    /// The sign counts only where it changes the value.
    fn agrees_with(&self, other: &Self) -> bool {
        let is_same = match (&self.value, &other.value) {
            (Value::Bits { digits: a, is_signed }, Value::Bits { digits: b, is_signed: too }) => {
                a == b && (is_signed == too || !a.starts_with('1'))
            }
            (Value::Text(a), Value::Text(b)) => a == b,
            (Value::Real(a), Value::Real(b)) => real(a) == real(b),
            _ => false,
        };
        is_same && self.name == other.name
    }
}

impl Instance {
    pub fn has_parameters_of(&self, other: &Self) -> bool {
        self.parameters.len() == other.parameters.len()
            && self.parameters.iter().zip(&other.parameters).all(|(a, b)| a.agrees_with(b))
    }
}

fn real(text: &str) -> Option<f64> {
    text.replace('_', "").parse().ok()
}

impl Value {
    /// Yosys gives a number as its bits, and adds a space to a string that could be taken for one.
    pub(super) fn from_json(text: String) -> Self {
        let is_bits = |text: &str| text.chars().all(|c| "01xz".contains(c));
        if !text.is_empty() && is_bits(&text) {
            return Self::Bits { is_signed: text.len() == 32, digits: text };
        }
        if real(&text).is_some_and(|number| format!("{number:.6}") == text) && text.contains('.') {
            return Self::Real(text);
        }
        let padded = text.strip_suffix(' ').filter(|rest| is_bits(rest.trim_end()));
        Self::Text(padded.unwrap_or(&text).escape_default().to_string())
    }

    pub fn number(&self) -> Option<u64> {
        let Self::Bits { digits, .. } = self else { return None };
        u64::from_str_radix(digits, 2).ok()
    }
}

/// As Verilog.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, is_signed) = match self {
            Self::Text(text) => return write!(f, "\"{text}\""),
            Self::Real(text) => return f.write_str(text),
            Self::Bits { digits, is_signed } => (digits, *is_signed),
        };
        let width = digits.len();
        let number = match self.number() {
            Some(number) if width == 32 || is_signed && width < 64 => number,
            _ => return write!(f, "{width}'{}b{digits}", if is_signed { "s" } else { "" }),
        };
        let top_bit = 1 << (width - 1);
        // A plain integer has 32 bits and a sign.
        let base = if is_signed && width == 32 {
            String::new()
        } else {
            format!("{width}'{}d", if is_signed { "s" } else { "" })
        };
        if number < top_bit {
            write!(f, "{base}{number}")
        } else if !is_signed {
            write!(f, "32'h{:04x}_{:04x}", number >> 16, number & 0xffff)
        } else if number == top_bit {
            // The least number has no positive counterpart to negate.
            write!(f, "{width}'sh{number:x}")
        } else {
            write!(f, "-{base}{}", 2 * top_bit - number)
        }
    }
}

impl Netlist {
    /// Corrects the parameters here and in the modules below from a dump of their cells.
    pub(super) fn restore_parameters(&mut self, workspace: &Workspace, rtlil: &str) {
        let dump = Dump::read(rtlil);
        let below = self.modules.values_mut().map(|module| (&module.name, &mut module.instances));
        for (module, instances) in below.chain([(&self.name, &mut self.instances)]) {
            for instance in instances {
                restore(instance, module, &dump, workspace);
            }
        }
    }
}

fn restore(instance: &mut Instance, module: &str, dump: &Dump, workspace: &Workspace) {
    for index in 0..instance.parameters.len() {
        let name = &instance.parameters[index].name;
        let Some((flags, text)) = dump.parameter(module, &instance.name, name) else {
            continue;
        };
        let quoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        if let Some(rounded) = quoted
            && flags.contains("real")
        {
            let written = real_in_source(instance, name, rounded, workspace);
            instance.parameters[index].value = Value::Real(written.unwrap_or(rounded.to_owned()));
        } else if let Some(text) = quoted {
            instance.parameters[index].value = Value::Text(text.to_owned());
        } else if let Value::Bits { is_signed, .. } = &mut instance.parameters[index].value {
            *is_signed = flags.contains("signed");
        }
    }
}

/// `None` unless the source gives a literal that rounds to what Yosys has.
fn real_in_source(
    instance: &Instance,
    name: &str,
    rounded: &str,
    workspace: &Workspace,
) -> Option<String> {
    // A flattened instance also has the places of those above it.
    instance.source.places.split('|').find_map(|place| {
        let (file, position) = place.rsplit_once(':')?;
        let line: usize = position.split('.').next()?.parse().ok()?;
        let text = workspace.read_text(file).ok()?;
        let start: usize =
            text.split_inclusive('\n').take(line.checked_sub(1)?).map(str::len).sum();
        let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let tokens = Tokens::verilog(&text);
        let list = parameter_list(&tokens, instance, start..end)?;
        let written: String = item(&tokens, list, name)?.split_whitespace().collect();
        (format!("{:.6}", real(&written)?) == rounded).then_some(written)
    })
}

/// The `(` after the `#` of the statement that names the instance within these bytes.
fn parameter_list(
    tokens: &Tokens,
    instance: &Instance,
    bytes: std::ops::Range<usize>,
) -> Option<usize> {
    let is_its_name = |token: &str| {
        let above = instance.name.strip_suffix(unescaped(token));
        above.is_some_and(|above| above.is_empty() || above.ends_with('.'))
    };
    let mut lists = tokens.all().filter(|&at| {
        unescaped(tokens.before(at, 2)) == instance.cell.name && tokens.before(at, 1) == "#"
    });
    lists.find(|&list| {
        let end = tokens.find(list, &[";"]);
        let span = tokens.span(list - 2..end);
        let mut outside = std::iter::successors(Some(list), |&at| Some(tokens.skip(at)))
            .take_while(|&at| at < end);
        span.start <= bytes.end
            && bytes.start <= span.end
            && outside.any(|at| is_its_name(&tokens[at]))
    })
}

/// The text of a value in a list, by its name or its position.
fn item<'a>(tokens: &Tokens<'a>, list: usize, name: &str) -> Option<&'a str> {
    let mut start = list + 1;
    for position in 1.. {
        let end = tokens.find(start, &[",", ")"]);
        if name == format!("${position}") {
            return Some(tokens.text(start..end));
        }
        if &tokens[start] == "." && unescaped(&tokens[start + 1]) == name {
            return Some(tokens.text(start + 3..end - 1));
        }
        if &tokens[end] != "," {
            break;
        }
        start = end + 1;
    }
    None
}
