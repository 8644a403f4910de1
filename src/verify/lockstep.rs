//! The RTL beside the model, on random inputs.

use std::io::Write;
use std::sync::mpsc;

use mlca_base::error::Error;
use mlca_base::progress::{Progress, Task};
use mlca_generator::design::Design;
use mlca_generator::design::reference::{EventStimulus, Stimulus};

use super::Failure;
use super::checker::{Batch, Checker, Sides};
use super::mismatch::Mismatch;
use super::samples::{Samples, batch_clocks};
use super::simulator::{Mode, Simulator};

/// A clock with changes between its edges costs several plain ones, so only one in this many has
/// them, beyond the first thousand or so.
const PLAIN_CLOCKS_PER_BUSY: u64 = 64;
const MIN_BUSY_CLOCKS: u64 = 1024;

pub fn lockstep(
    design: &Design,
    simulator: &Simulator,
    clocks: u64,
    seed: u64,
    progress: &dyn Progress,
) -> Result<(), Failure> {
    let layout = &simulator.layout;
    let busy = if simulator.has_events_only {
        clocks
    } else {
        (clocks / PLAIN_CLOCKS_PER_BUSY).max(MIN_BUSY_CLOCKS).min(clocks)
    };
    let run = Lockstep { design, simulator, task: Task::start(progress, "lockstep", clocks) };
    let mut checker = Checker::new("lockstep", design, layout);

    let mut stimulus = EventStimulus::new(design, layout, seed);
    let words = layout.inputs.words + 1;
    run.compare(
        Mode::Events,
        busy,
        words,
        |count| stimulus.take(count),
        |batch| checker.events(batch),
    )?;
    let mut stimulus = Stimulus::new(design, layout, seed);
    let words = layout.inputs.words;
    let check = |batch: &Batch| checker.clocks(batch, Sides::Both, None).map(drop);
    run.compare(Mode::Clocks, clocks - busy, words, |count| stimulus.take(count), check)
}

struct Lockstep<'a> {
    design: &'a Design,
    simulator: &'a Simulator<'a>,
    task: Task<'a>,
}

impl Lockstep<'_> {
    /// `take` gives the input records of so many clocks, each of `words` words.
    fn compare(
        &self,
        mode: Mode,
        clocks: u64,
        words: usize,
        mut take: impl FnMut(usize) -> Vec<u64> + Send,
        mut check: impl FnMut(&Batch) -> Result<(), Box<Mismatch>>,
    ) -> Result<(), Failure> {
        if clocks == 0 {
            return Ok(());
        }
        let (samples, mut feed) = Samples::start(self.design, self.simulator, mode)?;
        let batch = batch_clocks(words + 2 * self.simulator.layout.outputs.words);
        std::thread::scope(|scope| {
            // Owned here so that an early return ends the simulator, which frees the feeder.
            let mut samples = samples;
            let (sender, receiver) = mpsc::channel();
            scope.spawn(move || {
                for done in (0..clocks).step_by(batch as usize) {
                    let inputs = take(batch.min(clocks - done) as usize);
                    if sender.send(inputs.clone()).is_err() {
                        break;
                    }
                    // If this fails, reading says why.
                    if feed.write_all(bytemuck::cast_slice(&inputs)).is_err() {
                        break;
                    }
                }
            });
            for first_clock in (0..clocks).step_by(batch as usize) {
                let Ok(inputs) = &receiver.recv() else {
                    samples.read(1)?;
                    return Err(Error::internal("the stimulus ran out").into());
                };
                let outputs = samples.read((inputs.len() / words) as u64)?;
                check(&Batch { inputs, outputs, first_clock })?;
                self.task.advance(batch.min(clocks - first_clock));
            }
            Ok(())
        })
    }
}
