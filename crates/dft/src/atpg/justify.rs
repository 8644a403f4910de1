//! Which inputs of a test it really needs.

use std::collections::BinaryHeap;

use mlca_netlist::circuit::{Circuit, Function, Node};

use super::Cube;
use super::scoap::Scoap;
use super::ternary::{Rail, Ternary};
use crate::faults::{Fault, Site};
use crate::marks::Marks;

#[derive(Clone)]
pub struct Justifier<'a> {
    circuit: &'a Circuit,
    scoap: &'a Scoap,
    /// The nodes whose good values follow from inputs that are already paid for.
    pub settled: Marks,
    /// Twice each node whose value is needed, plus one on the faulty rail.
    needed: Marks,
    /// Readers come before their drivers, so a choice knows what else is needed.
    pending: BinaryHeap<u32>,
    /// The nodes whose good values the last test needed.
    pub traced: Vec<Node>,
}

impl<'a> Justifier<'a> {
    pub fn new(circuit: &'a Circuit, scoap: &'a Scoap) -> Self {
        let nodes = circuit.gates.len();
        let (pending, traced) = Default::default();
        let settled = Marks::new(nodes);
        let needed = Marks::new(2 * nodes);
        Self { circuit, scoap, settled, needed, pending, traced }
    }

    /// The inputs, other than settled ones, that make `output` show the injected fault.
    pub fn justify(&mut self, model: &Ternary, fault: Fault, output: Node) -> Cube {
        let circuit = self.circuit;
        let mut cube = Cube::default();
        self.needed.clear();
        self.traced.clear();
        self.need(output, Rail::Good, fault);
        self.need(output, Rail::Faulty, fault);
        while let Some(key) = self.pending.pop() {
            let node = key / 2;
            let rail = if key % 2 == 0 { Rail::Good } else { Rail::Faulty };
            if rail == Rail::Good {
                self.traced.push(node);
            }
            let function = circuit.gates[node as usize].function;
            if function == Function::Input {
                cube.0.extend(model.value(node).on(rail).map(|value| (node, value)));
                continue;
            }
            let is_held = |pin: usize| {
                rail == Rail::Faulty && fault.site == Site::Branch { node, pin: pin as u32 }
            };
            let controlling = function == Function::Or;
            let price = |pin: usize| match circuit.pins[pin] {
                _ if is_held(pin) => -2.0,
                driver if self.settled.contains(driver) => -1.0,
                driver if (0..2).any(|rail| self.needed.contains(2 * driver + rail)) => 0.0,
                driver => self.scoap.to_set(driver, controlling),
            };
            let deciding = (circuit.pin_range(node as usize))
                .filter(|&pin| model.on_pin(pin).on(rail) == Some(controlling))
                .min_by(|&a, &b| price(a).total_cmp(&price(b)));
            let pins = match deciding {
                Some(pin) if function != Function::Xor => pin..pin + 1,
                _ => circuit.pin_range(node as usize),
            };
            for pin in pins.filter(|&pin| !is_held(pin)) {
                self.need(circuit.pins[pin], rail, fault);
            }
        }
        cube
    }

    fn need(&mut self, node: Node, rail: Rail, fault: Fault) {
        if rail == Rail::Faulty && fault.site == Site::Stem(node) {
            return;
        }
        // The fault cannot reach an input, or a node before its own.
        let is_faulty = rail == Rail::Faulty
            && node >= fault.site.node()
            && node as usize >= self.circuit.inputs;
        let key = 2 * node + u32::from(is_faulty);
        if (is_faulty || !self.settled.contains(node)) && self.needed.insert(key) {
            self.pending.push(key);
        }
    }
}
