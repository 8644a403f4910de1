//! The two simulated checks: lockstep on random inputs, and a walk around the whole cycle.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::sync::mpsc;

use super::Failure;
use super::checker::{Batch, Checker};
use super::simulator::Simulator;
use crate::error::{Error, ErrorKind};
use crate::expect::{Stimulus, free_running};

use crate::progress::{Progress, Task};
use crate::simd::LANES;
use crate::spec::Design;
use crate::tools::{Job, widen_pipe};

/// Batches are about this many words, which fits a pipe and the processor's cache.
const BATCH_WORDS: usize = 1 << 15;

fn batch_clocks(words_per_clock: usize) -> u64 {
    (BATCH_WORDS / words_per_clock).next_multiple_of(LANES).max(LANES) as u64
}

/// A running simulator's output, read in batches that each start with the clock before.
struct Samples<'a> {
    job: Option<Job<'a>>,
    pipe: std::fs::File,
    words_per_clock: usize,
    words: Vec<u64>,
}

impl<'a> Samples<'a> {
    /// The clock before the first one is taken to show the seed.
    fn new(
        design: &Design,
        mut job: Job<'a>,
        words: usize,
        sides: usize,
    ) -> Result<(Self, impl Write + use<>), Error> {
        let child = &mut job.running.child;
        let pipes = child
            .stdin
            .take()
            .zip(child.stdout.take().map(OwnedFd::from).or(child.stderr.take().map(OwnedFd::from)));
        let (feed, pipe) = pipes.ok_or_else(|| Error::internal("the simulator has no pipes"))?;
        widen_pipe(&feed);
        widen_pipe(&pipe);
        let seed = design.seed.resized(64 * words).words().repeat(sides);
        Ok((
            Self { job: Some(job), pipe: pipe.into(), words_per_clock: words * sides, words: seed },
            feed,
        ))
    }

    fn read(&mut self, clocks: u64) -> Result<&[u64], Error> {
        let size = self.words_per_clock;
        let last = self.words.len() - size;
        self.words.copy_within(last.., 0);
        self.words.resize((clocks as usize + 1) * size, 0);
        if self.pipe.read_exact(bytemuck::cast_slice_mut(&mut self.words[size..])).is_err() {
            self.job.take().map(|job| job.finish(ErrorKind::CheckFailed)).transpose()?;
            return Err(Error::failed(
                "the simulation ended early",
                "remove $finish and $stop from the RTL",
            ));
        }
        self.job.iter().for_each(|job| job.running.keep_alive());
        Ok(&self.words)
    }
}

pub fn lockstep(
    design: &Design,
    simulator: &Simulator,
    clocks: u64,
    seed: u64,
    progress: &dyn Progress,
) -> Result<(), Failure> {
    let layout = &simulator.layout;
    let (samples, mut feed) =
        Samples::new(design, simulator.start(None)?, layout.outputs.words, 2)?;
    let batch = batch_clocks(layout.inputs.words + 2 * layout.outputs.words);
    let task = Task::start(progress, "lockstep", clocks);
    std::thread::scope(|scope| {
        // Owned here so that an early return ends the simulator, which frees the feeder.
        let mut samples = samples;
        let (sender, receiver) = mpsc::sync_channel::<Vec<u64>>(16);
        scope.spawn(move || {
            let mut stimulus = Stimulus::new(design, layout, seed);
            for done in (0..clocks).step_by(batch as usize) {
                let inputs = stimulus.take(batch.min(clocks - done) as usize);
                if sender.send(inputs.clone()).is_err()
                    || feed.write_all(bytemuck::cast_slice(&inputs)).is_err()
                {
                    break;
                }
            }
        });
        let mut checker = Checker::new("lockstep", design, layout);
        for first_clock in (0..clocks).step_by(batch as usize) {
            let count = batch.min(clocks - first_clock);
            let outputs = samples.read(count)?;
            let inputs = &receiver.recv().map_err(Error::internal)?;
            checker
                .check(&Batch { inputs, outputs, both_sides: true, first_clock }, None)
                .map_err(Failure::Mismatch)?;
            task.advance(count);
        }
        Ok(())
    })
}

/// The period that the RTL shows within `limit` clocks of reset.
pub fn walk(
    design: &Design,
    simulator: &Simulator,
    limit: u64,
    progress: &dyn Progress,
) -> Result<u64, Failure> {
    let layout = &simulator.layout;
    let (mut samples, mut feed) =
        Samples::new(design, simulator.start(Some(limit))?, layout.outputs.words, 1)?;
    let records = free_running(design, layout);
    // If this fails, reading says why.
    let _ = feed.write_all(bytemuck::cast_slice(&records.concat()));
    drop(feed);

    // Clock 0 leads to the seed, and clock 1 to the origin.
    let tail = design.orbit.as_ref().map_or(0, |orbit| orbit.tail);
    let (on_cycle, reached_at, last) =
        (design.subject.jump(&design.origin(), &tail.into())?, tail + 1, limit + 1);
    let task = Task::start(progress, "walking the RTL", limit);
    let mut checker = Checker::new("walk", design, layout);
    let mut first_clock = 0;
    while first_clock <= last {
        let batch_end = first_clock + batch_clocks(layout.outputs.words) - 1;
        let last_clock = match first_clock {
            0 | 1 => first_clock,
            _ if first_clock <= reached_at => reached_at.min(batch_end),
            _ => last.min(batch_end),
        };
        let (inputs, outputs) =
            (&records[first_clock.min(2) as usize], samples.read(last_clock + 1 - first_clock)?);
        let watched = (first_clock > reached_at).then_some(&on_cycle);
        match checker
            .check(&Batch { inputs, outputs, both_sides: false, first_clock }, watched)
            .map_err(Failure::Mismatch)?
        {
            Some(clock) if clock == last || design.orbit.is_none() => return Ok(clock - reached_at),
            Some(_) => break,
            None => task.advance(last_clock + 1 - first_clock),
        }
        first_clock = last_clock + 1;
    }
    Err(Error::internal("the RTL follows the model, but not with the period that was computed")
        .into())
}
