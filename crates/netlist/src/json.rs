//! The top module of a netlist in Yosys's JSON format.

use std::collections::HashMap;

use indexmap::IndexMap;
use mlca_base::error::{Error, Result};
use serde::Deserialize;
use serde::de::{
    Deserializer, Visitor, {self},
};

/// One bit of a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Signal {
    Net(u32),
    Constant(bool),
    /// `x` or `z`.
    Undefined,
}

impl Signal {
    pub fn net(self) -> Option<u32> {
        if let Self::Net(net) = self { Some(net) } else { None }
    }
}

#[derive(Debug, Deserialize)]
pub struct NetlistPort {
    pub direction: String,
    #[serde(default)]
    pub signed: u8,
    pub bits: Vec<Signal>,
}

#[derive(Debug, Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub connections: IndexMap<String, Vec<Signal>>,
    /// Empty if nothing defines its module.
    #[serde(default)]
    pub port_directions: HashMap<String, String>,
    #[serde(default)]
    pub parameters: IndexMap<String, serde_json::Value>,
    #[serde(default)]
    pub attributes: Attributes,
}

impl Cell {
    /// The output of one of Yosys's own gates, flip-flops and latches.
    pub fn output(&self) -> Option<Signal> {
        self.pin("Y").or_else(|| self.pin("Q"))
    }

    /// The signal on a one-bit pin.
    pub fn pin(&self, name: &str) -> Option<Signal> {
        self.connections.get(name)?.first().copied()
    }

    /// Each parameter with its value as Verilog, by name.
    pub fn parameter_literals(&self) -> Vec<(String, String)> {
        let mut all = Vec::from_iter(
            self.parameters.iter().map(|(name, value)| (name.clone(), literal(value))),
        );
        all.sort();
        all
    }
}

/// Yosys gives a number as its bits, and adds a space to a string that could be taken for one.
fn literal(value: &serde_json::Value) -> String {
    let Some(text) = value.as_str() else { return value.to_string() };
    let is_bits = |text: &str| !text.is_empty() && text.chars().all(|c| "01xz".contains(c));
    match u32::from_str_radix(text, 2) {
        Ok(number) if text.len() == 32 => number.cast_signed().to_string(),
        _ if is_bits(text) => format!("{}'b{text}", text.len()),
        _ if text.contains('.') && text.parse::<f64>().is_ok() => text.to_owned(),
        _ => format!(
            "\"{}\"",
            text.strip_suffix(' ')
                .filter(|rest| is_bits(rest.trim_end()))
                .unwrap_or(text)
                .escape_default()
        ),
    }
}

#[derive(Debug, Default, Deserialize)]
pub struct Attributes {
    /// The power-up value, most significant bit first.
    pub init: Option<serde_json::Value>,
    top: Option<de::IgnoredAny>,
    pub blackbox: Option<de::IgnoredAny>,
    /// The path of a flattened instance, with spaces between its levels.
    pub hdlname: Option<serde_json::Value>,
    /// Set on a cell that the source instantiates, and that synthesis must leave alone.
    pub mlca_given: Option<de::IgnoredAny>,
    /// Set on a variable that a clocked block assigns, and not on other names for it.
    pub mlca_register: Option<de::IgnoredAny>,
}

#[derive(Debug, Deserialize)]
pub struct NamedNet {
    /// Non-zero for a name that Yosys made up.
    pub hide_name: u8,
    pub bits: Vec<Signal>,
    #[serde(default)]
    pub offset: i64,
    #[serde(default)]
    upto: u8,
    #[serde(default)]
    pub attributes: Attributes,
}

impl NamedNet {
    /// The name of one bit, as the source indexes it.
    pub fn bit_name(&self, name: &str, bit: usize) -> String {
        if self.bits.len() == 1 { name.to_owned() } else { format!("{name}[{}]", self.index(bit)) }
    }

    /// The source's index of a bit, counted from the least significant.
    pub fn index(&self, bit: usize) -> i64 {
        self.offset + if self.upto == 0 { bit } else { self.bits.len() - 1 - bit } as i64
    }
}

#[derive(Debug, Deserialize)]
pub struct Netlist {
    #[serde(skip)]
    pub name: String,
    #[serde(default)]
    pub attributes: Attributes,
    pub ports: IndexMap<String, NetlistPort>,
    pub cells: IndexMap<String, Cell>,
    pub netnames: IndexMap<String, NamedNet>,
}

impl Netlist {
    /// Every module, and not only the top.
    pub fn modules(json: &[u8]) -> Result<IndexMap<String, Self>> {
        #[derive(Deserialize)]
        struct File {
            modules: IndexMap<String, Netlist>,
        }
        let file: File = serde_json::from_slice(json).map_err(|error| {
            Error::internal(format!("Yosys wrote a netlist that we cannot read: {error}"))
        })?;
        Ok(file.modules)
    }

    pub fn from_json(json: &[u8]) -> Result<Self> {
        let top =
            Self::modules(json)?.into_iter().find(|(_, module)| module.attributes.top.is_some());
        let top = top.map(|(name, module)| Self { name, ..module });
        top.ok_or_else(|| {
            Error::input("the top module is empty or missing", "check the file and its name")
        })
    }

    /// The net on each port bit and each pin.
    pub fn connected_nets(&self) -> impl Iterator<Item = u32> {
        let of_cells = self.cells.values().flat_map(|cell| cell.connections.values());
        let signals = self.ports.values().map(|port| &port.bits).chain(of_cells).flatten();
        signals.filter_map(|signal| signal.net())
    }

    /// The shortest name that the source gives each net.
    pub fn net_names(&self) -> HashMap<u32, String> {
        let mut names = HashMap::<u32, String>::new();
        for (name, net) in self.netnames.iter().filter(|(_, net)| net.hide_name == 0) {
            for (bit, signal) in net.bits.iter().enumerate() {
                let (Signal::Net(id), name) = (signal, net.bit_name(name, bit)) else { continue };
                if names.get(id).is_none_or(|known| known.len() > name.len()) {
                    names.insert(*id, name);
                }
            }
        }
        names
    }

    /// A name for a net, for messages.
    pub fn name_of(&self, net: u32) -> String {
        self.net_names().get(&net).map_or("an unnamed net".to_owned(), |name| format!("`{name}`"))
    }

    /// The power-up value of each flip-flop that has one.
    pub fn initial_values(&self) -> HashMap<u32, bool> {
        let digits = self.netnames.values().flat_map(|net| {
            net.bits.iter().zip(
                net.attributes
                    .init
                    .as_ref()
                    .and_then(|init| init.as_str())
                    .unwrap_or("")
                    .chars()
                    .rev(),
            )
        });
        let value = |pair| {
            if let (&Signal::Net(net), digit @ ('0' | '1')) = pair {
                Some((net, digit == '1'))
            } else {
                None
            }
        };
        digits.filter_map(value).collect()
    }
}

impl<'de> Deserialize<'de> for Signal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct SignalVisitor;
        impl Visitor<'_> for SignalVisitor {
            type Value = Signal;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("a net number or a constant")
            }

            fn visit_u64<E: de::Error>(self, net: u64) -> Result<Signal, E> {
                u32::try_from(net).map(Signal::Net).map_err(E::custom)
            }

            fn visit_str<E: de::Error>(self, constant: &str) -> Result<Signal, E> {
                Ok(match constant {
                    "0" | "1" => Signal::Constant(constant == "1"),
                    _ => Signal::Undefined,
                })
            }
        }
        deserializer.deserialize_any(SignalVisitor)
    }
}
