use clap::Args;

use super::checks::{Checks, check_design};
use super::destination::Destination;
use super::output::{Format, Output, note};
use super::progress::Terminal;
use super::{Choice, summary};
use crate::design::{CoreOptions, Design};
use crate::emit::hdl::{generate, spare_input};
use crate::error::Error;
use crate::verify::Request;

/// Write a core's RTL and its resolved spec
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca gen --poly \"x^32+x^22+x^2+x+1\" --name tpg -o out --verify
  mlca gen --width 64 --reset async-low --load --seed 0xACE1 --name wide -o out
  mlca gen --width 32 --kind misr --name misr -o out
  mlca gen out/wide.toml --check")]
pub struct Gen {
    #[command(flatten)]
    destination: Destination,
    /// Then check the RTL on disk, as `mlca verify` does
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    core: CoreOptions,
    #[command(flatten)]
    checks: Checks,
}

impl Gen {
    pub fn run(self) -> anyhow::Result<()> {
        if !self.verify && self.checks.is_given() {
            Err(Error::input(
                "a verification flag is given, but nothing is verified",
                "add --verify",
            ))?;
        }
        let (spec, progress) = (self.choice.spec_with(&self.core)?, Terminal::default());
        let request = self.checks.request(Vec::new(), None)?;
        let (designs, stride) = spec.designs(&progress)?;
        let (folder, mut files) = (self.destination.folder(spec.folder()), Vec::new());
        for design in &designs {
            files.extend(generate(design)?);
            if spare_input(&mut files, design, &spec, folder)? && spec.has_flags {
                note("a hand-written spec is left as it is, so give `mlca verify` the same flags");
            }
        }

        let mut output = Output::default();
        summary::describe(&mut output, &designs[0].subject, &progress);
        if !self.verify {
            summary::period(&mut output, designs[0].orbit.as_ref().map(|orbit| &orbit.period));
        }
        output.field("seed", designs[0].seed.to_string());
        if let Some(stride) = stride {
            output.key("stride", stride.to_string()).line(
                "streams",
                format!("{} cores that share no state for {stride} steps", designs.len()),
            );
        }
        let (_, mut failure) = self.destination.deliver(&mut output, folder, &files, &[])?;
        if self.verify && failure.is_none() {
            let check = |design: &Design| {
                let (mut report, files) =
                    (Output::default(), vec![folder.join(design.rtl_file_name())]);
                let error = check_design(
                    &mut report,
                    design,
                    Request { files, ..request.clone() },
                    &progress,
                );
                (report, error)
            };
            failure = report_cores(&mut output, designs.iter().map(check).collect());
        }
        output.print_then(&self.format, failure)
    }
}

/// Lists each core's report under `cores`. The keys at the top are those of the core that fared
/// worst, or of the last if all passed. Returns that core's failure.
fn report_cores(output: &mut Output, cores: Vec<(Output, Option<Error>)>) -> Option<Error> {
    let rank =
        |error: &Option<Error>| error.as_ref().map_or(u8::MAX, |error| error.kind().exit_status());
    let has_failure = cores.iter().any(|(_, error)| error.is_some());
    let shown =
        if has_failure { cores.iter().min_by_key(|(_, error)| rank(error)) } else { cores.last() };
    let (report, failure) = shown?;
    cores.iter().for_each(|(report, _)| output.take_lines(report));
    output.take_keys(report);
    output.key("cores", Vec::from_iter(cores.iter().map(|(report, _)| report.json())));
    failure.clone()
}
