use std::path::PathBuf;

use clap::Args;

use super::checks::{Checks, check_design};
use super::output::{Format, Output, note};
use super::progress::Terminal;
use super::{Choice, summary};
use crate::error::{Error, Result};
use crate::files::{stale_files, write_generated};
use crate::spec::CoreOptions;
use crate::text::joined;

/// Write a core's RTL and its resolved spec
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca gen --poly \"x^32+x^22+x^2+x+1\" --name tpg -o out --verify
  mlca gen --width 64 --reset async-low --load --seed 0xACE1 --name wide -o out
  mlca gen out/wide.toml --check")]
pub struct Gen {
    /// The folder to write to [default: the spec file's, or the working folder]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Then check the RTL on disk, as `mlca verify` does
    #[arg(long)]
    verify: bool,
    /// Write nothing, and exit with 1 if the files on disk are stale
    #[arg(long)]
    check: bool,
    /// Overwrite files that mlca did not write, and keep no copy of edited ones
    #[arg(long, conflicts_with = "check")]
    force: bool,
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
        let (designs, stride) = spec.designs(&progress)?;
        let folder = self.output.as_deref().unwrap_or(spec.folder());
        let files: Vec<_> = designs
            .iter()
            .map(crate::hdl::generate)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect();
        let paths: Vec<_> = files.iter().map(|file| folder.join(&file.name)).collect();
        let spell =
            |paths: &[PathBuf]| Vec::from_iter(paths.iter().map(|path| path.display().to_string()));

        let mut output = Output::default();
        summary::describe(&mut output, &designs[0].subject, &progress);
        if let Some(stride) = stride {
            output.key("stride", stride.to_string()).line(
                "streams",
                format!("{} cores that share no state for {stride} steps", designs.len()),
            );
        }
        output.field("seed", designs[0].seed.to_string()).key("files", spell(&paths));
        let mut failure = None;
        if self.check {
            let stale = spell(&stale_files(folder, &files)?);
            let cure = "run the same command without --check";
            failure = (!stale.is_empty())
                .then(|| Error::failed(format!("stale: {}", stale.join(", ")), cure));
            let current = spell(&paths).into_iter().filter(|path| !stale.contains(path));
            output.line("up to date", joined(current, "\n")).key("stale", stale);
        } else {
            for backup in write_generated(folder, &files, self.force)? {
                note(&format!(
                    "a generated file had been edited; that version is now {}",
                    backup.display()
                ));
            }
            output.line("wrote", spell(&paths).join("\n"));
        }
        if self.verify && failure.is_none() {
            for design in &designs {
                let request =
                    self.checks.request(vec![folder.join(design.rtl_file_name())], None)?;
                failure = failure.or_else(|| check_design(&mut output, design, request, &progress));
            }
        } else {
            summary::period(&mut output, designs[0].orbit.as_ref().map(|orbit| &orbit.period));
        }
        let printed = output.print(&self.format);
        failure.map_or(Ok(()), Err)?;
        Ok(printed?)
    }
}
