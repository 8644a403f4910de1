//! `bist`: a self-test around a circuit, with its signature and coverage.

use std::collections::BTreeMap;
use std::path::PathBuf;

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::circuit::{CircuitFiles, CircuitSummary};
use super::delivery::{Delivered, Delivery};
use super::remark::{OnRemark, Remark};
use crate::bist::{
    Aliasing, Check, Checked, CurveFile, FaultList, Options, Plan, SelfTestSpec, Style, Tally,
    Wrapper, generator_for,
};
use crate::design::{CoreOptions, Spec};
use crate::emit::hdl::spare_input;
use crate::error::{Error, Result};
use crate::progress::Progress;

pub struct Request {
    pub circuit: CircuitFiles,
    pub options: Options,
    /// It may choose the generator's automaton, and the separation of its channels.
    pub spec: Spec,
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
    let (spec, liberty) = (without_ports(&request.spec), input.liberty.as_deref());
    let design = request
        .circuit
        .read(options.ports.player("clk").flatten(), on_remark)?
        .into_cells(&options.name)?;
    let is_lean = design.library.is_some();
    let plan = Plan::new(
        &design,
        options.clone(),
        |channels, clocks| {
            generator_for(
                &spec,
                channels,
                clocks,
                if is_lean { Style::LeanCore } else { Style::Core },
                progress,
            )
        },
        progress,
    )?;
    let (circuit, wrapper) = (&design.circuit, Wrapper::new(&plan)?);
    let faults = FaultList::new(circuit);
    let prediction = plan.predict(&faults, progress)?;

    let modules = wrapper.modules(&prediction.signature, liberty, *time_limit)?;
    let mut files = wrapper.files(&prediction.signature, &modules)?;
    spare_input(&mut files, &plan.generator, &spec, folder)?;
    let own_spec = SelfTestSpec::file(&plan, input, &prediction.signature, folder)?;
    match folder.join(&own_spec.name) {
        path if path.exists() && SelfTestSpec::read(&path).is_none() => {
            on_remark(Remark::SelfTestSpecNotWritten(path))
        }
        _ => files.push(own_spec),
    }
    let mut inputs = Vec::from_iter(design.sources.iter().map(|source| source.path.clone()));
    inputs.extend(spec.path.clone().filter(|_| !spec.is_generated()));
    let delivered = request.delivery.deliver(folder, &files, &inputs, on_remark)?;
    let runs = [("automaton", &prediction.coverage)];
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
    let warnings = wrapper
        .warnings
        .iter()
        .cloned()
        .chain(design.schematic.loses_initial_values.then(|| lost.to_owned()));
    Ok(Report {
        circuit: CircuitSummary::new(circuit, Some(&design)),
        patterns: options.patterns,
        clocks: plan.clocks(),
        chains: plan.chains,
        chain_length: plan.chain_length,
        generator: plan.generator.shifter().map(|shifter| Generator {
            width: plan.generator.width(),
            channels: shifter.network.taps.len(),
            separation: shifter.network.separation,
        }),
        signature: prediction.signature.to_string(),
        signature_width: options.signature_width,
        tally: Tally::new(&faults, |fault| prediction.fails[fault]),
        aliasing: Aliasing::new(&prediction),
        area: design.library.is_some().then_some(Area {
            circuit: own,
            added,
            added_percent,
            parts: modules.areas,
        }),
        reset_after: wrapper.restarts.clone(),
        warnings: warnings.collect(),
        delivered,
        wrapper: checked,
        failure,
    })
}

/// The wrapper decides the generator's ports, whatever a spec file says of them.
fn without_ports(spec: &Spec) -> Spec {
    let mut spec = spec.clone();
    spec.core = CoreOptions { separation: spec.core.separation.take(), ..CoreOptions::default() };
    (spec.automaton.recover, spec.automaton.programmable) = (None, None);
    spec
}

fn as_sorted_object<S: Serializer>(
    checks: &[(&str, String)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    BTreeMap::from_iter(checks.iter().cloned()).serialize(serializer)
}
