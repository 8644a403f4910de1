//! The circuit under test, as `grade` and `bist` read and describe it.

use std::time::Duration;

use indexmap::IndexMap;
use mlca_base::error::Result;
use mlca_base::text::always_as_text;
use mlca_dft::Circuit;
use mlca_netlist::library::{Behaviour, Spelling};
use mlca_netlist::netlist::{MEMORIES, Origin};
use mlca_netlist::{ReadCircuit, RtlInput, Testable};
use serde::Serialize;

use super::left_out::LeftOut;
use crate::api::watch;

/// `clock` names the input that is to clock a test.
pub fn read_circuit(
    input: &RtlInput,
    clock: Option<&str>,
    time_limit: Duration,
) -> Result<ReadCircuit> {
    let circuit = ReadCircuit::read(input, clock, time_limit)?;
    if circuit.origin() == Origin::Bench {
        if input.top.as_ref().is_some_and(|top| *top != circuit.circuit().name) {
            watch::unused("--top", "a .bench file has no modules");
        }
        if input.has_verilog_options() || input.liberty.is_some() {
            watch::unused(
                "-I, -D, --param, --slang or --liberty",
                "a .bench file is read as it is",
            );
        }
    }
    let idle = circuit.cells().map_or(&input.black_boxes, |it| &it.undefined.idle_patterns);
    for pattern in idle {
        watch::unused(
            &format!("--black-box {}", pattern.escape_debug()),
            "it matches no black box, and a module that has a body is tested",
        );
    }
    Ok(circuit)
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
    #[serde(flatten)]
    pub left_out: LeftOut,
    /// Those that neither a stub nor `--black-box` declares.
    pub undefined_modules: Vec<String>,
}

impl CircuitSummary {
    /// `cells` are those that the circuit was made of, unless it is a `.bench` file.
    pub fn new(circuit: &Circuit, cells: Option<&Testable>) -> Self {
        let cells = cells.filter(|it| it.netlist.origin != Origin::Bench);
        let mut bounded = IndexMap::<_, Vec<_>>::new();
        let instances = cells.iter().flat_map(|it| &it.netlist.instances);
        let memories = cells.and_then(|it| it.netlist.memories.as_ref());
        for instance in instances.clone() {
            let (kind, names) = match (&instance.cell.behaviour, memories) {
                (Behaviour::Unknown, Some(memories)) if instance.cell.name == MEMORIES => {
                    ("memories", memories.names())
                }
                (Behaviour::Unknown, _) if instance.cell.spelling == Spelling::Module => {
                    ("black boxes", vec![instance.name.clone()])
                }
                (Behaviour::Latch(_), _) => ("latches", vec![instance.name.clone()]),
                (Behaviour::TriState(_), _) => ("tri-state drivers", vec![instance.name.clone()]),
                _ => continue,
            };
            bounded.entry(kind).or_default().extend(names);
        }
        let untested = cells.map(|it| it.view.untested.clone()).unwrap_or_default();
        let gates = instances.filter(|it| matches!(it.cell.behaviour, Behaviour::Gate)).count();
        Self {
            name: circuit.name.clone(),
            inputs: circuit.inputs,
            outputs: circuit.outputs,
            flip_flops: circuit.flip_flops,
            gates: cells.map_or(circuit.gate_count(), |_| gates),
            graded: cells.map_or(Origin::Bench, |it| it.netlist.origin),
            untested_faults: 2 * untested.values().map(Vec::len).sum::<usize>(),
            untested,
            bounded,
            left_out: cells
                .map(|it| LeftOut::new(&it.netlist, gates + circuit.flip_flops))
                .unwrap_or_default(),
            undefined_modules: cells.map(|it| it.undefined.modules.clone()).unwrap_or_default(),
        }
    }

    /// Why the coverage may not be that of the design that the user has in mind.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let undefined = |module: &String| {
            format!(
                "the module `{module}` is undefined, and taken for a black box; give its file, or declare it with --black-box"
            )
        };
        let mut warnings = Vec::from_iter(self.undefined_modules.iter().map(undefined));
        if self.left_out.is_most() {
            warnings.extend(self.left_out.explained());
        }
        warnings
    }
}
