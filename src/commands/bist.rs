//! `bist`: a self-test around a circuit, with its signature and coverage.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Serialize, Serializer};

use super::circuit::{CircuitFiles, CircuitSummary, PatternCount};
use super::delivery::{Delivered, Delivery};
use super::remark::OnRemark;
use crate::bist::{Aliasing, CurveFile, FaultList, Plan, Tally, check_wrapper, wrapper_files};
use crate::design::{CoreOptions, Spec};
use crate::emit::hdl::spare_input;
use crate::error::{Error, Result};
use crate::progress::Progress;

pub struct Request {
    pub circuit: CircuitFiles,
    pub name: String,
    /// It may choose the generator's automaton, and the separation of its channels.
    pub spec: Spec,
    pub patterns: PatternCount,
    pub chains: Option<usize>,
    pub signature_width: usize,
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
    #[serde(flatten)]
    pub delivered: Delivered,
    #[serde(flatten)]
    pub wrapper: Option<CheckedWrapper>,
    #[serde(skip)]
    pub failure: Option<Error>,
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
    let Request { name, chains, signature_width, folder, .. } = request;
    let (spec, patterns) = (without_ports(&request.spec), request.patterns.get());
    let circuit = request.circuit.read(on_remark)?;
    let plan = Plan::new(&circuit, name, patterns, *chains, *signature_width, &spec, progress)?;
    let faults = FaultList::new(&circuit);
    let prediction = plan.predict(&faults, progress)?;

    let mut files = wrapper_files(&plan, &prediction.signature)?;
    spare_input(&mut files, &plan.generator, &spec, folder)?;
    let mut inputs = request.circuit.rtl.files.clone();
    inputs.extend(spec.path.clone().filter(|_| !spec.is_generated()));
    let delivered = request.delivery.deliver(folder, &files, &inputs, on_remark)?;
    let runs = [("automaton", &prediction.coverage)];
    request.curves.iter().try_for_each(|file| file.write(&circuit, &runs))?;

    let (rtl, mut failure) = (folder.join(&files[0].name), delivered.failure());
    // A stale wrapper is still checked, since it may have been edited on purpose.
    let wrapper = request.injected_faults.filter(|_| rtl.exists()).map(|sample| {
        let time_limit = request.circuit.time_limit;
        let checks = check_wrapper(&plan, &faults, &prediction, &rtl, sample, time_limit)
            .map_err(|error| failure = Some(error));
        CheckedWrapper { checks: checks.unwrap_or_default(), ok: failure.is_none() }
    });
    Ok(Report {
        circuit: CircuitSummary::new(&circuit),
        patterns,
        clocks: plan.clocks(),
        chains: plan.chains,
        chain_length: plan.chain_length,
        generator: plan.generator.shifter().map(|shifter| Generator {
            width: plan.generator.width(),
            channels: shifter.network.taps.len(),
            separation: shifter.network.separation,
        }),
        signature: prediction.signature.to_string(),
        signature_width: *signature_width,
        tally: Tally::new(&faults, |fault| prediction.fails[fault]),
        aliasing: Aliasing::new(&prediction),
        delivered,
        wrapper,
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
