//! The tested logic as a circuit. A cell may take several nodes, but only its pins have faults:
//! a node or a pin without a name has none.

use std::collections::HashSet;

use mlca_base::error::{Error, Result};

use super::{ScanLogic, ScanView, Sink};
use crate::circuit::{Builder, Function, Gate, Node};
use crate::library::{Behaviour, Direction, Expr};
use crate::netlist::{Instance, NetNames, Netlist, Signal, Vector};
use crate::registers::is_made_up;

const BUFFER: Gate = Gate { function: Function::And, is_inverted: false };

/// A node, and the sink through which it is read if that is a pin of a cell.
type Operand = (Node, Option<Sink>);

struct Expansion<'a> {
    netlist: &'a Netlist,
    names: NetNames<'a>,
    builder: Builder<Option<Sink>>,
}

impl ScanView {
    pub fn logic(&self, netlist: &Netlist) -> Result<ScanLogic> {
        let mut expansion =
            Expansion { netlist, names: NetNames::new(netlist), builder: Builder::default() };
        let spare = spare_outputs(netlist);
        // Node i is net i.
        for (net, driver) in self.drivers.iter().enumerate() {
            let driver = if spare.contains(&(net as u32)) { None } else { *driver };
            let label = || driver.map(|(instance, pin)| netlist.instances[instance].label(pin));
            expansion
                .builder
                .net(self.driven.get(&(net as u32)).cloned().or_else(label).unwrap_or_default());
        }
        self.driven.keys().try_for_each(|&net| expansion.builder.input(net).map(drop))?;
        for (place, (signal, label)) in self.observed.iter().enumerate() {
            let node = expansion.node(*signal, || label.clone())?;
            expansion.builder.output(node, label.clone(), Some(Sink::Observed(place)));
        }
        let is_gate = |&index: &usize| {
            matches!(netlist.instances[index].cell.behaviour, Behaviour::Gate)
                && !self.clocks.gates.contains(&index)
        };
        self.flip_flops
            .iter()
            .copied()
            .chain((0..netlist.instances.len()).filter(is_gate))
            .try_for_each(|index| expansion.cell(index))?;
        let (mut circuit, sinks) =
            expansion.builder.finish(&netlist.name).map_err(|(node, error)| {
                // The name of the net tells more than that of a pin.
                let name = (node < netlist.nets).then(|| expansion.names.label(Signal::Net(node)));
                name.map_or(error, |name| {
                    Error::input(
                        format!("net `{name}` is in a combinational loop"),
                        "break the loop with a flip-flop",
                    )
                })
            })?;
        let name = |sink: &Option<Sink>| match *sink {
            None => String::new(),
            Some(Sink::Pin { instance, pin }) => netlist.instances[instance].label(pin),
            Some(Sink::Observed(place)) => self.observed[place].1.clone(),
        };
        circuit.pin_names = Some(sinks.iter().map(name).collect());
        Ok(ScanLogic { circuit, sinks })
    }
}

/// The nets that synthesis has put on outputs that it does not use, such as a flip-flop's `QN`.
/// The source does not name them and nothing reads them, so like open pins they have no faults.
fn spare_outputs(netlist: &Netlist) -> HashSet<u32> {
    let ports = netlist.ports.iter().map(|port| &port.vector);
    let mut is_line = vec![false; netlist.nets as usize];
    for net in ports.chain(&netlist.vectors).flat_map(Vector::nets) {
        is_line[net as usize] = true;
    }
    for instance in &netlist.instances {
        for (pin, signal) in instance.cell.pins.iter().zip(&instance.nets) {
            if let Some(net) = signal.net() {
                is_line[net as usize] |= pin.direction != Direction::Output;
            }
        }
    }
    let mut spare = HashSet::new();
    for instance in &netlist.instances {
        let nets = || instance.driven().map(|(_, net)| net);
        if nets().any(|net| is_line[net as usize]) {
            spare.extend(nets().filter(|&net| !is_line[net as usize]));
        }
    }
    spare
}

