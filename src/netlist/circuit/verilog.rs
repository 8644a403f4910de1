//! Verilog, through the gates that Yosys makes of it.

use std::collections::{HashMap, HashSet};

use super::builder::{Builder, check_size};
use super::{AsyncReset, Circuit, FlipFlop, Function, Gate, Node, Port, PortBit};
use crate::error::{Error, Result};
use crate::host::Workspace;
use crate::netlist::cells::{Control, Driver, GateKind, Storage};
use crate::netlist::json::{Cell, Netlist, Signal};
use crate::netlist::{Rtl, yosys};

pub fn read(workspace: &Workspace, rtl: Rtl) -> Result<Circuit> {
    let netlist = yosys::elaborate_circuit(workspace, &rtl.into_verilog(workspace)?.with_cells())?;
    check_size(netlist.cells.len())?;
    let drivers = netlist
        .cells
        .values()
        .filter_map(|cell| Some((cell.output()?, Driver::of(cell))))
        .collect();
    let mut import = Import {
        netlist: &netlist,
        names: netlist.net_names(),
        drivers,
        builder: Builder::default(),
        nodes: HashMap::new(),
    };
    import.everything()?;
    let circuit = import.builder.finish(&netlist.name, false).map_err(|(_, error)| error)?;
    Ok(Circuit { source: Some(netlist), ..super::simplify::without_constants(circuit)? })
}

struct Import<'a> {
    netlist: &'a Netlist,
    names: HashMap<u32, String>,
    drivers: HashMap<Signal, Driver>,
    builder: Builder,
    nodes: HashMap<Signal, Node>,
}

