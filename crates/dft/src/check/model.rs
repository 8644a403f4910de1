//! The wrapper on disk as an XAG that is cut at every net of the circuit.
//!
//! Each cell of the circuit must be there and drive its own nets. Those are then free variables, and
//! what is left is whatever was put between them and the pins, with the test's own flip-flops.

use std::collections::{HashMap, HashSet};

use mlca_netlist::cells::Obstacle;
use mlca_netlist::library::{Behaviour, Direction, Expr, Spelling};
use mlca_netlist::netlist::{Instance, Signal};
use mlca_netlist::xag::{Literal, Words, Xag};

use super::flat::Wires;
use super::located::{Located, Ports, register};
use super::machine::Register;

use crate::architecture::{Link, Method};

pub struct Model {
    pub xag: Xag,
    pub own: Ports,
    /// For each instance of the circuit.
    pub cells: Vec<Cell>,
    /// For each port of the circuit: its bits.
    pub ports: Vec<Vec<Literal>>,
    /// For each driven input of the plan: what the logic reads in its place.
    pub patterns: Vec<Literal>,
    pub links: Vec<LinkBit>,
    /// The variables that are outputs of links.
    pub link_nodes: HashSet<usize>,
    /// For each chain: the bit that it takes.
    pub chain_heads: Vec<Literal>,
    /// The test's own.
    pub registers: Vec<Register>,
    /// Of the variables that are nets or inputs, by node.
    pub labels: HashMap<usize, String>,
    nets: HashMap<u32, Literal>,
}

pub enum Cell {
    /// `pins` has a place for each pin of the circuit's own cell.
    Instance {
        pins: Vec<Literal>,
        scan_enable: Option<Literal>,
    },
    Register(Register),
}

/// A flip-flop of a chain, as the bit that entered the chain to make it so.
pub struct LinkBit {
    pub bit: Literal,
    /// After an edge of its clock.
    pub next: Literal,
}

struct Builder<'a, 'b> {
    file: &'b mut Located<'a>,
    wires: Wires<'a>,
    nets: HashMap<u32, Literal>,
    labels: HashMap<usize, String>,
}

impl Model {
    /// The pins of an `always` block are its output, its data, and then its controls.
    pub const REGISTER_DATA: usize = 1;

    pub fn new(file: &mut Located) -> Result<Self, Obstacle> {
        let wrapper = file.wrapper;
        let plan = wrapper.plan;
        let wires = Wires::new(file.flat);
        let mut builder = Builder { file, wires, nets: HashMap::new(), labels: HashMap::new() };
        builder.cut_nets()?;
        let methods: HashMap<_, _> =
            plan.scan.links.iter().map(|it| (it.instance, &*it.method)).collect();
        let instances = 0..plan.design.netlist.instances.len();
        let cells = instances
            .map(|index| builder.cell(index, methods.get(&index).copied()))
            .collect::<Result<Vec<_>, _>>()?;
        let links = plan
            .scan
            .links
            .iter()
            .map(|link| builder.link(link, &cells[link.instance]))
            .collect::<Result<Vec<_>, _>>()?;

        let Builder { file, mut wires, nets, mut labels } = builder;
        let ports = plan
            .design
            .netlist
            .ports
            .iter()
            .map(|port| wires.of_port(&port.vector.name))
            .collect::<Result<_, _>>()?;
        let patterns = wrapper
            .patterns
            .iter()
            .map(|&net| wires.of(file.net(net)?))
            .collect::<Result<_, _>>()?;
        let own = file.ports(&mut wires)?;
        labels.insert(own.start.node(), wrapper.names.start.clone());
        for data in own.rom.iter().flat_map(|rom| &rom.data) {
            labels.insert(data.node(), wrapper.names.seed_data.clone());
        }
        Ok(Self {
            registers: file.registers(&mut wires)?,
            xag: wires.xag,
            own,
            cells,
            ports,
            patterns,
            link_nodes: links.iter().map(|link| link.bit.node()).collect(),
            chain_heads: plan.scan.chains.iter().map(|it| links[it.links.start].next).collect(),
            links,
            labels,
            nets,
        })
    }

