//! How `bist` comes by a self-test: it designs one, or takes it from a spec.

use std::path::PathBuf;

use mlca_base::error::Result;
use mlca_base::progress::Progress;
use mlca_dft::{
    Builder, Costs, FaultList, Options, Plan, Prediction, Reseeded, Reseeding, SelfTestSpec, Style,
    Verdicts, generator_for, reseed,
};
use mlca_generator::automaton::search::Budget;
use mlca_generator::design::{CoreOptions, Spec};
use mlca_netlist::Testable;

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
    pub care_bits: usize,
}

impl Recipe {
    /// The wrapper decides the generator's ports, whatever a spec file says of them.
    pub fn new(mut spec: Spec, reseeding: Option<Reseeding>) -> Self {
        spec.core =
            CoreOptions { separation: spec.core.separation.take(), ..CoreOptions::default() };
        (spec.automaton.recover, spec.automaton.programmable) = (None, None);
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
                let (plan, prediction) = spec.plan(design, faults, folder, progress)?;
                let verdicts = spec.reseed.as_ref().map(|_| {
                    let (costs, mut verdicts) = (Costs::new(faults), Verdicts::default());
                    verdicts.decide(
                        &Builder::new(faults, &costs),
                        &prediction.escapes(),
                        budget,
                        progress,
                    );
                    verdicts
                });
                let care_bits = spec.reseed.as_ref().map_or(0, |saved| saved.care_bits);
                return Ok(Made { plan, prediction, verdicts, care_bits });
            }
        };
        let plain = if design.library.is_some() { Style::LeanCore } else { Style::Core };
        let plan_with = |seeded: Option<(_, Style)>| {
            let (store, style) = seeded.unzip();
            let generator = |channels, clocks| {
                generator_for(spec, channels, clocks, style.unwrap_or(plain), progress)
            };
            Plan::new(design, options.clone(), store, generator, progress)
        };
        let Some(request) = reseeding else {
            let plan = plan_with(None)?;
            return Ok(Made {
                prediction: plan.predict(faults, progress)?,
                plan,
                verdicts: None,
                care_bits: 0,
            });
        };
        let (Reseeded { plan, prediction, care_bits }, verdicts) =
            reseed(request, faults, &plan_with, budget, progress)?;
        Ok(Made { plan, prediction, verdicts: Some(verdicts), care_bits })
    }
}