impl Import<'_> {
    fn name(&self, signal: Signal) -> String {
        match signal {
            Signal::Net(net) => self.names.get(&net).cloned().unwrap_or_else(|| format!("${net}")),
            _ => format!("1'b{}", u8::from(signal == Signal::Constant(true))),
        }
    }

    fn node(&mut self, signal: Signal) -> Result<Node> {
        if let Some(&node) = self.nodes.get(&signal) {
            return Ok(node);
        }
        let node = self.builder.net(self.name(signal));
        self.nodes.insert(signal, node);
        if !matches!(signal, Signal::Net(_)) {
            self.builder.gate(
                node,
                Gate { function: Function::And, is_inverted: signal != Signal::Constant(true) },
                [],
            )?;
        }
        Ok(node)
    }

    fn refuse<T>(&self, signal: Signal, fault: &str, cure: &str) -> Result<T> {
        Err(Error::input(format!("net `{}` {fault}", self.name(signal)), cure))
    }

    /// The one-bit input port behind any buffers and inverters, and whether they invert.
    fn control(&self, mut signal: Signal) -> Option<(usize, bool)> {
        let mut is_inverted = false;
        for _ in 0..self.drivers.len() {
            let Some(Driver::Gate(kind @ (GateKind::Not | GateKind::Buffer), inputs)) =
                self.drivers.get(&signal)
            else {
                break;
            };
            (signal, is_inverted) = (inputs[0], is_inverted ^ (*kind == GateKind::Not));
        }
        let port = self
            .netlist
            .ports
            .values()
            .position(|port| port.direction == "input" && port.bits == [signal])?;
        Some((port, is_inverted))
    }

    fn everything(&mut self) -> Result<()> {
        let (netlist, initial) = (self.netlist, self.netlist.initial_values());
        let read = live_signals(netlist, &self.drivers);
        let (mut clock, mut resets) = (None, HashSet::new());
        for (name, cell) in &netlist.cells {
            match (cell.output(), Driver::of(cell)) {
                (Some(output), Driver::Storage(_)) if !read.contains(&output) => {}
                (
                    Some(output @ Signal::Net(source_net)),
                    Driver::Storage(Storage { edge: Some(edge), levels }),
                ) if matches!(levels[..], [] | [Control { value: Signal::Constant(_), .. }]) => {
                    self.check_clock(&edge, output, &mut clock)?;
                    let reset =
                        levels.first().map(|level| self.reset(level, output)).transpose()?;
                    resets.extend(reset.map(|reset| reset.port));
                    let (output, input) = (self.node(output)?, self.node(edge.value)?);
                    let initial = initial.get(&source_net).copied();
                    self.builder.flip_flop(
                        output,
                        input,
                        FlipFlop { reset, initial, source_net },
                    )?;
                }
                (output, Driver::Gate(kind, inputs)) => {
                    self.gate(kind, &inputs, output.unwrap_or(Signal::Undefined))?;
                }
                (_, Driver::Remark) => {}
                (_, driver) => return self.refuse_cell(name, cell, &driver),
            }
        }
        for (index, (name, port)) in netlist.ports.iter().enumerate() {
            let bit = |&signal: &Signal| match port.direction.as_str() {
                "output" => self
                    .node(signal)
                    .map(|node| PortBit::Logic(self.builder.output(node, "output".to_owned()))),
                "input" if clock == Some(index) && read.contains(&signal) => self.refuse(
                    signal,
                    "is both the clock and data",
                    "use the clock for flip-flops only",
                ),
                "input" if clock == Some(index) => Ok(PortBit::Clock),
                "input" if resets.contains(&index) && !read.contains(&signal) => Ok(PortBit::Reset),
                "input" if matches!(signal, Signal::Net(_)) => {
                    self.node(signal).and_then(|node| self.builder.input(node)).map(PortBit::Logic)
                }
                _ => self.refuse(
                    signal,
                    &format!("of port `{name}` is driven from both sides"),
                    "split it into an input and an output",
                ),
            };
            let bits = port.bits.iter().map(bit).collect::<Result<_>>()?;
            self.builder.ports.push(Port {
                name: name.clone(),
                is_output: port.direction == "output",
                bits,
            });
        }
        Ok(())
    }

    /// `clock` is the port of the flip-flops so far.
    fn check_clock(&self, edge: &Control, output: Signal, clock: &mut Option<usize>) -> Result<()> {
        let pin = edge.pin;
        let Some((port, is_inverted)) = self.control(pin) else {
            return self.refuse(
                output,
                &format!("is clocked by `{}`, which is not a one-bit input", self.name(pin)),
                "use one ungated clock",
            );
        };
        let first = *clock.get_or_insert(port);
        if first != port || is_inverted != edge.is_low {
            let name = |port| self.netlist.ports.get_index(port).map_or("", |port| port.0);
            let fault = format!(
                "is clocked by `{}`, and the test needs the rising edge of one clock, here `{}`",
                name(port),
                name(first)
            );
            return self.refuse(
                output,
                &fault,
                "with several clocks or edges, test each domain apart",
            );
        }
        Ok(())
    }

    fn reset(&self, level: &Control, output: Signal) -> Result<AsyncReset> {
        match self.control(level.pin) {
            Some((port, is_inverted)) => Ok(AsyncReset {
                port,
                is_low: is_inverted != level.is_low,
                value: level.value == Signal::Constant(true),
            }),
            None => self.refuse(
                output,
                "is reset asynchronously by logic",
                "reset it from a one-bit input",
            ),
        }
    }

    fn refuse_cell(&self, name: &str, cell: &Cell, driver: &Driver) -> Result<()> {
        let any_pin = || cell.connections.values().flatten().next().copied();
        let output = cell.output().or(cell.pin("RD_DATA")).or_else(any_pin);
        let (fault, cure) = match (driver, &cell.kind) {
            (Driver::Storage(Storage { edge: None, .. }), _) => (
                "comes from a latch".to_owned(),
                "assign it in every branch, or make it a flip-flop",
            ),
            (Driver::BlackBox, kind) => (
                format!("belongs to `{name}`, a black box or unknown gate `{kind}`"),
                "give the file that defines it",
            ),
            (Driver::Memory, _) => (
                format!("comes from the memory `{name}`, which cannot be scanned"),
                "test the logic around it",
            ),
            (_, kind) => (
                format!("comes from a {kind}, which cannot be scanned"),
                "use plain gates and flip-flops",
            ),
        };
        self.refuse(output.unwrap_or(Signal::Undefined), &fault, cure)
    }

    fn gate(&mut self, kind: GateKind, inputs: &[Signal], output: Signal) -> Result<()> {
        let (function, is_inverted) = match kind {
            GateKind::Buffer | GateKind::And => (Function::And, false),
            GateKind::Not => (Function::And, true),
            GateKind::Or | GateKind::Select => (Function::Or, false),
            GateKind::Xor => (Function::Xor, false),
            GateKind::Xnor => (Function::Xor, true),
        };
        let mut pins = inputs.iter().map(|&pin| self.node(pin)).collect::<Result<Vec<_>>>()?;
        if let &[a, b, select] = pins.as_slice() {
            let mut part = |suffix: &str, is_inverted, inputs: &[Node]| {
                let node = self.builder.net(format!("{}${suffix}", self.name(output)));
                self.builder
                    .gate(
                        node,
                        Gate { function: Function::And, is_inverted },
                        inputs.iter().copied(),
                    )
                    .map(|()| node)
            };
            let unselected = part("not", true, &[select])?;
            pins = vec![part("one", false, &[select, b])?, part("zero", false, &[unselected, a])?];
        }
        let output = self.node(output)?;
        self.builder.gate(output, Gate { function, is_inverted }, pins)
    }
}

/// The signals that can reach an output port as data. Yosys leaves a flip-flop behind for every
/// variable of a clocked block, and those must not be scanned.
fn live_signals(netlist: &Netlist, drivers: &HashMap<Signal, Driver>) -> HashSet<Signal> {
    let outputs = netlist.ports.values().filter(|port| port.direction != "input");
    let (mut live, mut pending) =
        (HashSet::new(), Vec::from_iter(outputs.flat_map(|port| port.bits.iter().copied())));
    while let Some(signal) = pending.pop() {
        match drivers.get(&signal).filter(|_| !live.contains(&signal)) {
            Some(Driver::Gate(_, inputs)) => pending.extend(inputs),
            Some(Driver::Storage(Storage { edge, levels })) => {
                pending.extend(edge.iter().chain(levels).next().map(|control| control.value));
            }
            _ => {}
        }
        live.insert(signal);
    }
    live
}
