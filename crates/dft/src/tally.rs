//! The counts that a fault simulation adds up to.

use indexmap::IndexMap;
use mlca_base::error::{Error, Result};
use serde::Serialize;

use super::{FaultList, Prediction, Verdicts};

#[derive(Serialize)]
pub struct Tally {
    pub faults: usize,
    pub detected: usize,
    pub coverage: f64,
    pub uncollapsed_faults: usize,
    pub uncollapsed_detected: usize,
    pub uncollapsed_coverage: f64,
    pub undetected: Vec<String>,
    /// How many of those lie before each register or output, the most first, without any that are
    /// known to be redundant.
    pub undetected_by_register: IndexMap<String, usize>,
    #[serde(flatten)]
    pub testability: Option<Testability>,
}

/// What test generation knows of the undetected faults.
#[derive(Serialize)]
pub struct Testability {
    /// Proved to have no test.
    pub redundant: usize,
    /// Given up on, with neither a test nor that proof.
    pub aborted: usize,
    /// They have a test, which is not among the patterns or does not change the signature.
    pub missed: usize,
    /// The detected faults, as a percentage of those that are not redundant.
    pub test_coverage: f64,
    pub redundant_faults: Vec<String>,
    pub aborted_faults: Vec<String>,
}

impl Testability {
    fn new(list: &FaultList, undetected: &[u32], verdicts: &Verdicts) -> Self {
        let without_a_test = undetected.iter().copied().filter(|&it| verdicts.test(it).is_none());
        let (redundant, aborted): (Vec<_>, Vec<_>) =
            without_a_test.partition(|&it| verdicts.is_redundant(it));
        let names = |faults: &[u32]| {
            faults.iter().map(|&it| list.describe(&list.collapsed[it as usize])).collect()
        };
        let (detected, detectable) =
            (list.collapsed.len() - undetected.len(), list.collapsed.len() - redundant.len());
        Self {
            redundant: redundant.len(),
            aborted: aborted.len(),
            missed: undetected.len() - redundant.len() - aborted.len(),
            test_coverage: if detectable == 0 { 100.0 } else { percent(detected, detectable) },
            redundant_faults: names(&redundant),
            aborted_faults: names(&aborted),
        }
    }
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
        Self::count(list, is_caught, &Verdicts::default())
    }

    /// Refuses a fault that is both detected and redundant.
    pub fn with_verdicts(
        list: &FaultList,
        is_caught: impl Fn(usize) -> bool,
        verdicts: &Verdicts,
    ) -> Result<Self> {
        let (caught, undetected): (Vec<_>, Vec<_>) =
            list.all().into_iter().partition(|&it| is_caught(it as usize));
        if caught.into_iter().any(|fault| verdicts.is_redundant(fault)) {
            return Err(Error::internal(
                "a pattern detects a fault that the solver calls redundant",
            ));
        }
        let testability = Some(Testability::new(list, &undetected, verdicts));
        Ok(Self { testability, ..Self::count(list, is_caught, verdicts) })
    }

    fn count(list: &FaultList, is_caught: impl Fn(usize) -> bool, verdicts: &Verdicts) -> Self {
        let (mut uncollapsed_faults, mut uncollapsed_detected) = (0, 0);
        let (mut undetected, mut groups, nearest) =
            (Vec::new(), IndexMap::<_, usize>::new(), list.nearest_outputs());
        for (index, fault) in list.collapsed.iter().enumerate() {
            uncollapsed_faults += fault.class_size as usize;
            if is_caught(index) {
                uncollapsed_detected += fault.class_size as usize;
                continue;
            }
            undetected.push(list.describe(fault));
            if !verdicts.is_redundant(index as u32) {
                let output = nearest[fault.site.node() as usize]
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
            testability: None,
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
