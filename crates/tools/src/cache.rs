//! Build products kept between runs. Entries appear atomically and carry a digest, so parallel
//! runs need no lock, and a damaged entry is simply built again.

use std::env;
use std::path::PathBuf;

use mlca_base::error::Result;
use mlca_base::stamp::sha256;

use crate::files::Staged;

const DIGEST_LENGTH: usize = 64;

pub fn folder() -> Option<PathBuf> {
    let variable =
        |name: &str| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    // The XDG specification calls a relative path invalid. It would leave a cache in every folder.
    let absolute = |name: &str| variable(name).filter(|path| path.is_absolute());
    let standard =
        || super::os::CACHE_FOLDERS.iter().find_map(|(name, way)| Some(absolute(name)?.join(way)));
    variable("MLCA_CACHE_DIR").or_else(standard)
}

/// `key` must cover everything that the product depends on.
pub fn get_or_build(key: &str, build: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
    let Some(folder) = folder() else { return build() };
    let path = folder.join(sha256(key.as_bytes()));
    let mut entry = std::fs::read(&path).unwrap_or_default();
    if let Some((digest, product)) = entry.split_at_checked(DIGEST_LENGTH)
        && digest == sha256(product).as_bytes()
    {
        entry.drain(..DIGEST_LENGTH);
        return Ok(entry);
    }
    let product = build()?;
    // A cache that cannot be written only costs time.
    let _ = std::fs::create_dir_all(folder);
    let _ = Staged::write(&path, &[sha256(&product).as_bytes(), &product].concat());
    Ok(product)
}
