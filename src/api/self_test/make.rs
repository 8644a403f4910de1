//! Makes a self-test around a circuit, with its signature and coverage.

use std::path::Path;

use mlca_base::error::Result;
use mlca_base::stamp::GeneratedFile;
use mlca_dft::{
    Aliasing, Check, Checked, FaultList, Made, Options, Recipe, Runs, SavedSeeds, SelfTestSpec,
    Tally, Wrapper,
};
use mlca_generator::automaton::search::Budget;
use mlca_netlist::RtlInput;
use mlca_tools::files::{is_same_file, spare_input};

use super::report::{Area, BistReport, CheckedWrapper, Generator, Seeds};
use crate::api::delivery::{Delivered, Delivery};
use crate::api::grade::summary::{CircuitSummary, read_circuit};
use crate::api::grade::terms::{Terms, out_of_time};
use crate::api::outcome::{Outcome, conclude};
use crate::api::watch::{self, Watch};

const NO_POWER_UP: &str =
    "the library's flip-flops have no power-up values, and the RTL gives some";
const MISSED: &str = "some faults that have a test are missed; raise any --max-rom-bits or --width.\n\
    Which ones alias depends on --signature-width and --chains";

/// A request that has been checked.
pub struct Job<'a> {
    pub input: RtlInput,
    pub options: Options,
    pub recipe: Recipe,
    pub budget: Budget,
    pub folder: &'a Path,
    pub delivery: Delivery,
    pub terms: &'a Terms,
    /// If set, the wrapper on disk is then checked, and simulated with so many faults.
    pub injected_faults: Option<usize>,
}

pub fn make(job: &Job) -> Outcome<BistReport> {
    let Job { input, options, folder, terms, .. } = job;
    let curves = terms.curve_files()?;
    let progress = &Watch::current();
    let liberty = input.liberty.as_deref();
    let design = read_circuit(input, options.ports.player("clk").flatten(), terms.time_limit)?
        .into_cells(&options.name)?;
    let faults = FaultList::new(&design.circuit);
    let made = job.recipe.make(&design, &faults, options, &job.budget, progress)?;
    let Made { plan, prediction, verdicts, .. } = &made;
    let is_caught = |fault: usize| prediction.fails[fault];
    let tally = match verdicts {
        Some(verdicts) => Tally::with_verdicts(&faults, is_caught, verdicts)?,
        None => Tally::new(&faults, is_caught),
    };
    let wrapper = Wrapper::new(plan)?;
    let unfinished = out_of_time(&tally, &job.budget);

    let modules = wrapper.modules(&prediction.signature, liberty, terms.time_limit)?;
    let files = wrapper.files(&prediction.signature, &modules)?;
    let rtl = folder.join(&files[0].name);
    let delivered = job.deliver(&made, files)?;
    let random = [("automaton", &prediction.coverage)];
    let runs = match verdicts {
        Some(_) => Runs::Reseeded(plan, &prediction.coverage),
        None => Runs::Compared(&random),
    };
    curves.iter().try_for_each(|file| file.write(&design.circuit, &runs))?;

    let mut error = delivered.failure();
    let mut checked_wrapper = None;
    // A stale wrapper is still checked, since it may have been edited on purpose.
    if let Some(injected_faults) = job.injected_faults
        && rtl.exists()
    {
        let check = Check {
            wrapper: &wrapper,
            faults: &faults,
            prediction,
            files: vec![rtl],
            folder,
            source: input,
            injected_faults,
            time_limit: terms.time_limit,
        };
        let mut checked = Checked::default();
        if let Err(failure) = check.run(&mut checked, progress) {
            checked.findings.clear();
            error = Some(failure);
        }
        checked_wrapper = Some(CheckedWrapper {
            checks: checked.findings,
            assumes: checked.assumes,
            not_shown: checked.not_shown,
            ok: error.is_none(),
        });
    }

    let circuit = CircuitSummary::new(&design.circuit, Some(&design));
    let mut warnings = circuit.warnings();
    warnings.extend_from_slice(&plan.safety.warnings);
    if design.netlist.loses_initial_values {
        warnings.push(NO_POWER_UP.to_owned());
    }
    if unfinished.is_none() && tally.testability.as_ref().is_some_and(|it| it.missed > 0) {
        warnings.push(MISSED.to_owned());
    }
    let error = error.or(unfinished).or_else(|| terms.judge(&tally, &circuit.left_out));
    let rom_area = modules.areas.get("seeds").copied();
    let report = BistReport {
        seeds: verdicts.is_some().then(|| Seeds::new(&made, rom_area)),
        circuit,
        patterns: plan.patterns(),
        clocks: plan.clocks(),
        chains: plan.chains(),
        chain_length: plan.scan.length(),
        generator: plan.generator.shifter().map(|shifter| Generator {
            width: plan.generator.width(),
            channels: shifter.network.taps.len(),
            separation: shifter.network.separation,
        }),
        signature: prediction.signature.clone(),
        signature_width: options.signature_width,
        tally,
        aliasing: Aliasing::new(prediction),
        area: design.library.is_some().then(|| Area::new(design.netlist.area(), modules.areas)),
        reset_after: plan.safety.resets.iter().map(ToString::to_string).collect(),
        warnings,
        delivered,
        wrapper: checked_wrapper,
    };
    conclude(report, error)
}

impl Job<'_> {
    /// Delivers the wrapper's files with the test's own spec, and overwrites no input.
    fn deliver(&self, made: &Made, mut files: Vec<GeneratedFile>) -> Result<Delivered> {
        let Made { plan, prediction, verdicts, care_bits } = made;
        let folder = self.folder;
        let mut inputs =
            Vec::from_iter(plan.design.sources.iter().map(|source| source.path.clone()));
        let seeds = verdicts.as_ref().map(|_| SavedSeeds::new(plan, *care_bits));
        let mut own_spec =
            SelfTestSpec::new(plan, &self.input, &prediction.signature, seeds, folder);
        match &self.recipe {
            Recipe::New { spec, .. } => {
                spare_input(&mut files, &plan.generator, spec, folder)?;
                if !spec.is_generated() {
                    inputs.extend(spec.path.clone());
                }
            }
            // Its paths are right as they stand, however the folder is spelled.
            Recipe::Saved { spec, folder: own }
                if is_same_file(&own.join("."), &folder.join(".")) =>
            {
                own_spec = (**spec).clone();
            }
            Recipe::Saved { .. } => {}
        }
        let own_spec = own_spec.file()?;
        let path = folder.join(&own_spec.name);
        if path.exists() && SelfTestSpec::read(&path).is_none() {
            watch::remark(&format!(
                "{} is left as it is, so `mlca verify` has no spec of this self-test; choose another --name",
                path.display()
            ));
        } else {
            files.push(own_spec);
        }
        self.delivery.deliver(folder, &files, &inputs)
    }
}
