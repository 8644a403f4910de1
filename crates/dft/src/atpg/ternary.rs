//! The good and the faulty circuit side by side in 0, 1 and X, with changes that can be undone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mlca_netlist::circuit::{Function, Node};

use crate::FaultList;
use crate::faults::{Fault, Site};

/// Which of the two circuits is meant, as its bits of a [`Value`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rail {
    Good = 0b0101,
    Faulty = 0b1010,
}

/// The low two bits say that a rail is 0, and the next two that it is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value(u8);

impl Value {
    pub const UNKNOWN: Self = Self(0);
    const ZERO: u8 = 0b0011;
    const ONE: u8 = 0b1100;

    pub fn of(value: bool) -> Self {
        Self(if value { Self::ONE } else { Self::ZERO })
    }

    pub fn on(self, rail: Rail) -> Option<bool> {
        let bits = self.0 & rail as u8;
        (bits != 0).then_some(bits > Self::ZERO)
    }

    /// Whether the two rails are known to differ.
    pub fn shows_fault(self) -> bool {
        self.0 == 0b0110 || self.0 == 0b1001
    }

    /// Whether the two rails are known to agree.
    pub fn hides_fault(self) -> bool {
        self.0 == Self::ZERO || self.0 == Self::ONE
    }

    fn is_known(self) -> bool {
        (self.0 | self.0 >> 2) & 3 == 3
    }

    fn stuck(self, value: bool) -> Self {
        Self(self.0 & Rail::Good as u8 | Self::of(value).0 & Rail::Faulty as u8)
    }

    #[inline(always)]
    fn of_gate(function: Function, is_inverted: bool, pins: impl Iterator<Item = Self>) -> Self {
        let bits = if function == Function::Xor {
            pins.fold(Self::ZERO, |a, Self(b)| {
                let same = a & b;
                let crossed = a & (b >> 2 | b << 2);
                (same | same >> 2) & Self::ZERO | (crossed | crossed << 2) & Self::ONE
            })
        } else {
            let (all, any) = pins.fold((15, 0), |(all, any), Self(pin)| (all & pin, any | pin));
            let needs_all = if function == Function::And { Self::ONE } else { Self::ZERO };
            all & needs_all | any & !needs_all
        };
        Self(if is_inverted { (bits >> 2 | bits << 2) & 15 } else { bits })
    }
}

#[derive(Clone)]
pub struct Ternary<'a> {
    faults: &'a FaultList<'a>,
    values: Vec<Value>,
    /// Each change, with the value before it.
    trail: Vec<(Node, Value)>,
    fault: Option<Fault>,
    /// The fault's node, or one that does not exist.
    faulty_node: Node,
    in_order: BinaryHeap<Reverse<Node>>,
}

impl<'a> Ternary<'a> {
    pub fn new(faults: &'a FaultList<'a>) -> Self {
        let circuit = faults.circuit;
        let values = vec![Value::UNKNOWN; circuit.inputs];
        let (trail, in_order) = Default::default();
        let mut new = Self { faults, values, trail, fault: None, faulty_node: Node::MAX, in_order };
        for node in circuit.inputs..circuit.gates.len() {
            new.values.push(new.evaluate(node as Node));
        }
        new
    }

    #[inline(always)]
    pub fn value(&self, node: Node) -> Value {
        self.values[node as usize]
    }

    /// What a gate reads on one of its pins.
    #[inline(always)]
    pub fn on_pin(&self, pin: usize) -> Value {
        let value = self.value(self.faults.circuit.pins[pin]);
        match self.fault {
            Some(Fault { site: Site::Branch { pin: held, .. }, kind, .. })
                if held as usize == pin =>
            {
                value.stuck(kind.value())
            }
            _ => value,
        }
    }

    #[inline(always)]
    fn evaluate(&self, node: Node) -> Value {
        let circuit = self.faults.circuit;
        let gate = circuit.gates[node as usize];
        if node == self.faulty_node {
            return self.evaluate_at_fault(node);
        }
        let pins = circuit.drivers(node as usize).iter().map(|&driver| self.value(driver));
        Value::of_gate(gate.function, gate.is_inverted, pins)
    }

    #[cold]
    fn evaluate_at_fault(&self, node: Node) -> Value {
        let circuit = self.faults.circuit;
        let gate = circuit.gates[node as usize];
        let pins = circuit.pin_range(node as usize).map(|pin| self.on_pin(pin));
        self.at_stem(
            node,
            match gate.function {
                Function::Input => self.value(node),
                function => Value::of_gate(function, gate.is_inverted, pins),
            },
        )
    }

    fn at_stem(&self, node: Node, value: Value) -> Value {
        match self.fault {
            Some(fault) if fault.site == Site::Stem(node) => value.stuck(fault.kind.value()),
            _ => value,
        }
    }

    /// Returns whether that changed it.
    #[inline(always)]
    fn set(&mut self, node: Node, value: Value) -> bool {
        let before = std::mem::replace(&mut self.values[node as usize], value);
        if before != value {
            self.trail.push((node, before));
        }
        before != value
    }

    /// The input must be unknown. Values then only become better known, so any order will do.
    pub fn assign(&mut self, input: Node, value: bool) {
        let mut next = self.trail.len();
        self.set(input, self.at_stem(input, Value::of(value)));
        while let Some(&(node, _)) = self.trail.get(next) {
            for &reader in self.faults.readers(node as usize) {
                if !self.value(reader).is_known() {
                    self.set(reader, self.evaluate(reader));
                }
            }
            next += 1;
        }
    }

    /// Returns the moment before, for [`Self::remove_fault`].
    pub fn inject(&mut self, fault: Fault) -> usize {
        let before = self.now();
        (self.fault, self.faulty_node) = (Some(fault), fault.site.node());
        self.in_order.push(Reverse(self.faulty_node));
        while let Some(Reverse(node)) = self.in_order.pop() {
            if self.set(node, self.evaluate(node)) {
                self.in_order
                    .extend(self.faults.readers(node as usize).iter().map(|&it| Reverse(it)));
            }
        }
        before
    }

    pub fn remove_fault(&mut self, before: usize) {
        self.undo(before);
        (self.fault, self.faulty_node) = (None, Node::MAX);
    }

    pub fn now(&self) -> usize {
        self.trail.len()
    }

    pub fn changed_since(&self, moment: usize) -> impl Iterator<Item = Node> {
        self.trail[moment..].iter().map(|change| change.0)
    }

    pub fn undo(&mut self, moment: usize) {
        for (node, value) in self.trail.drain(moment..).rev() {
            self.values[node as usize] = value;
        }
    }
}
