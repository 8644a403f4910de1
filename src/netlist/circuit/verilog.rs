//! Verilog, through the gates that Yosys makes of it.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::time::Duration;

use super::builder::{Builder, check_size};
use super::{AsyncReset, Circuit, FlipFlop, Function, Gate, Node, Port, PortBit};
use crate::error::{Error, Result};
use crate::host::Workspace;
use crate::netlist::json::{Cell, Netlist, Signal};
use crate::netlist::yosys;

pub fn read(files: &[PathBuf], top: Option<&str>, time_limit: Duration) -> Result<Circuit> {
    top.map(crate::design::check_identifier).transpose()?;
    let workspace = Workspace::new(time_limit)?;
    let files: Vec<_> = files.iter().map(|file| (file.as_path(), "v")).collect();
    let sources = workspace.sources().add(&files)?;
    let netlist = yosys::elaborate_circuit(&workspace, &sources, top)?;
    check_size(netlist.cells.len())?;
    let drivers = netlist.cells.values().filter_map(|cell| Some((cell.pin("Y")?, cell))).collect();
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
    /// The gate behind each signal.
    drivers: HashMap<Signal, &'a Cell>,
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
            let Some(cell) = self
                .drivers
                .get(&signal)
                .filter(|cell| matches!(cell.kind.as_str(), "$_NOT_" | "$_BUF_"))
            else {
                break;
            };
            (signal, is_inverted) = (cell.pin("A")?, is_inverted ^ (cell.kind == "$_NOT_"));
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
            match cell.pin("Q") {
                Some(output) if cell.kind.starts_with("$_") && !read.contains(&output) => {}
                Some(output @ Signal::Net(source_net)) if cell.kind.starts_with("$_DFF_") => {
                    let reset = self.clock_and_reset(cell, output, &mut clock)?;
                    resets.extend(reset.map(|reset| reset.port));
                    let (output, input) = (
                        self.node(output)?,
                        self.node(cell.pin("D").unwrap_or(Signal::Undefined))?,
                    );
                    self.builder.flip_flop(
                        output,
                        input,
                        FlipFlop { reset, initial: initial.get(&source_net).copied(), source_net },
                    )?;
                }
                _ => self.gate(name, cell)?,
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

    fn clock_and_reset(
        &self,
        cell: &Cell,
        output: Signal,
        clock: &mut Option<usize>,
    ) -> Result<Option<AsyncReset>> {
        let (pin, traits) =
            (cell.pin("C").unwrap_or(Signal::Undefined), &cell.kind.as_bytes()["$_DFF_".len()..]);
        let Some((port, is_inverted)) = self.control(pin) else {
            return self.refuse(
                output,
                &format!("is clocked by `{}`, which is not a one-bit input", self.name(pin)),
                "use one ungated clock",
            );
        };
        let first = *clock.get_or_insert(port);
        if first != port || is_inverted != (traits[0] == b'N') {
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
        let &[_, level, value, b'_'] = traits else { return Ok(None) };
        match cell.pin("R").and_then(|pin| self.control(pin)) {
            Some((port, is_inverted)) => Ok(Some(AsyncReset {
                port,
                is_low: is_inverted != (level == b'N'),
                value: value == b'1',
            })),
            None => self.refuse(
                output,
                "is reset asynchronously by logic",
                "reset it from a one-bit input",
            ),
        }
    }

    fn gate(&mut self, name: &str, cell: &Cell) -> Result<()> {
        let output = ["Y", "Q", "RD_DATA"].iter().find_map(|pin| cell.pin(pin));
        let output = output
            .or(cell.connections.values().flatten().next().copied())
            .unwrap_or(Signal::Undefined);
        let (function, is_inverted) = match cell.kind.as_str() {
            "$scopeinfo" | "$print" | "$check" | "$assert" | "$assume" | "$cover" => return Ok(()),
            "$_BUF_" | "$_AND_" => (Function::And, false),
            "$_NOT_" => (Function::And, true),
            "$_OR_" | "$_MUX_" => (Function::Or, false),
            "$_XOR_" => (Function::Xor, false),
            "$_XNOR_" => (Function::Xor, true),
            kind if kind.contains("LATCH") => {
                return self.refuse(
                    output,
                    "comes from a latch",
                    "assign it in every branch, or make it a flip-flop",
                );
            }
            kind if kind.starts_with("$mem") => {
                return self.refuse(
                    output,
                    &format!("comes from the memory `{name}`, which cannot be scanned"),
                    "test the logic around it",
                );
            }
            kind if kind.starts_with('$') => {
                return self.refuse(
                    output,
                    &format!("comes from a {kind}, which cannot be scanned"),
                    "use plain gates and flip-flops",
                );
            }
            kind => {
                return self.refuse(
                    output,
                    &format!("belongs to `{name}`, a black box or unknown gate `{kind}`"),
                    "give the file that defines it",
                );
            }
        };
        let mut pins = ["A", "B", "S"]
            .iter()
            .filter_map(|pin| cell.pin(pin))
            .map(|pin| self.node(pin))
            .collect::<Result<Vec<_>>>()?;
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
fn live_signals(netlist: &Netlist, gates: &HashMap<Signal, &Cell>) -> HashSet<Signal> {
    let registers: HashMap<_, _> =
        netlist.cells.values().filter_map(|cell| Some((cell.pin("Q")?, cell))).collect();
    let outputs = netlist.ports.values().filter(|port| port.direction != "input");
    let (mut live, mut pending) =
        (HashSet::new(), Vec::from_iter(outputs.flat_map(|port| port.bits.iter().copied())));
    while let Some(signal) = pending.pop() {
        if let Some(cell) =
            gates.get(&signal).or(registers.get(&signal)).filter(|_| !live.contains(&signal))
        {
            pending.extend(["A", "B", "S", "D"].iter().filter_map(|pin| cell.pin(pin)));
        }
        live.insert(signal);
    }
    live
}
