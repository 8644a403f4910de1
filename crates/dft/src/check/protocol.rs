//! Every run of the test's own flip-flops, with each net of the circuit unknown.
//!
//! A value that is known here is the same for all inputs, all states and all faults of the circuit.
//! That proves `done` and each bit that the test applies. It also gives, for each situation, the
//! flip-flops that always have one value in it, which the other proofs assume.

use indexmap::IndexMap;
use mlca_base::error::Result;
use mlca_base::progress::Task;
use mlca_generator::math::algebra::Bits;
use mlca_netlist::xag::Literal;

use super::broken;
use super::located::Ports;
use super::machine::Machine;
use super::model::Model;
use super::unknowns::{Effort, Unknowns};
use crate::Plan;
use crate::architecture::{Promise, Stage, Step};

/// After so many idle clocks, or so many tests, whatever still changes becomes unknown.
const EXACT_CLOCKS: usize = 1024;
const EXACT_TESTS: usize = 4;
/// A test that is like an earlier one in one of its first clocks need not be run on.
const EARLY_CLOCKS: u64 = 4;
pub const CLOCKS_PER_REPORT: u64 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Situation {
    /// After an edge with `rst` high.
    Idle,
    /// While `rst` is high, whatever came before.
    InReset,
    /// From the initial values, with no `rst`.
    PoweredUp,
    Testing(Stage),
    Done,
}

/// For each situation that comes about: literals that are true in both phases of all its clocks.
pub type Facts = IndexMap<Situation, Vec<Literal>>;

/// The value of each register. It stands for all states that agree with it.
#[derive(Clone, PartialEq)]
struct State(Vec<Option<bool>>);

impl State {
    fn covers(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| own.is_none() || own == other)
    }

    fn widen(&mut self, other: impl IntoIterator<Item = Option<bool>>) {
        for (own, other) in self.0.iter_mut().zip(other) {
            if *own != other {
                *own = None;
            }
        }
    }
}

struct Explorer<'a> {
    plan: &'a Plan<'a>,
    model: &'a Model,
    machine: Machine<'a, Unknowns<'a>>,
    seen: IndexMap<Situation, State>,
    /// The first clocks of the tests so far.
    early: Vec<(u64, State)>,
    /// What the memory of seeds was asked for at the last edge.
    address: Option<usize>,
    task: &'a Task<'a>,
}

pub fn explore(plan: &Plan, model: &Model, task: &Task) -> Result<Facts> {
    // The compactor takes the circuit's unknown responses, so it is proved one clock at a time.
    let compactor = model.xag.cone(model.own.signature.iter().copied());
    let mut registers = Vec::from_iter(&model.registers);
    registers.retain(|register| compactor.binary_search(&register.held.node()).is_err());
    let mut probes = [&model.patterns[..], &model.chain_heads].concat();
    probes.extend(model.own.rom.iter().flat_map(|rom| &rom.address));
    let logic = Unknowns::new(&model.labels);
    let machine = Machine::new(&model.xag, registers, &[model.own.done], &probes, logic, None);
    let mut explorer = Explorer {
        plan,
        model,
        machine,
        seen: IndexMap::new(),
        early: Vec::new(),
        address: None,
        task,
    };
    explorer.run()?;
    let facts = |(&situation, state): (&Situation, &State)| {
        let values = explorer.machine.registers.iter().zip(&state.0);
        let known =
            values.filter_map(|(register, value)| Some(register.held.inverted_if(!(*value)?)));
        (situation, known.collect())
    };
    Ok(explorer.seen.iter().map(facts).collect())
}

