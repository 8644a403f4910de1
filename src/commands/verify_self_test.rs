//! `verify` of a self-test: its wrapper on disk, against the circuit that its spec names.

use std::path::{Path, PathBuf};
use std::time::Duration;

use mlca_base::error::Result;
use mlca_base::progress::Progress;
use mlca_dft::{Check, Checked, FAULTS_PER_RUN, FaultList, SelfTestSpec, Wrapper};
use mlca_netlist::ReadCircuit;

use super::verify::{CheckedFile, Report, Run};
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
    let faults = FaultList::new(&design.circuit);
    let (plan, prediction) = spec.plan(&design, &faults, folder, progress)?;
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
        folder,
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
