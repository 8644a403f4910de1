//! Choosing the seeds, one test after another.
//!
//! A test of k equations is solved by k stored bits, and by e fewer with a chance of 2^-e. So many
//! clusters wait in a pool, and the one that is luckiest from the generator's present state goes next.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use mlca_base::error::Result;
use mlca_base::progress::{Progress, Silent, Task};
use mlca_generator::automaton::search::Budget;
use mlca_generator::math::algebra::Bits;
use mlca_generator::math::random::SplitMix64;
use rayon::prelude::*;

use super::cluster::{Cluster, Gatherer, Targets};
use super::linear::LinearMap;
use super::pool::{Gather, Pool};
use crate::atpg::Builder;
use crate::faults::{Probe, Weights, signature_errors};
use crate::prediction::Stretch;
use crate::{FaultList, Plan, SEED_BITS};

/// Faults are simulated after each test, and after one more for so many gates.
const GATES_PER_TEST: usize = 16_384;

#[derive(Clone, Copy)]
pub enum Aim {
    /// The fewest bits for all the faults. The hard ones go first, and the easy ones often fall to luck.
    Everything,
    /// The most faults for each bit.
    BestFirst,
}

impl Aim {
    fn pool_size(self) -> usize {
        match self {
            Self::Everything => 128,
            Self::BestFirst => 1024,
        }
    }

    /// Of a fault, to head a cluster. One picked at random is likely to be in a large cluster.
    fn urgency(self, fault: u32, targets: &Targets) -> u64 {
        match self {
            Self::Everything => targets.tests[&fault].care_bits() as u64,
            Self::BestFirst => SplitMix64::new(fault.into()).word(),
        }
    }

    fn merit(self, cluster: &Cluster, seeds: usize) -> isize {
        match self {
            Self::Everything => cluster.system.equations() as isize - (SEED_BITS * seeds) as isize,
            Self::BestFirst => ((cluster.faults.len() << 16) / seeds) as isize,
        }
    }
}

pub struct Encoder<'a> {
    pub plan: &'a Plan<'a>,
    pub faults: &'a FaultList<'a>,
    pub empty: &'a Builder<'a>,
    pub targets: &'a Targets,
    pub map: &'a LinearMap,
    pub weights: &'a Weights,
    pub max_seeds: usize,
    pub budget: &'a Budget,
    /// What the exact simulation at the end will take. The budget must leave time for it.
    pub time_per_pattern: Duration,
}

#[derive(Default)]
pub struct Encoding {
    pub seeds: Vec<u8>,
    /// The equations of the tests.
    pub care_bits: usize,
    /// The targets that it misses.
    pub missed: Vec<u32>,
}

impl Encoder<'_> {
    /// The seeds that follow those in the plan.
    pub fn encode(&self, aim: Aim, progress: &dyn Progress) -> Result<Encoding> {
        let weights = self.weights.within_a_pattern();
        let gatherers = Mutex::new(Vec::new());
        let idle = || gatherers.lock().unwrap_or_else(PoisonError::into_inner);
        let gather = |fault: u32, attempt: u64, is_free: &[bool]| {
            if self.budget.is_spent() {
                return None;
            }
            let used = idle().pop();
            let mut gatherer = used.unwrap_or_else(|| {
                Gatherer::new(
                    self.empty.clone(),
                    Probe::new(self.faults, &weights),
                    self.targets,
                    self.map,
                )
            });
            let cluster = gatherer.gather(fault, attempt, is_free);
            idle().push(gatherer);
            cluster
        };
        self.encode_with(aim, &gather, progress)
    }

    fn encode_with(&self, aim: Aim, gather: Gather, progress: &dyn Progress) -> Result<Encoding> {
        let mut missed = Vec::from_iter(self.targets.tests.keys().copied());
        missed.sort_unstable_by_key(|&fault| (Reverse(aim.urgency(fault, self.targets)), fault));
        let task = Task::start(progress, "choosing seeds", missed.len() as u64);
        let mut pool = Pool::new(self.faults.collapsed.len(), &missed);
        let mut state = self.first_state()?;
        let mut encoding = Encoding { missed, ..Encoding::default() };
        while encoding.seeds.len() < self.max_seeds && self.has_time(encoding.seeds.len()) {
            pool.fill(aim.pool_size(), &encoding.missed, gather);
            if pool.clusters.is_empty() {
                break;
            }
            let first = state.clone();
            let before = encoding.seeds.len();
            for _ in 0..=self.faults.circuit.gates.len() / GATES_PER_TEST {
                let room = self.max_seeds - encoding.seeds.len();
                let Some((place, seeds)) = self.best(aim, &pool.clusters, &state, room) else {
                    break;
                };
                let cluster = pool.clusters.remove(place);
                pool.release(&cluster);
                state = self.map.after(state, &seeds);
                encoding.care_bits += cluster.system.equations();
                encoding.seeds.extend(seeds);
            }
            if encoding.seeds.len() == before {
                // Other tests for them may be solvable, unless it is room that they lack.
                let has_room = self.max_seeds - before >= self.map.most_seeds();
                let unsolved = std::mem::take(&mut pool.clusters);
                if has_room {
                    unsolved.iter().for_each(|cluster| pool.release(cluster));
                }
                continue;
            }
            let stretch = Stretch { first: &first, unseeded: 0, seeds: &encoding.seeds[before..] };
            let patterns = self.plan.patterns_of(stretch);
            let fails =
                signature_errors(self.faults, &encoding.missed, patterns, self.weights, &Silent)?;
            let found =
                Vec::from_iter(encoding.missed.extract_if(.., |fault| fails[*fault as usize]));
            pool.forget(&found, &fails);
            task.advance(found.len() as u64);
        }
        Ok(encoding)
    }

    fn first_state(&self) -> Result<Bits> {
        let plan = self.plan;
        let generator = &self.plan.generator;
        let random_clocks = plan.options.patterns * plan.schedule.clocks_per_pattern();
        Ok(self
            .map
            .after(generator.automaton.jump(&generator.seed, &random_clocks.into())?, plan.seeds()))
    }

    fn has_time(&self, seeds: usize) -> bool {
        let patterns = self.plan.patterns() + (seeds * self.map.patterns_per_seed) as u64;
        self.budget.reserve(self.time_per_pattern.mul_f64(patterns as f64));
        !self.budget.is_spent()
    }

    /// The place of the best cluster that fits in `room` seeds, and those seeds.
    fn best(
        &self,
        aim: Aim,
        clusters: &[Cluster],
        state: &Bits,
        room: usize,
    ) -> Option<(usize, Vec<u8>)> {
        let run = Vec::from_iter(self.map.run_from(state.clone()).take(self.map.horizon()));
        let solve = |(place, cluster): (usize, &Cluster)| {
            Some((place, self.map.solve(&cluster.system, &run)?))
        };
        (clusters.par_iter().enumerate().filter_map(solve))
            .filter(|(_, seeds)| seeds.len() <= room)
            .min_by_key(|(place, seeds)| {
                (Reverse(aim.merit(&clusters[*place], seeds.len())), *place)
            })
    }
}
