use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use mlca_base::error::Result;
use mlca_base::text::{abridged_to, joined};
use mlca_generator::automaton::analysis::period_text;

use super::Given;
use super::checks::seconds;
use super::output::{Format, Output, report_of};
use super::reading::{Ports, Reading};
use crate::api::parts::{Findings, PartReport};
use crate::{ErrorKind, JunitSuite, PeriodReport, PeriodRequest, Rtl, Verdict};

/// Longer values are cut in the text, and whole in the JSON.
const MAX_VALUE_LENGTH: usize = 300;
const MAX_LISTED: usize = 8;

/// Establish the period of any generator's RTL, with no spec
///
/// mlca finds the top, the clock, the reset and the values that make the generator run, and prints
/// each assumption. The roles of --port are clk, rst, rst_n, en, load (raised for one clock after
/// the reset) and state (the only output that counts).
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca period examples/period/lfsr.v --expect maximal
  mlca period examples/period/lfsr.v --param TAPS=0xB401 --json
  mlca period -f design.f --top rng --tie mode=1 --expect 2^64-1 --junit period.xml")]
pub struct Period {
    /// The RTL or netlist
    #[arg(value_name = "FILE", required_unless_present_any = ["rtl", "lists"])]
    files: Vec<PathBuf>,
    /// Exit with 1 unless the period is this: maximal, or a number such as 2^16-1
    #[arg(long, value_name = "PERIOD")]
    expect: Option<String>,
    /// Write the spec of the automaton, or of the 90/150 automaton that could replace an LFSR
    #[arg(long, value_name = "FILE")]
    spec: Option<PathBuf>,
    /// Let --spec overwrite a file that mlca did not write
    #[arg(long, requires = "spec")]
    force: bool,
    /// Also write the result as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// The first value of flip-flops that have neither a reset nor an initial value
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(..=1))]
    power_up: Option<u8>,
    /// Give up the walk of a non-linear machine after this long [default: at 2^36 steps]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    budget: Option<Duration>,
    /// More prime factors of 2^n - 1, as lines of `2 d p1 p2 ...`
    #[arg(long, value_name = "FILE")]
    factors: Option<PathBuf>,
    /// The standard cells of a netlist
    #[arg(long, value_name = "FILE")]
    liberty: Option<PathBuf>,
    /// How long a tool may run without progress [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    ports: Ports,
}

impl Period {
    pub fn run(self) -> anyhow::Result<()> {
        let started = Instant::now();
        let outcome = self.request()?.run();
        if let (Some(path), Some(report)) = (&self.junit, report_of(&outcome)) {
            let mut suite = JunitSuite::new("mlca period");
            suite.add_period(report, started.elapsed(), &table(report).text());
            suite.write(path)?;
        }
        self.format.conclude(outcome, table)
    }

    fn request(&self) -> Result<PeriodRequest> {
        let rtl = self.ports.apply(self.reading.rtl(&self.files, self.liberty.as_deref())?)?;
        Ok(PeriodRequest::new(rtl.given(self.power_up.map(|value| value == 1), Rtl::power_up))
            .given(self.expect.as_deref().map(str::parse).transpose()?, PeriodRequest::expect)
            .given(self.spec.as_ref(), PeriodRequest::write_spec)
            .force(self.force)
            .given(self.factors.as_ref(), PeriodRequest::factors_file)
            .given(self.budget, PeriodRequest::budget)
            .given(self.time_limit, PeriodRequest::time_limit))
    }
}

fn table(report: &PeriodReport) -> Output {
    let found = &report.found;
    let mut output = Output::default();
    if found.clock.is_none() {
        return output;
    }
    output.optional("top", found.top.as_ref());
    for group in found.assumptions.chunk_by(|a, b| a.0 == b.0) {
        output.line(group[0].0, joined(group.iter().map(|(_, text)| text), "\n"));
    }
    output.line("settled", joined(found.settled.iter().map(|text| brief(text)), "\n"));
    for part in &found.parts {
        part_lines(&mut output, part, found.parts.len() > 1);
    }
    if found.clocks > 0 {
        let source = if found.is_translated { "slang's translation" } else { "the RTL" };
        output.line(
            "lockstep",
            format!("{} clocks of {source} in Verilator match the model", found.clocks),
        );
    }
    output.line("outputs", outputs(found));
    output.optional(
        "wrote",
        report.spec.as_ref().map(|spec| format!("{}: {}", spec.path, spec.describes)),
    );
    output.line("result", result(report));
    output
}

