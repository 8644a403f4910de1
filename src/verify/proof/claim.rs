//! The claim as a state machine: the RTL alone, with a fault wherever a port differs from what the
//! model gives for the state that `state` showed before. Until the first fault that is the model's
//! own state, so no second machine is needed.

use std::collections::HashMap;

use mlca_generator::design::port;
use mlca_generator::design::reference::Behaviour;
use mlca_generator::math::logic::Logic;
use mlca_netlist::cells::Obstacle;
use mlca_netlist::events::{Events, Nets, Races};
use mlca_netlist::induction::{START, System, Transition};
use mlca_netlist::xag::{Literal, Xag};

use super::hardware::Hardware;
use super::reached;
use crate::verify::ports::Connections;

/// The locations, by the level of the clock.
const BEFORE_RESET: [usize; 2] = [1, 2];
const RUNNING: [usize; 2] = [3, 4];

/// What a proof may take for granted.
#[derive(Clone, Copy, PartialEq)]
pub struct Granted {
    /// Flip-flops start with their initial values.
    pub power_up: bool,
    /// Data that changes with a clock arrives first, as in a simulator.
    pub races: bool,
}

/// The ports around one event, laid out as records.
#[derive(Clone)]
pub struct Observation {
    /// The level of the clock before and after. Power-up has none before.
    pub clock: (Option<bool>, bool),
    pub inputs_before: Vec<Literal>,
    pub inputs: Vec<Literal>,
    pub before: Vec<Literal>,
    pub actual: Vec<Literal>,
    pub expected: Vec<Literal>,
}

impl Observation {
    pub fn rises(&self) -> bool {
        self.clock == (Some(false), true)
    }
}

pub struct Claim {
    /// The state is the inputs as they stand, and then the flip-flops and latches.
    pub system: System,
    /// One for each transition.
    pub observations: Vec<Observation>,
    /// A flip-flop whose data changes with its clock.
    pub racing: Option<u32>,
}

struct Builder<'a> {
    hardware: &'a Hardware,
    behaviour: &'a Behaviour<'a>,
    connections: &'a Connections,
    xag: Xag,
    events: Events<'a>,
    transitions: Vec<Transition>,
    observations: Vec<Observation>,
}

impl Claim {
    pub fn new(
        hardware: &Hardware,
        behaviour: &Behaviour,
        connections: &Connections,
        granted: Granted,
    ) -> Result<Self, Obstacle> {
        let xag = Xag::default();
        let races = if granted.races { Races::NewValue } else { Races::EitherValue };
        let events = Events::new(&hardware.cone, races);
        let transitions = Vec::new();
        let observations = Vec::new();
        let mut builder =
            Builder { hardware, behaviour, connections, xag, events, transitions, observations };
        let held = builder.free_inputs();
        let storage = builder.xag.variables(hardware.cone.storage.len());
        let changed = builder.free_inputs();

        builder.add_power_up(&changed, granted)?;
        for is_high in [false, true] {
            builder.add_events(is_high, &held, &storage, &changed)?;
        }
        let slots = &behaviour.layout.inputs.slots;
        let scalars = slots.iter().filter(|slot| slot.bits.len() == 1);
        let controls = scalars.flat_map(|slot| [held[slot.bits.start], changed[slot.bits.start]]);
        let state = [builder.packed(&held), storage].concat();
        let Builder { xag, events, transitions, observations, .. } = builder;
        let system = System { xag, state, controls: controls.collect(), locations: 5, transitions };
        Ok(Self { system, observations, racing: events.racing })
    }

    /// Whether the transition starts after a reset.
    pub fn is_running(transition: &Transition) -> bool {
        RUNNING.contains(&transition.from)
    }
}

