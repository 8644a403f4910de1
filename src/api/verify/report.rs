//! `verify`: what the checks established about the RTL of one core.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use mlca_base::error::Error;
use mlca_base::stamp::GeneratedFile;
use mlca_base::text::as_text;
use mlca_generator::design::Design;
use mlca_generator::math::algebra::Verdict;
use mlca_tools::SourceFile;
use mlca_tools::files::write_generated;
use num_bigint::BigUint;
use serde::{Serialize, Serializer};

use crate::api::outcome::{Outcome, conclude, report};
use crate::api::watch::Watch;
use crate::verify::{self, Evidence, Mismatch, Request};

/// What the checks established about a core or a self-test, as `mlca verify` reports it.
#[derive(Serialize)]
pub struct VerifyReport {
    pub(crate) spec: Option<String>,
    #[serde(flatten)]
    pub(crate) verified: Verified,
}

report!(VerifyReport);

impl VerifyReport {
    pub(crate) fn new(spec: Option<&Path>, verified: Verified) -> Self {
        Self { spec: spec.map(|path| path.display().to_string()), verified }
    }

    /// The report of a verification that could not start.
    pub fn refused(spec: Option<&Path>, error: Error) -> Self {
        Self::new(spec, Verified { error: Some(error), ..Verified::default() })
    }

    pub(in crate::api) fn concluded(self) -> Outcome<Self> {
        let error = self.verified.error.clone();
        conclude(self, error)
    }

    /// What a pass rests on. `None` if it is no pass.
    pub fn evidence(&self) -> Option<Evidence> {
        self.verified.evidence
    }

    /// The RTL's period, if one was established.
    pub fn period(&self) -> Option<&BigUint> {
        self.verified.period.as_ref()
    }

    /// The clocks that were simulated and compared.
    pub fn clocks(&self) -> u64 {
        self.verified.clocks
    }

    /// The conditions under which a pass holds.
    pub fn assumes(&self) -> &[String] {
        &self.verified.assumes
    }

    /// What a pass falls short of.
    pub fn not_shown(&self) -> &[String] {
        &self.verified.not_shown
    }

    /// Each check that passed and what it established, in order.
    pub fn checks(&self) -> &[(&'static str, String)] {
        self.verified.run.as_ref().map_or(&[], |run| &run.checks)
    }

    /// The VCD file of a mismatch, if one was written.
    pub fn waveform(&self) -> Option<&Path> {
        self.verified.run.as_ref()?.mismatch.as_ref()?.vcd.as_deref().map(Path::new)
    }
}

/// What becomes of the waveform of a mismatch.
#[derive(Clone, Copy, Debug)]
pub enum Waveform {
    Saved,
    Dropped,
}

#[derive(Clone, Default, Serialize)]
pub struct Verified {
    pub ok: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(serialize_with = "as_text")]
    pub period: Option<BigUint>,
    #[serde(serialize_with = "as_text")]
    pub evidence: Option<Evidence>,
    pub clocks: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub maximal: Option<Verdict>,
    pub assumes: Vec<String>,
    pub not_shown: Vec<String>,
    /// `None` if the request was refused before any check.
    #[serde(flatten)]
    pub run: Option<Run>,
    #[serde(serialize_with = "as_text")]
    pub error: Option<Error>,
}

#[derive(Clone, Serialize)]
pub struct Run {
    pub rtl: Vec<CheckedFile>,
    /// Each check and what it established, in the order in which they ran.
    #[serde(serialize_with = "as_object")]
    pub checks: Vec<(&'static str, String)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mismatch: Option<MismatchReport>,
    /// Whether the period is short of a maximal automaton's.
    #[serde(skip)]
    pub is_short: bool,
    /// Whether the period holds only for the rule mask that the spec states.
    #[serde(skip)]
    pub is_programmable: bool,
}

#[derive(Clone, Serialize)]
pub struct CheckedFile {
    pub path: String,
    pub sha256: String,
}

#[derive(Clone, Serialize)]
pub struct MismatchReport {
    pub check: &'static str,
    pub clock: Option<u64>,
    pub port: &'static str,
    pub cells: Vec<usize>,
    pub expected: String,
    pub actual: String,
    /// The path of the waveform, if it could be written.
    pub vcd: Option<String>,
}

impl CheckedFile {
    pub fn new(source: &SourceFile) -> Self {
        Self { path: source.path.display().to_string(), sha256: source.sha256.clone() }
    }
}

pub fn verify(design: &Design, request: &Request, waveform: Waveform) -> Verified {
    let found = verify::verify(design, request, &Watch::current());
    let mismatch = found.mismatch.map(|mismatch| MismatchReport {
        vcd: match waveform {
            Waveform::Saved => save_waveform(&mismatch, &request.rtl.files, &design.name)
                .map(|path| path.display().to_string()),
            Waveform::Dropped => None,
        },
        check: mismatch.check,
        clock: mismatch.clock(),
        port: mismatch.port,
        expected: mismatch.expected.to_string(),
        actual: mismatch.actual.to_string(),
        cells: mismatch.cells,
    });
    let vcd = mismatch.as_ref().and_then(|mismatch| mismatch.vcd.as_ref());
    let error = found.error.map(|error| match vcd {
        Some(vcd) => {
            let help = format!("the waveform is in {vcd}\n{}", error.help().unwrap_or(""));
            error.with_help(help)
        }
        None => error,
    });
    let is_short = design.maximal != Verdict::Yes
        && found.period.as_ref().is_some_and(|period| *period != design.automaton.full_period());
    Verified {
        ok: error.is_none(),
        name: Some(design.name.clone()),
        period: found.period,
        evidence: found.evidence,
        clocks: found.clocks,
        maximal: Some(design.maximal),
        assumes: found.assumes,
        not_shown: found.not_shown,
        run: Some(Run {
            rtl: found.sources.iter().map(CheckedFile::new).collect(),
            checks: found.findings,
            mismatch,
            is_short,
            is_programmable: design.programmable,
        }),
        error,
    }
}

/// Beside the RTL, or among temporary files if that folder cannot take it.
fn save_waveform(mismatch: &Mismatch, rtl: &[PathBuf], name: &str) -> Option<PathBuf> {
    let contents = String::from_utf8(mismatch.vcd().ok()?).ok()?;
    let file = [GeneratedFile::stamped(format!("{name}.mismatch.vcd"), &contents)];
    let folders = [rtl.first()?.parent().map(Path::to_owned)?, std::env::temp_dir()];
    let folder =
        folders.into_iter().find(|folder| write_generated(folder, &file, false).is_ok())?;
    Some(folder.join(&file[0].name))
}

/// A check that ran twice appears once, with its last finding.
fn as_object<S: Serializer>(checks: &[(&str, String)], serializer: S) -> Result<S::Ok, S::Error> {
    IndexMap::<_, _>::from_iter(checks.iter().cloned()).serialize(serializer)
}
