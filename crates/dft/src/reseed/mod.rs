//! Reseeding: stored seeds that make the generator give a test for each fault that it would miss.

mod cluster;
mod encoder;
mod equation;
mod linear;
mod pool;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use cluster::{Targets, VARIANTS};
use encoder::{Aim, Encoder, Encoding};
use equation::equations_of;
use linear::LinearMap;
use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_RESEEDED_CELLS;
use mlca_base::progress::{Progress, Task};
use mlca_generator::automaton::search::Budget;
use rayon::prelude::*;

use super::atpg::{Builder, Cube, Effort, Scoap, Verdicts};
use super::{FaultList, Made, Plan, SEED_BITS, SeedRom, Style};

/// Cells beyond the care bits of a test, so that its equations are seldom dependent.
const SPARE_CELLS: usize = 8;
/// A larger test does not get a wider generator.
const MAX_CARE_BITS: usize = MAX_RESEEDED_CELLS - SPARE_CELLS;
/// The searches for each fault's smallest test.
const SHORTENINGS: u64 = 6;
const MAX_WIDENINGS: usize = 3;
/// How often seeds are added for faults whose errors cancelled between tests.
const MAX_REPAIRS: usize = 3;

pub struct Reseeding {
    pub max_rom_bits: usize,
    pub patterns_per_seed: u64,
    pub is_external: bool,
}

/// Plans a test with this seed ROM and a generator of this style, or else the plain one.
pub type Planner<'a, 'b> = &'b dyn Fn(Option<(SeedRom, Style)>) -> Result<Plan<'a>>;

/// There is a verdict for each fault that the test misses. If seeds detect nothing more, the
/// test is the plain one.
pub fn reseed<'a>(
    request: &Reseeding,
    faults: &FaultList,
    plan_with: Planner<'a, '_>,
    budget: &Budget,
    progress: &dyn Progress,
) -> Result<Made<'a>> {
    let plain = plan_with(None)?;
    let started = Instant::now();
    let mut best = Made::predict(plain, faults, progress)?;
    let time_per_pattern = started.elapsed().div_f64(best.plan.patterns() as f64);
    let scoap = Scoap::new(faults);
    let mut search = Search {
        request,
        faults,
        empty: Builder::new(faults, &scoap),
        verdicts: Verdicts::default(),
        budget,
        time_per_pattern,
        progress,
    };
    let targets = search.targets(&best.prediction.escapes());
    let largest =
        targets.tests.values().map(Cube::care_bits).filter(|&it| it <= MAX_CARE_BITS).max();
    if let Some(largest) = largest
        && request.max_rom_bits >= SEED_BITS
        && !budget.is_spent()
    {
        let (plan, map, targets) = search.widened(plan_with, largest + SPARE_CELLS)?;
        let seeded = search.seeded(plan, &map, &targets)?;
        if seeded.prediction.escapes().len() < best.prediction.escapes().len() {
            best = seeded;
        }
    }
    Ok(Made { verdicts: Some(search.verdicts), ..best })
}

struct Search<'a> {
    request: &'a Reseeding,
    faults: &'a FaultList<'a>,
    empty: Builder<'a>,
    verdicts: Verdicts,
    budget: &'a Budget,
    time_per_pattern: Duration,
    progress: &'a dyn Progress,
}

