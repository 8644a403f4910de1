//! `bist`: a self-test around a circuit, with its signature and coverage.

use std::collections::BTreeMap;
use std::path::PathBuf;

use indexmap::IndexMap;
use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_dft::{
    Aliasing, Check, Checked, CurveFile, FaultList, Options, Runs, SavedSeeds, SelfTestSpec, Tally,
    Wrapper,
};
use mlca_generator::automaton::search::Budget;
use mlca_tools::files::{is_same_file, spare_input};
use serde::{Serialize, Serializer};

use super::circuit::{CircuitFiles, CircuitSummary, out_of_time};
use super::delivery::{Delivered, Delivery};
use super::remark::{OnRemark, Remark};
use mlca_dft::{Made, Recipe};

const MISSED: &str = "some faults that have a test are missed; raise any --max-rom-bits or --width.\n\
    Which ones alias depends on --signature-width and --chains";

pub struct Request {
    pub circuit: CircuitFiles,
    pub options: Options,
    pub recipe: Recipe,
    pub budget: Budget,
    pub folder: PathBuf,
    pub delivery: Delivery,
    pub curves: Vec<CurveFile>,
    /// If set, the wrapper on disk is then checked, and simulated with so many faults.
    pub injected_faults: Option<usize>,
}

#[derive(Serialize)]
pub struct Report {
    #[serde(flatten)]
    pub circuit: CircuitSummary,
    pub patterns: u64,
    pub clocks: u64,
    pub chains: usize,
    pub chain_length: usize,
    #[serde(flatten)]
    pub generator: Option<Generator>,
    #[serde(flatten)]
    pub seeds: Option<Seeds>,
    pub signature: String,
    pub signature_width: usize,
    /// A fault counts as detected only if it changes the signature.
    #[serde(flatten)]
    pub tally: Tally,
    #[serde(flatten)]
    pub aliasing: Aliasing,
    /// `None` without a library.
    pub area: Option<Area>,
    /// The resets that end a test, each with its level.
    pub reset_after: Vec<String>,
    pub warnings: Vec<String>,
    #[serde(flatten)]
    pub delivered: Delivered,
    #[serde(flatten)]
    pub wrapper: Option<CheckedWrapper>,
    #[serde(skip)]
    pub failure: Option<Error>,
}

#[derive(Serialize)]
pub struct Seeds {
    pub random_patterns: u64,
    /// The faults that reach an output before the first seed.
    pub random_detected: usize,
    pub seeds: usize,
    pub patterns_per_seed: u64,
    /// All that is stored. There are no control bits.
    pub rom_bits: usize,
    /// The equations that the seeds solve.
    pub care_bits: usize,
    /// `None` without a library, or if the seeds are in a memory.
    pub rom_area: Option<f64>,
}

/// In the units of the library.
#[derive(Serialize)]
pub struct Area {
    pub circuit: f64,
    pub added: f64,
    pub added_percent: f64,
    pub parts: IndexMap<String, f64>,
}

#[derive(Serialize)]
pub struct Generator {
    #[serde(rename = "generator_width")]
    pub width: usize,
    pub channels: usize,
    pub separation: u64,
}