impl Explorer<'_> {
    fn run(&mut self) -> Result<()> {
        let started = self.reset()?;
        self.tests(started)?;
        if self.plan.promises().contains(&Promise::PowerUp) {
            self.enter(&State(self.machine.registers.iter().map(|it| it.initial).collect()));
            self.observe(Situation::PoweredUp, Promise::PowerUp)?;
            let started = self.wait(Situation::PoweredUp, Promise::PowerUp)?;
            self.tests(started).map_err(|error| {
                broken(Promise::PowerUp, format!("with no `rst` first, {error}"))
            })?;
        }
        Ok(())
    }

    /// One after another, until the next would be like an earlier one.
    fn tests(&mut self, mut started: State) -> Result<()> {
        let mut count = 0;
        while self.test(&started)? == Outcome::Done {
            let again = self.wait(Situation::Done, Promise::Protocol)?;
            count += 1;
            if count < EXACT_TESTS {
                started = again;
            } else {
                started.widen(again.0);
            }
        }
        Ok(())
    }

    /// From any state. Returns the states in which a test can then begin.
    fn reset(&mut self) -> Result<State> {
        let Ports { clock, rst, .. } = self.model.own;
        self.machine.set(rst, Some(true));
        self.machine.settle();
        self.note(Situation::InReset);
        self.machine.lower(clock);
        self.machine.raise(clock);
        self.machine.set(rst, None);
        self.end_clock(Situation::Idle, Promise::Reset)?;
        self.wait(Situation::Idle, Promise::Protocol)
    }

    /// Runs with `start` low until nothing is new. Returns the states in which a test can begin.
    fn wait(&mut self, situation: Situation, promise: Promise) -> Result<State> {
        self.machine.logic.effort = Effort::EveryRegister;
        let mut state = self.state();
        let mut started = self.after_start(&state);
        for clocks in 0.. {
            self.enter(&state);
            self.edge(Some(false));
            self.end_clock(situation, promise)?;
            let next = self.state();
            if state.covers(&next) {
                break;
            }
            if clocks < EXACT_CLOCKS {
                state = next;
            } else {
                state.widen(next.0);
            }
            started.widen(self.after_start(&state).0);
        }
        Ok(started)
    }

    /// While the clock is still high.
    fn after_start(&mut self, state: &State) -> State {
        self.enter(state);
        self.edge(Some(true));
        self.state()
    }

    fn test(&mut self, started: &State) -> Result<Outcome> {
        self.enter_at(started, true);
        self.machine.logic.effort = Effort::KnownRegisters;
        let mut channels = self.plan.channel_values(self.plan.whole_test());
        let mut clock = 0;
        while let Some(stage) = self.plan.stage_at(clock) {
            if clock < EARLY_CLOCKS {
                let state = self.state();
                if self.early.iter().any(|(at, earlier)| *at == clock && earlier.covers(&state)) {
                    return Ok(Outcome::SeenBefore);
                }
                self.early.push((clock, state));
            }
            let at_clock = |error: mlca_base::error::Error| {
                super::failed(format!("{error}, in clock {} of a test", clock + 1))
            };
            self.end_clock(Situation::Testing(stage), Promise::Protocol).map_err(at_clock)?;
            self.expect_stimulus(stage.step, &channels()).map_err(at_clock)?;
            self.edge(None);
            clock += 1;
            if clock % CLOCKS_PER_REPORT == 0 {
                self.task.advance(CLOCKS_PER_REPORT);
            }
        }
        self.end_clock(Situation::Done, Promise::Protocol)?;
        Ok(Outcome::Done)
    }

    /// What the chains or the inputs get must be what the generator's model gives.
    fn expect_stimulus(&mut self, step: Step, channels: &Bits) -> Result<()> {
        let inputs = self.plan.driven.len();
        let (literals, first, inverts, what) = match step {
            Step::FirstLoad | Step::Load => (&self.model.chain_heads, inputs, false, "chain"),
            Step::Capture => {
                (&self.model.patterns, 0, self.plan.choices.multiplexers.invert(), "input")
            }
            Step::Reset | Step::Wait => return Ok(()),
        };
        self.machine.refresh();
        for (index, &literal) in literals.iter().enumerate() {
            if let Some(how) = self.differs(literal, channels.get(first + index) ^ inverts) {
                return Err(broken(Promise::Patterns, format!("the bit for {what} {index} {how}")));
            }
        }
        Ok(())
    }

    /// How it differs from the value, if it can.
    fn differs(&self, literal: Literal, expected: bool) -> Option<String> {
        let Machine { xag, values, logic, .. } = &self.machine;
        match Unknowns::exactly(xag, values, literal) {
            Some(value) if value == expected => None,
            Some(value) => Some(format!("is {}", u8::from(value))),
            None => Some(format!("may depend on {}", logic.source(xag, values, literal))),
        }
    }

    fn state(&self) -> State {
        State(self.machine.registers.iter().map(|it| self.machine.values[it.held.node()]).collect())
    }

    /// With the clock low.
    fn enter(&mut self, state: &State) {
        self.enter_at(state, false);
    }

    fn enter_at(&mut self, state: &State, clock_level: bool) {
        for (index, &value) in state.0.iter().enumerate() {
            self.machine.set(self.machine.registers[index].held, value);
        }
        self.machine.set(self.model.own.clock, Some(clock_level));
        self.machine.set(self.model.own.rst, Some(false));
        self.machine.set(self.model.own.start, None);
        self.address = None;
        self.machine.forget_edges();
        self.machine.settle();
    }

    /// A rising edge with `rst` low. Between edges, `start` may be anything.
    fn edge(&mut self, start: Option<bool>) {
        self.machine.set(self.model.own.rst, Some(false));
        if start.is_some() {
            self.machine.set(self.model.own.start, start);
            self.machine.settle();
        }
        self.read_rom();
        self.machine.raise(self.model.own.clock);
        self.machine.set(self.model.own.start, None);
    }

    /// The user's memory may answer at once or a clock later, so a seed is known where both agree.
    fn read_rom(&mut self) {
        let Some(rom) = &self.model.own.rom else { return };
        self.machine.refresh();
        let mut bits = rom.address.iter().map(|&bit| self.machine.read(bit));
        let address = bits.try_rfold(0, |high, bit| Some(high << 1 | usize::from(bit?)));
        let before = std::mem::replace(&mut self.address, address);
        let [now, before] = [address, before].map(|address| self.plan.seeds().get(address?));
        for (bit, &data) in rom.data.iter().enumerate() {
            let [now, before] = [now, before].map(|seed| Some(seed? >> bit & 1 == 1));
            self.machine.set(data, if now == before { now } else { None });
        }
    }

    /// The high phase and the low one.
    fn end_clock(&mut self, situation: Situation, promise: Promise) -> Result<()> {
        self.machine.settle();
        self.observe(situation, promise)?;
        self.machine.lower(self.model.own.clock);
        self.observe(situation, promise)
    }

    fn observe(&mut self, situation: Situation, promise: Promise) -> Result<()> {
        if self.machine.has_oscillated {
            return Err(broken(promise, "its latches oscillate".to_owned()));
        }
        self.note(situation);
        let Some(how) = self.differs(self.model.own.done, situation == Situation::Done) else {
            return Ok(());
        };
        let when = match situation {
            Situation::Testing(_) => String::new(),
            Situation::Done => {
                format!(" after {} clocks, or later without `start`", self.plan.clocks())
            }
            _ if promise == Promise::Reset => " after it".to_owned(),
            _ => " without `start`".to_owned(),
        };
        Err(broken(promise, format!("`done` {how}{when}")))
    }

    fn note(&mut self, situation: Situation) {
        let Machine { registers, values, .. } = &self.machine;
        match self.seen.get_mut(&situation) {
            Some(seen) => seen.widen(registers.iter().map(|it| values[it.held.node()])),
            None => drop(self.seen.insert(situation, self.state())),
        }
    }
}

#[derive(PartialEq)]
enum Outcome {
    Done,
    SeenBefore,
}
