//! What is known of each fault that random patterns missed.

use foldhash::HashMap;
use mlca_base::progress::{Progress, Task};
use mlca_generator::automaton::search::Budget;
use rayon::prelude::*;

use super::{Builder, Cube};

/// What the solver may spend on a fault at first, and then on each of the few that are left. So those
/// share the threads evenly, and do not take a budget from the easy ones.
const CONFLICTS: [u64; 2] = [2_000, 200_000];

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
        let mut open = Vec::from_iter(faults.iter().copied().filter(|it| !self.0.contains_key(it)));
        for (conflicts, name) in
            CONFLICTS.into_iter().zip(["deciding the hard faults", "deciding the hardest faults"])
        {
            let task = Task::start(progress, name, open.len() as u64);
            let decide = |faults: &[u32]| {
                let mut builder = empty.clone();
                let verdict = |&fault| {
                    let verdict = builder.verdict(fault, conflicts, budget);
                    task.advance(1);
                    (fault, verdict)
                };
                Vec::from_iter(faults.iter().map(verdict))
            };
            let shares = open.par_chunks(open.len() / 256 + 1).with_max_len(1);
            self.0.extend(shares.flat_map_iter(decide).collect::<Vec<_>>());
            open.retain(|fault| self.0[fault] == Verdict::Aborted);
        }
    }

    pub fn test(&self, fault: u32) -> Option<&Cube> {
        if let Some(Verdict::Test(cube)) = self.0.get(&fault) { Some(cube) } else { None }
    }

    pub fn is_redundant(&self, fault: u32) -> bool {
        self.0.get(&fault) == Some(&Verdict::Redundant)
    }
}
