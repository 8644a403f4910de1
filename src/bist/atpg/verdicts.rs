//! What is known of each fault that random patterns missed.

use foldhash::HashMap;
use rayon::prelude::*;

use super::{Builder, Cube};
use crate::automaton::search::Budget;
use crate::progress::{Progress, Task};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Test(Cube),
    Redundant,
    Aborted,
}

#[derive(Default)]
pub struct Verdicts(HashMap<u32, Verdict>);

impl Verdicts {
    /// Decides those of the faults that are new.
    pub fn decide(
        &mut self,
        empty: &Builder,
        faults: &[u32],
        budget: &Budget,
        progress: &dyn Progress,
    ) {
        let new = Vec::from_iter(faults.iter().copied().filter(|it| !self.0.contains_key(it)));
        let task = Task::start(progress, "deciding the hard faults", new.len() as u64);
        let decide = |faults: &[u32]| {
            let mut builder = empty.clone();
            let verdict = |&fault| {
                task.advance(1);
                (fault, builder.verdict(fault, budget))
            };
            Vec::from_iter(faults.iter().map(verdict))
        };
        let shares = new.par_chunks(new.len().div_ceil(256).max(4)).with_max_len(1);
        self.0.extend(shares.flat_map_iter(decide).collect::<Vec<_>>());
    }

    pub fn test(&self, fault: u32) -> Option<&Cube> {
        if let Some(Verdict::Test(cube)) = self.0.get(&fault) { Some(cube) } else { None }
    }

    pub fn is_redundant(&self, fault: u32) -> bool {
        self.0.get(&fault) == Some(&Verdict::Redundant)
    }
}
