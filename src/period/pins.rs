//! The ports of the top module, bit by bit, and the names by which the user picks inputs.

use mlca_netlist::library::Direction;
use std::ops::Range;

use mlca_base::error::{Error, Result};
use mlca_base::text::{closest, joined};
use mlca_netlist::netlist::{Netlist, Signal};

pub struct Port {
    pub name: String,
    /// Its places among the bits of all inputs, or of all outputs.
    pub bits: Range<usize>,
    /// The source's index of each bit.
    indices: Vec<i64>,
    pub signals: Vec<Signal>,
}

impl Port {
    /// An output's places among those of the machine, which has both phases of each bit.
    pub fn phases(&self) -> Range<usize> {
        2 * self.bits.start..2 * self.bits.end
    }
}

pub struct Pins {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
}

impl Pins {
    pub fn new(netlist: &Netlist) -> Self {
        let mut pins = Self { inputs: Vec::new(), outputs: Vec::new() };
        for port in &netlist.ports {
            let ports = if port.direction == Direction::Output {
                &mut pins.outputs
            } else {
                &mut pins.inputs
            };
            let start = ports.last().map_or(0, |last| last.bits.end);
            let width = port.vector.bits.len();
            ports.push(Port {
                name: port.vector.name.clone(),
                bits: start..start + width,
                indices: (0..width).map(|bit| port.vector.index(bit)).collect(),
                signals: port.vector.bits.clone(),
            });
        }
        pins
    }

    pub fn input_bits(&self) -> usize {
        self.inputs.last().map_or(0, |port| port.bits.end)
    }

    pub fn output_bits(&self) -> usize {
        self.outputs.last().map_or(0, |port| port.bits.end)
    }

    /// The input bits of `name`, `name[3]` or `name[7:4]`, least significant first.
    pub fn select(&self, text: &str) -> Result<Vec<usize>> {
        let find = |name: &str| self.inputs.iter().find(|port| port.name == name);
        if let Some(port) = find(text) {
            return Ok(port.bits.clone().collect());
        }
        let part = || {
            let (name, range) = text.strip_suffix(']')?.rsplit_once('[')?;
            let port = find(name)?;
            let (high, low) = range.split_once(':').unwrap_or((range, range));
            let place =
                |index: &str| port.indices.iter().position(|&it| Ok(it) == index.trim().parse());
            let high = place(high)?;
            let low = place(low)?;
            (low <= high).then(|| Vec::from_iter(port.bits.start + low..=port.bits.start + high))
        };
        part().ok_or_else(|| no_such("input", text, &self.inputs))
    }

    pub fn select_one(&self, text: &str) -> Result<usize> {
        match self.select(text)?[..] {
            [bit] => Ok(bit),
            _ => Err(Error::input(
                format!("`{text}` has several bits"),
                format!("name one, as in {text}[0]"),
            )),
        }
    }

    pub fn output(&self, name: &str) -> Result<&Port> {
        self.outputs
            .iter()
            .find(|port| port.name == name)
            .ok_or_else(|| no_such("output", name, &self.outputs))
    }

    /// As `--tie` takes it, for neighbouring bits of one input.
    pub fn name(&self, bits: &[usize]) -> String {
        let Some(port) = self.inputs.iter().find(|port| port.bits.contains(&bits[0])) else {
            return String::new();
        };
        let index = |bit: usize| port.indices[bit - port.bits.start];
        match *bits {
            _ if bits.len() == port.bits.len() => port.name.clone(),
            [low, .., high] => format!("{}[{}:{}]", port.name, index(high), index(low)),
            _ => format!("{}[{}]", port.name, index(bits[0])),
        }
    }
}

fn no_such(kind: &str, name: &str, ports: &[Port]) -> Error {
    let names = || ports.iter().map(|port| port.name.as_str());
    let near =
        closest(name, names()).map_or(String::new(), |near| format!("did you mean `{near}`? "));
    let all = if ports.is_empty() { "none".to_owned() } else { joined(names(), ", ") };
    Error::input(
        format!("the top has no {kind} `{}`", name.escape_debug()),
        format!("{near}its {kind}s are: {all}"),
    )
}
