//! The structural search: PODEM, along one open path from the fault to an output.

use mlca_generator::math::random::SplitMix64;
use mlca_netlist::circuit::{Circuit, Function, Node};

use super::scoap::Scoap;
use super::ternary::{Rail, Ternary};
use crate::faults::Fault;
use crate::marks::Marks;

/// Each decision may walk a path, so a very deep circuit is better left to the solver.
const MAX_DECISIONS: usize = 2048;

#[derive(Clone, Copy)]
pub struct Effort {
    backtracks: usize,
    /// Other than 0, it shakes the SCOAP costs, which leads to another test.
    variant: u64,
}

impl Effort {
    /// For a fault that has the test to itself.
    pub fn alone(variant: u64) -> Self {
        Self { backtracks: 32, variant }
    }

    pub fn beside_others(variant: u64) -> Self {
        Self { backtracks: 8, variant }
    }
}

#[derive(Clone)]
pub struct Podem<'a> {
    circuit: &'a Circuit,
    scoap: &'a Scoap,
    /// From the fault on: each node, and how many of its readers were tried.
    path: Vec<(Node, u32)>,
    visited: Marks,
    decisions: Vec<Decision>,
    variant: u64,
}

#[derive(Clone)]
struct Decision {
    input: Node,
    untried: Option<bool>,
    before: usize,
}

impl<'a> Podem<'a> {
    pub fn new(circuit: &'a Circuit, scoap: &'a Scoap) -> Self {
        let visited = Marks::new(circuit.gates.len());
        let (path, decisions) = Default::default();
        Self { circuit, scoap, path, visited, decisions, variant: 0 }
    }

    /// Assigns inputs until an output shows the injected fault, and returns that output.
    /// A failure proves nothing.
    pub fn search(&mut self, model: &mut Ternary, fault: Fault, effort: Effort) -> Option<Node> {
        let source = fault.site.driver(self.circuit);
        let mut backtracks = effort.backtracks;
        self.variant = effort.variant;
        self.decisions.clear();
        self.path.clear();
        while self.decisions.len() < MAX_DECISIONS {
            let at_source = model.value(source).on(Rail::Good);
            if at_source == Some(fault.kind.value()) || !self.keep_a_path(model, fault.site.node())
            {
                backtracks = backtracks.checked_sub(1)?;
                self.backtrack(model)?;
                continue;
            }
            let mut path = self.path.iter().map(|step| step.0);
            let (node, rail, value) = match path.rfind(|&node| model.value(node).shows_fault()) {
                Some(node) if node as usize >= self.circuit.first_output() => return Some(node),
                _ if at_source.is_none() => (source, Rail::Good, !fault.kind.value()),
                Some(_) => self.opening(model, self.path[path.len() + 1].0)?,
                None => self.opening(model, fault.site.node())?,
            };
            let (input, value) = self.backtrace(model, node, rail, value)?;
            self.decisions.push(Decision { input, untried: Some(!value), before: model.now() });
            model.assign(input, value);
        }
        None
    }

    fn backtrack(&mut self, model: &mut Ternary) -> Option<()> {
        let open = self.decisions.iter().rposition(|it| it.untried.is_some())?;
        self.decisions.truncate(open + 1);
        let Decision { input, untried, before } = &mut self.decisions[open];
        model.undo(*before);
        model.assign(*input, untried.take()?);
        Some(())
    }

    /// Keeps the path if the fault may still pass all of it, and else finds another.
    fn keep_a_path(&mut self, model: &Ternary, start: Node) -> bool {
        let is_open = |node: Node| !model.value(node).hides_fault();
        if !self.path.is_empty() && self.path.iter().all(|step| is_open(step.0)) {
            return true;
        }
        self.visited.clear();
        self.path.clear();
        if is_open(start) {
            self.path.push((start, 0));
        }
        while let Some((node, tried)) = self.path.last_mut() {
            if *node as usize >= self.circuit.first_output() {
                return true;
            }
            let readers = self.scoap.onward(*node);
            if *tried as usize == readers.len() {
                self.path.pop();
                continue;
            }
            let turn = match noise(self.variant, *node) {
                0..=191 => *tried as usize,
                shift => (*tried as usize + usize::from(shift)) % readers.len(),
            };
            *tried += 1;
            if is_open(readers[turn]) && self.visited.insert(readers[turn]) {
                self.path.push((readers[turn], 0));
            }
        }
        false
    }

    /// A value that helps the fault through this gate.
    fn opening(&self, model: &Ternary, gate: Node) -> Option<(Node, Rail, bool)> {
        let rail = [Rail::Good, Rail::Faulty]
            .into_iter()
            .find(|&it| model.value(gate).on(it).is_none())?;
        let mut unknown = self.unknown_drivers(model, gate, rail);
        match self.circuit.gates[gate as usize].function {
            Function::Xor => unknown.next().map(|driver| (driver, rail, self.cheaper(driver))),
            function => {
                let value = function == Function::And;
                Some((self.by_cost(unknown, value, true)?, rail, value))
            }
        }
    }

    /// An unknown input, and a value for it that leads towards this one.
    fn backtrace(
        &self,
        model: &Ternary,
        mut node: Node,
        rail: Rail,
        mut value: bool,
    ) -> Option<(Node, bool)> {
        while node as usize >= self.circuit.inputs {
            let gate = self.circuit.gates[node as usize];
            let mut unknown = self.unknown_drivers(model, node, rail);
            value ^= gate.is_inverted;
            if gate.function != Function::Xor {
                // Where all are needed, the hardest comes first, so that a failure comes early.
                node = self.by_cost(unknown, value, value == (gate.function == Function::And))?;
                continue;
            }
            let known =
                self.circuit.pin_range(node as usize).filter_map(|it| model.on_pin(it).on(rail));
            let completing = known.fold(value, |sum, bit| sum ^ bit);
            node = unknown.next()?;
            value = if unknown.next().is_none() { completing } else { self.cheaper(node) };
        }
        Some((node, value))
    }

    fn unknown_drivers(
        &self,
        model: &Ternary,
        gate: Node,
        rail: Rail,
    ) -> impl Iterator<Item = Node> {
        (self.circuit.pin_range(gate as usize))
            .filter(move |&pin| model.on_pin(pin).on(rail).is_none())
            .map(|pin| self.circuit.pins[pin])
    }

    fn cost(&self, node: Node, value: bool) -> f32 {
        let shake = noise(self.variant, 2 * node + u32::from(value));
        self.scoap.to_set(node, value) * (1.0 + f32::from(shake) / 128.0)
    }

    fn cheaper(&self, node: Node) -> bool {
        self.cost(node, true) < self.cost(node, false)
    }

    fn by_cost(
        &self,
        nodes: impl Iterator<Item = Node>,
        value: bool,
        dearest: bool,
    ) -> Option<Node> {
        let sign = if dearest { -1.0 } else { 1.0 };
        let priced = nodes.map(|node| (sign * self.cost(node, value), node));
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}

fn noise(variant: u64, key: u32) -> u8 {
    if variant == 0 { 0 } else { SplitMix64::new(variant << 32 | u64::from(key)).word() as u8 }
}
