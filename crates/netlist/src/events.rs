//! A netlist as symbolic logic, one change of its inputs at a time. The clock is an input like any
//! other, so gated clocks, latches and asynchronous resets need no special case.
//!
//! As in a simulator without delays, the gates settle, then every flip-flop and latch that was
//! triggered takes its value at once, and that repeats until nothing changes.

use mlca_generator::math::logic::Logic;

use super::cells::{Control, Obstacle, Storage};
use super::cone::Cone;
use super::netlist::Signal;
use crate::xag::{Literal, Solver, Xag};

/// Each stage of a ripple counter or a chain of latches takes a round.
const MAX_ROUNDS: usize = 70;
/// Before this round, asking a solver whether anything still changes would be wasted.
const USUAL_ROUNDS: usize = 3;
const MAX_CONFLICTS: u64 = 10_000;

/// The value of every net.
#[derive(Clone)]
pub struct Nets(Vec<Literal>);

impl Nets {
    pub fn get(&self, signal: Signal) -> Literal {
        match signal {
            Signal::Net(net) => self.0[net as usize],
            _ => Literal::FALSE.inverted_if(signal == Signal::Constant(true)),
        }
    }

    fn is_active(&self, control: &Control) -> Literal {
        self.get(control.pin).inverted_if(control.is_low)
    }
}

/// Literals for nets that nothing in the netlist drives.
pub type Drive = [(u32, Literal)];

/// What a flip-flop takes if its data changes with its clock.
#[derive(Clone, Copy)]
pub enum Races {
    EitherValue,
    /// As in a simulator.
    NewValue,
}

pub struct Events<'a> {
    cone: &'a Cone,
    races: Races,
    /// The first flip-flop that has a race.
    pub racing: Option<u32>,
}

impl<'a> Events<'a> {
    pub fn new(cone: &'a Cone, races: Races) -> Self {
        Self { cone, races, racing: None }
    }

    /// The nets at rest. Open latches and active resets override `held`, which spares a proof from
    /// discovering that they always have.
    pub fn rest(
        &mut self,
        xag: &mut Xag,
        drive: &Drive,
        held: &[Literal],
    ) -> Result<Nets, Obstacle> {
        let mut nets = Nets(vec![Literal::FALSE; self.cone.nets as usize]);
        self.hold(&mut nets, held);
        drive.iter().for_each(|&(net, literal)| nets.0[net as usize] = literal);
        self.evaluate(xag, &mut nets, None);
        self.settle(xag, None, nets)
    }

    /// The nets at rest again after some inputs have changed.
    pub fn after(&mut self, xag: &mut Xag, before: &Nets, drive: &Drive) -> Result<Nets, Obstacle> {
        let nets = self.with_gates_settled(xag, before, drive);
        self.settle(xag, Some(before.clone()), nets)
    }

    /// As [`Self::after`], but with no flip-flop or latch reacting.
    pub fn with_gates_settled(&self, xag: &mut Xag, before: &Nets, drive: &Drive) -> Nets {
        let mut nets = before.clone();
        drive.iter().for_each(|&(net, literal)| nets.0[net as usize] = literal);
        self.evaluate(xag, &mut nets, Some(before));
        nets
    }

    pub fn held(&self, nets: &Nets) -> Vec<Literal> {
        self.cone.storage.iter().map(|&(net, _)| nets.0[net as usize]).collect()
    }

    fn hold(&self, nets: &mut Nets, held: &[Literal]) {
        self.cone
            .storage
            .iter()
            .zip(held)
            .for_each(|((net, _), &literal)| nets.0[*net as usize] = literal);
    }

    fn evaluate(&self, xag: &mut Xag, nets: &mut Nets, before: Option<&Nets>) {
        let mut literals = Vec::new();
        for (net, function, inputs) in &self.cone.gates {
            if before
                .is_none_or(|before| inputs.iter().any(|&pin| before.get(pin) != nets.get(pin)))
            {
                literals.splice(.., inputs.iter().map(|&pin| nets.get(pin)));
                nets.0[*net as usize] = function.apply(xag, &literals);
            }
        }
    }

    fn settle(
        &mut self,
        xag: &mut Xag,
        mut before: Option<Nets>,
        mut now: Nets,
    ) -> Result<Nets, Obstacle> {
        let cone = self.cone;
        for round in 0..MAX_ROUNDS {
            let held = self.held(&now);
            let react = |(net, storage): &(u32, Storage)| {
                self.react(xag, *net, storage, before.as_ref(), &now)
            };
            let next: Vec<_> = cone.storage.iter().map(react).collect();
            if next == held || (round >= USUAL_ROUNDS && are_equal(xag, &next, &held)) {
                return Ok(now);
            }
            let before = before.insert(now.clone());
            self.hold(&mut now, &next);
            self.evaluate(xag, &mut now, Some(before));
        }
        Err("its latches or derived clocks may never come to rest".to_owned())
    }

    fn react(
        &mut self,
        xag: &mut Xag,
        net: u32,
        storage: &Storage,
        before: Option<&Nets>,
        now: &Nets,
    ) -> Literal {
        let mut value = now.0[net as usize];
        let is_new = |signal| before.is_none_or(|before| before.get(signal) != now.get(signal));
        let mut is_triggered =
            storage.levels.iter().any(|level| is_new(level.pin) || is_new(level.value));
        if let Some((clock, before)) = storage.edge.as_ref().zip(before) {
            let edge = xag.and(!before.is_active(clock), now.is_active(clock));
            let mut data = now.get(clock.value);
            if edge != Literal::FALSE && is_new(clock.value) {
                self.racing.get_or_insert(net);
                let is_late = match self.races {
                    Races::EitherValue => xag.variable(),
                    Races::NewValue => Literal::FALSE,
                };
                data = xag.select(is_late, before.get(clock.value), data);
            }
            value = xag.select(edge, data, value);
            is_triggered |= edge != Literal::FALSE;
        }
        if is_triggered {
            for level in storage.levels.iter() {
                value = xag.select(now.is_active(level), now.get(level.value), value);
            }
        }
        value
    }
}

fn are_equal(xag: &mut Xag, a: &[Literal], b: &[Literal]) -> bool {
    let differences: Vec<_> = a.iter().zip(b).map(|(&a, &b)| xag.xor(a, b)).collect();
    xag.small_problems(&differences).into_iter().all(|(literals, _)| {
        let mut solver = Solver::default();
        literals.iter().all(|&literal| solver.solve(xag, &[literal], MAX_CONFLICTS) == Some(false))
    })
}
