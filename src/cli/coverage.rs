//! The flags and the report that `grade` and `bist` share.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::checks::seconds;
use super::output::Output;
use crate::bist::{Circuit, Coverage, FaultList};
use crate::emit::hdl::render;
use crate::emit::plot::Curves;
use crate::error::{Error, Result};
use crate::host::files::Staged;
use crate::limits::{DEFAULT_TOOL_TIME, MAX_PATTERNS_LOG2};
use crate::notation::parse_count;

pub const USUAL_PATTERNS: u64 = 10_000;
const CSV_HEADER: &str = "source,patterns,detected,percent\n";

#[derive(Args)]
pub struct Grading {
    /// A .bench or Verilog file
    #[arg(value_name = "CIRCUIT")]
    circuit: PathBuf,
    /// Another Verilog file that the circuit needs; repeat it for several
    #[arg(long, value_name = "FILE")]
    rtl: Vec<PathBuf>,
    /// The top module of a Verilog circuit [default: the one that Yosys finds]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// How many patterns to apply [default: 10000, or a whole --pattern-file]
    #[arg(long, value_name = "N")]
    patterns: Option<String>,
    /// List the undetected faults in the text too
    #[arg(long)]
    undetected: bool,
    /// Write the coverage curve as .csv or .svg; repeat it for both
    #[arg(long, value_name = "FILE")]
    curve: Vec<PathBuf>,
    /// How long a tool may run [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

pub fn percent(part: usize, whole: usize) -> f64 {
    // Rounded down, so that only complete coverage reads as 100.
    (10_000 * part / whole.max(1)) as f64 / 100.0
}

impl Grading {
    pub fn time_limit(&self) -> Duration {
        self.time_limit.unwrap_or(DEFAULT_TOOL_TIME)
    }

    pub fn circuit(&self) -> Result<Circuit> {
        if let Some(path) =
            self.curve.iter().find(|path| path.extension().is_none_or(|e| e != "csv" && e != "svg"))
        {
            return Err(Error::input(
                format!("a curve cannot be written to {}", path.display()),
                "use .csv or .svg",
            ));
        }
        let circuit = Circuit::read(&self.files(), self.top.as_deref(), self.time_limit())?;
        if circuit.source.is_none() && self.top.as_ref().is_some_and(|top| *top != circuit.name) {
            super::unused::remark("--top", "a .bench file has no modules");
        }
        Ok(circuit)
    }

    pub fn files(&self) -> Vec<PathBuf> {
        [std::slice::from_ref(&self.circuit), &self.rtl].concat()
    }

    pub fn patterns(&self) -> Result<Option<u64>> {
        match self.patterns.as_deref().map(parse_count).transpose()? {
            Some(count) if !(1..=1 << MAX_PATTERNS_LOG2).contains(&count) => Err(Error::input(
                format!("--patterns is limited to 1 to 2^{MAX_PATTERNS_LOG2}"),
                "choose a number in that range",
            )),
            count => Ok(count),
        }
    }

    pub fn describe_circuit(&self, output: &mut Output, circuit: &Circuit) {
        let (inputs, outputs, flops, gates) =
            (circuit.inputs, circuit.outputs, circuit.flip_flops.len(), circuit.gate_count());
        output
            .key("circuit", &circuit.name)
            .key("inputs", inputs)
            .key("outputs", outputs)
            .key("flip_flops", flops)
            .key("gates", gates);
        let scanned = if flops > 0 {
            format!(", counting {flops} scanned flip-flops")
        } else {
            String::new()
        };
        output.line(
            "circuit",
            format!(
                "{}: {gates} gates, {inputs} inputs and {outputs} outputs{scanned}",
                circuit.name
            ),
        );
    }

    /// `is_caught` tells of each collapsed fault whether it counts as detected.
    pub fn describe_faults(
        &self,
        output: &mut Output,
        faults: &FaultList,
        is_caught: impl Fn(usize) -> bool,
    ) {
        let (caught, missed): (Vec<_>, Vec<_>) =
            faults.collapsed.iter().enumerate().partition(|(index, _)| is_caught(*index));
        let [size_caught, size_missed] = [&caught, &missed]
            .map(|part| part.iter().map(|(_, fault)| fault.class_size as usize).sum::<usize>());
        for (label, prefix, detected, all) in [
            ("detected", "", caught.len(), faults.collapsed.len()),
            ("uncollapsed", "uncollapsed_", size_caught, size_caught + size_missed),
        ] {
            output.key(&format!("{prefix}faults"), all).key(&format!("{prefix}detected"), detected);
            output.key(&format!("{prefix}coverage"), percent(detected, all));
            output.line(label, format!("{detected} of {all} faults, {}%", percent(detected, all)));
        }
        let names = Vec::from_iter(missed.iter().map(|(_, fault)| faults.describe(fault)));
        output
            .line("undetected", if self.undetected { names.join("\n") } else { String::new() })
            .key("undetected", names);
    }

    pub fn write_curves(
        &self,
        circuit: &Circuit,
        runs: &[(&'static str, &Coverage)],
    ) -> Result<()> {
        for path in &self.curve {
            let points = |coverage: &Coverage| {
                let all = coverage.first_detection.len();
                coverage
                    .curve()
                    .into_iter()
                    .map(move |(patterns, detected)| (patterns, detected, percent(detected, all)))
            };
            if path.extension().is_some_and(|extension| extension == "csv") {
                let rows = runs.iter().flat_map(|&(label, run)| {
                    points(run)
                        .map(move |(n, found, share)| format!("{label},{n},{found},{share}\n"))
                });
                Staged::write_report(
                    path,
                    (CSV_HEADER.to_owned() + &String::from_iter(rows)).as_bytes(),
                    CSV_HEADER,
                )?;
            } else {
                let curves = runs
                    .iter()
                    .map(|&(label, run)| {
                        (label, points(run).map(|point| (point.0, point.2)).collect())
                    })
                    .collect();
                let title =
                    format!("Stuck-at coverage of {}", circuit.name.replace(char::is_control, " "));
                Staged::write_report(
                    path,
                    render(&Curves { title, patterns: runs[0].1.patterns, curves })?.as_bytes(),
                    "<svg",
                )?;
            }
        }
        Ok(())
    }
}
