//! Whether a compactor's data comes from its own automaton, or from one with its polynomial.

use std::collections::VecDeque;

use mlca_generator::automaton::analysis::Analysis;
use mlca_generator::automaton::model::Stepper;
use mlca_generator::math::algebra::{Bits, words};

/// Other data passes so many tests of the recurrence with a chance of at most 2^-32.
const LEAST_TESTS: usize = 33;

pub const CURE: &str = "give the generator and the compactor different polynomials, as with \
    another --width or --min-cost for one";

/// Follows the data word by word. Each test ends at the first word that fails it.
pub struct OwnSequence {
    /// Set while each word has been the state after the one before.
    stepper: Option<Stepper>,
    /// The polynomial's exponents, while the words at those distances have had one sum. Any slice
    /// or XOR of the cells does, and that sum is 0 unless a rule is complemented.
    exponents: Option<Vec<usize>>,
    sum: Option<Bits>,
    tests: usize,
    /// The latest words, one more than there are cells.
    window: VecDeque<Bits>,
    cells: usize,
    has_varied: bool,
}

impl OwnSequence {
    pub fn new(analysis: &Analysis, data_width: usize) -> Self {
        let automaton = analysis.automaton();
        Self {
            stepper: (data_width == automaton.width()).then(|| Stepper::new(automaton)),
            exponents: analysis.polynomial().map(|it| it.exponents()),
            sum: None,
            tests: 0,
            window: VecDeque::new(),
            cells: automaton.width(),
            has_varied: false,
        }
    }

    pub fn follow(&mut self, word: &Bits) {
        // Zeros before the first word are a pipeline's latency.
        let is_latency = self.window.is_empty() && word.is_zero();
        if is_latency || (self.stepper.is_none() && self.exponents.is_none()) {
            return;
        }
        if let Some(last) = self.window.back() {
            self.has_varied |= last != word;
            self.stepper.take_if(|stepper| stepper.stepped(last) != *word);
        }
        self.window.push_back(word.clone());
        if self.window.len() > self.cells {
            self.test_recurrence();
            self.window.pop_front();
        }
    }

    fn test_recurrence(&mut self) {
        let Some(exponents) = &self.exponents else { return };
        let mut sum = Bits::zero(self.window[0].width());
        for &exponent in exponents {
            words::xor_into(sum.words_mut(), self.window[exponent].words());
        }
        self.tests += 1;
        if self.sum.replace(sum.clone()).is_some_and(|earlier| earlier != sum) {
            self.exponents = None;
        }
    }

    pub fn warning(&self) -> Option<String> {
        if !self.has_varied {
            return None;
        }
        let hazard = if self.stepper.is_some() {
            "the data is this automaton's own sequence, which cancels, so all zeros from a dead circuit can pass"
        } else if self.exponents.is_some() && self.tests >= LEAST_TESTS {
            "the data comes from a generator with this automaton's polynomial, so errors can cancel"
        } else {
            return None;
        };
        Some(format!("{hazard};\n{CURE}"))
    }
}