impl Search<'_> {
    /// Those of the faults that have a test, each with the smallest of a few.
    fn targets(&mut self, faults: &[u32]) -> Targets {
        self.verdicts.decide(&self.empty, faults, self.budget, self.progress);
        let task = Task::start(self.progress, "shortening the tests", faults.len() as u64);
        let shorten = |faults: &[u32]| {
            let mut builder = self.empty.clone();
            let smallest = |&fault: &u32| {
                task.advance(1);
                let first = self.verdicts.test(fault)?.clone();
                let variants = (1..SHORTENINGS).take_while(|_| !self.budget.is_spent());
                let others = variants.map_while(|it| builder.extension(fault, Effort::alone(it)));
                Some((fault, [first].into_iter().chain(others).min_by_key(Cube::care_bits)?))
            };
            Vec::from_iter(faults.iter().filter_map(smallest))
        };
        let tests = faults.par_chunks(faults.len().div_ceil(64).max(16)).flat_map_iter(shorten);
        Targets::new(self.faults.circuit.inputs, tests.collect())
    }

    /// A plan whose generator can make a test for every target, if a few tries find one.
    fn widened<'a>(
        &mut self,
        plan_with: Planner<'a, '_>,
        mut cells: usize,
    ) -> Result<(Plan<'a>, LinearMap, Targets)> {
        let Reseeding { patterns_per_seed, is_external, .. } = *self.request;
        let mut widenings = 0;
        loop {
            let rom = SeedRom { seeds: Vec::new(), patterns_per_seed, is_external };
            let plan = plan_with(Some((rom, Style::Reseeded(cells))))?;
            let width = plan.generator.width();
            if width < SEED_BITS {
                let cause =
                    format!("the generator has {width} cells, and a seed has {SEED_BITS} bits");
                return Err(Error::input(cause, "let mlca choose the generator"));
            }
            let map = LinearMap::new(&plan, patterns_per_seed)?;
            let targets = self.targets(&plan.escapes(self.faults, self.progress)?);
            // Only the user's own choice is narrower than was asked for.
            let is_final =
                widenings == MAX_WIDENINGS || width >= MAX_RESEEDED_CELLS || width < cells;
            if is_final || self.budget.is_spent() || self.reaches_all(&map, &targets) {
                return Ok((plan, map, targets));
            }
            (cells, widenings) = ((width + width / 8).min(MAX_RESEEDED_CELLS), widenings + 1);
        }
    }

    fn reaches_all(&self, map: &LinearMap, targets: &Targets) -> bool {
        let fits = |cube: &Cube| map.rows(&equations_of(cube)).is_some();
        let mut builder = self.empty.clone();
        targets.tests.iter().filter(|(_, test)| test.care_bits() <= MAX_CARE_BITS).all(
            |(&fault, test)| {
                let mut others =
                    (1..VARIANTS).filter_map(|it| builder.extension(fault, Effort::alone(it)));
                fits(test) || others.any(|it| fits(&it))
            },
        )
    }

    /// Fills the plan's seed ROM.
    fn seeded<'a>(
        &mut self,
        mut plan: Plan<'a>,
        map: &LinearMap,
        targets: &Targets,
    ) -> Result<Made<'a>> {
        let Encoding { mut seeds, mut care_bits, mut missed } = self.encode(&plan, map, targets)?;
        // The wider generator may leave nothing to do, and a seed ROM is never empty.
        seeds.resize(seeds.len().max(1), 0);
        let mut repairs = 0;
        loop {
            plan.rom.iter_mut().for_each(|rom| rom.seeds.extend(&seeds));
            let prediction = plan.predict(self.faults, self.progress)?;
            missed.sort_unstable();
            let mut lost = prediction.escapes();
            lost.retain(|fault| missed.binary_search(fault).is_err());
            let lost = self.targets(&lost);
            let more = if repairs < MAX_REPAIRS {
                self.encode(&plan, map, &lost)?
            } else {
                Encoding::default()
            };
            if more.seeds.is_empty() {
                return Ok(Made { plan, prediction, verdicts: None, care_bits });
            }
            missed.extend(more.missed);
            (seeds, care_bits, repairs) = (more.seeds, care_bits + more.care_bits, repairs + 1);
        }
    }

    fn encode(&self, plan: &Plan, map: &LinearMap, targets: &Targets) -> Result<Encoding> {
        let max_seeds = self.request.max_rom_bits / SEED_BITS - plan.seeds().len();
        let &Self { faults, budget, time_per_pattern, .. } = self;
        let empty = &self.empty;
        let weights = &plan.weights()?;
        let encoder = Encoder {
            plan,
            faults,
            empty,
            targets,
            map,
            weights,
            max_seeds,
            budget,
            time_per_pattern,
        };
        let whole = encoder.encode(Aim::Everything, self.progress)?;
        if whole.missed.is_empty() || whole.seeds.len() + map.most_seeds() <= max_seeds {
            return Ok(whole);
        }
        let best_first = encoder.encode(Aim::BestFirst, self.progress)?;
        Ok(if best_first.missed.len() < whole.missed.len() { best_first } else { whole })
    }
}
