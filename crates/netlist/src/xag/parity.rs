//! Cancelling long XORs, which a SAT solver cannot reorder.

use foldhash::HashMap;
use mlca_generator::math::logic::Logic;

use super::{Literal, Substitution, Xag};

const MAX_SPLIT_VARIABLES: usize = 6;

/// XOR gates known by the set of other nodes that they sum, so that equal sums are one literal.
#[derive(Default)]
struct Sums {
    terms: HashMap<usize, Vec<u32>>,
    literals: HashMap<Vec<u32>, Literal>,
}

impl Sums {
    fn xor(&mut self, xag: &mut Xag, a: Literal, b: Literal) -> Literal {
        let mut terms = Vec::new();
        for node in [a.node(), b.node()].into_iter().filter(|&node| node != Literal::FALSE.node()) {
            terms.extend_from_slice(self.terms.get(&node).map_or(&[node as u32], Vec::as_slice));
        }
        terms.sort();
        let terms: Vec<_> =
            terms.chunk_by(|a, b| a == b).filter(|run| run.len() == 1).map(|run| run[0]).collect();
        let sum = match terms[..] {
            [] => Literal::FALSE,
            [only] => Literal::of_node(only as usize),
            _ => *self.literals.entry(terms).or_insert_with_key(|terms| {
                let sum = xag.xor(Literal::of_node(a.node()), Literal::of_node(b.node()));
                self.terms.insert(sum.node(), terms.clone());
                sum
            }),
        };
        sum.inverted_if(a.is_inverted() != b.is_inverted())
    }
}

/// Each setting of the `controls` that `literals` read, as a literal that is true in it, and the literals
/// as they are then. With those fixed, a register's multiplexers are gone and linear terms cancel.
pub fn split_cases(
    xag: &mut Xag,
    literals: &[Literal],
    controls: &[Literal],
) -> Vec<(Literal, Vec<Literal>)> {
    let cone = xag.cone(literals.iter().copied());
    let read =
        controls.iter().copied().filter(|control| cone.binary_search(&control.node()).is_ok());
    let read: Vec<_> = read.take(MAX_SPLIT_VARIABLES).collect();
    let case = |setting: usize| {
        let assumed =
            Vec::from_iter((0..read.len()).map(|i| read[i].inverted_if(setting >> i & 1 == 0)));
        let mut substitution = Substitution::assuming(&assumed);
        let mut sums = Sums::default();
        let mut rebuild =
            |&literal| substitution.apply_with(xag, literal, |c, a, b| sums.xor(c, a, b));
        let rebuilt = literals.iter().map(&mut rebuild).collect();
        (xag.all(&assumed), rebuilt)
    };
    (0..1 << read.len()).map(case).collect()
}

#[cfg(test)]
mod tests {
    use mlca_generator::math::random::SplitMix64;

    use super::*;

    #[test]
    fn one_case_is_true_and_in_it_the_wires_keep_their_values() {
        let mut random = SplitMix64::new(1);
        for _ in 0..500 {
            let mut xag = Xag::default();
            let mut literals = xag.variables(5);
            for _ in 0..30 {
                let [a, b] = [(); 2].map(|()| {
                    literals[random.below(literals.len())].inverted_if(random.below(2) == 0)
                });
                literals.push(if random.below(4) == 0 { xag.and(a, b) } else { xag.xor(a, b) });
            }
            let cases = split_cases(&mut xag, &literals[30..], &literals[..random.below(3)]);
            for row in 0..32 {
                let values = xag.evaluate(|node| row >> (node - 1) & 1 == 1);
                let read = |literals: &[Literal]| {
                    Vec::from_iter(literals.iter().map(|literal| literal.value(&values)))
                };
                let true_cases = cases.iter().filter(|case| case.0.value(&values));
                assert_eq!(
                    Vec::from_iter(true_cases.map(|case| read(&case.1))),
                    [read(&literals[30..])]
                );
            }
        }
    }

    #[test]
    fn a_sum_in_two_orders_cancels_behind_multiplexers() {
        let mut xag = Xag::default();
        let by = xag.variable();
        let a = xag.variables(101);
        let b = xag.variables(101);
        let mut sum = Literal::FALSE;
        for i in (0..101).map(|i| i * 37 % 101) {
            let chosen = xag.select(by, a[i], b[i]);
            sum = xag.xor(sum, chosen);
        }
        let [a, b] = [a, b].map(|word| word.into_iter().fold(Literal::FALSE, |s, w| xag.xor(s, w)));
        let predicted = xag.select(by, a, b);
        let differs = xag.xor(sum, predicted);
        let never = vec![Literal::FALSE];
        assert_eq!(split_cases(&mut xag, &[differs], &[by]), [(!by, never.clone()), (by, never)]);
    }
}
