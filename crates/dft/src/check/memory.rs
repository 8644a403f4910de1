//! The user's memory of seeds, as its image on disk fills it.

use std::path::Path;

use mlca_base::error::{Error, Result};
use mlca_generator::notation::{DataFormat, read_words};
use mlca_netlist::xag::Literal;
use mlca_tools::{Loaded, SourceFile};

use super::CURE;
use crate::SEED_BITS;

/// The image must hold the seeds of the spec, since a wrong one may leave the signature right and
/// lose a test.
pub fn check_image(path: &Path, seeds: &[u8]) -> Result<SourceFile> {
    let Loaded { path, sha256, bytes } = Loaded::read(path)?;
    let mut found = Vec::new();
    let name = path.display().to_string();
    read_words(&bytes[..], &name, DataFormat::Hex, SEED_BITS, |word| {
        found.push(word.words()[0] as u8)
    })?;
    match (0..found.len().max(seeds.len())).find(|&at| found.get(at) != seeds.get(at)) {
        None => Ok(SourceFile { path, sha256, copy: String::new() }),
        Some(at) => {
            Err(Error::failed(format!("{name} differs from the seeds at address {at}"), CURE))
        }
    }
}

/// The ports that go to it.
pub struct RomPorts {
    pub address: Vec<Literal>,
    pub data: Vec<Literal>,
}

impl RomPorts {
    /// For each bit of the data, its value in each copy. An address past the end reads `noise`.
    pub fn read(&self, seeds: &[u8], words: &[u64], noise: u8) -> [u64; SEED_BITS] {
        let mut data = [0; SEED_BITS];
        for lane in 0..64 {
            let address =
                self.address.iter().rfold(0, |high, bit| high << 1 | bit.word(words) >> lane & 1);
            let seed = seeds.get(address as usize).copied().unwrap_or(noise);
            data.iter_mut()
                .enumerate()
                .for_each(|(bit, word)| *word |= u64::from(seed >> bit & 1) << lane);
        }
        data
    }
}