    /// A net or a constant of the circuit. `None` if its value is undefined.
    pub fn net(&self, signal: Signal) -> Option<Literal> {
        literal_of(&self.nets, signal)
    }

    /// Of an instance that is not an `always` block.
    pub fn pin(&self, instance: usize, pin: usize) -> Literal {
        match &self.cells[instance] {
            Cell::Instance { pins, .. } => pins[pin],
            Cell::Register(register) => register.held,
        }
    }
}

fn literal_of(nets: &HashMap<u32, Literal>, signal: Signal) -> Option<Literal> {
    match signal {
        Signal::Net(net) => nets.get(&net).copied(),
        Signal::Constant(value) => Some(Literal::FALSE.inverted_if(value)),
        _ => None,
    }
}

impl Builder<'_, '_> {
    fn cut_nets(&mut self) -> Result<(), Obstacle> {
        let is_logic = |it: &&Instance| {
            !matches!(it.cell.behaviour, Behaviour::TriState(_) | Behaviour::Unknown)
        };
        let logic = self.file.circuit_instances().iter().filter(is_logic);
        let computed =
            HashSet::<_>::from_iter(logic.flat_map(Instance::driven).map(|(_, net)| net));
        // The insertion numbers its nets after the circuit's, and may add one to a flip-flop.
        let own = self.file.wrapper.plan.design.netlist.nets;
        for ours in
            (0..self.file.wrapper.top.nets).filter(|net| *net < own || computed.contains(net))
        {
            let signal = Signal::Net(ours);
            if self.file.names.place(signal).is_none() {
                continue;
            }
            let Signal::Net(net) = self.file.net(signal)? else { continue };
            let variable = self.wires.xag.variable();
            let label = self.file.names.label(signal);
            if self.wires.known.insert(net, variable).is_some()
                || self.file.has_driver(net) != computed.contains(&ours)
            {
                return Err(format!("`{label}` has another driver"));
            }
            self.nets.insert(ours, variable);
            self.labels.insert(variable.node(), label);
        }
        Ok(())
    }

    fn cell(&mut self, index: usize, method: Option<&Method>) -> Result<Cell, Obstacle> {
        let old = &self.file.wrapper.plan.design.netlist.instances[index];
        let new = &self.file.circuit_instances()[index];
        if old.cell.spelling == Spelling::Register {
            return self.register(old).map(Cell::Register);
        }
        let mut connections = self.file.connections(new)?;
        self.check_outputs(new, &connections)?;
        if matches!(new.cell.behaviour, Behaviour::Gate) {
            self.restore_order(index, &mut connections)?;
        }
        let mut read = |pin: usize| match new.cell.pins[pin].direction {
            Direction::Input => self.wires.of(connections[pin]),
            _ => Ok(Literal::FALSE),
        };
        Ok(match method {
            Some(Method::Replaced(scan)) => Cell::Instance {
                pins: scan.pins.iter().map(|&pin| read(pin)).collect::<Result<_, _>>()?,
                scan_enable: Some(read(scan.enable)?),
            },
            _ => Cell::Instance {
                pins: (0..old.nets.len()).map(read).collect::<Result<_, _>>()?,
                scan_enable: None,
            },
        })
    }

    /// Logic may drive its net through buffers. A box may float or read its pin, so it may not.
    fn check_outputs(&self, instance: &Instance, connections: &[Signal]) -> Result<(), Obstacle> {
        let is_box = matches!(instance.cell.behaviour, Behaviour::TriState(_) | Behaviour::Unknown);
        for (pin, (&ours, &found)) in instance.nets.iter().zip(connections).enumerate() {
            let is_right = match ours {
                Signal::Constant(_) | Signal::Net(_)
                    if instance.cell.pins[pin].direction == Direction::Input =>
                {
                    true
                }
                Signal::Net(_) if is_box => found == self.file.net(ours)?,
                Signal::Net(_) => self.file.copies(self.file.net(ours)?, found),
                _ => !is_box || found == ours,
            };
            if !is_right {
                return Err(format!("`{}` is on another net", instance.label(pin)));
            }
        }
        Ok(())
    }

