//! The one netlist: instances of cells on numbered nets, with the names that the source gives them.

mod bind;
mod elaboration;
mod flatten;
mod from_bench;
mod json;
mod json_names;
mod memories;
mod parameters;
mod port_ranges;
mod rtlil;
mod synthesis;
#[cfg(test)]
mod tests;
mod vector;
mod writer;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use indexmap::IndexMap;
pub use memories::{Memories, Memory};
pub use mlca_tools::yosys::MEMORIES;
pub use parameters::{Parameter, Value};
pub use synthesis::with_primitives_as_modules;
pub use vector::{Signal, Vector};
pub use writer::{NetNames, identifier};

use super::library::{CellType, Direction};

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
    /// One for each pin.
    pub nets: Vec<Signal>,
    /// Its power, ground and well pins, which no test touches.
    pub supplies: Vec<(String, Signal)>,
    /// The ports of a black box that are listed with nothing on them, as in `u (y, , r)`.
    pub open_ports: Vec<String>,
    pub initial: Option<bool>,
    /// In the order of their names.
    pub parameters: Vec<Parameter>,
    source: Source,
}

/// What Yosys says of where an instance came from.
#[derive(Clone, Debug, Default)]
struct Source {
    /// Its path, if it was flattened.
    path: Option<String>,
    /// Files and lines, if it has parameters.
    places: String,
    /// Whether the source instantiates it, so that synthesis left it alone.
    is_given: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    Bench,
    #[default]
    Netlist,
    /// With whether the result is cells of the library.
    Synthesized(bool),
    /// RTL was synthesized round cells that stay as written.
    Mixed,
}

#[derive(Clone, Debug, Default)]
pub struct Netlist {
    pub name: String,
    pub origin: Origin,
    pub ports: Vec<Port>,
    /// The ports that the source declares as `[0:0]`. In all but their declaration they are scalars.
    pub one_bit_vectors: HashSet<String>,
    pub instances: Vec<Instance>,
    /// After synthesis the registers come first, and then the better names before the worse.
    pub vectors: Vec<Vector>,
    /// The variables that clocked blocks assign, without other names for them.
    pub registers: Vec<Vector>,
    /// The power-up value of each net that has one. Synthesis moves them to the instances.
    pub initial_values: HashMap<u32, bool>,
    /// Of a top that is not flat: the modules below it. An instance of one is a black box until
    /// [`Self::flatten`].
    pub modules: IndexMap<String, Netlist>,
    /// Every net is below this.
    pub nets: u32,
    pub memories: Option<Memories>,
    /// Whether the source gives power-up values that the library's cells do not have.
    pub loses_initial_values: bool,
    /// Whether Yosys left a backslash before the names that start with a digit.
    pub had_marked_names: bool,
}

impl Instance {
    pub fn new(name: String, cell: Arc<CellType>, nets: Vec<Signal>) -> Self {
        Self {
            name,
            cell,
            nets,
            supplies: Vec::new(),
            open_ports: Vec::new(),
            initial: None,
            parameters: Vec::new(),
            source: Source::default(),
        }
    }

    /// The signal on a one-bit port.
    pub fn pin(&self, port: &str) -> Option<Signal> {
        self.cell.pin(port).map(|pin| self.nets[pin])
    }

    /// The signals on a port, least significant first.
    pub fn port(&self, port: &str) -> impl Iterator<Item = Signal> {
        let pins = self.cell.pins.iter().zip(&self.nets);
        pins.filter(move |(pin, _)| pin.port == port).map(|(_, &signal)| signal)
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

impl Netlist {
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

    pub fn port(&self, name: &str) -> Option<&Port> {
        self.ports.iter().find(|port| port.vector.name == name)
    }

    /// The net on each port bit and each pin.
    pub fn connected_nets(&self) -> impl Iterator<Item = u32> {
        let on_pins = self.instances.iter().flat_map(|instance| &instance.nets);
        let on_ports = self.ports.iter().flat_map(|port| port.vector.nets());
        on_ports.chain(on_pins.filter_map(|signal| signal.net()))
    }

    /// The shortest name that the source gives each net.
    pub fn net_names(&self) -> HashMap<u32, String> {
        let mut names = HashMap::<u32, String>::new();
        for vector in &self.vectors {
            for (bit, signal) in vector.bits.iter().enumerate() {
                let Some(net) = signal.net() else { continue };
                let name = vector.short_label(bit);
                if names.get(&net).is_none_or(|known| known.len() > name.len()) {
                    names.insert(net, name);
                }
            }
        }
        names
    }

    /// A name for a net, for messages.
    pub fn name_of(&self, net: u32) -> String {
        self.net_names().get(&net).map_or("an unnamed net".to_owned(), |name| format!("`{name}`"))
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
