//! Cancelling long XORs, which a SAT solver cannot reorder.

use foldhash::HashMap;

use super::{Formula, Logic, Substitution, Wire};

const MAX_SPLIT_VARIABLES: usize = 6;

/// XOR gates known by the set of other nodes that they sum, so that equal sums are one wire.
#[derive(Default)]
struct Sums {
    terms: HashMap<usize, Vec<u32>>,
    wires: HashMap<Vec<u32>, Wire>,
}

impl Sums {
    fn xor(&mut self, formula: &mut Formula, a: Wire, b: Wire) -> Wire {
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
                let sum = formula.xor(Wire::of_node(a.node()), Wire::of_node(b.node()));
                self.terms.insert(sum.node(), terms.clone());
                sum
            }),
        };
        sum.inverted_if(a.is_inverted() != b.is_inverted())
    }
}

/// Each setting of the `controls` that `wires` read, as a wire that is true in it, and the wires
/// as they are then. With those fixed, a register's multiplexers are gone and linear terms cancel.
pub fn split_cases(
    formula: &mut Formula,
    wires: &[Wire],
    controls: &[Wire],
) -> Vec<(Wire, Vec<Wire>)> {
    let cone = formula.cone(wires.iter().copied());
    let read =
        controls.iter().copied().filter(|control| cone.binary_search(&control.node()).is_ok());
    let read: Vec<_> = read.take(MAX_SPLIT_VARIABLES).collect();
    let case = |setting: usize| {
        let literals =
            Vec::from_iter((0..read.len()).map(|i| read[i].inverted_if(setting >> i & 1 == 0)));
        let (mut substitution, mut sums) = (Substitution::assuming(&literals), Sums::default());
        let mut rebuild =
            |&wire| substitution.apply_with(formula, wire, |c, a, b| sums.xor(c, a, b));
        let rebuilt = wires.iter().map(&mut rebuild).collect();
        (formula.all(&literals), rebuilt)
    };
    (0..1 << read.len()).map(case).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::random::SplitMix64;

    #[test]
    fn one_case_is_true_and_in_it_the_wires_keep_their_values() {
        let mut random = SplitMix64::new(1);
        for _ in 0..500 {
            let mut formula = Formula::default();
            let mut wires = formula.variables(5);
            for _ in 0..30 {
                let [a, b] = [(); 2]
                    .map(|()| wires[random.below(wires.len())].inverted_if(random.below(2) == 0));
                wires.push(if random.below(4) == 0 {
                    formula.and(a, b)
                } else {
                    formula.xor(a, b)
                });
            }
            let cases = split_cases(&mut formula, &wires[30..], &wires[..random.below(3)]);
            for row in 0..32 {
                let values = formula.evaluate(|node| row >> (node - 1) & 1 == 1);
                let read =
                    |wires: &[Wire]| Vec::from_iter(wires.iter().map(|wire| wire.value(&values)));
                let true_cases = cases.iter().filter(|case| case.0.value(&values));
                assert_eq!(
                    Vec::from_iter(true_cases.map(|case| read(&case.1))),
                    [read(&wires[30..])]
                );
            }
        }
    }

    #[test]
    fn a_sum_in_two_orders_cancels_behind_multiplexers() {
        let mut formula = Formula::default();
        let (by, a, b) = (formula.variable(), formula.variables(101), formula.variables(101));
        let mut sum = Wire::FALSE;
        for i in (0..101).map(|i| i * 37 % 101) {
            let chosen = formula.select(by, a[i], b[i]);
            sum = formula.xor(sum, chosen);
        }
        let [a, b] =
            [a, b].map(|word| word.into_iter().fold(Wire::FALSE, |s, w| formula.xor(s, w)));
        let predicted = formula.select(by, a, b);
        let differs = formula.xor(sum, predicted);
        let never = vec![Wire::FALSE];
        assert_eq!(
            split_cases(&mut formula, &[differs], &[by]),
            [(!by, never.clone()), (by, never)]
        );
    }
}
