//! Writing generated files over what is there, without losing anybody's work.

use std::fs;
use std::path::{Path, PathBuf};

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_RTL_BYTES;
use mlca_base::stamp::{GeneratedFile, is_stamped, is_unedited};

use super::{Staged, read_text};

enum OnDisk {
    Missing,
    Current,
    /// Ours, as we wrote it.
    Outdated,
    Edited,
    Foreign,
}

/// Line ends are ignored, since a checkout may change them.
fn compare(path: &Path, file: &GeneratedFile) -> Result<OnDisk> {
    if !path.is_file() {
        return Ok(OnDisk::Missing);
    }
    let found = read_text(path, MAX_RTL_BYTES)?;
    Ok(if found == file.contents {
        OnDisk::Current
    } else if is_unedited(&found) {
        OnDisk::Outdated
    } else if is_stamped(&found) {
        OnDisk::Edited
    } else {
        OnDisk::Foreign
    })
}

pub fn stale_files(folder: &Path, files: &[GeneratedFile]) -> Result<Vec<PathBuf>> {
    let mut stale = Vec::new();
    for file in files {
        let path = folder.join(&file.name);
        if !matches!(compare(&path, file)?, OnDisk::Current) {
            stale.push(path);
        }
    }
    Ok(stale)
}

/// Writes all the files or none. A generated file that was edited since is kept under a new name
/// unless `force` is set; those names are returned.
pub fn write_generated(
    folder: &Path,
    files: &[GeneratedFile],
    force: bool,
) -> Result<Vec<PathBuf>> {
    let is_new = |folder: &&Path| *folder != Path::new("") && !folder.exists();
    let new_folders: Vec<_> = folder.ancestors().take_while(is_new).collect();
    let result = fs::create_dir_all(folder)
        .map_err(|error| Error::io("create the folder", folder, &error))
        .and_then(|()| write_into(folder, files, force));
    if result.is_err() {
        new_folders.iter().for_each(|folder| drop(fs::remove_dir(folder)));
    }
    result
}

fn write_into(folder: &Path, files: &[GeneratedFile], force: bool) -> Result<Vec<PathBuf>> {
    let mut staged = Vec::new();
    let mut backups = Vec::new();
    for file in files {
        let path = folder.join(&file.name);
        match compare(&path, file)? {
            OnDisk::Current => continue,
            OnDisk::Foreign if !force => {
                return Err(Error::input(
                    format!("{} is in the way, and mlca did not write it", path.display()),
                    "choose another --name or -o, or overwrite it with --force",
                ));
            }
            OnDisk::Edited if !force => {
                let mut names =
                    (1..).map(|count| folder.join(format!("{}.{count}.bak", file.name)));
                let backup = names.find(|name| !name.exists()).unwrap_or_default();
                staged.push(Staged::new(&backup, &super::read_bytes(&path, MAX_RTL_BYTES)?)?);
                backups.push(backup);
            }
            _ => {}
        }
        staged.push(Staged::new(&path, file.contents.as_bytes())?);
    }
    Staged::commit(&staged)?;
    Ok(backups)
}
