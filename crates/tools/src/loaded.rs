//! A user's design file, read once and unpacked.

use std::io::Read;
use std::path::{Path, PathBuf};

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_RTL_BYTES;
use mlca_base::stamp::sha256;

use crate::files::read_bytes;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

pub struct Loaded {
    pub path: PathBuf,
    /// Of the file as it is on disk.
    pub sha256: String,
    pub bytes: Vec<u8>,
}

impl Loaded {
    pub fn read(path: &Path) -> Result<Self> {
        let mut bytes = read_bytes(path, MAX_RTL_BYTES)?;
        let sha256 = sha256(&bytes);
        if bytes.starts_with(&GZIP_MAGIC) {
            bytes = unpacked(&bytes).map_err(|why| {
                Error::input(
                    format!("cannot unpack {}: {why}", path.display()),
                    "check that this is the file you meant",
                )
            })?;
        }
        Ok(Self { path: path.to_owned(), sha256, bytes })
    }
}

fn unpacked(packed: &[u8]) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let length =
        flate2::read::MultiGzDecoder::new(packed).take(MAX_RTL_BYTES + 1).read_to_end(&mut bytes);
    match length.map_err(|error| error.to_string())? as u64 {
        ..=MAX_RTL_BYTES => Ok(bytes),
        _ => Err(format!("it is past the limit of {} MiB", MAX_RTL_BYTES >> 20)),
    }
}
