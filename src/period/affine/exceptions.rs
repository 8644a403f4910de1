//! Every state in which a machine departs from its matrix.
//!
//! A SAT solver takes the linear forms for free variables and proposes values that make an error.
//! Gaussian elimination then finds those values contradictory, or finds the few states that have
//! them. Either way they are ruled out, until the solver has nothing left.

use foldhash::{HashMap, HashSet};
use mlca_base::limits::MAX_EXCEPTIONS;
use mlca_generator::math::algebra::{Bits, Echelon};
use mlca_netlist::xag::{Literal, Node, Solver};

use super::errors::Errors;

const MAX_CONFLICTS: u64 = 200_000;
/// Proposals are limited to this many, and eight for each bit.
const MAX_PROPOSALS: usize = 4096;
/// Equations that leave this many bits free have few enough solutions to try them all.
const FEW_FREE_BITS: usize = 3;

/// `exception` gives the next state, if it is not the matrix's. `None` if there are too many, or
/// the search gives up.
pub fn find(
    errors: &Errors,
    width: usize,
    exception: impl Fn(&Bits) -> Option<Bits>,
) -> Option<Vec<(Bits, Bits)>> {
    let mut solver = Solver::default();
    let mut found = HashMap::default();
    let mut seen = HashMap::<Literal, usize>::default();
    for _ in 0..MAX_PROPOSALS + 8 * width {
        if !solver.solve(&errors.xag, &[errors.any], MAX_CONFLICTS)? {
            return Some(found.into_iter().collect());
        }
        let mut literals = reasons(errors, &solver);
        literals.iter().for_each(|&literal| *seen.entry(literal).or_default() += 1);
        // Those that recur are what picks the state out, and ruling them out settles most.
        literals.sort_by_key(|literal| std::cmp::Reverse(seen[literal]));
        let (used, equations) = eliminate(errors, width, &literals);
        if let Some(equations) = equations {
            let free = Some(width - equations.rank())
                .filter(|&free| free <= MAX_EXCEPTIONS.ilog2() as usize)?;
            let states = (0..1 << free).map(|choice| equations.solution(choice));
            found.extend(states.filter_map(|state| exception(&state).map(|next| (state, next))));
            if found.len() > MAX_EXCEPTIONS {
                return None;
            }
        }
        solver.require_any(&errors.xag, &Vec::from_iter(used.into_iter().map(|literal| !literal)));
    }
    None
}

/// Values of variables that alone make the error that the solver has found.
fn reasons(errors: &Errors, solver: &Solver) -> Vec<Literal> {
    let is_true = |wire| solver.value(wire) == Some(true);
    let mut literals = Vec::new();
    let mut visited = HashSet::default();
    let mut pending = vec![errors.any];
    while let Some(wire) = pending.pop() {
        let plain = Literal::of_node(wire.node());
        match errors.xag.nodes()[wire.node()] {
            _ if !visited.insert(wire.node()) => {}
            Node::False => {}
            Node::Variable => literals.push(plain.inverted_if(!is_true(plain))),
            Node::And(a, b) if !is_true(plain) => {
                let is_second = is_true(a) || !is_true(b) && visited.contains(&b.node());
                pending.push(if is_second { b } else { a });
            }
            Node::And(a, b) | Node::Xor(a, b) => pending.extend([a, b]),
        }
    }
    literals
}

/// Some of the literals, and their equations unless they contradict each other.
fn eliminate(
    errors: &Errors,
    width: usize,
    literals: &[Literal],
) -> (Vec<Literal>, Option<Echelon>) {
    let mut equations = Echelon::new(width);
    let mut used = Vec::new();
    for (index, &literal) in literals.iter().enumerate() {
        // The right side, and then which literals are summed.
        let tag = Bits::from_fn(literals.len() + 1, |bit| {
            bit == index + 1 || bit == 0 && !literal.is_inverted()
        });
        match equations.insert_tagged(errors.forms[&literal.node()].clone(), tag) {
            Some(sum) if sum.get(0) => {
                return (sum.ones().skip(1).map(|bit| literals[bit - 1]).collect(), None);
            }
            Some(_) => {}
            None => used.push(literal),
        }
        if width - equations.rank() <= FEW_FREE_BITS {
            break;
        }
    }
    (used, Some(equations))
}
