//! `verify`: what the checks established about the RTL of one core.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use mlca_base::error::Error;
use mlca_base::progress::Progress;
use mlca_base::stamp::GeneratedFile;
use mlca_base::text::as_text;
use mlca_generator::design::Design;
use mlca_generator::math::algebra::Verdict;
use mlca_tools::SourceFile;
use mlca_tools::files::write_generated;
use num_bigint::BigUint;
use serde::{Serialize, Serializer};

use crate::verify::{
    Evidence, Mismatch, Request, {self},
};

/// A core's report, under the spec file that describes the core.
#[derive(Serialize)]
pub struct SpecReport {
    pub spec: Option<String>,
    #[serde(flatten)]
    pub core: Report,
}

#[derive(Clone, Default, Serialize)]
pub struct Report {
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

impl Report {
    pub fn refused(error: Error) -> Self {
        Self { error: Some(error), ..Self::default() }
    }
}

/// Runs the checks, and writes the waveform of a mismatch.
pub fn verify(design: &Design, request: &Request, progress: &dyn Progress) -> Report {
    let found = verify::verify(design, request, progress);
    let mismatch = found.mismatch.map(|mismatch| MismatchReport {
        vcd: save_waveform(&mismatch, &request.rtl.files, &design.name)
            .map(|path| path.display().to_string()),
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
    Report {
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
