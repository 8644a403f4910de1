//! The verification flags and report that `gen` and `verify` share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use serde_json::json;

use super::output::Output;
use crate::automaton::analysis::period_text;
use crate::design::Design;
use crate::error::{Error, ErrorKind, Result};
use crate::fit::{Target, Technology};
use crate::host::files::{GeneratedFile, write_generated};
use crate::math::algebra::Verdict;
use crate::notation::parse_count;
use crate::progress::Progress;
use crate::verify::{Depth, Mismatch, Request, verify};

#[derive(Args)]
#[command(next_help_heading = "Verification")]
pub struct Checks {
    /// Lockstep simulation only, which establishes no period
    #[arg(long, conflicts_with = "exhaustive")]
    quick: bool,
    /// Walk the whole cycle in simulation, also above 24 cells
    #[arg(long)]
    exhaustive: bool,
    /// Check the netlist that Yosys makes for this target, in place of the RTL: ice40 or liberty
    #[arg(long, value_name = "TARGET", hide_possible_values = true)]
    netlist: Option<Target>,
    /// Check the netlist for the standard cells of this library
    #[arg(long, value_name = "FILE")]
    liberty: Option<PathBuf>,
    /// The length of the lockstep run [default: 2^20, fewer for wide cores]
    #[arg(long, value_name = "N")]
    clocks: Option<String>,
    /// The seed of the lockstep run's random inputs [default: 1]
    #[arg(long, value_name = "N")]
    stimulus_seed: Option<u64>,
    /// How long a tool may run without progress [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| (1e-3..=1e9).contains(seconds));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "give a positive number of seconds".to_owned())
}

impl Checks {
    pub fn is_given(&self) -> bool {
        self.quick
            || self.exhaustive
            || self.netlist.is_some()
            || self.liberty.is_some()
            || self.clocks.is_some()
            || self.stimulus_seed.is_some()
            || self.time_limit.is_some()
    }

    pub fn request(&self, files: Vec<PathBuf>, top: Option<String>) -> Result<Request> {
        let clocks = self.clocks.as_deref().map(parse_count).transpose()?;
        if clocks.is_some_and(|clocks| clocks < 2) {
            return Err(Error::input("--clocks leaves no clock to compare", "give 2 or more"));
        }
        let depth = match (self.quick, self.exhaustive) {
            (true, _) => Depth::Quick,
            (_, true) => Depth::Exhaustive,
            _ => Depth::Standard,
        };
        let usual = Request::new(files, depth);
        Ok(Request {
            top,
            netlist: Technology::choose(self.netlist, self.liberty.clone())?,
            clocks,
            stimulus_seed: self.stimulus_seed.unwrap_or(usual.stimulus_seed),
            time_limit: self.time_limit.unwrap_or(usual.time_limit),
            ..usual
        })
    }
}

/// Verifies, adds what was established to the output, and returns the failure if there is one.
pub fn check_design(
    output: &mut Output,
    design: &Design,
    request: Request,
    progress: &dyn Progress,
) -> Option<Error> {
    let mut report = verify(design, &request, progress);
    output.key("ok", report.error.is_none()).key("name", &design.name);
    output.key("period", report.period.as_ref().map(ToString::to_string));
    output
        .key("evidence", report.evidence.map(|evidence| evidence.to_string()))
        .key("clocks", report.clocks);
    output.key("maximal", design.maximal);
    output.key("assumes", &report.assumes).key("not_shown", &report.not_shown);
    let sources = report
        .sources
        .iter()
        .map(|source| json!({"path": source.path.display().to_string(), "sha256": source.sha256}));
    output.key("rtl", sources.collect::<Vec<_>>());
    for source in &report.sources {
        output.line(
            "checked",
            format!("{} (SHA-256 {})", source.path.display(), &source.sha256[..16]),
        );
    }
    for (check, finding) in &report.findings {
        output.line(check, finding);
    }
    output.key(
        "checks",
        serde_json::Map::from_iter(
            report.findings.iter().map(|(c, f)| ((*c).to_owned(), json!(f))),
        ),
    );

    if let Some(mismatch) = &report.mismatch {
        let vcd = save_waveform(mismatch, &request.files[0], &design.name)
            .map(|path| path.display().to_string());
        let Mismatch { check, port, cells, expected, actual, .. } = &**mismatch;
        let (expected, actual) = (expected.to_string(), actual.to_string());
        let details = json!({"check": check, "clock": mismatch.clock(), "port": port, "cells": cells,
                             "expected": expected, "actual": actual, "vcd": vcd});
        output.key("mismatch", details);
        if let Some(vcd) = vcd {
            report.error = report.error.map(|error| {
                let help = format!("the waveform is in {vcd}\n{}", error.help().unwrap_or(""));
                error.with_help(help)
            });
        }
    }
    let limits: String = [("assuming", &report.assumes), ("not shown:", &report.not_shown)]
        .iter()
        .filter(|(_, items)| !items.is_empty())
        .map(|(label, items)| format!("; {label} {}", items.join(", and ")))
        .collect();
    let verdict = match (&report.error, report.evidence, &report.period) {
        (Some(error), ..) if error.kind() == ErrorKind::CheckFailed => "FAIL".to_owned(),
        (None, Some(evidence), Some(period)) => {
            let is_short =
                design.maximal != Verdict::Yes && *period != design.subject.full_period();
            let caveat = if is_short { " (not maximal)" } else { "" };
            let condition = if design.programmable { ", for the stated mask" } else { "" };
            format!("pass: period {}{caveat}{condition}, {evidence}{limits}", period_text(period))
        }
        (None, Some(evidence), None) => format!("pass: {evidence}{limits}"),
        _ => "not established".to_owned(),
    };
    output.line("result", verdict).key("error", report.error.as_ref().map(ToString::to_string));
    report.error
}

/// Beside the RTL, or among temporary files if that folder cannot take it.
fn save_waveform(mismatch: &Mismatch, rtl: &Path, name: &str) -> Option<PathBuf> {
    let contents = String::from_utf8(mismatch.vcd().ok()?).ok()?;
    let file = [GeneratedFile::stamped(format!("{name}.mismatch.vcd"), &contents)];
    let folders = [rtl.parent()?.to_owned(), std::env::temp_dir()];
    let folder =
        folders.into_iter().find(|folder| write_generated(folder, &file, false).is_ok())?;
    Some(folder.join(&file[0].name))
}