fn part_lines(output: &mut Output, part: &PartReport, is_one_of_several: bool) {
    output.line("state", format!("{} bits: {}", part.state_bits, listed(&part.registers, ", ")));
    output.line("start", brief(&part.start));
    if !part.spare_bits.is_empty() {
        output.line(
            "no feedback",
            format!("from {}; the register still counts whole", listed(&part.spare_bits, ", ")),
        );
    }
    output.line("structure", brief(&part.variant.structure));
    output.optional("polynomial", part.variant.polynomial.as_deref().map(brief));
    output.optional(
        "factors",
        part.factors.as_deref().filter(|factors| !part.reason.contains(factors)).map(brief),
    );
    let exceptions = Vec::from_iter(
        part.exceptions
            .iter()
            .map(|it| format!("{} goes to {}", brief(&it.state), brief(&it.next))),
    );
    output.line("exceptions", listed(&exceptions, "\n"));
    output.optional(
        "lock-up",
        part.lockup_states.as_ref().map(|states| {
            if states.is_empty() {
                return "none".to_owned();
            }
            brief(&states.join(", ")) + if part.has_more_lockup_states { " and others" } else { "" }
        }),
    );
    if is_one_of_several {
        output.optional("its period", part.period.as_ref().map(period_text));
    }
    output.line("maximal", format!("{}: {}", part.maximal, part.reason));
    output.line(
        "would be",
        joined(part.nearest.iter().map(|variant| brief(&variant.structure)), "\n"),
    );
}

fn outputs(found: &Findings) -> String {
    let (whole, others): (Vec<_>, Vec<_>) =
        found.outputs.iter().partition(|port| port.period.is_some() && port.period == found.period);
    let whole = Vec::from_iter(whole.iter().map(|port| port.name.clone()));
    let others = others.iter().map(|port| match port.period.as_ref().map(period_text) {
        Some(period) if period == "1" => format!("{}: constant", port.name),
        Some(period) => format!("{}: a shorter period, {period}", port.name),
        None => format!("{}: its period divides the state's, and was not established", port.name),
    });
    let whole =
        (!whole.is_empty()).then(|| format!("{}: the period of the state", listed(&whole, ", ")));
    listed(&Vec::from_iter(whole.into_iter().chain(others)), "\n")
}

fn result(report: &PeriodReport) -> String {
    let found = &report.found;
    let verdict = match &report.error {
        Some(error) if error.kind() == ErrorKind::CheckFailed => "FAIL: ",
        _ => "",
    };
    let (Some(period), Some(evidence), Some(bits)) =
        (&found.period, found.evidence, found.state_bits)
    else {
        return format!("{verdict}the period is not established");
    };
    let tail = match found.tail.as_ref().map(period_text) {
        Some(tail) if tail == "0" => String::new(),
        Some(tail) => format!(" after a tail of {tail}"),
        None => " after a tail of unknown length".to_owned(),
    };
    let share = match found.fraction {
        _ if bits == 0 => "the outputs come to rest".to_owned(),
        _ if found.maximal == Some(Verdict::Yes) => "maximal".to_owned(),
        Some(fraction) if fraction >= 1e-4 => {
            format!("not maximal: {}% of the 2^{bits} states", (fraction * 1e6).floor() / 1e4)
        }
        _ => format!(
            "not maximal: less than 2^-{} of the 2^{bits} states",
            bits as u64 - period.bits()
        ),
    };
    format!("{verdict}period {}{tail}, {evidence}; {share}", period_text(period))
}

fn brief(text: &str) -> String {
    abridged_to(text, MAX_VALUE_LENGTH)
}

fn listed(items: &[String], separator: &str) -> String {
    let more =
        items.len().checked_sub(MAX_LISTED + 1).map(|count| format!("and {} more", count + 1));
    joined(items.iter().take(MAX_LISTED).chain(&more), separator)
}
