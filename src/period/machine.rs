//! One clock of a design as an XAG over its flip-flops, its inputs and its undefined values.

use std::ops::Range;

use mlca_generator::math::algebra::{Bits, words};
use mlca_generator::math::logic::Logic;
use mlca_generator::math::random::SplitMix64;
use mlca_netlist::xag::{Literal, Solver, Swept, Ternary, Xag, sweep};

const MAX_CONFLICTS: u64 = 20_000;

/// `None` is unknown.
pub type Level = Option<bool>;

#[derive(Clone)]
pub struct Machine {
    /// Its first nodes are the variables: flip-flops, then inputs, then undefined values.
    pub xag: Xag,
    pub inputs: Range<usize>,
    pub variables: usize,
    pub next: Vec<Literal>,
    pub outputs: Vec<Literal>,
    /// The nodes that `next` and `outputs` depend on, ascending.
    pub cone: Vec<usize>,
}

pub fn variable(index: usize) -> Literal {
    Literal::of_node(index + 1)
}

pub fn constant(value: bool) -> Literal {
    Literal::FALSE.inverted_if(value)
}

impl Machine {
    pub fn new(
        xag: Xag,
        inputs: Range<usize>,
        variables: usize,
        next: Vec<Literal>,
        outputs: Vec<Literal>,
    ) -> Self {
        let cone = xag.cone(next.iter().chain(&outputs).copied());
        Self { xag, inputs, variables, next, outputs, cone }
    }

    pub fn flops(&self) -> usize {
        self.next.len()
    }

    /// The same with some variables replaced by constants or by other variables.
    pub fn with(&self, image: impl Fn(usize) -> Option<Literal>) -> Self {
        let (xag, literals) =
            self.rebuilt(self.variables, |index| image(index).unwrap_or(variable(index)));
        let [next, outputs] =
            [&self.next, &self.outputs].map(|old| old.iter().map(&literals).collect());
        Self::new(xag, self.inputs.clone(), self.variables, next, outputs)
    }

    /// The same with the known inputs held.
    pub fn with_inputs(&self, levels: &[Level]) -> Self {
        self.with(|index| (*levels.get(index.checked_sub(self.inputs.start)?)?).map(constant))
    }

    /// Whether these literals are proved equal to those of a machine with the same variables.
    pub fn matches(&self, ours: &[Literal], other: &Self, theirs: &[Literal]) -> bool {
        let mut xag = self.xag.clone();
        let mut images = Vec::from_iter((0..other.xag.nodes().len()).map(Literal::of_node));
        other.xag.evaluate_gates(&mut xag, &other.cone, &mut images);
        let differences = Vec::from_iter(ours.iter().zip(theirs).map(|(&ours, theirs)| {
            let theirs = theirs.read(&mut xag, &images);
            xag.xor(ours, theirs)
        }));
        differences.iter().all(|&differs| differs == Literal::FALSE)
            || sweep(&xag, &differences, MAX_CONFLICTS) == Swept::Impossible
    }

    /// These flip-flops alone, with every other variable 0.
    pub fn part(&self, flops: &[usize]) -> Self {
        let mut images = vec![Literal::FALSE; self.variables];
        flops.iter().enumerate().for_each(|(place, &flop)| images[flop] = variable(place));
        let (xag, literals) = self.rebuilt(flops.len(), |index| images[index]);
        let next = flops.iter().map(|&flop| literals(&self.next[flop])).collect();
        Self::new(xag, flops.len()..flops.len(), flops.len(), next, Vec::new())
    }

    fn rebuilt<F: Fn(usize) -> Literal>(
        &self,
        variables: usize,
        image: F,
    ) -> (Xag, impl Fn(&Literal) -> Literal + use<F>) {
        let mut xag = Xag::default();
        xag.variables(variables);
        let mut images = vec![Literal::FALSE; self.xag.nodes().len()];
        for index in 0..self.variables {
            images[variable(index).node()] = image(index);
        }
        self.xag.evaluate_gates(&mut xag, &self.cone, &mut images);
        (xag, move |literal: &Literal| images[literal.node()].inverted_if(literal.is_inverted()))
    }

