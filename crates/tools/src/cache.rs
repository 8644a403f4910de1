//! Build products kept between runs. Entries appear atomically and carry a digest, so parallel
//! runs need no lock, and a damaged entry is simply built again.

use std::env;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::{Crc, CrcReader};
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
    let entry = std::fs::read(&path).unwrap_or_default();
    if let Some((digest, product)) = entry.split_at_checked(DIGEST_LENGTH)
        && digest == sha256(product).as_bytes()
    {
        return Ok(product.to_vec());
    }
    let product = build()?;
    // A cache that cannot be written only costs time.
    let _ = std::fs::create_dir_all(folder);
    let _ = Staged::write(&path, &[sha256(&product).as_bytes(), &product].concat());
    Ok(product)
}

/// For a product that is too large to copy: a folder in which it lies under `name`, if there is a
/// cache. A checksum follows the product there, so its reader must ignore what follows.
pub fn folder_with(
    key: &str,
    name: &str,
    build: impl FnOnce() -> Result<Vec<u8>>,
) -> Result<Option<PathBuf>> {
    let Some(cache) = folder() else { return Ok(None) };
    let Ok(folder) = std::path::absolute(cache.join(sha256(key.as_bytes()))) else {
        return Ok(None);
    };
    let path = folder.join(name);
    if !is_intact(&path).unwrap_or(false) {
        if std::fs::create_dir_all(&folder).is_err() {
            return Ok(None);
        }
        Staged::write(&path, &with_checksum(build()?))?;
    }
    Ok(Some(folder))
}

fn with_checksum(mut product: Vec<u8>) -> Vec<u8> {
    let mut crc = Crc::new();
    crc.update(&product);
    product.extend(crc.sum().to_le_bytes());
    product
}

fn is_intact(path: &Path) -> io::Result<bool> {
    let mut file = File::open(path)?;
    let mut checksum = [0; 4];
    let length = file.metadata()?.len().saturating_sub(checksum.len() as u64);
    let mut product = CrcReader::new(io::BufReader::with_capacity(1 << 18, (&file).take(length)));
    io::copy(&mut product, &mut io::sink())?;
    let found = product.crc().sum();
    file.read_exact(&mut checksum)?;
    Ok(length > 0 && checksum == found.to_le_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_changed_byte_or_a_lost_end_is_noticed() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let passes = |entry: &[u8]| {
            std::fs::write(&file, entry).unwrap();
            is_intact(file.path()).unwrap_or(false)
        };
        // The check value of CRC-32.
        let entry = with_checksum(b"123456789".to_vec());
        assert!(entry.ends_with(&0xcbf43926u32.to_le_bytes()) && passes(&entry));
        for at in 0..entry.len() {
            let mut changed = entry.clone();
            changed[at] ^= 1;
            assert!(!passes(&changed) && !passes(&entry[..at]));
        }
    }
}