#[derive(Serialize)]
pub struct CheckedWrapper {
    /// Each check and what it established. Empty if one failed.
    #[serde(serialize_with = "as_sorted_object")]
    pub checks: Vec<(&'static str, String)>,
    pub ok: bool,
}

pub fn bist(request: &Request, progress: &dyn Progress, on_remark: OnRemark) -> Result<Report> {
    let Request { options, folder, circuit: CircuitFiles { rtl: input, time_limit }, .. } = request;
    let liberty = input.liberty.as_deref();
    let design = request
        .circuit
        .read(options.ports.player("clk").flatten(), on_remark)?
        .into_cells(&options.name)?;
    let (circuit, faults) = (&design.circuit, FaultList::new(&design.circuit));
    let Made { plan, prediction, verdicts, care_bits } =
        request.recipe.make(&design, &faults, options, &request.budget, progress)?;
    let is_caught = |fault: usize| prediction.fails[fault];
    let tally = match &verdicts {
        Some(verdicts) => Tally::with_verdicts(&faults, is_caught, verdicts)?,
        None => Tally::new(&faults, is_caught),
    };
    let (wrapper, unfinished) = (Wrapper::new(&plan)?, out_of_time(&tally, &request.budget));

    let modules = wrapper.modules(&prediction.signature, liberty, *time_limit)?;
    let mut files = wrapper.files(&prediction.signature, &modules)?;
    let mut inputs = Vec::from_iter(design.sources.iter().map(|source| source.path.clone()));
    let saved = verdicts.as_ref().map(|_| SavedSeeds::new(&plan, care_bits));
    let mut own_spec = SelfTestSpec::new(&plan, input, &prediction.signature, saved, folder);
    match &request.recipe {
        Recipe::New { spec, .. } => {
            spare_input(&mut files, &plan.generator, spec, folder)?;
            inputs.extend(spec.path.clone().filter(|_| !spec.is_generated()));
        }
        // Its paths are right as they stand, however the folder is spelled.
        Recipe::Saved { spec, folder: own } if is_same_file(&own.join("."), &folder.join(".")) => {
            own_spec = (**spec).clone()
        }
        Recipe::Saved { .. } => {}
    }
    let own_spec = own_spec.file()?;
    match folder.join(&own_spec.name) {
        path if path.exists() && SelfTestSpec::read(&path).is_none() => {
            on_remark(Remark::SelfTestSpecNotWritten(path))
        }
        _ => files.push(own_spec),
    }
    let delivered = request.delivery.deliver(folder, &files, &inputs, on_remark)?;
    let random = [("automaton", &prediction.coverage)];
    let runs = match verdicts {
        Some(_) => Runs::Reseeded(&plan, &prediction.coverage),
        None => Runs::Compared(&random),
    };
    request.curves.iter().try_for_each(|file| file.write(circuit, &runs))?;

    let (rtl, mut failure) = (folder.join(&files[0].name), delivered.failure());
    // A stale wrapper is still checked, since it may have been edited on purpose.
    let checked = request.injected_faults.filter(|_| rtl.exists()).map(|injected_faults| {
        let (files, mut checked) = (vec![rtl], Checked::default());
        let check = Check {
            wrapper: &wrapper,
            faults: &faults,
            prediction: &prediction,
            files,
            folder,
            liberty,
            injected_faults,
            time_limit: *time_limit,
        };
        let checks = check
            .run(&mut checked, progress)
            .map(|()| checked.findings)
            .map_err(|error| failure = Some(error));
        CheckedWrapper { checks: checks.unwrap_or_default(), ok: failure.is_none() }
    });
    let (own, added) = (design.schematic.area(), modules.areas.values().sum::<f64>());
    let added_percent = (1000.0 * added / own.max(f64::MIN_POSITIVE)).round() / 10.0;
    let lost = "the library's flip-flops have no power-up values, and the RTL gives some";
    let missed = unfinished.is_none() && tally.testability.as_ref().is_some_and(|it| it.missed > 0);
    let warnings = plan
        .safety
        .warnings
        .iter()
        .cloned()
        .chain(design.schematic.loses_initial_values.then(|| lost.to_owned()))
        .chain(missed.then(|| MISSED.to_owned()));
    let (random_patterns, times) =
        (plan.options.patterns, prediction.coverage.first_detection.iter().flatten());
    let seeds = verdicts.map(|_| Seeds {
        random_patterns,
        random_detected: times.filter(|&&time| time < random_patterns).count(),
        seeds: plan.seeds().len(),
        patterns_per_seed: plan.rom.as_ref().map_or(0, |rom| rom.patterns_per_seed),
        rom_bits: plan.rom.as_ref().map_or(0, |rom| rom.bits()),
        care_bits,
        rom_area: modules.areas.get("seeds").copied(),
    });
    Ok(Report {
        seeds,
        circuit: CircuitSummary::new(circuit, Some(&design)),
        patterns: plan.patterns(),
        clocks: plan.clocks(),
        chains: plan.chains(),
        chain_length: plan.scan.length(),
        generator: plan.generator.shifter().map(|shifter| Generator {
            width: plan.generator.width(),
            channels: shifter.network.taps.len(),
            separation: shifter.network.separation,
        }),
        signature: prediction.signature.to_string(),
        signature_width: options.signature_width,
        tally,
        aliasing: Aliasing::new(&prediction),
        area: design.library.is_some().then_some(Area {
            circuit: own,
            added,
            added_percent,
            parts: modules.areas,
        }),
        reset_after: plan.safety.resets.iter().map(ToString::to_string).collect(),
        warnings: warnings.collect(),
        delivered,
        wrapper: checked,
        failure: failure.or(unfinished),
    })
}

fn as_sorted_object<S: Serializer>(
    checks: &[(&str, String)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    BTreeMap::from_iter(checks.iter().cloned()).serialize(serializer)
}
