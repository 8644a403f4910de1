//! How `gen` and `bist` put their files on disk, or check those that are there.

use std::path::{Path, PathBuf};

use mlca_base::error::{Error, Result};
use mlca_base::stamp::GeneratedFile;
use mlca_tools::files::{is_same_file, stale_files, write_generated};
use serde::Serialize;

use super::watch;

/// What becomes of generated files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delivery {
    /// Write those that differ. A file that mlca did not write is refused, and a copy is kept of
    /// one that was edited.
    #[default]
    Write,
    /// Also over files that mlca did not write, and with no copy of edited ones.
    Overwrite,
    /// Write nothing, and fail if a file on disk is stale.
    Check,
}

#[derive(Serialize)]
pub struct Delivered {
    pub files: Vec<String>,
    /// `None` if the files were written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stale: Option<Vec<String>>,
}

impl Delivery {
    /// No file may be among `inputs`, even to overwrite it.
    pub(super) fn deliver(
        self,
        folder: &Path,
        files: &[GeneratedFile],
        inputs: &[PathBuf],
    ) -> Result<Delivered> {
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
        let stale = match self {
            Self::Check => Some(spell(&stale_files(folder, files)?)),
            Self::Write | Self::Overwrite => {
                let backups = write_generated(folder, files, matches!(self, Self::Overwrite))?;
                backups.iter().for_each(|backup| watch::edit_saved(backup));
                None
            }
        };
        Ok(Delivered { files: spell(&paths), stale })
    }
}

impl Delivered {
    pub fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().map(PathBuf::from).collect()
    }

    pub fn stale_paths(&self) -> Vec<PathBuf> {
        self.stale.iter().flatten().map(PathBuf::from).collect()
    }

    pub fn failure(&self) -> Option<Error> {
        let stale = self.stale.as_ref().filter(|stale| !stale.is_empty())?;
        let cause = format!("stale: {}", stale.join(", "));
        Some(Error::failed(cause, "run the same command without --check"))
    }
}
