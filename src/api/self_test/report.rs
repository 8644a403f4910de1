//! The report of `bist`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use indexmap::IndexMap;
use mlca_base::text::always_as_text;
use mlca_dft::{Aliasing, Made, Tally, percent};
use mlca_generator::math::algebra::Bits;
use num_bigint::BigUint;
use serde::{Serialize, Serializer};

use crate::api::delivery::Delivered;
use crate::api::grade::summary::CircuitSummary;
use crate::api::grade::terms::tally_accessors;
use crate::api::outcome::report;

/// What a [`BistRequest`](super::BistRequest) made. A fault counts as detected only if it changes
/// the signature.
#[derive(Serialize)]
pub struct BistReport {
    #[serde(flatten)]
    pub(crate) circuit: CircuitSummary,
    pub(crate) patterns: u64,
    pub(crate) clocks: u64,
    pub(crate) chains: usize,
    pub(crate) chain_length: usize,
    #[serde(flatten)]
    pub(crate) generator: Option<Generator>,
    #[serde(flatten)]
    pub(crate) seeds: Option<Seeds>,
    #[serde(serialize_with = "always_as_text")]
    pub(crate) signature: Bits,
    pub(crate) signature_width: usize,

    #[serde(flatten)]
    pub(crate) tally: Tally,
    #[serde(flatten)]
    pub(crate) aliasing: Aliasing,
    /// `None` without a library.
    pub(crate) area: Option<Area>,
    /// The resets that end a test, each with its level.
    pub(crate) reset_after: Vec<String>,
    pub(crate) warnings: Vec<String>,
    #[serde(flatten)]
    pub(crate) delivered: Delivered,
    #[serde(flatten)]
    pub(crate) wrapper: Option<CheckedWrapper>,
}

#[derive(Serialize)]
pub struct Seeds {
    pub random_patterns: u64,
    /// The faults that reach an output before the first seed.
    pub random_detected: usize,
    #[serde(skip)]
    pub random_coverage: f64,
    pub seeds: usize,
    pub patterns_per_seed: u64,
    /// All that is stored. There are no control bits.
    pub rom_bits: usize,
    /// The equations that the seeds solve.
    pub care_bits: usize,
    /// `None` without a library, or if the seeds are in a memory.
    pub rom_area: Option<f64>,
}

/// In the units of the library.
#[derive(Serialize)]
pub struct Area {
    pub circuit: f64,
    pub added: f64,
    pub added_percent: f64,
    pub parts: IndexMap<String, f64>,
}

#[derive(Serialize)]
pub struct Generator {
    #[serde(rename = "generator_width")]
    pub width: usize,
    pub channels: usize,
    pub separation: u64,
}

#[derive(Serialize)]
pub struct CheckedWrapper {
    /// Each check and what it established. Empty if one failed.
    #[serde(serialize_with = "as_sorted_object")]
    pub checks: Vec<(&'static str, String)>,
    pub assumes: Vec<String>,
    /// What was only sampled.
    pub not_shown: Vec<String>,
    pub ok: bool,
}

impl Seeds {
    pub(super) fn new(made: &Made, rom_area: Option<f64>) -> Self {
        let Made { plan, prediction, care_bits, .. } = made;
        let random_patterns = plan.options.patterns;
        let times = &prediction.coverage.first_detection;
        let random_detected =
            times.iter().flatten().filter(|&&time| time < random_patterns).count();
        Self {
            random_patterns,
            random_detected,
            random_coverage: percent(random_detected, times.len()),
            seeds: plan.seeds().len(),
            patterns_per_seed: plan.rom.as_ref().map_or(0, |rom| rom.patterns_per_seed),
            rom_bits: plan.rom.as_ref().map_or(0, |rom| rom.bits()),
            care_bits: *care_bits,
            rom_area,
        }
    }
}

impl Area {
    pub(super) fn new(circuit: f64, parts: IndexMap<String, f64>) -> Self {
        let added = parts.values().sum::<f64>();
        let added_percent = (1000.0 * added / circuit.max(f64::MIN_POSITIVE)).round() / 10.0;
        Self { circuit, added, added_percent, parts }
    }
}

report!(BistReport);

impl BistReport {
    /// What the port `signature` holds after a good circuit's test.
    pub fn signature(&self) -> BigUint {
        self.signature.to_number()
    }

    /// The length of a test.
    pub fn clocks(&self) -> u64 {
        self.clocks
    }

    /// The number of scan chains.
    pub fn chains(&self) -> usize {
        self.chains
    }

    tally_accessors!();

    /// The faults that reach an output and still give the signature. They count as undetected.
    pub fn aliased(&self) -> usize {
        self.aliasing.aliased
    }

    /// The number of stored seeds.
    pub fn seeds(&self) -> usize {
        self.seeds.as_ref().map_or(0, |seeds| seeds.seeds)
    }

    /// The bits that they take.
    pub fn rom_bits(&self) -> usize {
        self.seeds.as_ref().map_or(0, |seeds| seeds.rom_bits)
    }

    /// The test's area, as a percentage of the circuit's. `None` without a library.
    pub fn added_area_percent(&self) -> Option<f64> {
        self.area.as_ref().map(|area| area.added_percent)
    }

    /// Every file, with the wrapper first.
    pub fn files(&self) -> Vec<PathBuf> {
        self.delivered.paths()
    }

    /// With [`Delivery::Check`](crate::Delivery::Check), those that are missing or differ.
    pub fn stale(&self) -> Vec<PathBuf> {
        self.delivered.stale_paths()
    }

    /// If the wrapper was verified and passed: each check, and what it established.
    pub fn checks(&self) -> &[(&'static str, String)] {
        self.wrapper.as_ref().map_or(&[], |wrapper| &wrapper.checks)
    }

    /// If the wrapper was verified: what the pass rests on.
    pub fn assumes(&self) -> &[String] {
        self.wrapper.as_ref().map_or(&[], |wrapper| &wrapper.assumes)
    }

    /// If the wrapper was verified: what was only sampled, and not proved.
    pub fn not_shown(&self) -> &[String] {
        self.wrapper.as_ref().map_or(&[], |wrapper| &wrapper.not_shown)
    }
}

fn as_sorted_object<S: Serializer>(
    checks: &[(&str, String)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    BTreeMap::from_iter(checks.iter().cloned()).serialize(serializer)
}
