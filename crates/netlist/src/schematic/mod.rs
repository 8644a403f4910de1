//! A design as the cells that will be built, flat and with their names.

mod from_bench;
mod import;
mod synthesis;
mod writer;

use std::sync::Arc;

pub use mlca_tools::yosys::MEMORIES;
pub use synthesis::with_primitives_as_modules;
pub use writer::{NetNames, identifier};

use super::json::{NamedNet, Signal};
use super::library::{CellType, Direction};

/// A named vector of nets, least significant first.
#[derive(Clone, Debug, PartialEq)]
pub struct Vector {
    pub name: String,
    /// The indices of its first and last bits as declared. `None` for a scalar.
    pub range: Option<(i64, i64)>,
    pub bits: Vec<Signal>,
}

#[derive(Clone, Debug)]
pub struct Port {
    pub vector: Vector,
    pub direction: Direction,
    pub is_signed: bool,
}

#[derive(Clone, Debug)]
pub struct Instance {
    /// Levels of hierarchy are joined by `/`.
    pub name: String,
    pub cell: Arc<CellType>,
    /// One for each pin. An open pin is undefined.
    pub nets: Vec<Signal>,
    pub initial: Option<bool>,
    /// Of a black box, as Verilog.
    pub parameters: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Bench,
    Netlist,
    /// With whether the result is cells of the library.
    Synthesized(bool),
    /// RTL was synthesized round cells that stay as written.
    Mixed,
}

#[derive(Clone, Debug)]
pub struct Schematic {
    pub name: String,
    pub origin: Origin,
    pub ports: Vec<Port>,
    pub instances: Vec<Instance>,
    /// The registers first, and then the better names before the worse.
    pub vectors: Vec<Vector>,
    /// Every net is below this.
    pub nets: u32,
    pub memories: Option<Memories>,
    /// Whether the source gives power-up values that the library's cells do not have.
    pub loses_initial_values: bool,
}

/// The large memories, which are one instance of the module [`MEMORIES`].
#[derive(Clone, Debug)]
pub struct Memories {
    pub names: Vec<String>,
    pub module: String,
    /// Each port and bit of it that lets a memory be written while it is high.
    pub write_enables: Vec<(String, usize)>,
}

impl Vector {
    pub fn new(name: &str, net: &NamedNet) -> Self {
        let range = (net.index(net.bits.len().max(1) - 1), net.index(0));
        Self {
            name: name.to_owned(),
            range: (range != (0, 0)).then_some(range),
            bits: net.bits.clone(),
        }
    }

    pub fn scalar(name: &str, signal: Signal) -> Self {
        Self { name: name.to_owned(), range: None, bits: vec![signal] }
    }

    /// `[3]`, or nothing for a scalar.
    pub fn subscript(&self, bit: usize) -> String {
        let index =
            |(high, low): (i64, i64)| if high < low { low - bit as i64 } else { low + bit as i64 };
        self.range.map_or(String::new(), |range| format!("[{}]", index(range)))
    }

    pub fn label(&self, bit: usize) -> String {
        self.name.clone() + &self.subscript(bit)
    }
}

impl Instance {
    pub fn new(name: String, cell: Arc<CellType>, nets: Vec<Signal>) -> Self {
        Self { name, cell, nets, initial: None, parameters: Vec::new() }
    }

    pub fn label(&self, pin: usize) -> String {
        format!("{}/{}", self.name, self.cell.pins[pin].label())
    }

    /// The nets on its pins other than the inputs, with those pins.
    pub fn driven(&self) -> impl Iterator<Item = (usize, u32)> {
        let pins =
            (0..self.nets.len()).filter(|&pin| self.cell.pins[pin].direction != Direction::Input);
        pins.filter_map(|pin| Some((pin, self.nets[pin].net()?)))
    }
}

impl Schematic {
    pub fn new_net(&mut self) -> Signal {
        self.nets += 1;
        Signal::Net(self.nets - 1)
    }

    /// Each bit of the ports of one direction, with its label.
    pub fn port_bits(&self, direction: Direction) -> impl Iterator<Item = (Signal, String)> {
        let vectors = self
            .ports
            .iter()
            .filter(move |port| port.direction == direction)
            .map(|port| &port.vector);
        vectors.flat_map(|vector| {
            vector.bits.iter().enumerate().map(|(bit, &signal)| (signal, vector.label(bit)))
        })
    }

    pub fn area(&self) -> f64 {
        self.instances.iter().map(|instance| instance.cell.area).sum()
    }
}

impl std::fmt::Display for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Bench | Self::Netlist => "the netlist as written",
            Self::Synthesized(false) => "RTL, synthesized by Yosys to two-input gates",
            Self::Synthesized(true) => "RTL, synthesized by Yosys to the library",
            Self::Mixed => "the cells as written, and the RTL round them synthesized by Yosys",
        })
    }
}
