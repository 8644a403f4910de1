//! `gen`: a core's files, and what the checks established about them.

use std::path::{Path, PathBuf};

use mlca_base::error::Result;
use mlca_base::stamp::GeneratedFile;
use mlca_generator::automaton::prng::Mix;
use mlca_generator::design::{self, Design};
use mlca_generator::emit::hdl;
use mlca_netlist::RtlInput;
use mlca_tools::files::spare_input;
use serde::Serialize;

use super::decimal::Decimal;
use super::delivery::{Delivered, Delivery};
use super::outcome::{Outcome, conclude, report};
use super::summary::Summary;
use super::verify::report::{Verified, Waveform, verify};
use super::watch::{self, Watch};
use super::{Spec, VerifyRequest, own_sequence};
use crate::verify::Request as Checks;

/// A spec's cores to write, with the options of `mlca gen`. Unlike
/// [`Core::write`](super::Core::write), it also takes the key `streams`.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let spec = mlca::Spec::builder().name("noise").width(32).streams(2).build();
/// let report = mlca::GenerateRequest::new(&spec).folder(&folder).run()?;
/// assert!(report.files().contains(&folder.path().join("noise_1.v")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GenerateRequest {
    spec: Spec,
    folder: Option<PathBuf>,
    delivery: Delivery,
    checks: Option<VerifyRequest>,
}

/// What a [`GenerateRequest`] wrote and checked.
#[derive(Serialize)]
pub struct GenerateReport {
    #[serde(flatten)]
    pub(crate) summary: Summary,
    /// The model's period, if known. It is left out if checks are asked for, which give the RTL's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) period: Option<Option<Decimal>>,
    pub(crate) seed: String,
    warnings: Vec<String>,
    #[serde(flatten)]
    pub(crate) streams: Option<Streams>,
    #[serde(flatten)]
    pub(crate) delivered: Delivered,
    /// `None` also if the files are stale.
    #[serde(flatten)]
    pub(crate) verified: Option<VerifiedCores>,
}

/// Why a core may do worse than its user expects.
fn warning(design: &Design, spec: &design::Spec) -> Option<String> {
    if design.data().is_some() {
        return Some(format!(
            "data from a generator with this polynomial cancels, so a dead RAM between the two can pass;\n{}",
            own_sequence::CURE
        ));
    }
    if design.automaton.q() != 2 {
        return None;
    }
    let stage = design.output()?;
    let weakness = match spec.core.mix {
        None => "the default output stage fails PractRand; use --mix strong for a new design",
        Some(Mix::Strong) if stage.spacing == 0 => {
            "with --spacing 0 the output fails PractRand early; use two cells for each bit"
        }
        Some(_) => return None,
    };
    Some(weakness.to_owned())
}

#[derive(Serialize)]
pub struct Streams {
    #[serde(skip)]
    pub count: usize,
    /// For so many steps, no two cores share a state.
    pub stride: String,
}

#[derive(Serialize)]
pub struct VerifiedCores {
    /// The core that fared worst, or the last if all passed.
    #[serde(flatten)]
    pub worst: Verified,
    pub cores: Vec<Verified>,
}

report!(GenerateReport);

impl GenerateReport {
    /// What to know before the core is used.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Every file, with the first core's RTL first.
    pub fn files(&self) -> Vec<PathBuf> {
        self.delivered.paths()
    }

    /// With [`Delivery::Check`], those that are missing or differ.
    pub fn stale(&self) -> Vec<PathBuf> {
        self.delivered.stale_paths()
    }
}

impl GenerateRequest {
    /// Writes beside the spec's file, or else in the working folder.
    pub fn new(spec: &Spec) -> Self {
        Self { spec: spec.clone(), folder: None, delivery: Delivery::Write, checks: None }
    }

    /// The folder to write to.
    pub fn folder(mut self, folder: impl AsRef<Path>) -> Self {
        self.folder = Some(folder.as_ref().to_owned());
        self
    }

    /// Whether to write, overwrite or only compare.
    pub fn delivery(mut self, delivery: Delivery) -> Self {
        self.delivery = delivery;
        self
    }

    /// Then verifies each core's RTL on disk, which takes the place of the request's own.
    pub fn verify(mut self, checks: VerifyRequest) -> Self {
        self.checks = Some(checks);
        self
    }

    /// Stale files and a failed verification are failures with a report.
    pub fn run(&self) -> Outcome<GenerateReport> {
        let spec = self.spec.loaded()?;
        let checks = self.checks.as_ref().map(VerifyRequest::checked).transpose()?;
        let folder = self.folder.as_deref().unwrap_or(spec.folder());
        let progress = Watch::current();
        let (designs, stride) = spec.designs(&progress)?;
        let files = files_of(&designs, &spec, folder)?;
        let first = &designs[0];
        let summary = Summary::new(&first.automaton, &progress);
        let delivered = self.delivery.deliver(folder, &files, &[])?;
        let mut error = delivered.failure();
        let mut verified = None;
        if let Some(checks) = &checks
            && error.is_none()
        {
            let check = |design: &Design| {
                let rtl = RtlInput::of_files(vec![folder.join(design.rtl_file_name())]);
                verify(design, &Checks { rtl, ..checks.clone() }, self.waveform())
            };
            verified = VerifiedCores::new(designs.iter().map(check).collect());
            error = verified.as_ref().and_then(|cores| cores.worst.error.clone());
        }
        let period = first.orbit.as_ref().map(|orbit| Decimal(orbit.period.clone()));
        let report = GenerateReport {
            summary,
            period: checks.is_none().then_some(period),
            seed: first.seed.to_string(),
            warnings: Vec::from_iter(warning(first, &spec)),
            streams: stride
                .map(|stride| Streams { count: designs.len(), stride: stride.to_string() }),
            delivered,
            verified,
        };
        conclude(report, error)
    }

    fn waveform(&self) -> Waveform {
        self.checks.as_ref().map_or(Waveform::Dropped, |checks| checks.waveform)
    }
}

/// The files that are bound for `folder`, without a hand-written spec that lies there.
pub(super) fn files_of(
    designs: &[Design],
    spec: &design::Spec,
    folder: &Path,
) -> Result<Vec<GeneratedFile>> {
    let mut files = Vec::new();
    for design in designs {
        files.extend(hdl::generate(design)?);
        if spare_input(&mut files, design, spec, folder)? && spec.has_flags {
            watch::remark(
                "a hand-written spec is left as it is, so give `mlca verify` the same flags",
            );
        }
    }
    Ok(files)
}

impl VerifiedCores {
    fn new(cores: Vec<Verified>) -> Option<Self> {
        let failures = cores.iter().filter_map(|core| Some((core.error.as_ref()?.kind(), core)));
        let worst = failures.min_by_key(|(kind, _)| kind.exit_status()).map(|(_, core)| core);
        // The summary has the key `maximal` already.
        let worst = Verified { maximal: None, ..worst.or(cores.last())?.clone() };
        Some(Self { worst, cores })
    }
}
