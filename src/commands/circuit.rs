//! The circuit under test, as `grade` and `bist` read and describe it.

use std::time::Duration;

use indexmap::IndexMap;
use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_PATTERNS_LOG2;
use mlca_base::text::always_as_text;
use mlca_dft::{Circuit, Tally};
use mlca_generator::automaton::search::Budget;
use mlca_netlist::library::{Behaviour, Spelling};
use mlca_netlist::schematic::{MEMORIES, Origin};
use mlca_netlist::{ReadCircuit, RtlInput, Testable};
use serde::Serialize;

use super::remark::{OnRemark, Remark};

pub struct CircuitFiles {
    pub rtl: RtlInput,
    /// For each tool.
    pub time_limit: Duration,
}

impl CircuitFiles {
    /// `clock` names the input that is to clock a test.
    pub fn read(&self, clock: Option<&str>, on_remark: OnRemark) -> Result<ReadCircuit> {
        let circuit = ReadCircuit::read(&self.rtl, clock, self.time_limit)?;
        let is_bench = circuit.origin() == Origin::Bench;
        if is_bench && self.rtl.top.as_ref().is_some_and(|top| *top != circuit.circuit().name) {
            on_remark(Remark::UnusedFlag { flag: "--top", why: "a .bench file has no modules" });
        }
        if is_bench && (self.rtl.has_verilog_options() || self.rtl.liberty.is_some()) {
            let flag = "-I, -D, --param, --slang or --liberty";
            on_remark(Remark::UnusedFlag { flag, why: "a .bench file is read as it is" });
        }
        Ok(circuit)
    }
}

/// A number of patterns that is within the limits.
#[derive(Clone, Copy)]
pub struct PatternCount(u64);

impl PatternCount {
    pub const USUAL: Self = Self(10_000);

    pub fn new(count: u64) -> Result<Self> {
        if (1..=1 << MAX_PATTERNS_LOG2).contains(&count) {
            return Ok(Self(count));
        }
        let cause = format!("--patterns is limited to 1 to 2^{MAX_PATTERNS_LOG2}");
        Err(Error::input(cause, "choose a number in that range"))
    }

    pub fn get(self) -> u64 {
        self.0
    }
}

/// Each flip-flop is scanned, so it counts as an input and as an output too.
#[derive(Serialize)]
pub struct CircuitSummary {
    #[serde(rename = "circuit")]
    pub name: String,
    pub inputs: usize,
    pub outputs: usize,
    pub flip_flops: usize,
    pub gates: usize,
    /// Whose faults are counted.
    #[serde(serialize_with = "always_as_text")]
    pub graded: Origin,
    /// Two for each pin in `untested`. They are not among `faults`.
    pub untested_faults: usize,
    /// The pins that no pattern tests, by the reason.
    pub untested: IndexMap<&'static str, Vec<String>>,
    /// The cells whose insides are not tested, by their kind. Their inputs are observed, and the
    /// test drives their outputs.
    pub bounded: IndexMap<&'static str, Vec<String>>,
}

impl CircuitSummary {
    /// `cells` are those that the circuit was made of, unless it is a `.bench` file.
    pub fn new(circuit: &Circuit, cells: Option<&Testable>) -> Self {
        let (cells, mut bounded) =
            (cells.filter(|it| it.schematic.origin != Origin::Bench), IndexMap::<_, Vec<_>>::new());
        let instances = cells.iter().flat_map(|it| &it.schematic.instances);
        let memories = cells.and_then(|it| it.schematic.memories.as_ref());
        for instance in instances.clone() {
            let (kind, names) = match (&instance.cell.behaviour, memories) {
                (Behaviour::Unknown, Some(memories)) if instance.cell.name == MEMORIES => {
                    ("memories", &memories.names[..])
                }
                (Behaviour::Unknown, _) if instance.cell.spelling == Spelling::Module => {
                    ("black boxes", std::slice::from_ref(&instance.name))
                }
                (Behaviour::Latch(_), _) => ("latches", std::slice::from_ref(&instance.name)),
                (Behaviour::TriState(_), _) => {
                    ("tri-state drivers", std::slice::from_ref(&instance.name))
                }
                _ => continue,
            };
            bounded.entry(kind).or_default().extend_from_slice(names);
        }
        let untested = cells.map(|it| it.view.untested.clone()).unwrap_or_default();
        let gates = instances.filter(|it| matches!(it.cell.behaviour, Behaviour::Gate)).count();
        Self {
            name: circuit.name.clone(),
            inputs: circuit.inputs,
            outputs: circuit.outputs,
            flip_flops: circuit.flip_flops,
            gates: cells.map_or(circuit.gate_count(), |_| gates),
            graded: cells.map_or(Origin::Bench, |it| it.schematic.origin),
            untested_faults: 2 * untested.values().map(Vec::len).sum::<usize>(),
            untested,
            bounded,
        }
    }
}

/// The failure of `--min-coverage`, if it is not met.
pub fn shortfall(tally: &Tally, least: Option<f64>) -> Option<Error> {
    let least =
        least.filter(|least| 100.0 * (tally.detected as f64) < least * tally.faults as f64)?;
    Some(Error::failed(
        format!("the coverage is {}%, which is below {least}%", tally.coverage),
        "apply more --patterns, or see what is --undetected",
    ))
}

/// The same for `--min-test-coverage`.
pub fn test_shortfall(tally: &Tally, least: Option<f64>) -> Option<Error> {
    let found = tally.testability.as_ref()?;
    let detectable = (tally.faults - found.redundant) as f64;
    let least = least.filter(|least| 100.0 * (tally.detected as f64) < least * detectable)?;
    Some(Error::failed(
        format!("the test coverage is {}%, which is below {least}%", found.test_coverage),
        "see what is --undetected",
    ))
}

/// The failure of a search that `--budget` has cut short.
pub fn out_of_time(tally: &Tally, budget: &Budget) -> Option<Error> {
    let left = tally.testability.as_ref().map(|it| it.aborted + it.missed)?;
    (left > 0 && budget.is_spent()).then(|| {
        Error::unestablished(
            format!("the budget ran out, with {left} faults neither detected nor proved redundant"),
            "raise --budget; the report and the files are true of what was found",
        )
    })
}
