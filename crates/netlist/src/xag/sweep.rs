//! SAT sweeping: merging nodes that are equal, from the inputs on.
//!
//! Two forms of one circuit are too hard for a solver as a whole. But most nodes of one equal a node
//! of the other, and once those are merged each further question is small.

use foldhash::HashMap;
use mlca_base::progress::{Interrupt, Progress};
use mlca_generator::math::logic::Logic;
use mlca_generator::math::random::SplitMix64;

use super::{Literal, Node, Solver, Xag};

const RANDOM_WORDS: usize = 8;
const MERGE_CONFLICTS: u64 = 300;
/// After so many merges that were too hard, the two forms have little in common, and it gives up.
const MAX_HARD_MERGES: usize = 300;
/// It also gives up once counterexamples have taken so many evaluations of a gate.
const MAX_EVALUATIONS: usize = 1 << 32;
/// A solver assigns all the variables that it knows, so an old one is slow.
const QUESTIONS_PER_SOLVER: usize = 100;

#[derive(Debug, PartialEq, Eq)]
pub enum Swept {
    /// No goal can be true.
    Impossible,
    /// This one can.
    Possible(usize),
    /// These were too hard, and no other can be true.
    Undecided(Vec<usize>),
}

struct Sweeper<'a> {
    given: &'a Xag,
    cone: Vec<usize>,
    merged: Xag,
    /// For each given node that is done: its literal in `merged`.
    images: Vec<Literal>,
    /// For each 64 patterns, the given nodes' values. Counterexamples follow the random ones.
    patterns: Vec<Vec<u64>>,
    counterexamples: usize,
    /// The given nodes that differ from all before them, by their random values.
    classes: HashMap<[u64; RANDOM_WORDS], Vec<Literal>>,
    solver: Solver,
    questions: usize,
    hard_merges: usize,
}

/// Whether any of the goals can be true. Each gets so many conflicts, until one has used them up.
pub fn sweep(xag: &Xag, goals: &[Literal], conflicts: u64) -> Swept {
    let mut sweeper = Sweeper::new(xag, goals);
    if let Some(goal) = goals.iter().position(|&goal| sweeper.was_true(goal)) {
        return Swept::Possible(goal);
    }
    sweeper.merge_all();
    let mut undecided = Vec::new();
    for (index, &goal) in goals.iter().enumerate() {
        // Hard goals come in crowds, and the result is open anyway.
        let conflicts = if undecided.is_empty() { conflicts } else { MERGE_CONFLICTS };
        match sweeper.solve(sweeper.image(goal), conflicts) {
            Some(true) => return Swept::Possible(index),
            Some(false) => {}
            None => undecided.push(index),
        }
    }
    if undecided.is_empty() { Swept::Impossible } else { Swept::Undecided(undecided) }
}

impl<'a> Sweeper<'a> {
    fn new(given: &'a Xag, goals: &[Literal]) -> Self {
        let cone = given.cone(goals.iter().copied().chain([Literal::FALSE]));
        let mut random = SplitMix64::new(1);
        let mut simulate = |_| {
            let mut words = random.words(given.nodes().len());
            words[Literal::FALSE.node()] = 0;
            given.evaluate_words(&cone, &mut words);
            words
        };
        Self {
            given,
            patterns: (0..RANDOM_WORDS).map(&mut simulate).collect(),
            cone,
            merged: Xag::default(),
            images: vec![Literal::FALSE; given.nodes().len()],
            counterexamples: 0,
            classes: HashMap::default(),
            solver: Solver::default(),
            questions: 0,
            hard_merges: 0,
        }
    }

    fn was_true(&self, literal: Literal) -> bool {
        self.patterns.iter().any(|words| literal.word(words) != 0)
    }

    fn image(&self, literal: Literal) -> Literal {
        self.images[literal.node()].inverted_if(literal.is_inverted())
    }

    fn merge_all(&mut self) {
        for place in 0..self.cone.len() {
            let node = self.cone[place];
            let known = self.merged.nodes().len();
            self.images[node] = match self.given.nodes()[node] {
                Node::False => Literal::FALSE,
                Node::Variable => self.merged.variable(),
                Node::And(a, b) => self.merged.and(self.image(a), self.image(b)),
                Node::Xor(a, b) => self.merged.xor(self.image(a), self.image(b)),
            };
            let is_new = node == Literal::FALSE.node() || self.images[node].node() >= known;
            if is_new
                && self.hard_merges < MAX_HARD_MERGES
                && self.counterexamples * self.cone.len() < MAX_EVALUATIONS
            {
                self.merge(node);
            }
        }
    }

