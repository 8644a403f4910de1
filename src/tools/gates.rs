//! A Yosys netlist as symbolic logic, one clock at a time.
//!
//! Whatever a two-valued, single-clock model would get wrong is refused: latches, gated or
//! inverted clocks, loops, and nets with two drivers. Undefined values are free variables.

use std::collections::{HashMap, HashSet};

use super::netlist::{Cell, Netlist, Signal};
use crate::logic::{Circuit, Logic, Wire};

/// Why a netlist cannot be modelled.
pub type Obstacle = String;

const GATE_PINS: [&str; 3] = ["A", "B", "S"];

pub struct Gates<'a> {
    netlist: &'a Netlist,
    drivers: HashMap<u32, &'a Cell>,
    clock: &'a str,
    resets: Vec<&'a str>,
}

/// The values of the nets between two clock edges.
#[derive(Default)]
pub struct Frame {
    values: HashMap<u32, Wire>,
    /// What the flip-flops hold, by output net. Those not given become free variables.
    pub registers: HashMap<u32, Wire>,
    clock: Option<Wire>,
    resets: Vec<Wire>,
}

impl<'a> Gates<'a> {
    /// `resets` names the only ports that may reset flip-flops asynchronously.
    pub fn new(
        netlist: &'a Netlist,
        clock: &'a str,
        resets: Vec<&'a str>,
    ) -> Result<Self, Obstacle> {
        let inputs = netlist.ports.values().filter(|port| port.direction != "output");
        let from_ports = inputs.flat_map(|port| &port.bits).map(|&bit| (bit, None));
        let mut from_cells = Vec::new();
        for cell in netlist.cells.values() {
            if !cell.kind.starts_with('$') {
                return Err(format!("it contains the black box `{}`", cell.kind));
            }
            let outputs = ["Y", "Q"].iter().filter_map(|&pin| cell.connections.get(pin)).flatten();
            from_cells.extend(outputs.map(|&bit| (bit, Some(cell))));
        }
        let (mut driven, mut drivers) = (HashSet::new(), HashMap::new());
        for (signal, cell) in from_ports.chain(from_cells) {
            match signal {
                Signal::Net(net) if driven.insert(net) => {
                    drivers.extend(cell.map(|cell| (net, cell)))
                }
                Signal::Net(net) => {
                    return Err(format!("{} has several drivers", netlist.name_of(net)));
                }
                _ => return Err("a net is driven by both a constant and logic".to_owned()),
            }
        }
        Ok(Self { netlist, drivers, clock, resets })
    }

