//! A `.bench` circuit as a netlist of primitives.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use mlca_generator::design::{is_verilog_word, port};

use super::{Instance, Netlist, Origin, Port, Signal, Vector};
use crate::circuit::{Circuit, Function};

use crate::library::{CellType, Direction, StorageKind};

/// The wrapper's own nets start with this.
const RESERVED: &str = "bist_";

impl Netlist {
    /// Net i is node i. Names become plain identifiers, none of which is `module`.
    pub fn from_bench(circuit: &Circuit, module: &str) -> Self {
        let mut taken = HashSet::from([module.to_owned()]);
        let mut rename = |name: &str, suffix: &str| {
            let mut name: String = name
                .chars()
                .take(64)
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
                .collect();
            if name.starts_with(|c: char| c.is_ascii_digit())
                || name.starts_with(RESERVED)
                || is_verilog_word(&name)
            {
                name.insert(0, 'n');
            }
            let numbered = (2..).map(|count| format!("{name}{suffix}{count}"));
            [name.clone(), format!("{name}{suffix}")]
                .into_iter()
                .chain(numbered)
                .find(|name| taken.insert(name.clone()))
                .unwrap_or_default()
        };
        let net = |node: u32| Signal::Net(node);
        let observed = |output: usize| circuit.drivers(circuit.first_output() + output)[0];
        let mut ports = Vec::new();
        for port in &circuit.ports {
            let (direction, suffix, node) = if port.is_output {
                (Direction::Output, "_out", observed(port.index))
            } else {
                (Direction::Input, "_in", port.index as u32)
            };
            ports.push(Port {
                vector: Vector::scalar(&rename(&port.name, suffix), net(node)),
                direction,
                is_signed: false,
            });
        }
        let clock = circuit.first_output() as u32;
        let name = if ports.iter().any(|it| it.vector.name == port::CLOCK) {
            format!("{RESERVED}{}", port::CLOCK)
        } else {
            port::CLOCK.to_owned()
        };
        ports.push(Port {
            vector: Vector::scalar(&name, net(clock)),
            direction: Direction::Input,
            is_signed: false,
        });

        let register = Arc::new(CellType::register(StorageKind::FlipFlop, false, None, None));
        let mut gates = HashMap::new();
        let mut instances = Vec::new();
        let mut vectors = Vec::new();
        for node in circuit.primary_inputs()..circuit.first_output() {
            let output = net(node as u32);
            let gate = circuit.gates[node];
            vectors.push(Vector::scalar(&rename(&circuit.names[node], "_net"), output));
            let name = rename(&format!("{}_gate", circuit.names[node]), "_");
            if gate.function == Function::Input {
                let data = observed(circuit.primary_outputs() + node - circuit.primary_inputs());
                instances.push(Instance::new(
                    name,
                    register.clone(),
                    vec![output, net(data), net(clock)],
                ));
                continue;
            }
            let mut nets = Vec::from_iter(
                [output].into_iter().chain(circuit.drivers(node).iter().copied().map(net)),
            );
            if nets.len() == 1 {
                nets.push(Signal::Constant(true));
            }
            let keywords = match gate.function {
                _ if nets.len() == 2 => ["buf", "not"],
                Function::Or => ["or", "nor"],
                Function::Xor => ["xor", "xnor"],
                _ => ["and", "nand"],
            };
            let key = (keywords[usize::from(gate.is_inverted)], nets.len() - 1);
            let cell =
                gates.entry(key).or_insert_with(|| CellType::primitive(key.0, key.1).map(Arc::new));
            instances.extend(cell.clone().map(|cell| Instance::new(name, cell, nets)));
        }
        Self {
            name: circuit.name.clone(),
            origin: Origin::Bench,
            ports,
            instances,
            vectors,
            nets: clock + 1,
            ..Self::default()
        }
    }
}