    /// Gives the node the image of an earlier one that is equal or inverse, if it finds one.
    fn merge(&mut self, node: usize) {
        let literal = Literal::of_node(node).inverted_if(self.patterns[0][node] & 1 == 1);
        let class = std::array::from_fn(|word| literal.word(&self.patterns[word]));
        let mut place = 0;
        while let Some(&earlier) = self.classes.get(&class).and_then(|class| class.get(place)) {
            place += 1;
            let mut refuting = self.patterns[RANDOM_WORDS..].iter().rev();
            if refuting.any(|words| earlier.word(words) != literal.word(words)) {
                continue;
            }
            let differs = self.merged.xor(self.image(earlier), self.image(literal));
            match self.solve(differs, MERGE_CONFLICTS) {
                Some(false) => {
                    self.images[node] = self.image(earlier).inverted_if(literal.is_inverted());
                    return;
                }
                Some(true) => self.add_counterexample(node),
                None => {
                    self.hard_merges += 1;
                    break;
                }
            }
        }
        self.classes.entry(class).or_default().push(literal);
    }

    fn solve(&mut self, literal: Literal, conflicts: u64) -> Option<bool> {
        if literal == Literal::FALSE {
            return Some(false);
        }
        Interrupt::current().advance(0);
        self.questions += 1;
        if self.questions.is_multiple_of(QUESTIONS_PER_SOLVER) {
            self.solver = Solver::default();
        }
        self.solver.solve(&self.merged, &[literal], conflicts)
    }

    /// The solver's last answer, which gives the variables up to this node.
    fn add_counterexample(&mut self, last: usize) {
        let lane = self.counterexamples % 64;
        if lane == 0 {
            self.patterns.push(self.patterns[self.patterns.len() % RANDOM_WORDS].clone());
        }
        let words = &mut self.patterns[RANDOM_WORDS + self.counterexamples / 64];
        self.counterexamples += 1;
        for &node in self.cone.iter().take_while(|&&node| node <= last) {
            if self.given.nodes()[node] == Node::Variable
                && let Some(value) = self.solver.value(self.images[node])
            {
                words[node] = words[node] & !(1 << lane) | u64::from(value) << lane;
            }
        }
        self.given.evaluate_words(&self.cone, words);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sum of two words, with each carry as a majority or as a multiplexer.
    fn sum(
        xag: &mut Xag,
        a: &[Literal],
        b: &[Literal],
        carry_of: fn(&mut Xag, [Literal; 3]) -> Literal,
    ) -> Vec<Literal> {
        let mut carry = Literal::FALSE;
        let add = |(&a, &b)| {
            let half = xag.xor(a, b);
            let bit = xag.xor(half, carry);
            carry = carry_of(xag, [a, b, carry]);
            bit
        };
        a.iter().zip(b).map(add).collect()
    }

    fn product(
        xag: &mut Xag,
        a: &[Literal],
        b: &[Literal],
        carry_of: fn(&mut Xag, [Literal; 3]) -> Literal,
    ) -> Vec<Literal> {
        let mut total = vec![Literal::FALSE; a.len()];
        for (shift, &by) in b.iter().enumerate() {
            let row = Vec::from_iter(a.iter().map(|&bit| xag.and(bit, by)));
            let high = sum(xag, &total[shift..], &row, carry_of);
            total[shift..].copy_from_slice(&high);
        }
        total
    }

    #[test]
    fn two_multipliers_are_equal_until_one_differs_for_a_single_input() {
        let mut xag = Xag::default();
        let [a, b] = [(); 2].map(|()| xag.variables(16));
        let first = product(&mut xag, &a, &b, |xag, [a, b, c]| {
            let pairs = [xag.and(a, b), xag.and(a, c), xag.and(b, c)];
            xag.any(&pairs)
        });
        let second = product(&mut xag, &a, &b, |xag, [a, b, c]| {
            let differ = xag.xor(a, b);
            xag.select(differ, c, a)
        });
        let mut goals = Vec::from_iter(first.iter().zip(&second).map(|(&a, &b)| xag.xor(a, b)));
        assert_eq!(Solver::default().solve(&xag, &goals[15..], 1000), None);
        assert_eq!(sweep(&xag, &goals, 1000), Swept::Impossible);
        let rare = xag.all(&[a, b].concat());
        goals[9] = xag.xor(goals[9], rare);
        assert_eq!(sweep(&xag, &goals, 1000), Swept::Possible(9));
    }
}
