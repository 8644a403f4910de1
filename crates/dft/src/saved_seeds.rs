//! The seeds in the spec of a self-test.

use mlca_base::error::{Error, Result};
use mlca_base::text::joined;
use serde::{Deserialize, Serialize};

use super::spec_file::CURE;
use super::{Plan, SeedRom};

/// What the search of `--reseed` found.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SavedSeeds {
    patterns_per_seed: Option<u64>,
    seed_memory: Option<bool>,
    pub care_bits: usize,
    /// Two hex digits for each, address 0 first.
    seeds: String,
}

impl SavedSeeds {
    pub fn new(plan: &Plan, care_bits: usize) -> Self {
        let line = |seeds: &[u8]| joined(seeds.iter().map(|seed| format!("{seed:02x}")), "") + "\n";
        Self {
            patterns_per_seed: plan.rom.as_ref().map(|rom| rom.patterns_per_seed),
            seed_memory: plan.external_rom().map(|_| true),
            care_bits,
            seeds: plan.seeds().chunks(48).map(line).collect(),
        }
    }

    pub fn rom(&self) -> Result<Option<SeedRom>> {
        let digits = Vec::from_iter(
            self.seeds.split_whitespace().flat_map(str::chars).map(|it| it.to_digit(16)),
        );
        let byte = |pair: &[Option<u32>]| Some((pair[0]? << 4 | (*pair.get(1)?)?) as u8);
        let seeds: Option<Vec<u8>> = digits.chunks(2).map(byte).collect();
        let seeds =
            seeds.ok_or_else(|| Error::input("`seeds` is not pairs of hex digits", CURE))?;
        if seeds.is_empty() {
            return Ok(None);
        }
        let patterns_per_seed = SeedRom::check_spacing(self.patterns_per_seed.unwrap_or(0));
        let patterns_per_seed = patterns_per_seed.map_err(|error| error.with_help(CURE))?;
        Ok(Some(SeedRom { seeds, patterns_per_seed, is_external: self.seed_memory == Some(true) }))
    }
}
