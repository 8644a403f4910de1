//! Running a machine on 64 lanes, which all take the same transitions.

use std::collections::HashSet;

use super::system::START;
use super::{Step, System};
use crate::xag::Literal;

/// How many of a run's last steps are kept with their states.
const KEPT_STEPS: usize = 128;

/// A run from the start whose last step has a fault.
pub struct Counterexample {
    /// The transitions before `last`.
    pub earlier: Vec<usize>,
    pub last: Vec<Step>,
}

pub struct Simulation<'a> {
    pub system: &'a System,
    /// The nodes that each transition needs, and the inputs among them.
    cones: Vec<Vec<usize>>,
    pub inputs: Vec<Vec<usize>>,
    /// A word for each node. Between steps, only those of the state mean anything.
    pub words: Vec<u64>,
    pub location: usize,
    /// The lanes that have passed every guard and had no fault.
    pub alive: u64,
}

impl<'a> Simulation<'a> {
    pub fn new(system: &'a System) -> Self {
        let xag = &system.xag;
        let all_inputs = system.inputs();
        let cones = Vec::from_iter(system.transitions.iter().map(|transition| {
            let literals =
                transition.next.iter().chain(&transition.faults).chain([&transition.guard]);
            xag.cone(literals.copied())
        }));
        let is_input = |node: &usize| all_inputs.binary_search(&Literal::of_node(*node)).is_ok();
        let inputs = cones.iter().map(|cone| cone.iter().copied().filter(is_input).collect());
        let inputs = inputs.collect();
        let words = vec![0; xag.nodes().len()];
        Self { system, cones, inputs, words, location: START, alive: !0 }
    }

    pub fn restart(&mut self) {
        (self.location, self.alive) = (START, !0);
    }

    /// Takes a transition with a word for each of its inputs. Returns the lanes that had a fault.
    pub fn step(&mut self, index: usize, inputs: &[u64]) -> u64 {
        let transition = &self.system.transitions[index];
        let words = &mut self.words;
        self.inputs[index].iter().zip(inputs).for_each(|(&node, &word)| words[node] = word);
        self.system.xag.evaluate_words(&self.cones[index], words);
        self.alive &= transition.guard.word(words);
        let faulty = transition.faults.iter().fold(0, |any, fault| any | fault.word(words));
        let faulty = faulty & self.alive;
        let next: Vec<_> = transition.next.iter().map(|literal| literal.word(words)).collect();
        self.system.state.iter().zip(next).for_each(|(bit, word)| words[bit.node()] = word);
        (self.location, self.alive) = (transition.to, self.alive & !faulty);
        faulty
    }

    /// Puts each lane where one of these steps leads. They all take the same transition.
    pub fn resume_after(&mut self, steps: &[Step]) {
        let word = |node: usize| {
            let lanes = steps.iter().cycle().take(64).enumerate();
            lanes.fold(0, |word, (lane, step)| word | u64::from(step.ones.contains(&node)) << lane)
        };
        self.system.state.iter().for_each(|bit| self.words[bit.node()] = word(bit.node()));
        let index = steps[0].transition;
        self.alive = !0;
        self.step(index, &Vec::from_iter(self.inputs[index].iter().map(|&node| word(node))));
    }

    /// Follows steps that give inputs only, up to the first fault. `None` if they reach none.
    pub fn replay(&mut self, steps: impl IntoIterator<Item = Step>) -> Option<Counterexample> {
        let mut run = Counterexample { earlier: Vec::new(), last: Vec::new() };
        self.restart();
        for Step { transition, ones } in steps {
            if self.system.transitions[transition].from != self.location {
                return None;
            }
            let inputs = &self.inputs[transition];
            let state = self.system.state.iter().map(|bit| bit.node());
            let mut all: HashSet<_> = state.filter(|&node| self.words[node] & 1 == 1).collect();
            all.extend(inputs.iter().filter(|node| ones.contains(node)));
            run.last.push(Step { transition, ones: all });
            if run.last.len() > KEPT_STEPS {
                run.earlier.push(run.last.remove(0).transition);
            }
            let words = Vec::from_iter(inputs.iter().map(|node| u64::from(ones.contains(node))));
            if self.step(transition, &words) & 1 == 1 {
                return Some(run);
            }
        }
        None
    }
}
