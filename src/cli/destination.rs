//! Where `gen` and `bist` put their files.

use std::path::{Path, PathBuf};

use clap::Args;

use super::output::{Output, note};
use crate::error::{Error, Result};
use crate::host::files::{GeneratedFile, is_same_file, stale_files, write_generated};
use crate::notation::joined;

#[derive(Args)]
pub struct Destination {
    /// The folder to write to [default: that of the spec that `gen` is given, or the working one]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Write nothing, and exit with 1 if the files on disk are stale
    #[arg(long)]
    check: bool,
    /// Overwrite files that mlca did not write, and keep no copy of edited ones
    #[arg(long, conflicts_with = "check")]
    force: bool,
}

impl Destination {
    pub fn folder<'a>(&'a self, default: &'a Path) -> &'a Path {
        self.output.as_deref().unwrap_or(default)
    }

    /// Writes or checks the files, none of which may be among `inputs`, even with `--force`.
    /// Returns their paths, and the failure if some are stale.
    pub fn deliver(
        &self,
        output: &mut Output,
        folder: &Path,
        files: &[GeneratedFile],
        inputs: &[PathBuf],
    ) -> Result<(Vec<PathBuf>, Option<Error>)> {
        let paths: Vec<_> = files.iter().map(|file| folder.join(&file.name)).collect();
        if let Some(input) =
            inputs.iter().find(|input| paths.iter().any(|path| is_same_file(input, path)))
        {
            return Err(Error::input(
                format!("{} is an input, and would be overwritten", input.display()),
                "choose another --name or -o",
            ));
        }
        let spell =
            |paths: &[PathBuf]| Vec::from_iter(paths.iter().map(|path| path.display().to_string()));
        output.key("files", spell(&paths));
        if !self.check {
            for backup in write_generated(folder, files, self.force)? {
                note(&format!(
                    "a generated file had been edited; that version is now {}",
                    backup.display()
                ));
            }
            output.line("wrote", spell(&paths).join("\n"));
            return Ok((paths, None));
        }
        let stale = spell(&stale_files(folder, files)?);
        let failure = (!stale.is_empty()).then(|| {
            Error::failed(
                format!("stale: {}", stale.join(", ")),
                "run the same command without --check",
            )
        });
        output
            .line(
                "up to date",
                joined(spell(&paths).iter().filter(|path| !stale.contains(path)), "\n"),
            )
            .key("stale", stale);
        Ok((paths, failure))
    }
}
