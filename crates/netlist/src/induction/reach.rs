//! Property-directed reachability (IC3): it either learns the clauses that an invariant lacks, or
//! traces a fault back to the start.
//!
//! A lemma of level k is a set of states that no run reaches within k steps. When some level has no
//! lemma of its own, those above it hold for ever.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};
use std::time::Instant;

use mlca_generator::math::logic::Logic;

use super::invariant::Reduced;
use super::system::START;
use super::{Invariant, Step, System, Transition};
use crate::xag::{Literal, Node, Solver, Xag};

const MAX_CONFLICTS: u64 = 100_000;

/// States of one location, as the variables or inverses that are true in them.
#[derive(Clone)]
struct Cube {
    location: usize,
    literals: Vec<Literal>,
}

/// States from which this step leads to the target numbered `then`, or has a fault.
struct Obligation {
    cube: Cube,
    step: Step,
    then: Option<usize>,
}

enum Entry {
    From(Obligation),
    /// Nor can these states be entered, which include those asked about.
    Blocked(Cube),
}

/// Why the search ended without an invariant.
pub enum Stop {
    /// The inputs of a run that should have a fault.
    Fault(Vec<Step>),
    OutOfTime,
}

struct Search {
    xag: Xag,
    bits: HashMap<usize, usize>,
    transitions: Vec<Transition>,
    /// One for each transition, with the lemmas of its source.
    solvers: Vec<Solver>,
    /// Assuming one turns on the lemmas of that level and above.
    switches: Vec<Literal>,
    lemmas: Vec<Vec<Cube>>,
    deadline: Instant,
}

pub fn search(system: &System, known: &Invariant, deadline: Instant) -> Result<Invariant, Stop> {
    let mut reduced = Reduced::new(system, known);
    let transitions = Vec::from_iter((0..system.transitions.len()).map(|i| reduced.transition(i)));
    let mut xag = reduced.xag;
    let solver = |transition: &Transition| {
        let mut solver = Solver::default();
        for &premise in transition.facts.iter().chain([&transition.guard]) {
            solver.require_any(&xag, &[premise]);
        }
        solver
    };
    let solvers = transitions.iter().map(solver).collect();
    let faults: Vec<_> = transitions.iter().map(|each| xag.any(&each.faults)).collect();
    let bits =
        system.state.iter().enumerate().map(|(bit, literal)| (literal.node(), bit)).collect();
    let switches = vec![xag.variable()];
    let lemmas = vec![Vec::new()];
    let mut search = Search { xag, bits, transitions, solvers, switches, lemmas, deadline };
    loop {
        let depth = search.add_level() - 1;
        for (index, &fault) in faults.iter().enumerate() {
            while search.is_possible(index, depth, &[fault])? {
                let target = search.target(index, &[fault]);
                search.block(target, depth)?;
            }
        }
        if let Some(level) = search.push_lemmas(depth)? {
            let mut invariant = known.clone();
            for cube in search.lemmas[level..].iter().flatten() {
                invariant.0[cube.location]
                    .clauses
                    .push(cube.literals.iter().map(|&w| !w).collect());
            }
            return Ok(invariant);
        }
    }
}

impl Search {
    fn add_level(&mut self) -> usize {
        let lower = self.switches[self.switches.len() - 1];
        let new = self.xag.variable();
        self.solvers.iter_mut().for_each(|solver| solver.require_any(&self.xag, &[!lower, new]));
        self.switches.push(new);
        self.lemmas.push(Vec::new());
        self.lemmas.len() - 1
    }

    /// Whether the transition can make `goals` true after a run of at most `level` steps.
    fn is_possible(&mut self, index: usize, level: usize, goals: &[Literal]) -> Result<bool, Stop> {
        if Instant::now() > self.deadline {
            return Err(Stop::OutOfTime);
        }
        if level == 0 && self.transitions[index].from != START {
            return Ok(false);
        }
        let literals = [&[self.switches[level]], goals].concat();
        self.solvers[index].solve(&self.xag, &literals, MAX_CONFLICTS).ok_or(Stop::OutOfTime)
    }

    /// The solver's last answer, with only the bits of the state that the goals need.
    fn target(&self, index: usize, goals: &[Literal]) -> Obligation {
        let transition = &self.transitions[index];
        let solver = &self.solvers[index];
        let is_true = |literal: Literal| solver.value(literal) == Some(true);
        let mut literals = Vec::new();
        let mut ones = HashSet::new();
        let mut seen = HashSet::new();
        let mut pending = [goals, &[transition.guard]].concat();
        while let Some(node) = pending.pop().map(Literal::node) {
            let literal = Literal::of_node(node);
            match self.xag.nodes()[node] {
                _ if !seen.insert(node) => {}
                Node::False => {}
                Node::Variable if self.bits.contains_key(&node) => {
                    literals.push(literal.inverted_if(!is_true(literal)));
                }
                Node::Variable => {
                    if is_true(literal) {
                        ones.insert(node);
                    }
                }
                // One false input explains a false AND.
                Node::And(a, b) if !is_true(literal) => {
                    let prefers_b = !is_true(b) && seen.contains(&b.node());
                    pending.push(if is_true(a) || prefers_b { b } else { a });
                }
                Node::And(a, b) | Node::Xor(a, b) => pending.extend([a, b]),
            }
        }
        literals.sort();
        let cube = Cube { location: transition.from, literals };
        Obligation { cube, step: Step { transition: index, ones }, then: None }
    }

