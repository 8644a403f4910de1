//! The promises as questions for a solver, each about one clock.
//!
//! Each net of the circuit is a free variable, and so is each flip-flop of the test that the facts
//! of a situation leave open. So an answer holds for all inputs, states and faults.

use std::collections::{BTreeSet, HashMap};

use mlca_base::error::{Error, Result};

use mlca_generator::math::algebra::Bits;
use mlca_generator::math::logic::Logic;
use mlca_netlist::xag::{Literal, Node, Solver, Substitution, Xag};

use super::broken;
use super::machine::Register;
use super::model::Model;
use super::pins::{Expected, Mode};
use super::protocol::{Facts, Situation};
use crate::Plan;
use crate::architecture::{HeldValue, Promise, Step};

const MAX_CONFLICTS: u64 = 200_000;

pub struct Prover<'a> {
    pub plan: &'a Plan<'a>,
    pub model: &'a Model,
    pub xag: Xag,
    pub facts: &'a Facts,
    /// By the node of what they hold.
    registers: HashMap<usize, &'a Register>,
    pub assumed: Substitution,
    /// The promise that is being proved, and when it must hold.
    promise: Promise,
    pub when: &'static str,
    /// What the solver could not decide.
    pub undecided: Vec<String>,
}

impl<'a> Prover<'a> {
    pub fn new(plan: &'a Plan<'a>, model: &'a Model, facts: &'a Facts) -> Self {
        Self {
            plan,
            model,
            xag: model.xag.clone(),
            facts,
            registers: model.registers.iter().map(|it| (it.held.node(), it)).collect(),
            assumed: Substitution::default(),
            promise: Promise::Circuit,
            when: "",
            undecided: Vec::new(),
        }
    }

    /// As far as [`super::protocol`] has not proved it already.
    pub fn prove(&mut self, promise: Promise, golden: &Bits) -> Result<()> {
        self.promise = promise;
        match promise {
            Promise::Circuit => self.is_the_circuit(Situation::Idle, ""),
            Promise::Reset => self.is_the_circuit(Situation::InReset, " while it is high"),
            Promise::PowerUp => self.is_the_circuit(Situation::PoweredUp, ""),
            Promise::Protocol => {
                self.is_the_circuit(Situation::Done, ", so it stays in test mode after `done`")
            }
            Promise::Verdict => self.verdict(golden),
            Promise::Patterns => {
                self.steps(&[Step::FirstLoad, Step::Load, Step::Capture])?;
                self.compactor()
            }
            Promise::HeldOutputs => self.held_outputs(),
            Promise::Guards => self.guards(),
            Promise::ResetAfter => self.steps(&[Step::Reset, Step::Wait]),
        }
    }

    /// From now on, these are true, and `rst` is low unless they say otherwise.
    pub fn assume(&mut self, facts: &[Literal], when: &'static str) {
        self.assumed = Substitution::assuming(&[&[!self.model.own.rst], facts].concat());
        self.when = when;
    }

    /// The stages of a test, each with its facts.
    pub fn stages(&self) -> Vec<(Step, &'a [Literal])> {
        let stage = |(situation, facts): (&Situation, &'a Vec<Literal>)| match situation {
            Situation::Testing(stage) => Some((stage.step, &facts[..])),
            _ => None,
        };
        self.facts.iter().filter_map(stage).collect()
    }

    /// A clock of that stage is about to end.
    pub fn assume_stage(&mut self, step: Step, facts: &[Literal]) {
        let when = match step {
            Step::FirstLoad | Step::Load => " in a shift",
            Step::Capture => " in a capture",
            Step::Reset | Step::Wait => " in the last clocks",
        };
        self.assume(facts, when);
        // What has waited for the falling edge is now a copy of the link before it.
        for register in &self.model.registers {
            if let Some(edge) = register.edge
                && edge.by == !self.model.own.clock
                && register.levels.is_empty()
                && self.model.link_nodes.contains(&edge.value.node())
            {
                self.assumed.replace(register.held, edge.value);
            }
        }
    }

    /// What holds in every clock of a test.
    fn assume_testing(&mut self) {
        let sets =
            self.stages().into_iter().map(|(_, facts)| BTreeSet::from_iter(facts.iter().copied()));
        let common = sets.reduce(|all, set| &all & &set).unwrap_or_default();
        self.assume(&Vec::from_iter(common), "");
    }

