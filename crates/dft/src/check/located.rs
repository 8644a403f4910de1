//! Finding the circuit's nets and cells, and the test's ports, in the wrapper on disk.

use std::collections::{HashMap, HashSet};

use mlca_netlist::cells::{Control, Driver, GateKind, Obstacle, Storage};
use mlca_netlist::library::{Direction, Spelling};
use mlca_netlist::netlist::{Instance, NetNames, Signal};
use mlca_netlist::scan::Sink;
use mlca_netlist::xag::Literal;
use mlca_tools::rtl_text::primitives;

use super::flat::{Flat, Wires};
use super::machine::{Cause, Register};
use super::memory::RomPorts;
use crate::{Terminal, Wrapper};

pub struct Located<'a> {
    pub flat: &'a Flat<'a>,
    pub wrapper: &'a Wrapper<'a>,
    pub names: NetNames<'a>,
    /// For a pin of a gate whose inputs are in another order: the pin that now has its net.
    pub swapped: HashMap<(usize, usize), usize>,
}

/// The test's own.
pub struct Ports {
    pub clock: Literal,
    pub rst: Literal,
    pub start: Literal,
    pub done: Literal,
    pub pass: Literal,
    pub signature: Vec<Literal>,
    pub rom: Option<RomPorts>,
}

impl<'a> Located<'a> {
    /// The error is a difference that needs no solver to see.
    pub fn new(flat: &'a Flat<'a>, wrapper: &'a Wrapper<'a>) -> Result<Self, Obstacle> {
        let located =
            Self { flat, wrapper, names: NetNames::new(&wrapper.top), swapped: HashMap::new() };
        located.check_ports()?;
        located.check_drivers()?;
        Ok(located)
    }

    fn check_ports(&self) -> Result<(), Obstacle> {
        let top = self.flat.top;
        let ports = &self.wrapper.top.ports;
        if let Some(name) = top
            .ports
            .iter()
            .map(|port| &port.vector.name)
            .find(|name| self.wrapper.top.port(name).is_none())
        {
            return Err(format!("the port `{name}` is new"));
        }
        for (place, port) in ports.iter().enumerate() {
            let name = &port.vector.name;
            let is_same = top.ports.get(place).is_some_and(|found| {
                found.vector.name == *name
                    && found.direction == port.direction
                    && found.is_signed == port.is_signed
                    && found.vector.range == port.vector.range
            });
            if !is_same {
                return Err(format!("the port `{name}` is not declared as it was"));
            }
            let is_driven = |bit: &Signal| bit.net().is_none_or(|net| self.has_driver(net));
            if port.direction == Direction::Input
                && top.ports[place].vector.bits.iter().any(is_driven)
            {
                return Err(format!("it drives its input `{name}`"));
            }
        }
        Ok(())
    }

    /// Logic drives no net twice, and the only boxes are the circuit's.
    fn check_drivers(&self) -> Result<(), Obstacle> {
        if let Some(net) = self.flat.drivers.iter().position(|drivers| drivers.len() > 1) {
            return Err(format!("{} has another driver", self.flat.top.name_of(net as u32)));
        }
        let own =
            HashSet::<_>::from_iter(self.circuit_instances().iter().map(|it| it.name.as_str()));
        match self.flat.boxes.iter().find(|name| !own.contains(name.as_str())) {
            Some(name) => {
                Err(format!("`{name}` is a box or a driver that the circuit does not have"))
            }
            None => Ok(()),
        }
    }

