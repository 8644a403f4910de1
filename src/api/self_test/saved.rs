//! The spec of a self-test, and the check of its wrapper on disk against the circuit that it names.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use indexmap::IndexMap;
use mlca_base::error::{Error, Result};
use mlca_dft::{Check, Checked, FAULTS_PER_RUN, FaultList, SelfTestSpec, Wrapper};
use mlca_netlist::ReadCircuit;

use crate::api::verify::report::{CheckedFile, Run, Verified};
use crate::api::watch::Watch;
use crate::api::{Outcome, VerifyReport, VerifyRequest};
use crate::verify::Evidence;

/// The spec that `mlca bist` writes beside a wrapper. [`BistRequest::again`](super::BistRequest::again)
/// makes the wrapper from it.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let test = mlca::SelfTest::new("alu_test", mlca::Rtl::new(["examples/bist/alu.v"]));
/// # mlca::BistRequest::new(test.patterns(20)).folder(&folder).run()?;
/// let saved = mlca::SavedSelfTest::read(folder.path().join("alu_test.toml"))?;
/// let report = saved.verify()?; // needs Yosys and Verilator
/// for limit in report.not_shown() {
///     println!("not shown: {limit}");
/// }
/// mlca::BistRequest::again(saved).delivery(mlca::Delivery::Check).run()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct SavedSelfTest {
    pub(super) spec: SelfTestSpec,
    path: PathBuf,
}

impl SavedSelfTest {
    /// Reads the spec. Paths in it are relative to its folder.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        std::fs::metadata(path).map_err(|error| Error::io("read", path, &error))?;
        Self::detect(path)?.ok_or_else(|| {
            Error::input(
                format!("{} is not the spec of a self-test", path.display()),
                "give the NAME.toml that `mlca bist` wrote",
            )
        })
    }

    /// The same, with `None` for a file that is something else or cannot be read.
    pub fn detect(path: impl AsRef<Path>) -> Result<Option<Self>> {
        let path = path.as_ref();
        let spec = SelfTestSpec::read(path).transpose()?;
        Ok(spec.map(|spec| Self { spec, path: path.to_owned() }))
    }

    /// Whether the test has stored seeds.
    pub fn is_reseeded(&self) -> bool {
        self.spec.reseed.is_some()
    }

    /// Checks the wrapper beside the spec, as `mlca verify` does.
    pub fn verify(&self) -> Outcome<VerifyReport> {
        self.verify_with(&VerifyRequest::default())
    }

    /// The same, with the request's files and time limit. Its other options are refused.
    pub fn verify_with(&self, request: &VerifyRequest) -> Outcome<VerifyReport> {
        if !request.has_only_files() {
            Err(Error::input(
                "the spec of a self-test says all about it, so these options have no effect",
                "give only the wrapper's files and a time limit",
            ))?;
        }
        let request = request.checked()?;
        let verified = self.check(request.rtl.files, request.time_limit)?;
        VerifyReport::new(Some(&self.path), verified).concluded()
    }

    pub(super) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    fn check(&self, mut files: Vec<PathBuf>, time_limit: Duration) -> Result<Verified> {
        let folder = self.folder();
        let progress = &Watch::current();
        let input = self.spec.input(folder)?;
        let options = self.spec.options()?;
        let design = ReadCircuit::read(&input, options.ports.player("clk").flatten(), time_limit)?
            .into_cells(&options.name)?;
        let faults = FaultList::new(&design.circuit);
        let (plan, prediction) = self.spec.plan(&design, &faults, folder, progress)?;
        if files.is_empty() {
            files.push(folder.join(format!("{}.v", options.name)));
        }
        let check = Check {
            wrapper: &Wrapper::new(&plan)?,
            faults: &faults,
            prediction: &prediction,
            files,
            folder,
            source: &input,
            injected_faults: FAULTS_PER_RUN,
            time_limit,
        };
        let mut checked = Checked::default();
        let error = check.run(&mut checked, progress).err();
        let sources = IndexMap::<_, _>::from_iter(
            checked.sources.iter().chain(&design.sources).map(|it| (&it.path, it)),
        );
        let evidence =
            if checked.not_shown.is_empty() { Evidence::Proved } else { Evidence::Sampled };
        Ok(Verified {
            ok: error.is_none(),
            name: Some(options.name.clone()),
            evidence: error.is_none().then_some(evidence),
            assumes: checked.assumes,
            not_shown: checked.not_shown,
            clocks: plan.clocks(),
            run: Some(Run {
                rtl: sources.into_values().map(CheckedFile::new).collect(),
                checks: checked.findings,
                mismatch: None,
                is_short: false,
                is_programmable: false,
            }),
            error,
            ..Verified::default()
        })
    }
}

impl fmt::Debug for SavedSelfTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SavedSelfTest").field(&self.path).finish()
    }
}