impl Expansion<'_> {
    /// A constant gets a node of its own, whose faults are those of the pin that it is on.
    fn node(&mut self, signal: Signal, pin: impl Fn() -> String) -> Result<Node> {
        let Signal::Net(net) = signal else {
            let node = self.builder.net(pin());
            let gate = Gate { is_inverted: signal != Signal::Constant(true), ..BUFFER };
            return self.builder.gate(node, gate, []).map(|()| node);
        };
        Ok(net)
    }

    fn cell(&mut self, index: usize) -> Result<()> {
        let instance = &self.netlist.instances[index];
        let outputs = Vec::from_iter(
            instance
                .cell
                .outputs
                .iter()
                .map(|(pin, value)| (instance.nets[*pin].net(), *pin, value)),
        );
        // An open output of a cell that has a connected one is not a line of the netlist.
        let has_connection = outputs.iter().any(|it| it.0.is_some());
        let outputs =
            Vec::from_iter(outputs.into_iter().filter(|it| it.0.is_some() || !has_connection));
        let next = instance.cell.flip_flop().map(|element| &element.next);
        let reads = |leaf: &Expr| {
            outputs.iter().map(|it| it.2).chain(next).map(|value| value.count(leaf)).sum::<usize>()
        };
        let mut pins = vec![(0, None); instance.nets.len()];
        for (pin, count) in
            instance.cell.inputs().map(|pin| (pin, reads(&Expr::Pin(pin)))).filter(|it| it.1 > 0)
        {
            pins[pin] = (
                self.node(instance.nets[pin], || instance.label(pin))?,
                Some(Sink::Pin { instance: index, pin }),
            );
            if count > 1 {
                pins[pin] = (self.inner(BUFFER, vec![pins[pin]])?, None);
            }
        }
        let targets =
            Vec::from_iter(outputs.iter().map(|&(net, pin, _)| {
                net.unwrap_or_else(|| self.builder.net(instance.label(pin)))
            }));
        let is_plain = next.is_some() && reads(&Expr::Stored) == 1 && *outputs[0].2 == Expr::Stored;
        let stored =
            if is_plain || next.is_none() { targets[0] } else { self.builder.net(String::new()) };
        if !is_plain {
            for (&target, (.., value)) in targets.iter().zip(&outputs) {
                let (gate, operands) = self.gate(value, &pins, stored)?;
                self.builder.gate(target, gate, operands)?;
            }
        }
        next.map_or(Ok(()), |next| self.flip_flop(instance, next, &pins, stored))
    }

    fn flip_flop(
        &mut self,
        instance: &Instance,
        next: &Expr,
        pins: &[Operand],
        stored: Node,
    ) -> Result<()> {
        let (data, sink) = self.operand(next, pins, stored)?;
        // Where a tool has only numbered its cells, the net tells which register this is.
        let name = match instance.driven().next() {
            Some((_, net)) if is_made_up(&instance.name) => self.names.label(Signal::Net(net)),
            _ => instance.name.clone(),
        };
        self.builder.flip_flop(stored, data, name, sink)
    }

    fn gate(
        &mut self,
        value: &Expr,
        pins: &[Operand],
        stored: Node,
    ) -> Result<(Gate, Vec<Operand>)> {
        Ok(match value {
            Expr::Constant(value) => (Gate { is_inverted: !value, ..BUFFER }, Vec::new()),
            Expr::Pin(pin) => (BUFFER, vec![pins[*pin]]),
            Expr::Stored => (BUFFER, vec![(stored, None)]),
            Expr::Not(inner) => self.gate(inner, pins, stored).map(|(gate, operands)| {
                (Gate { is_inverted: !gate.is_inverted, ..gate }, operands)
            })?,
            Expr::Gate(function, inputs) => {
                let operands = inputs.iter().map(|input| self.operand(input, pins, stored));
                (Gate { function: *function, is_inverted: false }, operands.collect::<Result<_>>()?)
            }
        })
    }

    fn operand(&mut self, value: &Expr, pins: &[Operand], stored: Node) -> Result<Operand> {
        match (self.gate(value, pins, stored)?, value) {
            ((_, operands), Expr::Pin(_) | Expr::Stored) => Ok(operands[0]),
            ((gate, operands), _) => Ok((self.inner(gate, operands)?, None)),
        }
    }

    fn inner(&mut self, gate: Gate, operands: Vec<Operand>) -> Result<Node> {
        let node = self.builder.net(String::new());
        self.builder.gate(node, gate, operands).map(|()| node)
    }
}
