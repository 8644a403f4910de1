//! Checking the wrapper on disk: a proof of each promise, and tests run in that very file.

mod compaction;
mod flat;
mod injection;
mod located;
mod machine;
mod memory;
mod model;
mod pins;
mod proof;
mod protocol;
mod reading;
mod source;
mod text;
mod unknowns;

use mlca_netlist::RtlInput;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Duration;

use flat::Flat;
pub use injection::FAULTS_PER_RUN;
use located::Located;
use mlca_base::error::{Error, Result};
use mlca_base::progress::{Progress, Task};
use mlca_base::text::joined;
use mlca_netlist::netlist::Netlist;
use mlca_tools::{SourceFile, Workspace};
use model::Model;
use proof::Prover;

use super::{FaultList, Prediction, Wrapper};
use crate::architecture::Promise;

const CURE: &str = "make the wrapper again with `mlca bist`";

pub struct Check<'a> {
    pub wrapper: &'a Wrapper<'a>,
    pub faults: &'a FaultList<'a>,
    pub prediction: &'a Prediction,
    pub files: Vec<PathBuf>,
    /// Where any image of the seeds is.
    pub folder: &'a Path,
    /// The circuit's own files.
    pub source: &'a RtlInput,
    pub injected_faults: usize,
    pub time_limit: Duration,
}

#[derive(Default)]
pub struct Checked {
    pub sources: Vec<SourceFile>,
    /// Each check, and what it established.
    pub findings: Vec<(&'static str, String)>,
    /// What a pass rests on.
    pub assumes: Vec<String>,
    /// What was only sampled. Unless this is empty, the wrapper is not proved.
    pub not_shown: Vec<String>,
}

fn failed(cause: String) -> Error {
    Error::failed(cause, CURE)
}

fn broken(promise: Promise, how: String) -> Error {
    failed(format!("{}: {how}", promise.breach()))
}

/// The file may well behave as it should, but its parts are not those that the plan speaks of.
fn unmatched(how: impl Display) -> Error {
    failed(format!("the wrapper cannot be matched with its circuit: {how}"))
}

impl Check<'_> {
    pub fn run(&self, checked: &mut Checked, progress: &dyn Progress) -> Result<()> {
        let plan = self.wrapper.plan;
        let readings = self.readings(&Workspace::new(self.time_limit)?, &mut checked.sources)?;
        if let Some(rom) = plan.external_rom() {
            let image = self.folder.join(self.wrapper.image_name());
            checked.sources.push(memory::check_image(&image, &rom.seeds)?);
        }
        let sample = self.sample();
        let runs = readings.len() * (1 + sample.len().div_ceil(FAULTS_PER_RUN).max(1));
        let task = Task::start(progress, "running the self-test", plan.clocks() * runs as u64);
        for reading in &readings {
            checked.not_shown.extend(self.check_reading(reading, &sample, &task)?);
        }
        checked.not_shown.dedup();
        let promises = joined(plan.promises().into_iter().map(Promise::summary), "; ");
        checked.findings.push(("proof", format!("for all states and inputs: {promises}")));
        checked.findings.extend(self.injection_findings(&sample));
        self.compare_with_source(checked)
    }

    fn wrapper_input(&self) -> RtlInput {
        RtlInput { liberty: self.source.liberty.clone(), ..RtlInput::of_files(self.files.clone()) }
    }

    /// Returns what could only be sampled.
    fn check_reading(
        &self,
        reading: &Netlist,
        sample: &[usize],
        task: &Task,
    ) -> Result<Vec<String>> {
        let plan = self.wrapper.plan;
        let flat = Flat::new(reading, &self.wrapper.top.name).map_err(unmatched)?;
        let mut file = Located::new(&flat, self.wrapper).map_err(unmatched)?;
        let model = Model::new(&mut file).map_err(unmatched)?;
        let (facts, injected) = rayon::join(
            || protocol::explore(plan, &model, task),
            || self.inject(&file, sample, task),
        );
        let facts = facts.map_err(|unkept| match &injected {
            Ok(()) => unkept,
            Err(seen) => failed(format!("{unkept}; {seen}")),
        })?;
        let mut prover = Prover::new(plan, &model, &facts);
        let golden = &self.prediction.signature;
        for promise in plan.promises().into_iter().filter(|&it| it != Promise::Patterns) {
            prover.prove(promise, golden)?;
        }
        // A wrong signature says more than the gate behind it, so it is reported first.
        injected?;
        prover.prove(Promise::Patterns, golden)?;
        Ok(prover.undecided)
    }
}
