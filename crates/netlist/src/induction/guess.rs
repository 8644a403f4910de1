//! Guessing an invariant from simulation, and weakening it until every transition keeps it.

use mlca_generator::math::random::SplitMix64;

use super::check::Questions;
use super::relations::{Pool, Relations, Sought};
use super::simulation::{Counterexample, Simulation};
use super::{Invariant, Step, System};

const SHORT_RUNS: usize = 16;
const SHORT_STEPS: usize = 32;
/// A long run is sampled once in this many steps, until so many samples have shown nothing new.
const STEPS_PER_SAMPLE: usize = 8;
const QUIET_SAMPLES: usize = 64;
const QUIET_SAMPLES_AFTER_A_BREACH: usize = 4;
const MAX_ROUNDS: usize = 256;
/// Finding parities takes cubic time.
const MAX_PARITY_BITS: usize = 8300;

pub enum Guess {
    Kept {
        /// It holds in any run that has had no fault yet.
        invariant: Invariant,
        /// It held in every run that was simulated from the start.
        typical: Invariant,
    },
    Fault(Counterexample),
    GaveUp,
}

pub fn find(system: &System, sought: Sought) -> Guess {
    if sought == Sought::Parities && system.state.len() > MAX_PARITY_BITS {
        return Guess::GaveUp;
    }
    let mut sampler = Sampler {
        simulation: Simulation::new(system),
        pool: Pool::new(system),
        relations: vec![Relations::new(system, sought); system.locations],
        random: SplitMix64::new(1),
        log: Vec::new(),
    };
    if let Err(lane) = sampler.run_from_the_start() {
        return sampler.replay(lane).map_or(Guess::GaveUp, Guess::Fault);
    }
    let mut first = None;
    for _ in 0..MAX_ROUNDS {
        let guesses = sampler.relations.iter().map(|known| known.guess(system, &sampler.pool));
        let invariant = Invariant(guesses.collect());
        let typical = first.get_or_insert_with(|| invariant.clone());
        let Some(breaches) = breaches(system, &invariant) else { break };
        if breaches.is_empty() {
            return Guess::Kept { invariant, typical: typical.clone() };
        }
        for steps in breaches {
            sampler.simulation.resume_after(&steps);
            sampler.sample();
            // A fault from here need not be reachable.
            let _ = sampler.run_until_quiet(QUIET_SAMPLES_AFTER_A_BREACH);
            sampler.log.clear();
        }
    }
    Guess::GaveUp
}

/// For each transition that can break the invariant without a fault, some steps that do.
fn breaches(system: &System, invariant: &Invariant) -> Option<Vec<Vec<Step>>> {
    let mut questions = Questions::new(system, invariant);
    let mut breaches = Vec::new();
    for index in 0..system.transitions.len() {
        let mut transition = questions.reduced.transition(index);
        transition.facts.extend(transition.faults.iter().map(|&fault| !fault));
        let goals = questions.reduced.breaches(&transition);
        let steps = questions.find(index, &transition, &goals, 64)?;
        if !steps.is_empty() {
            breaches.push(steps);
        }
    }
    Some(breaches)
}

struct Sampler<'a> {
    simulation: Simulation<'a>,
    pool: Pool,
    relations: Vec<Relations>,
    random: SplitMix64,
    /// The transitions of this run, with their inputs.
    log: Vec<(usize, Vec<u64>)>,
}

/// The lane that had a fault.
type Faulty = u32;

impl Sampler<'_> {
    fn run_from_the_start(&mut self) -> Result<(), Faulty> {
        for run in 0..SHORT_RUNS {
            self.simulation.restart();
            self.log.clear();
            for _ in 0..SHORT_STEPS {
                self.step(None)?;
                self.sample();
            }
            if run % (SHORT_RUNS / 2) == 0 {
                self.run_until_quiet(QUIET_SAMPLES)?;
            }
        }
        Ok(())
    }

    fn run_until_quiet(&mut self, samples: usize) -> Result<(), Faulty> {
        let habits = self.random.word();
        let mut quiet = 0;
        while quiet < samples {
            (0..STEPS_PER_SAMPLE).try_for_each(|_| self.step(Some(habits)))?;
            quiet = if self.sample() { 0 } else { quiet + 1 };
        }
        Ok(())
    }

    /// With `habits`, each input keeps one level in most lanes. Fair coins alone would reset the
    /// machine before it got anywhere.
    fn step(&mut self, habits: Option<u64>) -> Result<(), Faulty> {
        let Self { simulation, random, .. } = self;
        let transitions = &simulation.system.transitions;
        let is_open = |&index: &usize| transitions[index].from == simulation.location;
        let open: Vec<_> = (0..transitions.len()).filter(is_open).collect();
        let Some(&index) = open.get(random.below(open.len())) else { return Ok(()) };
        let input = |&node: &usize| {
            let Some(habits) = habits else { return random.word() };
            let mut habit = SplitMix64::new(habits ^ node as u64);
            let level = habit.word();
            let is_loose = habit.word() & habit.word();
            level ^ (is_loose & random.word())
        };
        let inputs: Vec<_> = simulation.inputs[index].iter().map(input).collect();
        let faulty = simulation.step(index, &inputs);
        self.log.push((index, inputs));
        if faulty == 0 { Ok(()) } else { Err(faulty.trailing_zeros()) }
    }

    /// Returns whether that told more bits apart.
    fn sample(&mut self) -> bool {
        let Simulation { system, words, location, alive, .. } = &mut self.simulation;
        system.xag.evaluate_words(&self.pool.nodes, words);
        *alive != 0 && self.relations[*location].observe(system, &self.pool, words, *alive)
    }

    fn replay(mut self, lane: Faulty) -> Option<Counterexample> {
        let nodes = self.simulation.inputs.clone();
        let step = |(transition, words): (usize, Vec<u64>)| {
            let inputs = nodes[transition].iter().zip(words);
            let ones = inputs.filter(|(_, word)| word >> lane & 1 == 1).map(|(&node, _)| node);
            Step { transition, ones: ones.collect() }
        };
        self.simulation.replay(self.log.into_iter().map(step))
    }
}
