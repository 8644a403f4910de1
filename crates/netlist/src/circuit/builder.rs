//! From nets in any order to a circuit in topological order.

use crate::netlist::Signal;
use crate::topological::{Graph, Walk};
use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_GATES;
use mlca_base::text::abridged;

use super::{Circuit, Function, Gate, Node, Port};

/// What is wrong with a net, for the reader to report where the net is written.
pub type Flaw = (Node, Error);

/// Each pin carries a `T`, which comes back in the circuit's order of pins.
#[derive(Default)]
pub struct Builder<T> {
    names: Vec<String>,
    /// Each net's gate, with the place of its pins.
    drivers: Vec<Option<(Gate, std::ops::Range<u32>)>>,
    pins: Vec<(Node, T)>,
    inputs: Vec<Node>,
    /// Each with a name for the place where it is observed.
    outputs: Vec<(Node, String, T)>,
    /// The output of each flip-flop, and its input.
    scanned: Vec<(Node, (Node, String, T))>,
    pub ports: Vec<Port>,
}

const INPUT: Gate = Gate { function: Function::Input, is_inverted: false };

pub fn check_size(gates: usize) -> Result<()> {
    match gates {
        0..=MAX_GATES => Ok(()),
        _ => Err(Error::input(
            format!("the circuit is past the limit of {MAX_GATES} gates"),
            "test it in parts",
        )),
    }
}

impl<T: Copy> Builder<T> {
    pub fn net(&mut self, name: String) -> Node {
        self.names.push(name);
        self.drivers.push(None);
        self.names.len() as Node - 1
    }

    pub fn net_count(&self) -> usize {
        self.names.len()
    }

    fn refusal(&self, net: Node, fault: &str, cure: &str) -> Error {
        Error::input(format!("net `{}` {fault}", abridged(&self.names[net as usize])), cure)
    }

    pub fn gate(
        &mut self,
        net: Node,
        gate: Gate,
        pins: impl IntoIterator<Item = (Node, T)>,
    ) -> Result<()> {
        let first = self.pins.len() as u32;
        self.pins.extend(pins);
        match self.drivers[net as usize].replace((gate, first..self.pins.len() as u32)) {
            Some(_) => Err(self.refusal(net, "has several drivers", "drive it from one place")),
            None => Ok(()),
        }
    }

    /// Returns its index among the inputs.
    pub fn input(&mut self, net: Node) -> Result<usize> {
        self.inputs.push(net);
        self.gate(net, INPUT, []).map(|()| self.inputs.len() - 1)
    }

    /// Returns its index among the outputs.
    pub fn output(&mut self, net: Node, name: String, tag: T) -> usize {
        self.outputs.push((net, name, tag));
        self.outputs.len() - 1
    }

    pub fn flip_flop(&mut self, output: Node, input: Node, name: String, tag: T) -> Result<()> {
        self.scanned.push((output, (input, name, tag)));
        self.gate(output, INPUT, [])
    }

    fn pins_of(&self, net: Node) -> &[(Node, T)] {
        self.drivers[net as usize]
            .as_ref()
            .map_or(&[], |(_, pins)| &self.pins[pins.start as usize..pins.end as usize])
    }

    /// The inputs, and then each gate after its drivers.
    fn order(
        &self,
        inputs: Vec<Node>,
        roots: impl Iterator<Item = Node>,
    ) -> Result<Vec<Node>, Flaw> {
        let mut is_placed = vec![false; self.names.len()];
        for &net in &inputs {
            is_placed[net as usize] = true;
        }
        let mut ordering = Ordering { builder: self, order: inputs, is_placed };
        let mut walk = Walk::default();
        for root in roots {
            walk.visit(&mut ordering, Signal::Net(root))?;
        }
        Ok(ordering.order)
    }

    /// Gates that reach no output are kept.
    pub fn finish(mut self, name: &str) -> Result<(Circuit, Vec<T>), Flaw> {
        let inputs: Vec<_> =
            self.inputs.iter().copied().chain(self.scanned.iter().map(|flop| flop.0)).collect();
        let captures = self.scanned.iter().map(|(_, input)| input.clone());
        let outputs: Vec<_> = self.outputs.iter().cloned().chain(captures).collect();
        if inputs.is_empty() || outputs.is_empty() {
            return Err((
                Node::MAX,
                Error::input(
                    "the circuit has no inputs or no outputs",
                    "check that this is the file you meant",
                ),
            ));
        }
        let all = (0..self.names.len() as Node).filter(|&net| self.drivers[net as usize].is_some());
        let input_count = inputs.len();
        let order = self.order(inputs, outputs.iter().map(|output| output.0).chain(all))?;
        let mut place = vec![0; self.names.len()];
        order.iter().enumerate().for_each(|(node, &net)| place[net as usize] = node as Node);

        let mut gates = Vec::new();
        let mut names = Vec::new();
        let mut first_pin = vec![0];
        let mut pins = (Vec::new(), Vec::new());
        for &net in &order {
            gates.extend(self.drivers[net as usize].as_ref().map(|driver| driver.0));
            pins.extend(
                self.pins_of(net).iter().map(|&(driver, tag)| (place[driver as usize], tag)),
            );
            first_pin.push(pins.0.len() as u32);
            names.push(std::mem::take(&mut self.names[net as usize]));
        }
        for (net, name, tag) in outputs {
            gates.push(Gate { function: Function::Output, is_inverted: false });
            pins.extend([(place[net as usize], tag)]);
            first_pin.push(pins.0.len() as u32);
            names.push(name);
        }
        let name = name.to_owned();
        let outputs = gates.len() - order.len();
        let circuit = Circuit {
            name,
            gates,
            names,
            first_pin,
            pins: pins.0,
            inputs: input_count,
            outputs,
            ports: self.ports,
            flip_flops: self.scanned.len(),
            pin_names: None,
        };
        Ok((circuit, pins.1))
    }
}

struct Ordering<'a, T> {
    builder: &'a Builder<T>,
    order: Vec<Node>,
    is_placed: Vec<bool>,
}

impl<T: Copy> Graph for Ordering<'_, T> {
    type Error = Flaw;

    fn input(&mut self, net: Node, place: usize) -> Option<Signal> {
        self.builder.pins_of(net).get(place).map(|&(driver, _)| Signal::Net(driver))
    }

    fn is_done(&self, net: Node) -> bool {
        self.is_placed[net as usize]
    }

    fn finish(&mut self, net: Node) -> Result<(), Flaw> {
        if self.builder.drivers[net as usize].is_none() {
            let cure = "drive it, or declare it an input";
            return Err((net, self.builder.refusal(net, "is read but not driven", cure)));
        }
        self.is_placed[net as usize] = true;
        self.order.push(net);
        Ok(())
    }

    fn loop_through(&self, net: Node) -> Flaw {
        let cure = "break the loop with a flip-flop";
        (net, self.builder.refusal(net, "is in a combinational loop", cure))
    }
}
