//! The period and tail of any machine, by running it.

mod compiled;
mod lanes;

use std::time::{Duration, Instant};

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_PERIOD_WALK_LOG2;
use mlca_base::progress::Progress;
use mlca_generator::math::algebra::Bits;
use mlca_tools::Workspace;
use num_prime::nt_funcs::factorize64;

use super::machine::{Machine, Runner};

/// The first attempt needs no preparation, and ends after this many gates or steps.
const SHORT_WALK_GATES: u64 = 1 << 27;
const SHORT_WALK_STEPS: u64 = 1 << 20;
const STEPS_PER_MARK: u64 = 1024;

pub struct Budget {
    started: Instant,
    limit: Option<Duration>,
}

impl Budget {
    pub fn new(limit: Option<Duration>) -> Self {
        Self { started: Instant::now(), limit }
    }

    fn check(&self) -> Result<()> {
        match self.limit.filter(|&limit| self.started.elapsed() > limit) {
            None => Ok(()),
            Some(limit) => Err(Error::unestablished(
                format!("no cycle was found within the budget of {} s", limit.as_secs_f64()),
                "raise --budget, or try a narrower generator",
            )),
        }
    }
}

/// States of the run with their times, ascending from 0.
type Marks = Vec<(u64, Bits)>;

/// A run up to a repeat: the last mark has the state of the mark at the time `first`.
struct Lasso {
    marks: Marks,
    first: u64,
}

pub struct Walk {
    machine: Machine,
    marks: Marks,
    pub period: u64,
    pub tail: u64,
}

impl Walk {
    pub fn new(
        machine: &Machine,
        start: &Bits,
        budget: &Budget,
        workspace: &Workspace,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let mut lasso = short_walk(machine, start);
        if lasso.is_none() && machine.flops() <= MAX_PERIOD_WALK_LOG2 {
            lasso = lanes::walk(machine, start, budget, progress)?;
        }
        let lasso = lasso
            .map_or_else(|| compiled::walk(machine, start, budget, workspace, progress), Ok)?;
        Self::from_lasso(machine, lasso)
    }

    fn from_lasso(machine: &Machine, Lasso { marks, first }: Lasso) -> Result<Self> {
        let period = marks.last().map_or(0, |(last, _)| last - first);
        let mut walk = Self { machine: machine.clone(), marks, period, tail: first };
        let on_cycle = walk.runner_at(first).state;
        // The last stretch is run again, by other code than that which made the marks.
        let mut runner = walk.runner_at(first + period - 1);
        if *runner.step() != on_cycle {
            return Err(Error::internal("a walk's cycle does not close"));
        }
        // The repeat may have been noticed only after several laps.
        for prime in factorize64(period).into_keys() {
            while walk.period.is_multiple_of(prime)
                && walk.runner_at(first + walk.period / prime).state == on_cycle
            {
                walk.period /= prime;
            }
        }
        walk.tail = walk.first_repeat(first);
        Ok(walk)
    }

    fn first_repeat(&self, on_cycle: u64) -> u64 {
        let is_on_tail = |(time, state): &(u64, Bits)| {
            *time < on_cycle && *state != self.runner_at(time + self.period).state
        };
        let Some(last) = self.marks.partition_point(is_on_tail).checked_sub(1) else { return 0 };
        let time = self.marks[last].0;
        let mut early = self.runner_at(time);
        let mut late = self.runner_at(time + self.period);
        (time + 1..on_cycle).find(|_| early.step() == late.step()).unwrap_or(on_cycle)
    }

    fn runner_at(&self, time: u64) -> Runner<'_> {
        let (marked, state) =
            &self.marks[self.marks.partition_point(|(marked, _)| *marked <= time) - 1];
        let mut runner = Runner::new(&self.machine, state);
        (*marked..time).for_each(|_| _ = runner.step());
        runner
    }

    /// The state of the cycle that the run has at every time congruent to this one.
    pub fn on_cycle(&self, time: u64) -> Bits {
        let phase = (time % self.period + self.period - self.tail % self.period) % self.period;
        self.runner_at(self.tail + phase).state
    }
}

/// Brent's method, for as long as a better one would take to start.
fn short_walk(machine: &Machine, start: &Bits) -> Option<Lasso> {
    let by_lanes = 1u64 << machine.flops().saturating_sub(8).clamp(12, 63);
    let steps = (SHORT_WALK_GATES / (machine.cone.len() + machine.flops()) as u64)
        .min(SHORT_WALK_STEPS)
        .min(by_lanes);
    let mut runner = Runner::new(machine, start);
    let mut marks = vec![(0, start.clone())];
    let mut saved = (0, start.clone());
    for time in 1..=steps {
        let state = runner.step();
        if *state == saved.1 || time.is_multiple_of(STEPS_PER_MARK) {
            marks.push((time, state.clone()));
        }
        if *state == saved.1 {
            return Some(Lasso { marks, first: saved.0 });
        }
        if time.is_power_of_two() {
            saved = (time, state.clone());
        }
    }
    None
}

#[cfg(test)]
impl Walk {
    /// By each method alone.
    pub fn by_every_method(
        machine: &Machine,
        start: &Bits,
        workspace: Option<&Workspace>,
    ) -> Vec<Self> {
        let budget = Budget::new(None);
        let progress = &mlca_base::progress::Silent;
        let compiled =
            workspace.map(|it| compiled::walk(machine, start, &budget, it, progress).unwrap());
        let lassos = [
            short_walk(machine, start),
            lanes::walk(machine, start, &budget, progress).unwrap(),
            compiled,
        ];
        lassos
            .into_iter()
            .flatten()
            .map(|lasso| Self::from_lasso(machine, lasso).unwrap())
            .collect()
    }
}