    /// Whether step number `level` of a run can enter the cube from outside it.
    fn entry(&mut self, cube: &Cube, level: usize) -> Result<Entry, Stop> {
        let mut needed = vec![false; cube.literals.len()];
        for index in 0..self.transitions.len() {
            let Transition { from, to, ref next, .. } = self.transitions[index];
            if to != cube.location || (level == 1 && from != START) {
                continue;
            }
            let later = |literal: &Literal| {
                next[self.bits[&literal.node()]].inverted_if(literal.is_inverted())
            };
            let goals: Vec<_> = cube.literals.iter().map(later).collect();
            let outside = (from == to).then(|| self.xag.variable());
            outside.inspect(|&switch| self.exclude(index, switch, cube));
            let asked = [outside.as_slice(), &goals].concat();
            let target =
                self.is_possible(index, level - 1, &asked)?.then(|| self.target(index, &goals));
            let solver = &mut self.solvers[index];
            if target.is_none() {
                for (is_needed, &goal) in needed.iter_mut().zip(&goals) {
                    *is_needed |= solver.needed(goal);
                }
            }
            outside.inspect(|&switch| solver.require_any(&self.xag, &[!switch]));
            if let Some(target) = target {
                return Ok(Entry::From(target));
            }
        }
        let literals = cube.literals.iter().zip(needed).filter(|pair| pair.1).map(|pair| *pair.0);
        Ok(Entry::Blocked(Cube { location: cube.location, literals: literals.collect() }))
    }

    fn exclude(&mut self, index: usize, switch: Literal, cube: &Cube) {
        let clause: Vec<_> =
            cube.literals.iter().chain([&switch]).map(|&literal| !literal).collect();
        self.solvers[index].require_any(&self.xag, &clause);
    }

    fn learn(&mut self, cube: Cube, level: usize) {
        for index in 0..self.transitions.len() {
            if self.transitions[index].from == cube.location {
                self.exclude(index, self.switches[level], &cube);
            }
        }
        for lemmas in &mut self.lemmas[..=level] {
            lemmas.retain(|other| !cube.includes(other));
        }
        self.lemmas[level].push(cube);
    }

    /// Learns that no run of `depth` steps reaches the target, or finds a run that does.
    fn block(&mut self, target: Obligation, depth: usize) -> Result<(), Stop> {
        let mut targets = vec![target];
        let mut queue = BinaryHeap::from([(Reverse(depth), 0)]);
        while let Some((Reverse(level), number)) = queue.pop() {
            let cube = &targets[number].cube;
            if cube.location == START {
                let chain = std::iter::successors(Some(number), |&number| targets[number].then);
                return Err(Stop::Fault(
                    chain.map(|number| targets[number].step.clone()).collect(),
                ));
            }
            if !self.lemmas[level..].iter().flatten().any(|lemma| lemma.includes(cube)) {
                match self.entry(cube, level)? {
                    Entry::From(earlier) => {
                        queue.extend([
                            (Reverse(level), number),
                            (Reverse(level - 1), targets.len()),
                        ]);
                        targets.push(Obligation { then: Some(number), ..earlier });
                        continue;
                    }
                    Entry::Blocked(cube) => {
                        let cube = self.widen(cube, level)?;
                        self.learn(cube, level);
                    }
                }
            }
            // Asking again at the next level finds runs that are longer than `depth`.
            if level < depth {
                queue.push((Reverse(level + 1), number));
            }
        }
        Ok(())
    }

    /// Drops each bit without which the cube still cannot be entered.
    fn widen(&mut self, mut cube: Cube, level: usize) -> Result<Cube, Stop> {
        for literal in cube.literals.clone() {
            let mut wider = cube.clone();
            wider.literals.retain(|&other| other != literal);
            if wider.literals.len() < cube.literals.len()
                && let Entry::Blocked(blocked) = self.entry(&wider, level)?
            {
                cube = blocked;
            }
        }
        Ok(cube)
    }

    /// Raises the lemmas that hold one step longer. Returns a level that this leaves empty.
    fn push_lemmas(&mut self, depth: usize) -> Result<Option<usize>, Stop> {
        for level in 1..=depth {
            for cube in self.lemmas[level].clone() {
                if let Entry::Blocked(cube) = self.entry(&cube, level + 1)? {
                    self.learn(cube, level + 1);
                }
            }
            if self.lemmas[level].is_empty() {
                return Ok(Some(level));
            }
        }
        Ok(None)
    }
}

impl Cube {
    fn includes(&self, other: &Self) -> bool {
        self.location == other.location
            && self.literals.iter().all(|literal| other.literals.binary_search(literal).is_ok())
    }
}