    /// Undoes swaps of a gate's inputs that leave its function as it is.
    fn restore_order(&mut self, index: usize, connections: &mut [Signal]) -> Result<(), Obstacle> {
        let gate = &self.file.circuit_instances()[index];
        let mut places = Vec::from_iter(0..connections.len());
        for pin in gate.cell.inputs() {
            let wanted = self.file.net(gate.nets[pin])?;
            if connections[pin] == wanted {
                continue;
            }
            let has_it = |&other: &usize| {
                other > pin && connections[other] == wanted && are_alike(gate, pin, other)
            };
            if let Some(other) = gate.cell.inputs().find(has_it) {
                connections.swap(pin, other);
                places.swap(pin, other);
            }
        }
        for (pin, place) in places.into_iter().enumerate().filter(|(pin, place)| pin != place) {
            self.file.swapped.insert((index, pin), place);
        }
        Ok(())
    }

    fn register(&mut self, instance: &Instance) -> Result<Register, Obstacle> {
        let output = instance.nets[0];
        let found =
            self.file.net(output)?.net().and_then(|net| Some((net, self.file.storage(net)?)));
        if let Some((net, storage)) = found
            && storage.edge.is_some() == instance.cell.flip_flop().is_some()
            && self.file.flat.initial.get(&net).copied() == instance.initial
        {
            let held = self.wires.of(Signal::Net(net))?;
            return register(&mut self.wires, held, storage);
        }
        Err(format!("`{}` is not the register that it was", self.file.names.label(output)))
    }

    fn link(&mut self, link: &Link, cell: &Cell) -> Result<LinkBit, Obstacle> {
        let old = &self.file.wrapper.plan.design.netlist.instances[link.instance];
        let new = &self.file.circuit_instances()[link.instance];
        let pin = match &*link.method {
            Method::Replaced(scan) => scan.pins[link.output],
            Method::Multiplexed(_) => link.output,
        };
        let is_plain = old.cell.outputs.contains(&(link.output, Expr::Stored));
        let gone = || format!("`{}` is no flip-flop", new.name);
        let stored = literal_of(&self.nets, new.nets[pin]).ok_or_else(gone)?.inverted_if(!is_plain);
        let next = match cell {
            Cell::Register(register) => register.edge.ok_or_else(gone)?.value,
            Cell::Instance { .. } => {
                let connections = self.file.connections(new)?;
                let mut pins = vec![Literal::FALSE; connections.len()];
                for pin in new.cell.inputs() {
                    pins[pin] = self.wires.of(connections[pin])?;
                }
                new.cell.flip_flop().ok_or_else(gone)?.next.evaluate(
                    &mut self.wires.xag,
                    &pins,
                    stored,
                )
            }
        };
        Ok(LinkBit {
            bit: stored.inverted_if(link.is_inverted),
            next: next.inverted_if(link.is_inverted),
        })
    }
}

/// Whether the gate's outputs stay the same if these two inputs change places.
fn are_alike(gate: &Instance, first: usize, second: usize) -> bool {
    if gate.cell.spelling == Spelling::Primitive {
        return true;
    }
    let mut pins = vec![0; gate.nets.len()];
    for (pin, column) in gate.cell.inputs().zip(Words::COLUMNS) {
        pins[pin] = column;
    }
    let mut swapped = pins.clone();
    swapped.swap(first, second);
    gate.cell.inputs().count() <= Words::COLUMNS.len()
        && gate.cell.outputs.iter().all(|(_, value)| {
            value.evaluate(&mut Words, &pins, 0) == value.evaluate(&mut Words, &swapped, 0)
        })
}
