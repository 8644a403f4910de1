//! The types of cell that a netlist is made of: Liberty cells, gate primitives and boxes.

mod expr;
mod function;
mod liberty;
mod models;
mod multi_bit;
mod scan_cells;
mod scanner;
mod stub;
mod syntax;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use expr::Expr;
use indexmap::IndexMap;
pub use liberty::Liberty;
use mlca_base::error::{Error, Result};

pub use models::correct_cell_models;
pub use scan_cells::{ScanCell, ShiftSetting};

use crate::circuit::Function;

/// A pin that acts when it is high, or rises; or else when it is low, or falls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Active {
    pub pin: usize,
    pub is_low: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    Both,
}

/// One bit of a cell's port.
#[derive(Clone, Debug, PartialEq)]
pub struct Pin {
    pub port: String,
    /// `None` if the port has one bit.
    pub bit: Option<usize>,
    pub direction: Direction,
}

#[derive(Clone, Debug)]
pub struct Element {
    /// For a latch, its enable.
    pub clock: Active,
    pub next: Expr,
    pub clear: Option<Active>,
    pub preset: Option<Active>,
    /// The library's `clear_preset_var1` and `2`: the state and its inverse while both act.
    pub when_both: [Option<char>; 2],
}

#[derive(Clone, Debug)]
pub enum Behaviour {
    Gate,
    FlipFlop(Element),
    Latch(Element),
    /// A driver that this pin switches on.
    TriState(Active),
    /// A black box or a memory; or one of Yosys's own cells, which [`crate::cells`] knows.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StorageKind {
    FlipFlop,
    Latch,
}

/// How Verilog writes a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Library,
    Module,
    Primitive,
    /// As an `always` block.
    Register,
}

#[derive(Clone, Debug)]
pub struct CellType {
    pub name: String,
    pub spelling: Spelling,
    pub area: f64,
    pub pins: Vec<Pin>,
    /// Its power, ground and well pins, which are not among `pins`.
    pub supplies: Vec<String>,
    /// Whether the library says that it takes its scan input while its scan enable is low.
    pub has_inverted_scan_enable: bool,
    /// The pins that the library marks as scan inputs.
    pub scan_inputs: Vec<usize>,
    /// Each output pin of a gate or a flip-flop, with its value.
    pub outputs: Vec<(usize, Expr)>,
    pub behaviour: Behaviour,
    /// False if the library says that tools must not choose it.
    pub is_offered: bool,
    /// False for a module that nothing defines. The directions of its pins are then guesses.
    pub is_defined: bool,
}

#[derive(Default)]
pub struct Library {
    pub cells: IndexMap<String, Arc<CellType>>,
    /// The cells that have a mistake. It matters only to a design that uses them.
    unreadable: IndexMap<String, Error>,
}

impl Library {
    /// `None` if the library has no such cell.
    pub fn cell(&self, name: &str) -> Result<Option<&Arc<CellType>>> {
        match self.unreadable.get(name) {
            Some(error) => Err(error.clone()),
            None => Ok(self.cells.get(name)),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.cells.keys().chain(self.unreadable.keys()).map(String::as_str)
    }
}

impl Direction {
    pub fn of(word: &str) -> Option<Self> {
        [Self::Input, Self::Output, Self::Both].into_iter().find(|it| it.keyword() == word)
    }

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Output => "output",
            Self::Both => "inout",
        }
    }
}

impl Pin {
    pub fn new(port: &str, direction: Direction) -> Self {
        Self { port: port.to_owned(), bit: None, direction }
    }

    pub fn label(&self) -> String {
        self.bit.map_or(self.port.clone(), |bit| format!("{}[{bit}]", self.port))
    }
}

impl CellType {
    pub fn new(name: &str, spelling: Spelling, pins: Vec<Pin>, behaviour: Behaviour) -> Self {
        Self {
            name: name.to_owned(),
            spelling,
            area: 0.0,
            pins,
            supplies: Vec::new(),
            has_inverted_scan_enable: false,
            scan_inputs: Vec::new(),
            outputs: Vec::new(),
            behaviour,
            is_offered: true,
            is_defined: true,
        }
    }

    /// A gate primitive of Verilog, with the output `Y` and the inputs `A1`, `A2` and so on.
    pub fn primitive(keyword: &str, inputs: usize) -> Option<Self> {
        let names = (1..=inputs).map(|input| Pin::new(&format!("A{input}"), Direction::Input));
        let pins = [Pin::new("Y", Direction::Output)].into_iter().chain(names).collect();
        let mut cell = Self::new(keyword, Spelling::Primitive, pins, Behaviour::Gate);
        let function = match keyword {
            "and" | "nand" | "buf" | "not" => Function::And,
            "or" | "nor" => Function::Or,
            "xor" | "xnor" => Function::Xor,
            _ if keyword.ends_with("if0") || keyword.ends_with("if1") => {
                let enable = Active { pin: 2, is_low: keyword.ends_with('0') };
                return Some(Self { behaviour: Behaviour::TriState(enable), ..cell });
            }
            _ => return None,
        };
        let value = Expr::Gate(function, (1..=inputs).map(Expr::Pin).collect());
        cell.outputs.push((0, value.inverted_if(keyword.starts_with('n') || keyword == "xnor")));
        Some(cell)
    }

    /// A flip-flop or latch of no library, with the pins `Q`, `D`, `C`, and `R` and `S` if it has
    /// them. Each flag is whether that pin is active low.
    pub fn register(
        kind: StorageKind,
        clock: bool,
        clear: Option<bool>,
        preset: Option<bool>,
    ) -> Self {
        let mut pins = vec![Pin::new("Q", Direction::Output), Pin::new("D", Direction::Input)];
        let mut add = |name, is_low| {
            pins.push(Pin::new(name, Direction::Input));
            Active { pin: pins.len() - 1, is_low }
        };
        let clock = add("C", clock);
        let clear = clear.map(|is_low| add("R", is_low));
        let element = Element {
            clock,
            next: Expr::Pin(1),
            clear,
            preset: preset.map(|is_low| add("S", is_low)),
            when_both: [None; 2],
        };
        let behaviour = match kind {
            StorageKind::FlipFlop => Behaviour::FlipFlop(element),
            StorageKind::Latch => Behaviour::Latch(element),
        };
        Self {
            outputs: vec![(0, Expr::Stored)],
            ..Self::new("register", Spelling::Register, pins, behaviour)
        }
    }

    pub fn flip_flop(&self) -> Option<&Element> {
        if let Behaviour::FlipFlop(element) = &self.behaviour { Some(element) } else { None }
    }

    pub fn element(&self) -> Option<&Element> {
        match &self.behaviour {
            Behaviour::FlipFlop(element) | Behaviour::Latch(element) => Some(element),
            Behaviour::Gate | Behaviour::TriState(_) | Behaviour::Unknown => None,
        }
    }

    pub fn pin(&self, port: &str) -> Option<usize> {
        self.pins.iter().position(|pin| pin.port == port)
    }

    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        (0..self.pins.len()).filter(|&pin| self.pins[pin].direction == Direction::Input)
    }
}

impl Element {
    pub fn asynchronous(&self) -> impl Iterator<Item = Active> {
        self.clear.into_iter().chain(self.preset)
    }
}
