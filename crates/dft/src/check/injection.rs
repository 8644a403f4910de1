//! Running the wrapper on disk, 64 copies at once, each with its own fault or its own noise.
//!
//! Flip-flops start at random. The circuit's inputs, its other clocks and the outputs of its boxes
//! change at random in every clock. Nothing here uses the plan's view of the circuit.

use std::collections::HashMap;

use mlca_base::error::Result;
use mlca_base::progress::Task;
use mlca_generator::math::algebra::Bits;
use mlca_generator::math::algebra::words::mask;
use mlca_generator::math::random::SplitMix64;
use mlca_netlist::cells::Obstacle;
use mlca_netlist::xag::{Literal, Words};
use rayon::prelude::*;

use super::flat::Wires;
use super::located::{Located, Ports};
use super::machine::{Machine, Values};
use super::protocol::CLOCKS_PER_REPORT;
use super::{Check, failed, unmatched};

const LANES: usize = 64;
/// Copies without a fault, in each simulation.
const GOOD_LANES: usize = 4;
pub const FAULTS_PER_RUN: usize = LANES - GOOD_LANES;

/// What becomes of a fault.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Seeded,
    Random,
    Aliased,
    Undetected,
}

/// One word holds a bit for each copy.
struct Outcome {
    /// Whether `done` rose at the clock at which it should, and not before.
    is_on_time: u64,
    passes: u64,
    signature: Vec<u64>,
}

impl Values for Words {}

struct Bench<'a> {
    machine: Machine<'a, Words>,
    ports: &'a Ports,
    noise: Vec<Literal>,
    seeds: &'a [u8],
    random: SplitMix64,
}

impl Check<'_> {
    /// The faults to try: each fate in turn, in a seeded random order. Rare ones would otherwise
    /// never be tried.
    pub(super) fn sample(&self) -> Vec<usize> {
        let mut random = SplitMix64::new(1);
        let mut shuffled =
            Vec::from_iter((0..self.prediction.fails.len()).map(|fault| (random.word(), fault)));
        shuffled.sort_unstable();
        let mut taken = [0; 4];
        let mut turns = Vec::new();
        for (_, fault) in shuffled {
            let fate = self.fate(fault) as usize;
            taken[fate] += 1;
            turns.push((taken[fate], fate, fault));
        }
        turns.sort_unstable();
        turns.into_iter().take(self.injected_faults).map(|turn| turn.2).collect()
    }

    fn fate(&self, fault: usize) -> Fate {
        match (self.prediction.fails[fault], self.prediction.coverage.first_detection[fault]) {
            (true, Some(time)) if time >= self.wrapper.plan.options.patterns => Fate::Seeded,
            (true, _) => Fate::Random,
            (false, Some(_)) => Fate::Aliased,
            (false, None) => Fate::Undetected,
        }
    }

    pub(super) fn inject(&self, file: &Located, sample: &[usize], task: &Task) -> Result<()> {
        let mut runs = Vec::from_iter(sample.chunks(FAULTS_PER_RUN));
        if runs.is_empty() {
            runs.push(&[]);
        }
        let run = |faults: &&[usize]| {
            self.judge(&self.simulate(file, faults, task).map_err(unmatched)?, faults)
        };
        runs.par_iter().map(run).collect::<Vec<_>>().into_iter().collect()
    }

    pub(super) fn injection_findings(&self, sample: &[usize]) -> Vec<(&'static str, String)> {
        let clocks = self.wrapper.plan.clocks();
        let failing = sample.iter().filter(|&&fault| self.prediction.fails[fault]).count();
        let passing = sample.len() - failing;
        let mut findings = vec![
            (
                "good circuit",
                format!(
                    "passes with the model's signature after {clocks} clocks, whatever its inputs do"
                ),
            ),
            (
                "injected faults",
                format!("{failing} fail and {passing} pass in the file on disk, each as predicted"),
            ),
        ];
        if self.wrapper.plan.rom.is_some() {
            let seeded = sample.iter().filter(|&&fault| self.fate(fault) == Fate::Seeded).count();
            findings.push((
                "seeded faults",
                format!("{seeded} of those that fail are detected only by a stored seed"),
            ));
        }
        findings
    }

    /// Copy i has fault i, and any further copies have none.
    fn simulate(&self, file: &Located, faults: &[usize], task: &Task) -> Result<Outcome, Obstacle> {
        let plan = self.wrapper.plan;
        let mut wires = Wires::new(file.flat);
        let mut lanes = HashMap::<Literal, u64>::new();
        for (lane, &fault) in faults.iter().enumerate() {
            let (pins, kind) = self.faults.held_pins(&self.faults.collapsed[fault]);
            for sink in pins.into_iter().filter_map(|pin| plan.design.sinks[pin]) {
                let net = file.inside(sink)?;
                let holds = *wires
                    .faults
                    .entry(net)
                    .or_insert_with(|| [(); 2].map(|()| wires.xag.variable()));
                *lanes.entry(holds[usize::from(kind.value())]).or_default() |= 1 << lane;
            }
        }
        let ports = file.ports(&mut wires)?;
        let registers = file.registers(&mut wires)?;
        let mut probes = [&ports.signature[..], &[ports.done, ports.pass]].concat();
        probes.extend(ports.rom.iter().flat_map(|rom| &rom.address));
        let mut machine =
            Machine::new(&wires.xag, registers.iter().collect(), &[], &probes, Words, 0);
        let mut random = SplitMix64::new(1);
        for register in &registers {
            machine.set(register.held, random.word());
        }
        for (holds, word) in lanes {
            machine.set(holds, word);
        }
        let mut noise = wires.free.clone();
        noise.retain(|free| ![ports.clock, ports.rst, ports.start].contains(free));
        Ok(Bench { machine, ports: &ports, noise, seeds: plan.seeds(), random }
            .run(plan.clocks(), task))
    }

    fn judge(&self, outcome: &Outcome, faults: &[usize]) -> Result<()> {
        let golden = &self.prediction.signature;
        for lane in (0..LANES).rev() {
            let is = |word: u64| word >> lane & 1 == 1;
            let signature = Bits::from_fn(golden.width(), |bit| is(outcome.signature[bit]));
            let passes = is(outcome.passes);
            let cause = match faults.get(lane) {
                None if !is(outcome.is_on_time) => {
                    format!(
                        "with the good circuit, `done` does not rise after {} clocks",
                        self.wrapper.plan.clocks()
                    )
                }
                None if !passes || signature != *golden => {
                    format!(
                        "the good circuit gives the signature {signature} and pass={}; the model gives {golden}",
                        u8::from(passes)
                    )
                }
                Some(&fault) if passes == self.prediction.fails[fault] => {
                    let fault = self.faults.describe(&self.faults.collapsed[fault]);
                    let verdict = if passes { "passes" } else { "fails" };
                    format!("with {fault} the hardware {verdict}, against the prediction")
                }
                _ => continue,
            };
            return Err(failed(cause));
        }
        Ok(())
    }
}

