//! Importing Yosys's JSON. Each cell keeps the type that Yosys gives it, and has no behaviour yet.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use indexmap::IndexMap;
use mlca_base::error::{Error, Result};
use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, Visitor};

use super::json_names::{of_wire, plain, with_plain_bytes, with_plain_keys};
use super::{Instance, Netlist, Parameter, Port, Signal, Source, Value, Vector};
use crate::library::{Behaviour, CellType, Direction, Pin, Spelling};

#[derive(Deserialize)]
struct File {
    modules: IndexMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    #[serde(default)]
    attributes: Attributes,
    ports: IndexMap<String, Wire>,
    cells: IndexMap<String, Cell>,
    netnames: IndexMap<String, Wire>,
}

/// A port or a named net.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Wire {
    bits: Vec<Signal>,
    direction: String,
    signed: u8,
    /// Non-zero for a name that Yosys made up.
    hide_name: u8,
    offset: i64,
    upto: u8,
    attributes: Attributes,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    connections: IndexMap<String, Vec<Signal>>,
    /// `None` if nothing defines its module.
    port_directions: Option<HashMap<String, String>>,
    parameters: IndexMap<String, String>,
    attributes: Attributes,
}

#[derive(Default, Deserialize)]
struct Attributes {
    /// The power-up value, most significant bit first.
    init: Option<String>,
    top: Option<IgnoredAny>,
    blackbox: Option<IgnoredAny>,
    /// The path of a flattened instance, with spaces between its levels.
    hdlname: Option<String>,
    src: Option<String>,
    /// Set on a cell that the source instantiates, and that synthesis must leave alone.
    mlca_given: Option<IgnoredAny>,
    /// Set on a variable that a clocked block assigns, and not on other names for it.
    mlca_register: Option<IgnoredAny>,
}

impl Netlist {
    /// The top, with the modules below it.
    pub fn from_json(json: &[u8]) -> Result<Self> {
        let mut modules = parse(json)?;
        let top = modules.values().position(|module| module.attributes.top.is_some());
        let (name, top) =
            top.and_then(|index| modules.shift_remove_index(index)).ok_or_else(|| {
                Error::input("the top module is empty or missing", "check the file and its name")
            })?;
        Ok(Self { modules: import_all(modules), ..top.import(name) })
    }

    /// Every module that is not a black box, for a file without a top.
    pub fn modules_from_json(json: &[u8]) -> Result<IndexMap<String, Self>> {
        parse(json).map(import_all)
    }
}

fn parse(json: &[u8]) -> Result<IndexMap<String, Module>> {
    let file: File = serde_json::from_str(&with_plain_bytes(json)).map_err(|error| {
        Error::internal(format!("Yosys wrote a netlist that we cannot read: {error}"))
    })?;
    Ok(with_plain_keys(file.modules).collect())
}

fn import_all(modules: IndexMap<String, Module>) -> IndexMap<String, Netlist> {
    let defined = modules.into_iter().filter(|(_, module)| module.attributes.blackbox.is_none());
    defined.map(|(name, module)| (name.clone(), module.import(name))).collect()
}

impl Module {
    fn import(self, name: String) -> Netlist {
        let had_marked_names =
            self.netnames.keys().chain(self.cells.keys()).any(|it| plain(it) != it);
        let mut netlist = Netlist { name, had_marked_names, ..Netlist::default() };
        for (name, port) in &self.ports {
            netlist.ports.push(Port {
                vector: self.netnames.get(name).unwrap_or(port).vector(name),
                direction: Direction::of(&port.direction).unwrap_or(Direction::Both),
                is_signed: port.signed != 0,
            });
        }
        for (name, wire) in &self.netnames {
            if wire.hide_name == 0 {
                netlist.vectors.push(wire.vector(name));
            }
            if wire.attributes.mlca_register.is_some() {
                netlist.registers.push(wire.vector(name));
            }
            let digits = wire.attributes.init.as_deref().unwrap_or("").chars().rev();
            for (signal, digit) in wire.bits.iter().zip(digits) {
                if let Some(net) = signal.net()
                    && matches!(digit, '0' | '1')
                {
                    netlist.initial_values.insert(net, digit == '1');
                }
            }
        }
        let driven = self.driven();
        let mut types = HashMap::new();
        netlist.instances = with_plain_keys(self.cells)
            .map(|(name, cell)| cell.import(name, &driven, &mut types))
            .collect();
        let named = self.netnames.values().flat_map(|wire| &wire.bits).filter_map(|bit| bit.net());
        netlist.nets = named.chain(netlist.connected_nets()).max().map_or(0, |net| net + 1);
        netlist
    }

