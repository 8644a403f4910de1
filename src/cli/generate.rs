use clap::Args;

use super::checks::{Checks, check_design};
use super::destination::Destination;
use super::output::{Format, Output, note};
use super::progress::Terminal;
use super::{Choice, summary};
use crate::error::Error;
use crate::hdl::{generate, spare_input};
use crate::spec::CoreOptions;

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
        for design in designs.iter().filter(|_| self.verify) {
            let files = vec![folder.join(design.rtl_file_name())];
            let request = crate::verify::Request { files, ..request.clone() };
            failure = failure.or_else(|| check_design(&mut output, design, request, &progress));
        }
        output.print_then(&self.format, failure)
    }
}