    /// A frame with these values on the input ports. Other inputs, the clock too, are free.
    pub fn frame<'n>(
        &self,
        circuit: &mut Circuit,
        inputs: impl IntoIterator<Item = (&'n str, &'n [Wire])>,
    ) -> Frame {
        let clock = [circuit.variable()];
        let mut frame = Frame { clock: Some(clock[0]), ..Frame::default() };
        let mut drive = |name: &str, wires: &[Wire]| {
            let bits = self.netlist.ports.get(name).map_or(&[][..], |port| &port.bits);
            for (bit, &wire) in bits.iter().zip(wires) {
                if let Signal::Net(net) = bit {
                    frame.values.insert(*net, wire);
                }
            }
            if self.resets.contains(&name) {
                frame.resets.extend(wires.first());
            }
        };
        drive(self.clock, &clock);
        inputs.into_iter().for_each(|(name, wires)| drive(name, wires));
        frame
    }

    /// Gives the flip-flops their power-up values, where they have one.
    pub fn power_up(&self, frame: &mut Frame) {
        let values = self.netlist.initial_values().into_iter();
        frame.registers.extend(values.map(|(net, value)| (net, Wire::FALSE.inverted_if(value))));
    }

    pub fn port(
        &self,
        circuit: &mut Circuit,
        frame: &mut Frame,
        name: &str,
    ) -> Result<Vec<Wire>, Obstacle> {
        let port =
            self.netlist.ports.get(name).ok_or_else(|| format!("it has no port `{name}`"))?;
        port.bits.iter().map(|&bit| self.value(circuit, frame, bit)).collect()
    }

    /// What the flip-flop that drives `net` holds after the clock edge that ends the frame.
    pub fn next(
        &self,
        circuit: &mut Circuit,
        frame: &mut Frame,
        net: u32,
    ) -> Result<Wire, Obstacle> {
        let is_register = |cell: &&&Cell| cell.kind.starts_with("$_DFF_");
        let cell = self
            .drivers
            .get(&net)
            .filter(is_register)
            .ok_or_else(|| format!("{} is not a flip-flop", self.netlist.name_of(net)))?;
        let pin = |name| cell.pin(name).unwrap_or(Signal::Undefined);
        let clock =
            self.value(circuit, frame, pin("C"))?.inverted_if(cell.kind.starts_with("$_DFF_N"));
        if Some(clock) != frame.clock {
            let name = self.netlist.name_of(net);
            return Err(format!(
                "{name} is not clocked directly by the rising edge of `{}`",
                self.clock
            ));
        }
        let data = self.value(circuit, frame, pin("D"))?;
        // Evaluates the reset pin, which `with_reset` then finds.
        self.value(circuit, frame, Signal::Net(net))?;
        self.with_reset(circuit, frame, net, data)
    }

    fn with_reset(
        &self,
        circuit: &mut Circuit,
        frame: &Frame,
        net: u32,
        held: Wire,
    ) -> Result<Wire, Obstacle> {
        let cell = self.drivers[&net];
        // The type is $_DFF_<clock edge>_ or $_DFF_<clock edge><reset level><reset value>_.
        let &[_, level, value, b'_'] = &cell.kind.as_bytes()["$_DFF_".len()..] else {
            return Ok(held);
        };
        let reset = known(circuit, frame, cell.pin("R").unwrap_or(Signal::Undefined));
        if reset.node() != Wire::FALSE.node()
            && frame.resets.iter().all(|port| port.node() != reset.node())
        {
            let name = self.netlist.name_of(net);
            return Err(format!(
                "{name} is reset asynchronously by something other than the reset port"
            ));
        }
        Ok(circuit.select(reset.inverted_if(level == b'N'), circuit.constant(value == b'1'), held))
    }

    /// Depth-first with a stack of our own, since netlists can be deep.
    pub fn value(
        &self,
        circuit: &mut Circuit,
        frame: &mut Frame,
        signal: Signal,
    ) -> Result<Wire, Obstacle> {
        let mut stack = Vec::from_iter(unknown_net(frame, signal));
        let mut open: HashSet<u32> = stack.iter().copied().collect();
        while let Some(&net) = stack.last() {
            let driver = self.drivers.get(&net);
            let pins = driver.into_iter().flat_map(|cell| match cell.kind.starts_with("$_DFF_") {
                true => [cell.pin("R"), None, None],
                false => GATE_PINS.map(|pin| cell.pin(pin)),
            });
            if let Some(input) = pins.flatten().find_map(|signal| unknown_net(frame, signal)) {
                if !open.insert(input) {
                    return Err(format!(
                        "{} is in a combinational loop",
                        self.netlist.name_of(input)
                    ));
                }
                stack.push(input);
                continue;
            }
            let wire = match driver {
                None => circuit.variable(),
                Some(cell) if cell.kind.starts_with("$_DFF_") => {
                    let held = *frame.registers.entry(net).or_insert_with(|| circuit.variable());
                    self.with_reset(circuit, frame, net, held)?
                }
                Some(cell) => gate(circuit, frame, cell).ok_or_else(|| {
                    let what = if cell.kind.contains("LATCH") { "a latch" } else { &cell.kind };
                    format!("{} comes from {what}", self.netlist.name_of(net))
                })?,
            };
            frame.values.insert(net, wire);
            stack.pop();
        }
        Ok(known(circuit, frame, signal))
    }
}

fn unknown_net(frame: &Frame, signal: Signal) -> Option<u32> {
    match signal {
        Signal::Net(net) if !frame.values.contains_key(&net) => Some(net),
        _ => None,
    }
}

fn known(circuit: &mut Circuit, frame: &Frame, signal: Signal) -> Wire {
    match signal {
        Signal::Net(net) => frame.values[&net],
        Signal::Constant(value) => circuit.constant(value),
        Signal::Undefined => circuit.variable(),
    }
}

fn gate(circuit: &mut Circuit, frame: &Frame, cell: &Cell) -> Option<Wire> {
    let [a, b, s] = GATE_PINS.map(|pin| cell.pin(pin).map(|signal| known(circuit, frame, signal)));
    Some(match cell.kind.as_str() {
        "$_BUF_" => a?,
        "$_NOT_" => circuit.not(a?),
        "$_AND_" => circuit.and(a?, b?),
        "$_OR_" => circuit.or(a?, b?),
        "$_XOR_" => circuit.xor(a?, b?),
        "$_XNOR_" => circuit.xor(a?, b?).inverted_if(true),
        "$_MUX_" => circuit.select(s?, b?, a?),
        _ => return None,
    })
}
