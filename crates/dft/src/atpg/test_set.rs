//! A compact set of tests for a list of faults.

use std::cmp::Reverse;

use mlca_base::error::{Error, Result};
use mlca_base::progress::{Progress, Silent, Task};
use mlca_generator::automaton::search::Budget;
use mlca_generator::math::algebra::Bits;
use mlca_generator::math::random::SplitMix64;
use rayon::prelude::*;

use super::compaction::{OPEN_TESTS, pack};
use super::{Builder, Cube, Scoap, Verdicts};
use crate::faults::grade_some;
use crate::{Coverage, FaultList, Patterns};

/// Random patterns that tell the hard faults from the easy ones. They are not kept.
const SCOUTING_PATTERNS: u64 = 2048;
/// When the budget runs out, so many patterns are made without a search.
const HASTY_PATTERNS: usize = 1024;

pub struct TestSet {
    pub patterns: Vec<Bits>,
    /// The same with their don't-care bits. Any values there detect the same faults.
    pub cubes: Vec<Cube>,
    /// What the fault simulator makes of the patterns, for the faults that were asked for.
    pub coverage: Coverage,
    pub verdicts: Verdicts,
}

impl TestSet {
    pub fn new(
        faults: &FaultList,
        targets: &[u32],
        budget: &Budget,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let scoap = Scoap::new(faults);
        let inputs = faults.circuit.inputs;
        let empty = Builder::new(faults, &scoap);
        let scouts = Patterns::random(inputs, SCOUTING_PATTERNS, 0);
        let times = grade_some(faults, targets, scouts, progress)?.first_detection;
        let (mut open, hard): (Vec<u32>, Vec<u32>) =
            targets.iter().partition(|&&fault| times[fault as usize].is_some());
        let mut verdicts = Verdicts::default();
        verdicts.decide(&empty, &hard, budget, progress);
        open.extend(hard.iter().filter(|&&fault| verdicts.test(fault).is_some()));
        open.sort_by_key(|&it| {
            Reverse((verdicts.test(it).map(Cube::care_bits), times[it as usize]))
        });
        let mut patterns = cover(faults, &empty, &mut verdicts, open, budget, progress)?;

        // Late tests were made for what the early ones missed, and often cover those too.
        patterns.reverse();
        let times = grade_some(faults, targets, Patterns::listed(inputs, &patterns), progress)?;
        let mut duties = vec![Vec::new(); patterns.len()];
        for &fault in targets {
            if let Some(time) = times.first_detection[fault as usize] {
                duties[time as usize].push(fault);
            }
        }
        let (patterns, duties): (Vec<_>, Vec<_>) =
            patterns.into_iter().zip(duties).filter(|(_, duties)| !duties.is_empty()).unzip();
        let cubes = (patterns.par_iter().zip(&duties))
            .map_init(
                || empty.clone(),
                |builder, (pattern, duties)| builder.needed_of(pattern, duties),
            )
            .collect::<Option<_>>()
            .ok_or_else(|| Error::internal("the two simulators disagree on a test"))?;
        let coverage = grade_some(faults, targets, Patterns::listed(inputs, &patterns), progress)?;
        Ok(Self { patterns, cubes, coverage, verdicts })
    }
}

/// Makes tests until the fault simulator has seen each of the `open` faults.
fn cover(
    faults: &FaultList,
    empty: &Builder,
    verdicts: &mut Verdicts,
    mut open: Vec<u32>,
    budget: &Budget,
    progress: &dyn Progress,
) -> Result<Vec<Bits>> {
    let task = Task::start(progress, "generating tests", open.len() as u64);
    let inputs = faults.circuit.inputs;
    let mut builders = vec![empty.clone(); OPEN_TESTS];
    let mut patterns = Vec::new();
    let mut random = SplitMix64::new(1);
    while !open.is_empty() && !budget.is_spent() {
        let cubes = pack(&mut builders, &open, verdicts, budget);
        let first = patterns.len();
        let before = open.len();
        patterns.extend(cubes.iter().map(|cube| cube.filled(inputs, &mut random)));
        let found =
            grade_some(faults, &open, Patterns::listed(inputs, &patterns[first..]), &Silent)?;
        open.retain(|&fault| found.first_detection[fault as usize].is_none());
        // From now on each fault has a test of its own, so every round makes progress.
        verdicts.decide(empty, &open, budget, &Silent);
        open.retain(|&fault| verdicts.test(fault).is_some());
        if open.len() == before && first > 0 && !budget.is_spent() {
            return Err(Error::internal("a test misses the fault that it was made for"));
        }
        task.advance((before - open.len()) as u64);
    }
    if !open.is_empty() {
        let known = open.iter().step_by(open.len().div_ceil(HASTY_PATTERNS));
        let blank = Cube::default();
        let cubes = known.filter_map(|&fault| verdicts.test(fault));
        let cubes = cubes.chain(std::iter::repeat(&blank)).take(HASTY_PATTERNS);
        patterns.extend(cubes.map(|cube| cube.filled(inputs, &mut random)));
    }
    Ok(patterns)
}
