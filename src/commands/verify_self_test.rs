//! `verify` of a self-test: its wrapper on disk, against the circuit that its spec names.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::verify::{CheckedFile, Report, Run};
use crate::bist::{Check, Checked, FAULTS_PER_RUN, FaultList, Plan, SelfTestSpec, Wrapper};
use crate::design::Spec;
use crate::error::{Error, Result};
use crate::netlist::ReadCircuit;
use crate::progress::Progress;
use crate::verify::Evidence;

pub struct Request<'a> {
    pub spec: SelfTestSpec,
    pub folder: &'a Path,
    /// If empty, the wrapper beside the spec.
    pub files: Vec<PathBuf>,
    pub time_limit: Duration,
}

pub fn verify_self_test(request: &Request, progress: &dyn Progress) -> Result<Report> {
    let Request { spec, folder, time_limit, .. } = request;
    let (input, options) = (spec.input(folder)?, spec.options()?);
    let design = ReadCircuit::read(&input, options.ports.player("clk").flatten(), *time_limit)?
        .into_cells(&options.name)?;
    let stale = || {
        Error::failed(
            format!(
                "the self-test `{}` was not made for the circuit as it is now read",
                options.name
            ),
            "run `mlca bist` again; another version of Yosys also synthesizes RTL to other gates",
        )
    };
    let generator = Spec::read(&folder.join(&spec.generator))?.design(progress)?;
    let generator_for = |channels, _| {
        (generator.shifter().is_some_and(|it| it.network.taps.len() == channels))
            .then_some(generator)
            .ok_or_else(stale)
    };
    let plan = Plan::new(&design, options.clone(), generator_for, progress)?;
    let faults = FaultList::new(&design.circuit);
    let prediction = plan.predict(&faults, progress)?;
    if prediction.signature.to_string() != spec.signature {
        return Err(stale());
    }
    let files = if request.files.is_empty() {
        vec![folder.join(format!("{}.v", options.name))]
    } else {
        request.files.clone()
    };
    let (wrapper, liberty, mut checked) =
        (&Wrapper::new(&plan)?, input.liberty.as_deref(), Checked::default());
    let check = Check {
        wrapper,
        faults: &faults,
        prediction: &prediction,
        files,
        liberty,
        injected_faults: FAULTS_PER_RUN,
        time_limit: *time_limit,
    };
    let error = check.run(&mut checked, progress).err();
    let sources = indexmap::IndexMap::<_, _>::from_iter(
        checked.sources.iter().chain(&design.sources).map(|it| (&it.path, it)),
    );
    Ok(Report {
        ok: error.is_none(),
        name: Some(options.name.clone()),
        evidence: error.is_none().then_some(Evidence::Proved),
        clocks: plan.clocks(),
        run: Some(Run {
            rtl: sources.into_values().map(CheckedFile::new).collect(),
            checks: checked.findings,
            mismatch: None,
            is_short: false,
            is_programmable: false,
        }),
        error,
        ..Report::default()
    })
}
