//! What Yosys's cells do. Nothing else reads their type names.

use std::collections::{HashMap, HashSet};

use mlca_generator::math::logic::Logic;

use crate::library::{Behaviour, CellType, Direction, Pin, Spelling};
use crate::netlist::{Instance, Netlist, Signal};

/// Why a netlist cannot be modelled.
pub type Obstacle = String;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GateKind {
    Buffer,
    Not,
    And,
    Or,
    Xor,
    Xnor,
    /// The first input if the third is 0, and otherwise the second.
    Select,
}

impl GateKind {
    pub fn apply<L: Logic>(self, logic: &mut L, inputs: &[L::Bit]) -> L::Bit {
        match self {
            Self::Buffer => inputs[0],
            Self::Not => logic.not(inputs[0]),
            Self::And => logic.and(inputs[0], inputs[1]),
            Self::Or => logic.or(inputs[0], inputs[1]),
            Self::Xor => logic.xor(inputs[0], inputs[1]),
            Self::Xnor => {
                let differ = logic.xor(inputs[0], inputs[1]);
                logic.not(differ)
            }
            Self::Select => logic.select(inputs[2], inputs[1], inputs[0]),
        }
    }
}

/// A pin that makes a flip-flop or latch take a value.
#[derive(Clone, Copy, Debug)]
pub struct Control {
    pub pin: Signal,
    /// It acts when low, or on the falling edge.
    pub is_low: bool,
    pub value: Signal,
}

#[derive(Clone, Debug, Default)]
pub struct Storage {
    /// `None` for a latch.
    pub edge: Option<Control>,
    /// Sets, resets and a latch's enable. Each wins over the edge and over those before it.
    pub levels: Vec<Control>,
}

#[derive(Clone, Debug)]
pub enum Driver {
    Gate(GateKind, Vec<Signal>),
    Storage(Storage),
    /// A message, an assertion or a note on scope, which drives nothing.
    Remark,
    Memory,
    BlackBox,
    /// Another of Yosys's own cells, of this type.
    Other(String),
}

impl Driver {
    /// Enables and synchronous resets must have been turned into gates.
    pub fn of(instance: &Instance) -> Self {
        let pin = |name: &str| instance.pin(name).unwrap_or(Signal::Open);
        let gate = |function, pins| Self::Gate(function, ["A", "B", "S"].map(pin)[..pins].to_vec());
        let name = instance.cell.name.strip_prefix("$_").and_then(|rest| rest.strip_suffix('_'));
        // After the family come the polarity of each control pin, and a reset's value.
        let (family, letters) =
            name.map_or(("", ""), |name| name.split_once('_').unwrap_or((name, "")));
        let one = Signal::Constant(true);
        let zero = Signal::Constant(false);
        let reset = ("R", Signal::Constant(letters.ends_with('1')));
        let clock = ("C", pin("D"));
        let enable = ("E", pin("D"));
        let pins = match (family, letters.len()) {
            ("BUF", 0) => return gate(GateKind::Buffer, 1),
            ("NOT", 0) => return gate(GateKind::Not, 1),
            ("AND", 0) => return gate(GateKind::And, 2),
            ("OR", 0) => return gate(GateKind::Or, 2),
            ("XOR", 0) => return gate(GateKind::Xor, 2),
            ("XNOR", 0) => return gate(GateKind::Xnor, 2),
            ("MUX", 0) => return gate(GateKind::Select, 3),
            ("DFF", 1) => vec![clock],
            ("DFF", 3) => vec![clock, reset],
            ("DFFSR", 3) => vec![clock, ("S", one), ("R", zero)],
            ("ALDFF", 2) => vec![clock, ("L", pin("AD"))],
            ("DLATCH", 1) => vec![enable],
            ("DLATCH", 3) => vec![enable, reset],
            ("DLATCHSR", 3) => vec![enable, ("S", one), ("R", zero)],
            ("SR", 2) => vec![("S", one), ("R", zero)],
            _ => return Self::of_other(&instance.cell.name),
        };
        let mut storage = Storage::default();
        for ((name, value), letter) in pins.into_iter().zip(letters.chars()) {
            let control = Control { pin: pin(name), is_low: letter == 'N', value };
            match name {
                "C" => storage.edge = Some(control),
                _ => storage.levels.push(control),
            }
        }
        Self::Storage(storage)
    }

