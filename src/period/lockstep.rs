//! The RTL in Verilator beside the recovered model, from reset. It guards against a misreading by
//! Yosys or by us, since Verilator reads the source for itself.

use askama::Template;
use mlca_base::error::{Error, ErrorKind, Result};
use mlca_generator::emit::hdl::render;
use mlca_generator::math::algebra::Bits;
use mlca_netlist::Rtl;
use mlca_tools::Dialect;
use mlca_tools::rtl_text::verilog::escaped;
use mlca_tools::verilator::{Effort, Model};
use mlca_tools::yosys::slang;
use mlca_tools::{Pipes, Workspace};

use super::hardware::Hardware;
use super::inputs::Held;
use super::machine::Level;
use super::part::Part;
use super::start::Start;
use super::state::State;

const HARNESS: &str = include_str!("../../templates/harness/free_run.cpp");
const BENCH_TOP: &str = "mlca_free_run";
/// The run is this many clocks and four for each flip-flop, unless the gates make that too slow.
const CLOCKS: usize = 4096;
const MAX_GATES: usize = 1 << 27;
const MIN_CLOCKS: usize = 256;

#[derive(Template)]
#[template(path = "harness/free_run.v", escape = "none")]
struct Bench<'a> {
    hardware: &'a Hardware,
    top: &'a str,
    idle: Bits,
}

/// The outputs in both phases of each clock of the run.
pub struct Simulated {
    samples: Vec<Vec<u8>>,
    /// Whether Verilator could read only what slang made of the source.
    pub is_translated: bool,
    /// Whether an index can point past the end of its array.
    pub has_wide_index: bool,
}

pub fn simulate(
    workspace: &Workspace,
    rtl: &Rtl,
    hardware: &Hardware,
    held: &Held,
    start: &Start,
    fill: Level,
) -> Result<Simulated> {
    let machine = &hardware.machine;
    let clocks =
        (CLOCKS + 4 * machine.flops()).min(MAX_GATES / machine.cone.len().max(1)).max(MIN_CLOCKS);
    let idle = Bits::from_fn(held.levels.len(), |bit| held.levels[bit]);
    workspace.write("free-run.v", render(&Bench { hardware, top: &rtl.top, idle })?)?;
    let translate = |rtl: &Rtl| {
        Model::translate(workspace, &rtl.inside("free-run.v", BENCH_TOP).sources, BENCH_TOP)
    };
    let (model, is_translated) = match translate(rtl) {
        Err(error) if error.kind() == ErrorKind::BadInput => {
            let plain = (rtl.dialect != Dialect::Generated)
                .then(|| slang::translate(workspace, rtl))
                .flatten();
            let model = plain.and_then(|plain| translate(&plain.ok()?).ok());
            let cause = format!(
                "Yosys reads the RTL, but the lockstep run needs Verilator to read it too, and {error}"
            );
            (model.ok_or_else(|| Error::unestablished(cause, error.help().unwrap_or("")))?, true)
        }
        model => (model?, false),
    };
    let program = model.build(HARNESS, Effort::Least)?;

    let line = |levels: &Vec<bool>, count: usize| {
        format!("{count} {}\n", Bits::from_fn(levels.len(), |bit| levels[bit]).bit_string())
    };
    let lines =
        start.clocks.iter().map(|levels| line(levels, 1)).chain([line(&held.levels, clocks)]);
    workspace.write("stimulus.txt", String::from_iter(lines))?;
    let arguments = [hardware.clock, hardware.pins.output_bits(), fill.map_or(2, usize::from)]
        .map(|it| it.to_string());
    workspace.supplying_files(|| {
        workspace
            .start("the simulation", &program, &arguments, Pipes::None)?
            .supply(ErrorKind::NotEstablished)
    })?;
    let text = workspace.read_text("samples.txt")?;
    let samples =
        Vec::from_iter(text.lines().skip(start.clocks.len()).map(|line| line.as_bytes().to_vec()));
    if samples.len() == clocks {
        Ok(Simulated { samples, is_translated, has_wide_index: model.has_wide_index })
    } else {
        Err(Error::unestablished(
            "the simulation ended early",
            "remove $finish and $stop from the RTL",
        ))
    }
}

impl Simulated {
    /// The state comes from the recovered parts, and the netlist adds pipelines and outputs to it.
    /// Returns the clocks compared.
    pub fn compare(
        &self,
        hardware: &Hardware,
        start: &Start,
        state: &State,
        parts: &[Part],
    ) -> Result<usize> {
        let mut levels = start.state.clone();
        let mut states = Vec::from_iter(parts.iter().map(|part| part.start.clone()));
        for (clock, sample) in self.samples.iter().enumerate() {
            if clock >= state.lead_in {
                for (part, bits) in parts.iter().zip(&mut states) {
                    if part
                        .members
                        .iter()
                        .zip(bits.iter())
                        .any(|(&flop, bit)| levels[flop].replace(bit) == Some(!bit))
                    {
                        return Err(Error::internal(format!(
                            "the recovered model leaves the netlist at clock {clock}"
                        )));
                    }
                    *bits = part.step(bits);
                }
            }
            let expected;
            (levels, expected) = state.held.step(&levels, &[]);
            let mut ports = hardware.observed.iter().map(|&port| &hardware.pins.outputs[port]);
            let outputs = &hardware.machine.outputs;
            let differs = |bit: usize| {
                let is_a_repeat = bit % 2 == 1 && outputs[bit] == outputs[bit - 1];
                !is_a_repeat
                    && expected[bit]
                        .is_some_and(|level| sample.get(bit) != Some(&(b'0' + u8::from(level))))
            };
            if let Some(port) = ports.find(|port| port.phases().any(differs)) {
                return Err(Error::unestablished(
                    format!(
                        "simulation and synthesis disagree: `{}` differs in Verilator {clock} clocks after reset",
                        port.name
                    ),
                    "look for an incomplete sensitivity list, a race between blocking assignments, or code that only one tool reads",
                ));
            }
        }
        Ok(self.samples.len())
    }
}
