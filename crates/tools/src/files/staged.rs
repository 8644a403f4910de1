//! Atomic writes: a file appears whole or not at all.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use mlca_base::error::{Error, Result};

use crate::cleanup::{Guard, Resource, registry};

/// Contents written beside their destination, and removed again unless committed.
pub struct Staged {
    temporary: PathBuf,
    destination: PathBuf,
    _guard: Guard,
}

impl Staged {
    pub fn new(path: &Path, contents: &[u8]) -> Result<Self> {
        // Follow a symbolic link instead of replacing it.
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let stage = || -> io::Result<Self> {
            if destination.exists() && !destination.is_file() {
                return Err(io::Error::other("it is not a regular file"));
            }
            let folder = destination.parent().filter(|folder| *folder != Path::new(""));
            let mut registry = registry();
            let (mut file, temporary) = tempfile::Builder::new()
                .prefix(".mlca-")
                .make_in(folder.unwrap_or(Path::new(".")), |path| fs::File::create_new(path))?
                .keep()?;
            let _guard = registry.guard(Resource::Path(temporary.clone()));
            drop(registry);
            file.write_all(contents)?;
            Ok(Self { temporary, destination: destination.clone(), _guard })
        };
        stage().map_err(|error| Error::io("write", path, &error))
    }

    /// Puts the files in place, with no interruption between them.
    pub fn commit(files: &[Self]) -> Result<()> {
        let _uninterrupted = registry();
        files.iter().try_for_each(|Self { temporary, destination, .. }| {
            fs::rename(temporary, destination)
                .map_err(|error| Error::io("write", destination, &error))
        })
    }

    /// Writes a report or picture to a path that the user gave. To spare a file named by mistake,
    /// an existing one must be empty or start as the format does.
    pub fn write_report(path: &Path, contents: &[u8], signature: impl AsRef<[u8]>) -> Result<()> {
        Self::check_report(path, |start| start.starts_with(signature.as_ref()))?;
        Self::write_in_folder(path, contents)
    }

    /// `is_such_a_file` is given the start of any file that is there.
    pub fn check_report(path: &Path, is_such_a_file: impl Fn(&[u8]) -> bool) -> Result<()> {
        let mut start = Vec::new();
        if path.is_file() {
            let read =
                fs::File::open(path).and_then(|file| file.take(4096).read_to_end(&mut start));
            read.map_err(|error| Error::io("read", path, &error))?;
        }
        if !start.is_empty() && !is_such_a_file(&start) {
            let cause = format!("{} is in the way, and is not such a file", path.display());
            return Err(Error::input(cause, "remove it, or choose another name"));
        }
        Ok(())
    }

    /// Makes the folder if it is missing.
    pub fn write_in_folder(path: &Path, contents: &[u8]) -> Result<()> {
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder)
                .map_err(|error| Error::io("create the folder", folder, &error))?;
        }
        Self::write(path, contents)
    }

    pub fn write(path: &Path, contents: &[u8]) -> Result<()> {
        Self::commit(&[Self::new(path, contents)?])
    }
}