    /// The next state and the outputs, as far as the known values decide them.
    pub fn step(&self, state: &[Level], inputs: &[Level]) -> (Vec<Level>, Vec<Level>) {
        let mut levels = vec![None; self.xag.nodes().len()];
        levels[0] = Some(false);
        levels[1..][..state.len()].copy_from_slice(state);
        levels[1 + self.inputs.start..][..inputs.len()].copy_from_slice(inputs);
        self.xag.evaluate_gates(&mut Ternary, &self.cone, &mut levels);
        let all = |literals: &[Literal]| {
            literals.iter().map(|it| it.read(&mut Ternary, &levels)).collect()
        };
        (all(&self.next), all(&self.outputs))
    }

    /// What these inputs force from any state if they stay, and how many clocks that takes.
    pub fn forced(&self, inputs: &[Level]) -> (Vec<Level>, usize) {
        let mut state = vec![None; self.flops()];
        let mut clocks = 0;
        loop {
            let next = self.step(&state, inputs).0;
            if next == state {
                return (state, clocks);
            }
            (state, clocks) = (next, clocks + 1);
        }
    }

    /// Every node in 64 cases at once.
    pub fn simulate(&self, word: impl FnMut(usize) -> u64) -> Vec<u64> {
        let mut words = Vec::from_iter([0].into_iter().chain((0..self.variables).map(word)));
        words.resize(self.xag.nodes().len(), 0);
        self.xag.evaluate_words(&self.cone, &mut words);
        words
    }

    /// The same cases for the same `seed`, whatever has been replaced.
    pub fn simulate_at_random(&self, seed: u64) -> Vec<u64> {
        let mut random = SplitMix64::new(seed);
        self.simulate(|_| random.word())
    }

    /// For each node, in how many of 128 random trials f(a + b + c) is not f(a) + f(b) + f(c).
    pub fn affinity_faults(&self) -> Vec<u32> {
        let mut faults = vec![0; self.xag.nodes().len()];
        for seeds in [[1, 2, 3], [4, 5, 6]] {
            let [a, b, c] = seeds.map(|seed| self.simulate_at_random(seed));
            let sum = self.simulate(|index| a[index + 1] ^ b[index + 1] ^ c[index + 1]);
            for &node in &self.cone {
                faults[node] += (a[node] ^ b[node] ^ c[node] ^ sum[node]).count_ones();
            }
        }
        faults
    }

    /// Whether each pair is proved equal.
    pub fn are_equal(&self, pairs: &[(Literal, Literal)]) -> Vec<bool> {
        let words = self.simulate_at_random(0);
        let mut xag = None;
        let mut solver = Solver::default();
        let mut is_proved = |a, b| {
            let xag = xag.get_or_insert_with(|| self.xag.clone());
            let differ = xag.xor(a, b);
            solver.solve(xag, &[differ], MAX_CONFLICTS) == Some(false)
        };
        pairs
            .iter()
            .map(|&(a, b)| a == b || a.word(&words) == b.word(&words) && is_proved(a, b))
            .collect()
    }
}

/// Steps a machine that has flip-flops only.
pub struct Runner<'a> {
    machine: &'a Machine,
    words: Vec<u64>,
    pub state: Bits,
}

impl<'a> Runner<'a> {
    pub fn new(machine: &'a Machine, state: &Bits) -> Self {
        Self { machine, words: vec![0; machine.xag.nodes().len()], state: state.clone() }
    }

    pub fn step(&mut self) -> &Bits {
        let Self { machine, words, state } = self;
        words[1..].iter_mut().zip(state.iter()).for_each(|(word, bit)| *word = words::mask(bit));
        machine.xag.evaluate_words(&machine.cone, words);
        for (packed, literals) in state.words_mut().iter_mut().zip(machine.next.chunks(64)) {
            *packed = literals
                .iter()
                .enumerate()
                .fold(0, |all, (bit, literal)| all | literal.word(words) & 1 << bit);
        }
        state
    }
}
