//! Reading users' files, and writing ours without losing theirs.

mod generated;
mod specs;
mod staged;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use generated::{stale_files, write_generated};
use mlca_base::error::{Error, Result};
pub use specs::{load_factors, read_factors, read_spec, spare_input};
pub use staged::Staged;

pub use super::os::is_same_file;

pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // A pipe has no length, so it is measured by reading.
    let length = File::open(path).and_then(|file| match file.metadata()?.len() {
        length if length > limit => Ok(length),
        _ => Ok(file.take(limit + 1).read_to_end(&mut bytes)? as u64),
    });
    if length.map_err(|error| Error::io("read", path, &error))? > limit {
        return Err(Error::input(
            format!("{} is past the limit of {} MiB", path.display(), limit >> 20),
            "check that this is the file you meant",
        ));
    }
    Ok(bytes)
}

pub fn read_text(path: &Path, limit: u64) -> Result<String> {
    Ok(mlca_base::decode::decode(&read_bytes(path, limit)?))
}
