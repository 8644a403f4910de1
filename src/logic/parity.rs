//! Cancelling long XORs, which a SAT solver cannot reorder.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::{Circuit, Logic, Substitution, Wire};

const MAX_SPLIT_VARIABLES: usize = 6;

/// XOR gates known by the set of other nodes that they sum, so that equal sums are one wire.
#[derive(Default)]
struct Sums {
    terms: HashMap<usize, Vec<u32>>,
    wires: HashMap<Vec<u32>, Wire>,
}

impl Sums {
    fn xor(&mut self, circuit: &mut Circuit, a: Wire, b: Wire) -> Wire {
        let mut terms = Vec::new();
        for node in [a.node(), b.node()].into_iter().filter(|&node| node != Wire::FALSE.node()) {
            terms.extend_from_slice(self.terms.get(&node).map_or(&[node as u32], Vec::as_slice));
        }
        terms.sort();
        let terms: Vec<_> =
            terms.chunk_by(|a, b| a == b).filter(|run| run.len() == 1).map(|run| run[0]).collect();
        let sum = match terms[..] {
            [] => Wire::FALSE,
            [only] => Wire::of_node(only as usize),
            _ => *self.wires.entry(terms).or_insert_with_key(|terms| {
                let sum = circuit.xor(Wire::of_node(a.node()), Wire::of_node(b.node()));
                self.terms.insert(sum.node(), terms.clone());
                sum
            }),
        };
        sum.inverted_if(a.is_inverted() != b.is_inverted())
    }
}

/// Wires whose OR is `wire`: one for each setting of the `controls` that it reads. With those
/// fixed, the multiplexers of a register are gone, and what is linear cancels.
pub fn split_cases(circuit: &mut Circuit, wire: Wire, controls: &[Wire]) -> Vec<Wire> {
    let mut cone = BTreeSet::new();
    circuit.extend_cone(wire, &mut cone);
    let read = controls.iter().copied().filter(|control| cone.contains(&control.node()));
    let read: Vec<_> = read.take(MAX_SPLIT_VARIABLES).collect();
    let case = |setting: usize| {
        let is_low = |index: usize| setting >> index & 1 == 0;
        let levels = (0..read.len()).map(|i| (read[i], Wire::TRUE.inverted_if(is_low(i))));
        let mut sums = Sums::default();
        let rest = Substitution::new(levels).apply_with(circuit, wire, |c, a, b| sums.xor(c, a, b));
        (0..read.len()).fold(rest, |all, i| circuit.and(all, read[i].inverted_if(is_low(i))))
    };
    (0..1 << read.len()).map(case).filter(|&case| case != Wire::FALSE).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::SplitMix64;

    #[test]
    fn the_cases_of_a_wire_add_up_to_it() {
        let mut random = SplitMix64::new(1);
        for _ in 0..500 {
            let mut circuit = Circuit::default();
            let mut wires = circuit.variables(5);
            for _ in 0..30 {
                let [a, b] = [(); 2]
                    .map(|()| wires[random.below(wires.len())].inverted_if(random.below(2) == 0));
                wires.push(if random.below(4) == 0 {
                    circuit.and(a, b)
                } else {
                    circuit.xor(a, b)
                });
            }
            let cases = split_cases(&mut circuit, wires[34], &wires[..random.below(3)]);
            for row in 0..32 {
                let values = circuit.evaluate(|node| row >> (node - 1) & 1 == 1);
                assert_eq!(cases.iter().any(|case| case.value(&values)), wires[34].value(&values));
            }
        }
    }

    #[test]
    fn a_sum_in_two_orders_cancels_behind_multiplexers() {
        let mut circuit = Circuit::default();
        let (by, a, b) = (circuit.variable(), circuit.variables(101), circuit.variables(101));
        let mut sum = Wire::FALSE;
        for i in (0..101).map(|i| i * 37 % 101) {
            let chosen = circuit.select(by, a[i], b[i]);
            sum = circuit.xor(sum, chosen);
        }
        let [a, b] =
            [a, b].map(|word| word.into_iter().fold(Wire::FALSE, |s, w| circuit.xor(s, w)));
        let predicted = circuit.select(by, a, b);
        let differs = circuit.xor(sum, predicted);
        assert_eq!(split_cases(&mut circuit, differs, &[by]), []);
    }
}
