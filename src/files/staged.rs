//! Atomic writes: a file appears whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::cleanup::{Guard, Resource, registry};
use crate::error::{Error, Result};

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

    pub fn write(path: &Path, contents: &[u8]) -> Result<()> {
        Self::commit(&[Self::new(path, contents)?])
    }
}
