//! How a self-test comes about: it is designed, or taken from a spec.

use std::path::{Path, PathBuf};

use mlca_base::error::Result;
use mlca_base::progress::Progress;
use mlca_generator::automaton::search::Budget;
use mlca_generator::design::{CoreOptions, Spec};
use mlca_netlist::Testable;

use crate::architecture::{Choices, Cores};
use crate::reseed::reseed;
use crate::{
    Builder, FaultList, Options, Plan, Prediction, Reseeding, Scoap, SelfTestSpec, Style, Verdicts,
    generator_for,
};

pub enum Recipe {
    /// The spec may choose the generator's automaton, and the separation of its channels.
    New { spec: Box<Spec>, reseeding: Option<Reseeding> },
    /// Nothing is searched for, so the result is the same in every release.
    Saved { spec: Box<SelfTestSpec>, folder: PathBuf },
}

pub struct Made<'a> {
    pub plan: Plan<'a>,
    pub prediction: Prediction,
    /// With reseeding: of every fault that the test misses.
    pub verdicts: Option<Verdicts>,
    /// The equations that the seeds solve.
    pub care_bits: usize,
}

impl<'a> Made<'a> {
    pub(crate) fn predict(
        plan: Plan<'a>,
        faults: &FaultList,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let prediction = plan.predict(faults, progress)?;
        Ok(Self { plan, prediction, verdicts: None, care_bits: 0 })
    }
}

impl Recipe {
    /// The wrapper decides the generator's ports, whatever a spec file says of them.
    pub fn new(mut spec: Spec, reseeding: Option<Reseeding>) -> Self {
        spec.core =
            CoreOptions { separation: spec.core.separation.take(), ..CoreOptions::default() };
        spec.automaton.recover = None;
        spec.automaton.programmable = None;
        Self::New { spec: Box::new(spec), reseeding }
    }

    pub fn make<'a>(
        &self,
        design: &'a Testable,
        faults: &FaultList,
        options: &Options,
        budget: &Budget,
        progress: &dyn Progress,
    ) -> Result<Made<'a>> {
        let (spec, reseeding) = match self {
            Self::New { spec, reseeding } => (spec, reseeding),
            Self::Saved { spec, folder } => {
                return remake(spec, folder, design, faults, budget, progress);
            }
        };
        let choices = Choices::implied_by(design.library.as_ref());
        let plain = match choices.cores {
            Cores::Balanced => Style::Core,
            Cores::FewestGates => Style::LeanCore,
        };
        let plan_with = |seeded: Option<(_, Style)>| {
            let (rom, style) = seeded.unzip();
            let generator = |channels, clocks| {
                generator_for(spec, channels, clocks, style.unwrap_or(plain), progress)
            };
            Plan::new(design, options.clone(), choices, rom, generator, progress)
        };
        match reseeding {
            Some(request) => reseed(request, faults, &plan_with, budget, progress),
            None => Made::predict(plan_with(None)?, faults, progress),
        }
    }
}

fn remake<'a>(
    spec: &SelfTestSpec,
    folder: &Path,
    design: &'a Testable,
    faults: &FaultList,
    budget: &Budget,
    progress: &dyn Progress,
) -> Result<Made<'a>> {
    let (plan, prediction) = spec.plan(design, faults, folder, progress)?;
    let Some(saved) = &spec.reseed else {
        return Ok(Made { plan, prediction, verdicts: None, care_bits: 0 });
    };
    let scoap = Scoap::new(faults);
    let mut verdicts = Verdicts::default();
    verdicts.decide(&Builder::new(faults, &scoap), &prediction.escapes(), budget, progress);
    Ok(Made { plan, prediction, verdicts: Some(verdicts), care_bits: saved.care_bits })
}