    fn of_other(kind: &str) -> Self {
        match kind {
            "$scopeinfo" | "$print" | "$check" | "$assert" | "$assume" | "$cover" => Self::Remark,
            _ if kind.starts_with("$mem") => Self::Memory,
            _ if kind.starts_with('$') => Self::Other(kind.to_owned()),
            _ => Self::BlackBox,
        }
    }
}

/// One output bit of a multiplexer. It is undefined while several of its selects are high.
#[derive(Clone)]
pub struct Cases {
    pub otherwise: Signal,
    /// Each select, and what it chooses.
    pub cases: Vec<[Signal; 2]>,
}

/// Each output bit of Yosys's `case` multiplexer, or of its tri-state driver, whose default is `z`.
pub fn cases(instance: &Instance) -> Option<Vec<(Signal, Cases)>> {
    let port = |name| Vec::from_iter(instance.port(name));
    let (defaults, data, selects) = match instance.cell.name.as_str() {
        "$pmux" => (port("A"), port("B"), port("S")),
        "$_TBUF_" => (vec![Signal::HighImpedance], port("A"), port("E")),
        _ => return None,
    };
    let of_bit = |(bit, output)| {
        let chosen = data.iter().skip(bit).step_by(defaults.len());
        let cases = selects.iter().zip(chosen).map(|(&select, &value)| [select, value]).collect();
        (output, Cases { otherwise: defaults[bit], cases })
    };
    Some(instance.port("Y").enumerate().map(of_bit).collect())
}

/// The output of one of Yosys's own gates, flip-flops and latches.
pub fn output(instance: &Instance) -> Option<Signal> {
    instance.pin("Y").or_else(|| instance.pin("Q"))
}

/// Yosys's buffer, with its output and then its input.
pub(crate) fn buffer() -> CellType {
    let pins = vec![Pin::new("Y", Direction::Output), Pin::new("A", Direction::Input)];
    CellType::new("$_BUF_", Spelling::Module, pins, Behaviour::Unknown)
}

/// The gate primitive of Verilog that a cell is, with its output and then its inputs.
pub fn primitive_of(instance: &Instance) -> Option<(&'static str, Vec<Signal>)> {
    let (keyword, inputs): (_, &[_]) = match instance.cell.name.as_str() {
        "$_BUF_" => ("buf", &["A"]),
        "$_NOT_" => ("not", &["A"]),
        "$_AND_" => ("and", &["A", "B"]),
        "$_NAND_" => ("nand", &["A", "B"]),
        "$_OR_" => ("or", &["A", "B"]),
        "$_NOR_" => ("nor", &["A", "B"]),
        "$_XOR_" => ("xor", &["A", "B"]),
        "$_XNOR_" => ("xnor", &["A", "B"]),
        "$_TBUF_" => ("bufif1", &["A", "E"]),
        _ => return None,
    };
    Some((keyword, ["Y"].iter().chain(inputs).map(|pin| instance.pin(pin)).collect::<Option<_>>()?))
}

/// What drives each net, apart from input ports. Black boxes and contention are refused.
pub fn drivers(netlist: &Netlist) -> Result<HashMap<u32, Driver>, Obstacle> {
    let inputs = netlist.ports.iter().filter(|port| port.direction != Direction::Output);
    let from_ports = inputs.flat_map(|port| &port.vector.bits).map(|&bit| (bit, None));
    let mut from_cells = Vec::new();
    for instance in &netlist.instances {
        let driver = Driver::of(instance);
        if matches!(driver, Driver::BlackBox) {
            return Err(format!("it contains the black box `{}`", instance.cell.name));
        }
        let outputs = instance.port("Y").chain(instance.port("Q"));
        from_cells.extend(outputs.map(|bit| (bit, Some(driver.clone()))));
    }
    let mut driven = HashSet::new();
    let mut drivers = HashMap::new();
    for (signal, driver) in from_ports.chain(from_cells) {
        match signal {
            Signal::Net(net) if driven.insert(net) => {
                drivers.extend(driver.map(|driver| (net, driver)));
            }
            Signal::Net(net) => {
                return Err(format!("{} has several drivers", netlist.name_of(net)));
            }
            _ => return Err("a net is driven by both a constant and logic".to_owned()),
        }
    }
    Ok(drivers)
}