impl Bench<'_> {
    fn run(mut self, clocks: u64, task: &Task) -> Outcome {
        for pulsed in [self.ports.rst, self.ports.start] {
            self.drive(pulsed, mask(true));
            self.tick();
            self.drive(pulsed, mask(false));
        }
        let mut is_early = 0;
        for clock in 1..=clocks {
            is_early |= self.read(self.ports.done);
            self.tick();
            if clock % CLOCKS_PER_REPORT == 0 {
                task.advance(CLOCKS_PER_REPORT);
            }
        }
        Outcome {
            is_on_time: self.read(self.ports.done) & !is_early,
            passes: self.read(self.ports.pass),
            signature: self.ports.signature.iter().map(|&bit| self.read(bit)).collect(),
        }
    }

    fn drive(&mut self, input: Literal, word: u64) {
        self.machine.set(input, word);
        self.machine.settle();
    }

    fn read(&mut self, literal: Literal) -> u64 {
        self.machine.refresh();
        self.machine.read(literal)
    }

    /// Starts and ends with the clock low.
    fn tick(&mut self) {
        self.machine.refresh();
        let noise = self.random.word() as u8;
        let rom = self.ports.rom.as_ref();
        let seed = rom.map(|rom| (&rom.data, rom.read(self.seeds, &self.machine.values, noise)));
        self.machine.raise(self.ports.clock);
        for &free in &self.noise {
            self.machine.set(free, self.random.word());
        }
        if let Some((data, words)) = seed {
            for (&bit, word) in data.iter().zip(words) {
                self.machine.set(bit, word);
            }
        }
        self.machine.lower(self.ports.clock);
    }
}
