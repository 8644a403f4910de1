//! A design that is read for testing: its cells, and the logic that a scan test reaches.

use std::time::Duration;

use mlca_base::decode::decode;
use mlca_base::error::{Error, Result};
use mlca_tools::rtl_text::Format;
use mlca_tools::{Loaded, SourceFile, Workspace};

use super::circuit::Circuit;
use super::library::{Behaviour, Direction, Liberty, Library};
use super::netlist::{Netlist, Origin};
use super::scan::{ScanLogic, ScanView, Sink};
use super::undefined::{Undefined, parse_patterns};
use super::{RtlInput, UsualTop};

pub struct Testable {
    pub netlist: Netlist,
    pub library: Option<Library>,
    pub view: ScanView,
    pub circuit: Circuit,
    pub sinks: Vec<Option<Sink>>,
    pub undefined: Undefined,
    /// Every file that was read.
    pub sources: Vec<SourceFile>,
}

/// A `.bench` file needs no tool, and has no cells until it is to be wrapped.
pub enum ReadCircuit {
    Bench(Box<Circuit>, SourceFile),
    Cells(Box<Testable>),
}

impl ReadCircuit {
    /// `clock` names the input that is to clock the test.
    pub fn read(input: &RtlInput, clock: Option<&str>, time_limit: Duration) -> Result<Self> {
        let black_boxes = parse_patterns(&input.black_boxes)?;
        let files = input.load()?;
        if let [Loaded { path, sha256, bytes }] = &files[..]
            && Format::of(path, bytes)? == Format::Bench
        {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            let circuit = Circuit::from_bench(&decode(bytes), name.trim_end_matches(".bench"));
            let source =
                SourceFile { path: path.clone(), sha256: sha256.clone(), copy: String::new() };
            return Ok(Self::Bench(
                Box::new(circuit.map_err(|error| error.in_file(&path.display().to_string()))?),
                source,
            ));
        }
        let workspace = Workspace::new(time_limit)?;
        let rtl =
            input.read_loaded(&workspace, files, UsualTop::Deepest)?.into_verilog(&workspace)?;
        let read_library = |path| Liberty::read(&workspace, path).map(|it| it.library);
        let library = input.liberty.as_deref().map(read_library).transpose()?;
        let netlist = Netlist::synthesize(&workspace, &rtl, library.as_ref())?;
        let undefined = Undefined::find(&netlist, &black_boxes)?;
        let find = |name: &str| {
            let bit = netlist
                .port_bits(Direction::Input)
                .find(|(_, label)| label == name)
                .and_then(|(signal, _)| signal.net());
            bit.ok_or_else(|| {
                Error::input(
                    format!("the circuit has no one-bit input `{}`", name.escape_debug()),
                    "correct --port clk=",
                )
            })
        };
        let clock = clock.map(find).transpose()?;
        let sources = workspace.sources().all();
        let view = ScanView::new(&netlist, clock)?;
        let has_box =
            netlist.instances.iter().any(|it| matches!(it.cell.behaviour, Behaviour::Unknown));
        if has_box && view.observed.is_empty() && view.flip_flops.is_empty() {
            return Err(Error::input(
                "the design has no logic to test outside its memories and black boxes",
                "test a memory with a generator and a compactor from `mlca gen`",
            ));
        }
        let ScanLogic { circuit, sinks } = view.logic(&netlist)?;
        let design = Testable { netlist, library, view, circuit, sinks, undefined, sources };
        Ok(Self::Cells(Box::new(design)))
    }

    pub fn circuit(&self) -> &Circuit {
        match self {
            Self::Bench(circuit, _) => circuit,
            Self::Cells(design) => &design.circuit,
        }
    }

    pub fn cells(&self) -> Option<&Testable> {
        if let Self::Cells(design) = self { Some(design) } else { None }
    }

    pub fn origin(&self) -> Origin {
        self.cells().map_or(Origin::Bench, |design| design.netlist.origin)
    }

    /// The ports of a `.bench` circuit get plain names, other than that of the `wrapper`.
    pub fn into_cells(self, wrapper: &str) -> Result<Testable> {
        let (bench, source) = match self {
            Self::Bench(bench, source) => (*bench, source),
            Self::Cells(design) => return Ok(*design),
        };
        let netlist = Netlist::from_bench(&bench, wrapper);
        let view = ScanView::new(&netlist, None)?;
        // Its nodes are the inputs, then one for each instance, then the outputs.
        let sinks_of = |node: usize| {
            let bench = &bench;
            let observed = node.checked_sub(bench.first_output());
            let sink = move |pin: usize| match observed {
                None => Sink::Pin { instance: node - bench.primary_inputs(), pin: pin + 1 },
                Some(output) => output
                    .checked_sub(bench.primary_outputs())
                    .map_or(Sink::Observed(output), |instance| Sink::Pin { instance, pin: 1 }),
            };
            Vec::from_iter((0..bench.drivers(node).len()).map(sink).map(Some))
        };
        let sinks = (0..bench.gates.len()).flat_map(sinks_of).collect();
        Ok(Testable {
            netlist,
            library: None,
            view,
            circuit: bench,
            sinks,
            undefined: Undefined::default(),
            sources: vec![source],
        })
    }
}
