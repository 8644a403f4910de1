//! An automaton over any field, seen through the bits of its flip-flops.

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use num_bigint::BigUint;

use crate::automaton::analysis::{Analysis, Maximality, PolynomialFinding, Reason};
use crate::automaton::gfq::{FieldAnalysis, FieldAutomaton};
use crate::automaton::model::{Orbit, Stepper, jump};
use crate::math::algebra::{Bits, FactorTable, Poly};

#[derive(Clone, Debug)]
pub enum AnyAutomaton {
    Binary(Analysis),
    Gfq(FieldAnalysis),
}

/// The endless run from a state.
#[derive(Clone, Debug)]
pub enum States {
    Binary(Stepper, Bits),
    Gfq(FieldAutomaton, Vec<u8>),
}

impl Iterator for States {
    type Item = Bits;

    fn next(&mut self) -> Option<Bits> {
        Some(match self {
            Self::Binary(stepper, state) => std::mem::replace(state, stepper.stepped(state)),
            Self::Gfq(automaton, cells) => {
                automaton.pack(&std::mem::replace(cells, automaton.step(cells)))
            }
        })
    }
}

impl AnyAutomaton {
    /// For a `feature`, such as a flag, that has no meaning over GF(q).
    pub fn require_binary(&self, feature: &str) -> Result<&Analysis> {
        match self {
            Self::Binary(analysis) => Ok(analysis),
            Self::Gfq(_) => Err(binary_only(feature)),
        }
    }

    /// The number of values that a cell takes.
    pub fn q(&self) -> u8 {
        match self {
            Self::Binary(_) => 2,
            Self::Gfq(analysis) => analysis.automaton.field.order(),
        }
    }

    pub fn cells(&self) -> usize {
        match self {
            Self::Binary(analysis) => analysis.automaton().width(),
            Self::Gfq(analysis) => analysis.automaton.width(),
        }
    }

    pub fn bits_per_cell(&self) -> usize {
        (self.q() - 1).ilog2() as usize + 1
    }

    pub fn bits(&self) -> usize {
        self.cells() * self.bits_per_cell()
    }

    pub fn table(&self) -> &FactorTable {
        match self {
            Self::Binary(analysis) => analysis.table(),
            Self::Gfq(analysis) => &analysis.table,
        }
    }

    pub fn polynomial_text(&self) -> Option<String> {
        match self {
            Self::Binary(analysis) => analysis.polynomial().map(ToString::to_string),
            Self::Gfq(analysis) => Some(analysis.polynomial.to_string()),
        }
    }

    /// Each cell's rule as `--rules` reads it.
    pub fn rule_texts(&self) -> Vec<String> {
        match self {
            Self::Binary(analysis) => {
                analysis.automaton().rules().iter().map(u8::to_string).collect()
            }
            Self::Gfq(analysis) => analysis.automaton.rule_texts(),
        }
    }

    /// The rules with commas between them, without a string for each of up to 200,000.
    pub fn rule_list(&self) -> String {
        match self {
            Self::Binary(analysis) => {
                let texts: [String; 256] = std::array::from_fn(|rule| rule.to_string());
                let rules = analysis.automaton().rules().iter();
                Vec::from_iter(rules.map(|&rule| texts[usize::from(rule)].as_str())).join(",")
            }
            Self::Gfq(_) => self.rule_texts().join(","),
        }
    }

    pub fn maximality(&self, progress: &dyn Progress) -> Maximality {
        match self {
            Self::Binary(analysis) => analysis.maximality(progress).clone(),
            Self::Gfq(analysis) => Maximality {
                verdict: analysis.primitivity().verdict(),
                reason: Reason::Polynomial(PolynomialFinding::over(
                    self.q(),
                    self.cells(),
                    analysis.primitivity(),
                )),
            },
        }
    }

    pub fn full_period(&self) -> BigUint {
        match self {
            Self::Binary(analysis) => analysis.full_period(),
            Self::Gfq(analysis) => analysis.full_period(),
        }
    }

    pub fn lockup(&self) -> Option<Bits> {
        match self {
            Self::Binary(analysis) => analysis.lockup(),
            Self::Gfq(_) => Some(Bits::zero(self.bits())),
        }
    }

    pub fn orbit(&self, seed: &Bits, progress: &dyn Progress) -> Option<Orbit> {
        match self {
            Self::Binary(analysis) => analysis.orbit(seed, progress),
            Self::Gfq(analysis) => analysis.orbit(&analysis.automaton.unpack(seed)),
        }
    }

    pub fn states(&self, first: &Bits) -> States {
        match self {
            Self::Binary(analysis) => {
                States::Binary(Stepper::new(analysis.automaton()), first.clone())
            }
            Self::Gfq(analysis) => {
                States::Gfq(analysis.automaton.clone(), analysis.automaton.unpack(first))
            }
        }
    }

    pub fn step(&self, state: &Bits) -> Bits {
        match self {
            Self::Binary(analysis) => {
                crate::automaton::model::reference_step(analysis.automaton(), state)
            }
            Self::Gfq(FieldAnalysis { automaton, .. }) => {
                automaton.pack(&automaton.step(&automaton.unpack(state)))
            }
        }
    }

    pub fn jump(&self, state: &Bits, steps: &BigUint) -> Result<Bits> {
        match self {
            Self::Binary(analysis) => jump(analysis.automaton(), state, steps),
            Self::Gfq(FieldAnalysis { automaton, .. }) => Ok(automaton
                .pack(&automaton.combine(&automaton.leap(steps), &automaton.unpack(state)))),
        }
    }

    /// The value of each cell.
    pub fn values(&self, state: &Bits) -> Vec<u8> {
        match self {
            Self::Binary(_) => state.iter().map(u8::from).collect(),
            Self::Gfq(analysis) => analysis.automaton.unpack(state),
        }
    }

    pub fn state_of(&self, values: &[u8]) -> Bits {
        match self {
            Self::Binary(_) => Bits::from_fn(values.len(), |cell| values[cell] == 1),
            Self::Gfq(analysis) => analysis.automaton.pack(values),
        }
    }
}

pub fn binary_only(feature: &str) -> Error {
    Error::input(
        format!("{feature} is defined for binary automata only"),
        "drop it, or drop --field",
    )
}

/// The polynomial of the LFSR that `--compare` puts beside an automaton.
pub fn lfsr_polynomial(automaton: &AnyAutomaton) -> Result<&Poly> {
    let polynomial = match automaton {
        AnyAutomaton::Binary(analysis) => analysis.polynomial(),
        AnyAutomaton::Gfq(_) => None,
    };
    polynomial
        .ok_or_else(|| Error::input("there is no binary polynomial to compare", "drop --compare"))
}
