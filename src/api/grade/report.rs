//! The report of `grade`.

use std::path::PathBuf;

use mlca_dft::Tally;
use serde::Serialize;

use super::summary::CircuitSummary;
use super::terms::tally_accessors;
use crate::api::outcome::report;

/// What a [`GradeRequest`](super::GradeRequest) found. With test generation, its coverage counts
/// the generated patterns, and the faults that any pattern detects.
#[derive(Serialize)]
pub struct GradeReport {
    #[serde(flatten)]
    pub(crate) circuit: CircuitSummary,
    /// With test generation, the generated ones.
    pub(crate) patterns: u64,
    #[serde(flatten)]
    pub(crate) generated: Option<Generated>,
    /// Where the patterns came from, in words.
    #[serde(skip)]
    pub(crate) origin: String,
    #[serde(flatten)]
    pub(crate) tally: Tally,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) lfsr: Option<LfsrCoverage>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct Generated {
    /// Those of the source, and the faults that they detect.
    pub initial_patterns: u64,
    pub initial_detected: usize,
    /// The bits of the generated patterns that matter.
    pub care_bits: usize,
    pub files: Vec<String>,
}

#[derive(Serialize)]
pub struct LfsrCoverage {
    pub detected: usize,
    pub coverage: f64,
}

report!(GradeReport);

impl GradeReport {
    tally_accessors!();

    /// The faults that the LFSR detects, if it was compared.
    pub fn lfsr_detected(&self) -> Option<usize> {
        self.lfsr.as_ref().map(|lfsr| lfsr.detected)
    }

    /// The files of generated tests.
    pub fn files(&self) -> Vec<PathBuf> {
        self.generated.iter().flat_map(|it| &it.files).map(PathBuf::from).collect()
    }
}