    /// As the insertion left them, with scan cells in place of flip-flops.
    pub fn circuit_instances(&self) -> &'a [Instance] {
        &self.wrapper.top.instances[..self.wrapper.plan.design.netlist.instances.len()]
    }

    pub fn has_driver(&self, net: u32) -> bool {
        !self.flat.drivers[net as usize].is_empty()
    }

    /// The file's net for one of ours, by its name.
    pub fn net(&self, signal: Signal) -> Result<Signal, Obstacle> {
        let Some((vector, bit)) = self.names.place(signal) else { return Ok(signal) };
        let named = self.flat.vectors.get(vector.name.as_str());
        match named.and_then(|bits| bits.get(bit)) {
            Some(&Signal::Net(net)) => Ok(Signal::Net(net)),
            _ => Err(format!("the net `{}` is gone", vector.label(bit))),
        }
    }

    /// What the file has on each pin of an instance.
    pub fn connections(&self, instance: &Instance) -> Result<Vec<Signal>, Obstacle> {
        let cell = self.cell(instance)?;
        let pins = &instance.cell.pins;
        for (found, &signal) in cell.cell.pins.iter().zip(&cell.nets) {
            let port = &found.port;
            // Released wrappers leave the supplies out, so only those that are there are compared.
            if let Some((_, supply)) = instance.supplies.iter().find(|(name, _)| name == port) {
                if signal != self.net(*supply)? {
                    return Err(format!("`{}/{port}` is on another supply", instance.name));
                }
            } else if cell.port(port).count() > pins.iter().filter(|pin| pin.port == *port).count()
            {
                return Err(format!(
                    "`{}` has more on its port `{port}` than it had",
                    instance.name
                ));
            }
        }
        let on = |port: &str, bit: Option<usize>| cell.port(port).nth(bit.unwrap_or(0));
        Ok(pins.iter().map(|pin| on(&pin.port, pin.bit).unwrap_or(Signal::Open)).collect())
    }

    fn cell(&self, instance: &Instance) -> Result<&'a Instance, Obstacle> {
        let kind = match instance.cell.spelling {
            Spelling::Primitive => {
                primitives::module_name(&instance.cell.name, instance.nets.len() - 1)
            }
            _ => instance.cell.name.clone(),
        };

        match self.flat.instances.get(instance.name.as_str()) {
            Some(&cell) if cell.cell.name == kind && cell.has_parameters_of(instance) => Ok(cell),
            _ => Err(format!(
                "`{}` is gone, or is not the {} that it was",
                instance.name, instance.cell.name
            )),
        }
    }

    /// Whether `net` is `source`, or a copy of it behind buffers.
    pub fn copies(&self, net: Signal, source: Signal) -> bool {
        let behind = |signal: &Signal| match &self.flat.drivers[signal.net()? as usize][..] {
            [Driver::Gate(GateKind::Buffer, inputs)] => Some(inputs[0]),
            _ => None,
        };
        // A ring of buffers has no end.
        std::iter::successors(Some(net), behind)
            .take(self.flat.drivers.len())
            .any(|it| it == source)
    }

    /// The flip-flop or latch that drives a net.
    pub fn storage(&self, net: u32) -> Option<&'a Storage> {
        match &self.flat.drivers[net as usize][..] {
            [Driver::Storage(storage)] => Some(storage),
            _ => None,
        }
    }

    /// The net that only this pin of the circuit reads, for a fault to be put on.
    pub fn inside(&self, sink: Sink) -> Result<u32, Obstacle> {
        let sink = match sink {
            Sink::Pin { instance, pin } => {
                Sink::Pin { instance, pin: *self.swapped.get(&(instance, pin)).unwrap_or(&pin) }
            }
            Sink::Observed(_) => sink,
        };
        let Terminal { instance, port, bit } = self.wrapper.terminal(sink);
        let nets = self.flat.inside(self.instance_name(&instance), &port);
        nets.and_then(|nets| nets.get(bit)?.net())
            .ok_or_else(|| format!("it has no pin `{instance}/{port}` to put a fault on"))
    }

    /// A part of the test may have been renamed, and is then known by its module.
    fn instance_name<'b>(&'b self, name: &'b str) -> &'b str {
        if self.flat.instances.contains_key(name) {
            return name;
        }
        let ours = self.wrapper.top.instances.iter().rfind(|it| it.name == name);
        let renamed = ours.and_then(|ours| {
            self.flat.top.instances.iter().find(|it| it.cell.name == ours.cell.name)
        });
        renamed.map_or(name, |it| &it.name)
    }

    pub fn ports(&self, wires: &mut Wires) -> Result<Ports, Obstacle> {
        let names = &self.wrapper.names;
        let rom = match self.wrapper.plan.external_rom() {
            Some(_) => Some(RomPorts {
                address: wires.of_port(&names.seed_address)?,
                data: wires.of_port(&names.seed_data)?,
            }),
            None => None,
        };
        Ok(Ports {
            clock: wires.of(self.net(self.wrapper.clock)?)?,
            rst: wires.of_port(&names.rst)?[0],
            start: wires.of_port(&names.start)?[0],
            done: wires.of_port(&names.done)?[0],
            pass: wires.of_port(&names.pass)?[0],
            signature: wires.of_port(&names.signature)?,
            rom,
        })
    }

    /// Those that `wires` has met, and those that they read in turn.
    pub fn registers(&self, wires: &mut Wires) -> Result<Vec<Register>, Obstacle> {
        let mut registers = Vec::new();
        while let Some(&(held, storage)) = wires.storage.get(registers.len()) {
            registers.push(register(wires, held, storage)?);
        }
        let initial = self.flat.initial.iter().filter(|(net, _)| self.storage(**net).is_some());
        let initial: HashMap<_, _> =
            initial.filter_map(|(net, &value)| Some((*wires.known.get(net)?, value))).collect();
        for register in &mut registers {
            register.initial = initial.get(&register.held).copied();
        }
        Ok(registers)
    }
}

pub fn register(wires: &mut Wires, held: Literal, storage: &Storage) -> Result<Register, Obstacle> {
    let mut cause = |control: &Control| {
        Ok::<_, Obstacle>(Cause { by: wires.is_active(control)?, value: wires.of(control.value)? })
    };
    Ok(Register {
        held,
        edge: storage.edge.as_ref().map(&mut cause).transpose()?,
        levels: storage.levels.iter().map(cause).collect::<Result<_, _>>()?,
        initial: None,
    })
}