    /// The nets that have a known driver.
    fn driven(&self) -> HashSet<Signal> {
        let inputs = self.ports.values().filter(|port| port.direction == "input");
        let mut driven: HashSet<Signal> = inputs.flat_map(|port| &port.bits).copied().collect();
        for cell in self.cells.values() {
            for (port, bits) in &cell.connections {
                if cell.direction(port) == Some(Direction::Output) {
                    driven.extend(bits);
                }
            }
        }
        driven
    }
}

impl Wire {
    fn vector(&self, name: &str) -> Vector {
        let last = self.offset + self.bits.len().max(1) as i64 - 1;
        let range = if self.upto == 0 { (last, self.offset) } else { (self.offset, last) };
        Vector {
            name: of_wire(name).to_owned(),
            range: (range != (0, 0)).then_some(range),
            bits: self.bits.clone(),
        }
    }
}

impl Cell {
    fn direction(&self, port: &str) -> Option<Direction> {
        Direction::of(self.port_directions.as_ref()?.get(port)?)
    }

    /// Instances share the one of `types` that has their name and their pins.
    fn import(
        self,
        name: String,
        driven: &HashSet<Signal>,
        types: &mut HashMap<String, Arc<CellType>>,
    ) -> Instance {
        let mut pins = Vec::new();
        for (port, bits) in &self.connections {
            // A port that nothing declares may be an output if nothing else drives its nets.
            let is_free = bits.iter().any(|bit| bit.net().is_some() && !driven.contains(bit));
            let guess = if is_free { Direction::Both } else { Direction::Input };
            let pin = Pin::new(plain(port), self.direction(port).unwrap_or(guess));
            pins.extend(
                (0..bits.len())
                    .map(|bit| Pin { bit: (bits.len() > 1).then_some(bit), ..pin.clone() }),
            );
        }
        let is_defined = self.port_directions.is_some();
        if types.get(&self.kind).is_none_or(|it| it.pins != pins || it.is_defined != is_defined) {
            let cell = CellType::new(plain(&self.kind), Spelling::Module, pins, Behaviour::Unknown);
            types.insert(self.kind.clone(), Arc::new(CellType { is_defined, ..cell }));
        }

        let nets = self.connections.values().flatten().copied().collect();
        let mut instance = Instance::new(name, types[&self.kind].clone(), nets);
        let open = with_plain_keys(self.connections).filter(|(_, bits)| bits.is_empty());
        instance.open_ports = open.map(|(port, _)| port).collect();
        for (name, value) in with_plain_keys(self.parameters) {
            instance.parameters.push(Parameter { name, value: Value::from_json(value) });
        }
        instance.parameters.sort_by(|a, b| a.name.cmp(&b.name));
        let Attributes { hdlname, src, mlca_given, .. } = self.attributes;
        instance.source = Source {
            path: hdlname.map(|path| path.trim().replace(' ', "/")),
            places: if instance.parameters.is_empty() {
                String::new()
            } else {
                src.unwrap_or_default()
            },
            is_given: mlca_given.is_some(),
        };
        instance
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
                    "z" => Signal::HighImpedance,
                    _ => Signal::Unknown,
                })
            }
        }
        deserializer.deserialize_any(SignalVisitor)
    }
}
