//! The verification flags and report that `gen` and `verify` share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use mlca_base::error::Result;
use mlca_generator::automaton::analysis::period_text;
use mlca_generator::notation::parse_count;

use super::Given;
use super::output::Output;
use crate::api::parts::{Run, Verified};
use crate::{Depth, Error, ErrorKind, Rtl, Target, VerifyRequest};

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
    /// The standard cells of a netlist, or those to map RTL to before it is checked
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

    pub fn request(&self, rtl: Rtl) -> Result<VerifyRequest> {
        let clocks = self.clocks.as_deref().map(parse_count).transpose()?;
        if clocks.is_some_and(|clocks| clocks < 2) {
            return Err(Error::input("--clocks leaves no clock to compare", "give 2 or more"));
        }
        let depth = match (self.quick, self.exhaustive) {
            (true, _) => Depth::Quick,
            (_, true) => Depth::Exhaustive,
            _ => Depth::Standard,
        };
        Ok(VerifyRequest::from(rtl.given(self.liberty.as_ref(), Rtl::liberty))
            .depth(depth)
            .given(self.netlist, VerifyRequest::netlist)
            .given(clocks, VerifyRequest::clocks)
            .given(self.stimulus_seed, VerifyRequest::stimulus_seed)
            .given(self.time_limit, VerifyRequest::time_limit))
    }
}

pub fn lines(output: &mut Output, report: &Verified) {
    let Some(run) = &report.run else { return };
    for file in &run.rtl {
        output.line("checked", format!("{} (SHA-256 {})", file.path, &file.sha256[..16]));
    }
    for (check, finding) in &run.checks {
        output.line(check, finding);
    }
    output.line("result", result(report, run));
}

fn result(report: &Verified, run: &Run) -> String {
    let limits: String = [("assuming", &report.assumes), ("not shown:", &report.not_shown)]
        .iter()
        .filter(|(_, items)| !items.is_empty())
        .map(|(label, items)| format!("; {label} {}", items.join(", and ")))
        .collect();
    match (&report.error, report.evidence, &report.period) {
        (Some(error), ..) if error.kind() == ErrorKind::CheckFailed => "FAIL".to_owned(),
        (None, Some(evidence), Some(period)) => {
            let caveat = if run.is_short { " (not maximal)" } else { "" };
            let condition = if run.is_programmable { ", for the stated mask" } else { "" };
            format!("pass: period {}{caveat}{condition}, {evidence}{limits}", period_text(period))
        }
        (None, Some(evidence), None) => format!("pass: {evidence}{limits}"),
        _ => "not established".to_owned(),
    }
}
