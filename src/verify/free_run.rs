//! One simulator running freely, with every clock compared.

use std::io::Write;

use mlca_base::error::Result;
use mlca_base::progress::Task;
use mlca_generator::design::Design;
use mlca_generator::design::reference::{free_running, paused};
use mlca_generator::math::algebra::Bits;

use super::Failure;
use super::checker::{Batch, Checker, Sides};
use super::samples::{Samples, batch_clocks};
use super::simulator::{Jump, Mode, Simulator};

/// Clocks for pipelines and start-up flags to fill before a lap begins.
pub const SETTLING_CLOCKS: u64 = 64;

/// What all runs of one design have in common.
pub struct Course<'a> {
    pub design: &'a Design,
    pub simulator: &'a Simulator<'a>,
    /// The first state on the cycle, and the clock that leads to it.
    pub on_cycle: Bits,
    reached_at: u64,
}

pub struct FreeRun<'a> {
    course: &'a Course<'a>,
    samples: Samples<'a>,
    checker: Checker<'a>,
    records: [Vec<u64>; 3],
    next_clock: u64,
    /// The clocks from the first state on the cycle to the first time that this run saw it again.
    pub period: Option<u64>,
}

impl<'a> Course<'a> {
    pub fn new(design: &'a Design, simulator: &'a Simulator<'a>) -> Result<Self> {
        let tail = design.orbit.as_ref().map_or(0, |orbit| orbit.tail);
        // Clock 0 leads to the seed, and clock 1 to the origin. With no enable to hold the state, a
        // clock that finds it there already takes a step.
        let is_early = !design.has_enable && design.origin() == design.seed;
        let ahead = if is_early { 1 + u64::from(design.reset.port().is_none()) } else { 0 };
        let on_cycle = design.automaton.jump(&design.origin(), &(tail + ahead).into())?;
        Ok(Self { design, simulator, on_cycle, reached_at: tail + 1 })
    }

    /// The clocks between the origin and the lap.
    pub fn lead_in(&self) -> u64 {
        self.reached_at - 1 + SETTLING_CLOCKS
    }

    fn start(&'a self, lap: u64, jump: Option<&Jump>) -> Result<FreeRun<'a>> {
        let design = self.design;
        let layout = &self.simulator.layout;
        let mode = Mode::Hold { lead_in: self.lead_in(), lap, jump };
        let (samples, mut feed) = Samples::start(design, self.simulator, mode)?;
        let records = free_running(design, layout);
        let inputs = [records.concat(), paused(design, layout), records[2].clone()].concat();
        // If this fails, reading says why.
        let _ = feed.write_all(bytemuck::cast_slice(&inputs));
        let checker = Checker::new("walk", design, layout);
        Ok(FreeRun { course: self, samples, checker, records, next_clock: 0, period: None })
    }

    /// A run that has come from reset to the start of its lap.
    pub fn run_from_reset(&'a self, lap: u64, task: &Task) -> Result<FreeRun<'a>, Failure> {
        let mut run = self.start(lap, None)?;
        for clocks in [1, 1, self.reached_at - 1, SETTLING_CLOCKS] {
            run.compare(clocks, task, |_| false)?;
        }
        Ok(run)
    }

    /// A run that was put `offset` clocks into the lap of a run from reset, or so it is hoped.
    pub fn run_from_jump(&'a self, jump: &Jump, offset: u64, lap: u64) -> Result<FreeRun<'a>> {
        let mut run = self.start(lap, Some(jump))?;
        run.samples.read(jump.settling)?;
        run.next_clock = self.lead_in() + 2 + offset;
        Ok(run)
    }
}

impl FreeRun<'_> {
    /// Compares so many clocks, unless `stops` says to stop first. Returns whether it did them all.
    pub fn compare(
        &mut self,
        clocks: u64,
        task: &Task,
        stops: impl Fn(&Self) -> bool,
    ) -> Result<bool, Failure> {
        let Course { simulator, on_cycle, reached_at, .. } = self.course;
        let end = self.next_clock + clocks;
        while self.next_clock < end {
            if stops(self) {
                return Ok(false);
            }
            let first_clock = self.next_clock;
            let count = (end - first_clock).min(batch_clocks(simulator.layout.outputs.words));
            let inputs = &self.records[first_clock.min(2) as usize];
            let batch = Batch { inputs, outputs: self.samples.read(count)?, first_clock };
            let watched = (first_clock > *reached_at && self.period.is_none()).then_some(on_cycle);
            let repeat = self.checker.clocks(&batch, Sides::After, watched)?;
            self.period = self.period.or(repeat.map(|clock| clock - reached_at));
            self.next_clock += count;
            task.advance(count);
        }
        Ok(true)
    }

    /// Every variable of the RTL. It is there to be read at each end of the lap.
    pub fn variables(&mut self) -> Result<Vec<u64>> {
        self.samples.read_variables()
    }
}