    /// The situations that `start` can end.
    pub fn waiting(&self) -> Vec<&'a [Literal]> {
        let situations = [Situation::Idle, Situation::PoweredUp, Situation::Done];
        situations.iter().filter_map(|it| Some(&self.facts.get(it)?[..])).collect()
    }

    /// Whether the two can differ under the assumptions. `None` if that is too hard to tell.
    pub fn can_differ(&mut self, actual: Literal, expected: Literal) -> Option<bool> {
        if actual == expected {
            return Some(false);
        }
        let [actual, expected] = [actual, expected].map(|it| self.assumed.apply(&mut self.xag, it));
        let differs = self.xag.xor(actual, expected);
        if differs == Literal::FALSE {
            return Some(false);
        }
        Solver::default().solve(&self.xag, &[differs], MAX_CONFLICTS)
    }

    pub fn require(
        &mut self,
        actual: Literal,
        expected: Literal,
        what: impl FnOnce() -> String,
    ) -> Result<()> {
        match self.can_differ(actual, expected) {
            Some(false) => Ok(()),
            Some(true) => Err(broken(self.promise, format!("{}{}", what(), self.when))),
            None => Err(Error::unestablished(
                format!("the solver cannot tell whether {}{}", what(), self.when),
                super::CURE,
            )),
        }
    }

    fn is_the_circuit(&mut self, situation: Situation, when: &'static str) -> Result<()> {
        let mut facts = self.facts[&situation].clone();
        if situation == Situation::InReset {
            facts.push(self.model.own.rst);
        }
        self.assume(&facts, when);
        self.pins(&Expected::new(self.plan, self.model, Mode::Functional))?;
        for (port, actual) in self.plan.design.netlist.ports.iter().zip(&self.model.ports) {
            for (bit, (&net, &actual)) in port.vector.bits.iter().zip(actual).enumerate() {
                if let Some(expected) = self.model.net(net) {
                    self.require(actual, expected, || {
                        format!("`{}` differs", port.vector.label(bit))
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Otherwise a wrapper could pass whatever its signature.
    fn verdict(&mut self, golden: &Bits) -> Result<()> {
        self.assumed = Substitution::default();
        self.when = "";
        let is_golden = self.xag.equal(&self.model.own.signature, &self.xag.word(golden));
        let expected = self.xag.and(self.model.own.done, is_golden);
        self.require(self.model.own.pass, expected, || {
            "`pass` is not `done` with the golden signature".to_owned()
        })
    }

    fn steps(&mut self, steps: &[Step]) -> Result<()> {
        for (step, facts) in self.stages().into_iter().filter(|(step, _)| steps.contains(step)) {
            self.assume_stage(step, facts);
            self.pins(&Expected::new(self.plan, self.model, Mode::Test(step)))?;
            if matches!(step, Step::FirstLoad | Step::Load) {
                self.links()?;
            }
        }
        Ok(())
    }

    fn links(&mut self) -> Result<()> {
        for (index, chain) in self.plan.scan.chains.iter().enumerate() {
            for (place, pair) in self.model.links[chain.links.clone()].windows(2).enumerate() {
                self.require(pair[1].next, pair[0].bit, || {
                    format!("link {} of chain {index} does not take the one before it", place + 1)
                })?;
            }
        }
        Ok(())
    }

    fn guards(&mut self) -> Result<()> {
        self.assume_testing();
        for guard in &self.plan.safety.guards {
            let label = || self.plan.design.netlist.instances[guard.instance].label(guard.pin);
            let what = format!("`{}` can be {}", label(), u8::from(!guard.level));
            let actual = self.model.pin(guard.instance, guard.pin);
            self.require(actual, self.xag.constant(guard.level), || what)?;
        }
        Ok(())
    }

    fn held_outputs(&mut self) -> Result<()> {
        let ports = &self.plan.design.netlist.ports;
        let mut kept = Vec::new();
        self.assume_testing();
        for held in &self.plan.safety.held_outputs {
            let port = &ports[held.port].vector;
            let label = port.label(held.bit);
            let actual = self.model.ports[held.port][held.bit];
            match held.value {
                HeldValue::Level(level) => {
                    self.require(actual, self.xag.constant(level), || {
                        format!("`{label}` can be {}", u8::from(!level))
                    })?;
                }
                HeldValue::Last => {
                    let shown = self.assumed.apply(&mut self.xag, actual);
                    let next = self.after_edge(shown, &label)?;
                    self.require(next, shown, || format!("`{label}` can change"))?;
                    kept.push((shown, label, self.model.net(port.bits[held.bit])));
                }
            }
        }
        for facts in self.waiting() {
            self.assume(&[facts, &[self.model.own.start]].concat(), "");
            for (shown, label, functional) in &kept {
                let first = self.after_edge(*shown, label)?;
                self.require(first, functional.unwrap_or(first), || {
                    format!("`{label}` does not keep its last value")
                })?;
            }
        }
        Ok(())
    }

    /// What a literal is after the next rising edge, and until the one after. Its flip-flops must
    /// take that edge and nothing else. Any other variable that it reads may have changed.
    pub fn after_edge(&mut self, literal: Literal, label: &str) -> Result<Literal> {
        let mut cone = BTreeSet::new();
        self.xag.extend_cone(literal, &mut cone);
        cone.retain(|&node| self.xag.nodes()[node] == Node::Variable);
        let mut later = Substitution::default();
        for node in cone {
            let register = self.registers.get(&node).copied();
            let Some((register, edge)) = register.and_then(|it| Some((it, it.edge?))) else {
                later.replace(Literal::of_node(node), self.xag.variable());
                continue;
            };
            self.require(edge.by, self.model.own.clock, || format!("`{label}` has another clock"))?;
            for level in &register.levels {
                self.require(level.by, Literal::FALSE, || {
                    format!("`{label}` can be set or reset")
                })?;
            }
            later.replace(register.held, edge.value);
        }
        Ok(later.apply(&mut self.xag, literal))
    }
}
