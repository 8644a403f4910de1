//! A running simulator's output, read in batches.

use std::io::{Read, Write};

use mlca_base::error::{Error, ErrorKind, Result};
use mlca_generator::design::Design;
use mlca_generator::design::reference::idle;
use mlca_generator::math::simd::LANES;
use mlca_tools::{Job, as_file, widen_pipe};

use super::simulator::{Mode, Simulator};

/// Batches are about this many words, which fits a pipe and the processor's cache.
const BATCH_WORDS: usize = 1 << 15;

pub fn batch_clocks(words_per_clock: usize) -> u64 {
    (BATCH_WORDS / words_per_clock).next_multiple_of(LANES).max(LANES) as u64
}

pub struct Samples<'a> {
    job: Option<Job<'a>>,
    pipe: std::fs::File,
    /// The words that one clock or event gives.
    size: usize,
    words: Vec<u64>,
}

impl<'a> Samples<'a> {
    /// Also returns the pipe for the input records.
    pub fn start(
        design: &Design,
        simulator: &Simulator<'a>,
        mode: Mode<'_>,
    ) -> Result<(Self, impl Write + use<>)> {
        let mut job = simulator.start(mode)?;
        let child = &mut job.running.child;
        let output = child
            .stdout
            .take()
            .map(|it| as_file(&it))
            .or(child.stderr.take().map(|it| as_file(&it)));
        let pipes = child.stdin.take().zip(output.transpose().map_err(Error::internal)?);
        let (mut feed, pipe) =
            pipes.ok_or_else(|| Error::internal("the simulator has no pipes"))?;
        widen_pipe(&feed);
        widen_pipe(&pipe);
        // If this fails, reading says why.
        let _ = feed.write_all(bytemuck::cast_slice(&idle(design, &simulator.layout)));
        let sides = if mode == Mode::Clocks { 2 } else { 1 };
        let words = design.seed.resized(64 * simulator.layout.outputs.words).words().repeat(sides);
        Ok((Self { job: Some(job), pipe, size: words.len(), words }, feed))
    }

    /// The samples of `count` clocks or events, after those of the one before. Before the very
    /// first, the state is taken to be the seed.
    pub fn read(&mut self, count: u64) -> Result<&[u64]> {
        let last = self.words.len() - self.size;
        self.words.copy_within(last.., 0);
        self.words.resize((count as usize + 1) * self.size, 0);
        if self.pipe.read_exact(bytemuck::cast_slice_mut(&mut self.words[self.size..])).is_err() {
            return Err(self.ended_early());
        }
        self.job.iter().for_each(|job| job.running.keep_alive());
        Ok(&self.words)
    }

    /// Every variable of the model, which comes after a word that counts them.
    pub fn read_variables(&mut self) -> Result<Vec<u64>> {
        let count = self.read_words(1)?[0];
        self.read_words(count as usize)
    }

    fn read_words(&mut self, count: usize) -> Result<Vec<u64>> {
        let mut words = vec![0; count];
        self.pipe
            .read_exact(bytemuck::cast_slice_mut(&mut words))
            .map_err(|_| self.ended_early())?;
        Ok(words)
    }

    fn ended_early(&mut self) -> Error {
        let error = self.job.take().and_then(|job| job.finish(ErrorKind::CheckFailed).err());
        error.unwrap_or_else(|| {
            Error::failed("the simulation ended early", "remove $finish and $stop from the RTL")
        })
    }
}
