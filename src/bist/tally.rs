//! The counts that a fault simulation adds up to.

use indexmap::IndexMap;
use serde::Serialize;

use super::faults::Site;
use super::{FaultList, Prediction};

#[derive(Serialize)]
pub struct Tally {
    pub faults: usize,
    pub detected: usize,
    pub coverage: f64,
    pub uncollapsed_faults: usize,
    pub uncollapsed_detected: usize,
    pub uncollapsed_coverage: f64,
    pub undetected: Vec<String>,
    /// How many of those lie before each register or output, the most first.
    pub undetected_by_register: IndexMap<String, usize>,
}

/// Rounded down, so that only complete coverage reads as 100.
pub fn percent(part: usize, whole: usize) -> f64 {
    (10_000 * part / whole.max(1)) as f64 / 100.0
}

/// `cpu.pc` for the flip-flop `cpu.pc_reg[3]`.
fn register(output: &str) -> &str {
    let whole =
        output.strip_suffix(']').and_then(|it| it.rsplit_once('[')).map_or(output, |it| it.0);
    whole.strip_suffix("_reg").or(whole.strip_suffix(".D")).unwrap_or(whole)
}

impl Tally {
    /// `is_caught` tells of each collapsed fault whether it counts as detected.
    pub fn new(list: &FaultList, is_caught: impl Fn(usize) -> bool) -> Self {
        let (mut uncollapsed_faults, mut uncollapsed_detected) = (0, 0);
        let (mut undetected, mut groups, nearest) =
            (Vec::new(), IndexMap::<_, usize>::new(), list.nearest_outputs());
        for (index, fault) in list.collapsed.iter().enumerate() {
            uncollapsed_faults += fault.class_size as usize;
            if is_caught(index) {
                uncollapsed_detected += fault.class_size as usize;
            } else {
                undetected.push(list.describe(fault));
                let (Site::Stem(node) | Site::Branch { node, .. }) = fault.site;
                let output = nearest[node as usize]
                    .map(|output| register(&list.circuit.names[output as usize]));
                *groups.entry(output.unwrap_or("no output")).or_default() += 1;
            }
        }
        groups.sort_by(|a, a_count, b, b_count| b_count.cmp(a_count).then(a.cmp(b)));
        let (faults, detected) = (list.collapsed.len(), list.collapsed.len() - undetected.len());
        Self {
            faults,
            detected,
            coverage: percent(detected, faults),
            uncollapsed_faults,
            uncollapsed_detected,
            uncollapsed_coverage: percent(uncollapsed_detected, uncollapsed_faults),
            undetected,
            undetected_by_register: groups
                .into_iter()
                .map(|(name, count)| (name.to_owned(), count))
                .collect(),
        }
    }
}

/// The faults that reach an output, and still leave the signature as it should be.
#[derive(Serialize)]
pub struct Aliasing {
    pub aliased: usize,
    /// As many as would, if each had a chance of one in the number of signatures.
    pub aliased_expected: f64,
    #[serde(skip)]
    pub reaching_an_output: usize,
}

impl Aliasing {
    pub fn new(prediction: &Prediction) -> Self {
        let reaching_an_output = prediction.coverage.detected();
        let chance = 0.5f64.powi(prediction.signature.width() as i32);
        Self {
            aliased: reaching_an_output - prediction.fails.iter().filter(|&&fails| fails).count(),
            aliased_expected: reaching_an_output as f64 * chance,
            reaching_an_output,
        }
    }
}
