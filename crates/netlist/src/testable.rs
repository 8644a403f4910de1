//! A design that is read for testing: its cells, and the logic that a scan test reaches.

use std::time::Duration;

use mlca_base::decode::decode;
use mlca_base::error::{Error, Result};
use mlca_tools::rtl_text::Format;
use mlca_tools::{Loaded, SourceFile, Workspace};

use super::circuit::Circuit;
use super::library::{Direction, Liberty, Library};
use super::netlist::{Netlist, Origin};
use super::scan::{ScanLogic, ScanView, Sink};
use super::{RtlInput, UsualTop};

pub struct Testable {
    pub netlist: Netlist,
    pub library: Option<Library>,
    pub view: ScanView,
    pub circuit: Circuit,
    pub sinks: Vec<Option<Sink>>,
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
        Ok(Self::Cells(Box::new(Testable::new(netlist, library, clock, sources)?)))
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
        Ok(Testable { netlist, library: None, view, circuit: bench, sinks, sources: vec![source] })
    }
}

impl Testable {
    fn new(
        netlist: Netlist,
        library: Option<Library>,
        clock: Option<u32>,
        sources: Vec<SourceFile>,
    ) -> Result<Self> {
        let view = ScanView::new(&netlist, clock)?;
        let ScanLogic { circuit, sinks } = view.logic(&netlist)?;
        Ok(Self { netlist, library, view, circuit, sinks, sources })
    }
}
