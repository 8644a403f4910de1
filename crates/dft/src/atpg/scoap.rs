//! Estimates that guide the search: how many inputs it takes to set a node, and to observe it.
//! They are SCOAP's, with no charge for a gate.

use mlca_netlist::circuit::{Circuit, Function, Node};

use crate::FaultList;

pub struct Scoap {
    /// For each node: the cost of a 0, and of a 1.
    to_set: Vec<[f32; 2]>,
    /// The readers of each node that lead to an output, the cheapest first.
    onward: Vec<Node>,
    first_onward: Vec<u32>,
}

impl Scoap {
    pub fn new(faults: &FaultList) -> Self {
        let circuit = faults.circuit;
        let mut to_set = vec![[1.0; 2]; circuit.inputs];
        for node in circuit.inputs..circuit.gates.len() {
            to_set.push(cost_to_set(circuit, node, |driver| to_set[driver as usize]));
        }
        let mut routes = vec![Vec::new(); circuit.gates.len()];
        for node in (0..circuit.gates.len()).rev() {
            routes[node].sort_by(|a: &(f32, Node), b| a.0.total_cmp(&b.0));
            let cheapest = routes[node].first().map(|route| route.0);
            let Some(own) = cheapest.or((node >= circuit.first_output()).then_some(0.0)) else {
                continue;
            };
            let to_open = |driver: Node| {
                let [zero, one] = to_set[driver as usize];
                match circuit.gates[node].function {
                    Function::And => one,
                    Function::Xor => zero.min(one),
                    _ => zero,
                }
            };
            let all: f32 = circuit.drivers(node).iter().map(|&driver| to_open(driver)).sum();
            for &driver in circuit.drivers(node) {
                routes[driver as usize].push((own + (all - to_open(driver)), node as Node));
            }
        }
        let mut onward = Vec::new();
        let mut first_onward = vec![0];
        for routes in routes {
            onward.extend(routes.into_iter().map(|route| route.1));
            first_onward.push(onward.len() as u32);
        }
        Self { to_set, onward, first_onward }
    }

    pub fn to_set(&self, node: Node, value: bool) -> f32 {
        self.to_set[node as usize][usize::from(value)]
    }

    pub fn onward(&self, node: Node) -> &[Node] {
        let ends = &self.first_onward[node as usize..];
        &self.onward[ends[0] as usize..ends[1] as usize]
    }
}

/// Scoap double at each reconvergence, and must stay finite when summed.
const IMPOSSIBLE: f32 = 1e24;

fn cost_to_set(circuit: &Circuit, node: usize, of: impl Fn(Node) -> [f32; 2]) -> [f32; 2] {
    let gate = circuit.gates[node];
    let pins = circuit.drivers(node).iter().map(|&it| of(it));
    let [zero, one] = match gate.function {
        Function::And => pins.fold([IMPOSSIBLE, 0.0], |a, b| [a[0].min(b[0]), a[1] + b[1]]),
        Function::Xor => pins.fold([0.0, IMPOSSIBLE], |a, b| {
            [(a[0] + b[0]).min(a[1] + b[1]), (a[0] + b[1]).min(a[1] + b[0])]
        }),
        _ => pins.fold([0.0, IMPOSSIBLE], |a, b| [a[0] + b[0], a[1].min(b[1])]),
    };
    (if gate.is_inverted { [one, zero] } else { [zero, one] }).map(|cost| cost.min(IMPOSSIBLE))
}
