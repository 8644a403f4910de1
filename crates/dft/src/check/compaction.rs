//! The proof that `signature` takes every response, as the model's compactor does.

use mlca_base::error::Result;
use mlca_generator::design::reference::symbolic_step;
use mlca_generator::math::logic::Logic;
use mlca_netlist::xag::{Literal, split_cases};

use super::broken;
use super::pins::{Expected, Mode};
use super::proof::Prover;
use super::protocol::Situation;
use crate::architecture::{Promise, Step};

impl Prover<'_> {
    /// `signature` is the state of the model's compactor, whatever the circuit responds.
    pub fn compactor(&mut self) -> Result<()> {
        let signature = &self.model.own.signature;
        for facts in self.waiting() {
            self.assume(&[facts, &[self.model.own.start]].concat(), " as a test starts");
            self.signature_becomes(&self.xag.word(&self.plan.compactor.seed))?;
        }
        self.assume(
            &[&self.facts[&Situation::Done][..], &[!self.model.own.start]].concat(),
            " after `done`",
        );
        self.signature_becomes(signature)?;
        for (step, facts) in self.stages() {
            self.assume_stage(step, facts);
            let next = self.next_signature(step)?;
            self.signature_becomes(&next)?;
        }
        Ok(())
    }

    fn next_signature(&mut self, step: Step) -> Result<Vec<Literal>> {
        let observed = &self.plan.design.view.observed;
        let (first, data) = match step {
            Step::Reset | Step::Wait => return Ok(self.model.own.signature.clone()),
            Step::FirstLoad => (0, Vec::new()),
            Step::Load => {
                let ends = self.plan.scan.chains.iter().map(|chain| {
                    self.model.links[chain.links.end - 1].bit.inverted_if(chain.inverts)
                });
                (observed.len(), ends.collect())
            }
            Step::Capture => {
                let expected = Expected::new(self.plan, self.model, Mode::Test(step));
                (0, observed.iter().map(|(net, _)| expected.captured(*net)).collect())
            }
        };
        let automaton = self.plan.compactor_automaton()?;
        let mut next = symbolic_step(&mut self.xag, automaton, &self.model.own.signature, None);
        for (index, bit) in data.into_iter().enumerate() {
            let cell = (first + index) % next.len();
            next[cell] = self.xag.xor(next[cell], bit);
        }
        Ok(next)
    }

    fn signature_becomes(&mut self, expected: &[Literal]) -> Result<()> {
        let mut differences = Vec::new();
        for (&bit, &expected) in self.model.own.signature.iter().zip(expected) {
            let actual = self.after_edge(bit, "signature")?;
            let differs = self.xag.xor(actual, expected);
            differences.push(self.assumed.apply(&mut self.xag, differs));
        }
        // A solver cannot reorder long sums, so equal ones are cancelled first.
        let (_, differences) = split_cases(&mut self.xag, &differences, &[]).remove(0);
        for (bit, differs) in differences.into_iter().enumerate() {
            match self.can_differ(differs, Literal::FALSE) {
                Some(false) => {}
                Some(true) => {
                    let cause =
                        format!("bit {bit} of `signature` is not the compactor's{}", self.when);
                    return Err(broken(Promise::Patterns, cause));
                }
                None => {
                    self.undecided
                        .push(format!("the compactor{}, which was only simulated", self.when));
                    break;
                }
            }
        }
        Ok(())
    }
}