impl Builder<'_> {
    fn free_inputs(&mut self) -> Vec<Literal> {
        let record = &self.behaviour.layout.inputs;
        let mut inputs = vec![Literal::FALSE; 64 * record.words];
        for bit in record.slots.iter().flat_map(|slot| slot.bits.clone()) {
            inputs[bit] = self.xag.variable();
        }
        inputs
    }

    /// A record of inputs without its padding.
    fn packed(&self, inputs: &[Literal]) -> Vec<Literal> {
        let slots = self.behaviour.layout.inputs.slots.iter();
        slots.flat_map(|slot| &inputs[slot.bits.clone()]).copied().collect()
    }

    fn ports(&self, is_high: bool, inputs: &[Literal]) -> Vec<(u32, Literal)> {
        let slots = self.behaviour.layout.inputs.slots.iter();
        let ports = (slots.map(|slot| {
            (self.connections.name(slot.port.name), inputs[slot.bits.clone()].to_vec())
        }))
        .chain(
            self.connections.ties.iter().map(|tie| (tie.name.as_str(), self.xag.word(&tie.value))),
        )
        .chain([(self.connections.name(port::CLOCK), vec![self.xag.constant(is_high)])]);
        let mut drive = Vec::new();
        for (name, wires) in ports {
            let bits =
                self.hardware.netlist.port(name).into_iter().flat_map(|port| &port.vector.bits);
            drive.extend(bits.zip(wires).filter_map(|(bit, wire)| Some((bit.net()?, wire))));
        }
        drive
    }

    /// The ports, and any value for each `x` and each net that nothing drives.
    fn drive(&mut self, is_high: bool, inputs: &[Literal]) -> Vec<(u32, Literal)> {
        let mut drive: HashMap<_, _> = self.ports(is_high, inputs).into_iter().collect();
        for &net in &self.hardware.cone.floating {
            // A variable that is given a value and never assigned is a constant.
            let constant =
                self.hardware.netlist.initial_values.get(&net).map(|&v| self.xag.constant(v));
            drive.entry(net).or_insert_with(|| constant.unwrap_or_else(|| self.xag.variable()));
        }
        drive.into_iter().collect()
    }

    fn outputs(&self, nets: &Nets) -> Vec<Literal> {
        let record = &self.behaviour.layout.outputs;
        let mut outputs = vec![Literal::FALSE; 64 * record.words];
        for (slot, signals) in record.slots.iter().zip(&self.hardware.outputs) {
            slot.bits
                .clone()
                .zip(signals)
                .for_each(|(bit, &signal)| outputs[bit] = nets.get(signal));
        }
        outputs
    }

    fn differences(&mut self, a: &[Literal], b: &[Literal]) -> Vec<Literal> {
        a.iter().zip(b).map(|(&a, &b)| self.xag.xor(a, b)).collect()
    }

    /// The outputs and the next state. Undefined values are drawn again, so that one cannot be
    /// stored and then cancel itself at a port.
    fn finish(
        &mut self,
        nets: &Nets,
        is_high: bool,
        inputs: &[Literal],
    ) -> (Vec<Literal>, Vec<Literal>) {
        let drive = self.drive(is_high, inputs);
        let seen = self.events.with_gates_settled(&mut self.xag, nets, &drive);
        (self.outputs(&seen), [self.packed(inputs), self.events.held(nets)].concat())
    }

    fn add(&mut self, transition: Transition, observation: &Observation) {
        self.transitions.push(transition);
        self.observations.push(observation.clone());
    }

    fn add_power_up(&mut self, inputs: &[Literal], granted: Granted) -> Result<(), Obstacle> {
        let hardware = self.hardware;
        let design = self.behaviour.design;
        let first = |(net, _): &(u32, _)| match hardware.netlist.initial_values.get(net) {
            Some(&value) if granted.power_up => self.xag.constant(value),
            _ => self.xag.variable(),
        };
        let storage: Vec<_> = hardware.cone.storage.iter().map(first).collect();
        let drive = self.drive(false, inputs);
        let nets = self.events.rest(&mut self.xag, &drive, &storage)?;
        let (actual, next) = self.finish(&nets, false, inputs);
        let seed = self.xag.word(&design.seed);
        let expected = self.behaviour.outputs(&mut self.xag, &seed, inputs);
        let (to, faults) = match design.reset.port() {
            Some(_) => (BEFORE_RESET[0], Vec::new()),
            None => (RUNNING[0], self.differences(&actual, &expected)),
        };
        let guard = Literal::TRUE;
        let facts = Vec::new();
        let shown = Vec::new();
        let inputs_before = inputs.to_vec();
        let inputs = inputs.to_vec();
        let before = actual.clone();
        let observation =
            Observation { clock: (None, false), inputs_before, inputs, before, actual, expected };
        self.add(Transition { from: START, to, guard, facts, shown, next, faults }, &observation);
        Ok(())
    }

    /// The two things that can happen at one level of the clock: it toggles, or inputs change.
    fn add_events(
        &mut self,
        was_high: bool,
        held: &[Literal],
        storage: &[Literal],
        changed: &[Literal],
    ) -> Result<(), Obstacle> {
        let behaviour = self.behaviour;
        let design = self.behaviour.design;
        let drive = self.drive(was_high, held);
        let at_rest = self.events.rest(&mut self.xag, &drive, storage)?;
        let before = self.outputs(&at_rest);
        let state = &before[..design.width()];
        let agreed = behaviour.outputs(&mut self.xag, state, held);
        let mut facts = Vec::from_iter(self.differences(&before, &agreed).into_iter().map(|w| !w));
        facts.extend(reached::facts(design, &mut self.xag, state));
        facts.retain(|&fact| fact != Literal::TRUE);

        for (is_high, inputs) in [(!was_high, held), (was_high, changed)] {
            let drive = self.ports(is_high, inputs);
            let rises = is_high && !was_high;
            let nets = self.events.after(&mut self.xag, &at_rest, &drive)?;
            let (actual, next) = self.finish(&nets, is_high, inputs);
            let later =
                if rises { behaviour.specify(&mut self.xag, state, held) } else { state.to_vec() };
            let expected = behaviour.outputs(&mut self.xag, &later, inputs);
            let [from, to] = [was_high, is_high].map(usize::from);
            let running = Transition {
                from: RUNNING[from],
                to: RUNNING[to],
                guard: Literal::TRUE,
                facts: facts.clone(),
                shown: [state, &self.packed(held)].concat(),
                next,
                faults: self.differences(&actual, &expected),
            };
            let clock = (Some(was_high), is_high);
            let inputs_before = held.to_vec();
            let inputs = inputs.to_vec();
            let before = before.clone();
            let observation =
                Observation { clock, inputs_before, inputs, before, actual, expected };
            self.add(running.clone(), &observation);

            // Anything may happen before the reset from which the claim holds.
            let level = design
                .reset
                .port()
                .and_then(|name| behaviour.layout.inputs.bit(&observation.inputs, name));
            let Some(level) = level else { continue };
            let first = Transition { from: BEFORE_RESET[from], facts: Vec::new(), ..running };
            self.add(
                Transition { to: BEFORE_RESET[to], faults: Vec::new(), ..first.clone() },
                &observation,
            );
            let can_reset = if design.reset.is_async() { is_high == was_high } else { rises };
            if can_reset {
                let guard = level.inverted_if(design.reset.is_low());
                self.add(Transition { guard, ..first }, &observation);
            }
        }
        Ok(())
    }
}
