//! Netlist formats and Liberty cells as Verilog, which every tool reads.

use crate::library::correct_cell_models;
use std::path::Path;

use askama::Template;
use mlca_base::error::Result;
use mlca_base::text::joined;
use mlca_generator::design::{check_identifier, port};
use mlca_tools::rtl_text::Format;
use mlca_tools::rtl_text::verilog::escaped;
use mlca_tools::yosys;
use mlca_tools::{Rtl, SourceFile, Workspace};

use super::circuit::{Circuit, Function};
use super::formats::{Network, aiger, blif, yosys_reader};
use super::library::Liberty;
use super::units::{Units, is_plain, module_name};
use super::{NetlistReader, RtlInput};

/// The file itself if it is Verilog or VHDL, and else its translation.
pub fn to_text(
    workspace: &Workspace,
    source: SourceFile,
    format: Format,
    input: &RtlInput,
) -> Result<SourceFile> {
    let file = format!("from-{}.v", source.copy.replace('.', "-"));
    let name = module_name(&source.path);
    let path = source.path.display().to_string();
    let top = input.top.as_deref();
    let copy = &source.copy;
    match format {
        Format::Verilog | Format::SystemVerilog | Format::Vhdl => return Ok(source),
        Format::Bench => {
            let circuit = Circuit::from_bench(&workspace.read_text(copy)?, top.unwrap_or(&name));
            let circuit = circuit.map_err(|error| error.in_file(&path))?;
            workspace
                .write(&file, mlca_generator::emit::hdl::render(&Gates { circuit: &circuit })?)?;
        }
        Format::Blif => {
            let network = blif::read(&path, &workspace.read_text(copy)?, top)?;
            match input.netlist_reader {
                NetlistReader::Mlca => write(workspace, &network, &name, &file)?,
                NetlistReader::Yosys => {
                    yosys_reader::from_blif(workspace, copy, top, &name, &file)?
                }
            }
        }
        Format::Aiger => {
            let network = aiger::read(&path, &workspace.read(copy)?)?;
            match input.netlist_reader {
                NetlistReader::Mlca => write(workspace, &network, &name, &file)?,
                NetlistReader::Yosys => yosys_reader::from_aiger(workspace, copy, &name, &file)?,
            }
        }
    }
    Ok(SourceFile { copy: file, ..source })
}

/// The module takes the name of the model if that is a plain one.
fn write(workspace: &Workspace, network: &Network, fallback: &str, file: &str) -> Result<()> {
    let name = network.name.as_deref().filter(|name| is_plain(name)).unwrap_or(fallback);
    workspace.write(file, network.to_verilog(name))?;
    if network.has_yosys_cells() {
        yosys::expand_own_cells(workspace, file)?;
    }
    Ok(())
}

#[derive(Template)]
#[template(path = "flow/gates.v", escape = "none")]
struct Gates<'a> {
    circuit: &'a Circuit,
}

impl Gates<'_> {
    fn net(&self, node: usize) -> String {
        escaped(&self.circuit.names[node])
    }

    /// `.bench` has no clock, so a circuit with flip-flops gets one.
    fn clock(&self) -> Option<String> {
        if self.circuit.flip_flops == 0 {
            return None;
        }
        let mut names = (0..).map(|count| port::CLOCK.to_owned() + &"_".repeat(count));
        names.find(|name| !self.circuit.names.contains(name))
    }

    /// Each name once, with its direction.
    fn ports(&self) -> indexmap::IndexMap<String, &'static str> {
        let mut ports = indexmap::IndexMap::from_iter(self.clock().map(|name| (name, "input")));
        for (is_output, direction) in [(false, "input"), (true, "output")] {
            for port in self.circuit.ports.iter().filter(|port| port.is_output == is_output) {
                ports.entry(escaped(&port.name)).or_insert(direction);
            }
        }
        ports
    }

    /// The output and the input of each.
    fn flip_flops(&self) -> impl Iterator<Item = (String, String)> {
        let circuit = self.circuit;
        let captures = circuit.first_output() + circuit.primary_outputs()..;
        let pairs = (circuit.primary_inputs()..circuit.inputs).zip(captures);
        pairs
            .map(|(held, capture)| (self.net(held), self.net(circuit.drivers(capture)[0] as usize)))
    }

    fn gates(&self) -> impl Iterator<Item = (String, String)> {
        (self.circuit.inputs..self.circuit.first_output()).map(|node| {
            let gate = self.circuit.gates[node];
            let (sign, empty) = match gate.function {
                Function::And => (" & ", "1'b1"),
                Function::Xor => (" ^ ", "1'b0"),
                Function::Or | Function::Input | Function::Output => (" | ", "1'b0"),
            };
            let pins =
                joined(self.circuit.drivers(node).iter().map(|&pin| self.net(pin as usize)), sign);
            let sum = if pins.is_empty() { empty } else { &pins };
            (self.net(node), format!("{}({sum})", if gate.is_inverted { "~" } else { "" }))
        })
    }
}

/// Adds models of the library's cells that the design instantiates and does not define. That of
/// a cell of several bits becomes a source, so that it is synthesized to single cells.
pub fn add_cell_models(
    rtl: &mut Rtl,
    workspace: &Workspace,
    liberty: &Path,
    units: &Units,
) -> Result<()> {
    let liberty = Liberty::read(workspace, liberty)?;
    let is_used = |name: &&str| {
        units.0.iter().any(|unit| unit.outline.instantiated.contains(*name))
            && units.defining(name).is_none()
            && check_identifier(name).is_ok()
    };
    let used = Vec::from_iter(liberty.library.names().filter(is_used));
    if used.is_empty() {
        return Ok(());
    }
    for name in &used {
        liberty.library.cell(name)?;
    }
    if let Some(cells) = liberty.multi_bit_excerpt(&used) {
        rtl.sources.push(yosys::cell_models(workspace, &cells, "multi-bit-cells.v")?);
    }
    let models = yosys::cell_models(workspace, &liberty.excerpt(&used), "cell-models.v")?;
    correct_cell_models(workspace, &models)?;
    rtl.cells = Some(models);
    Ok(())
}

/// Models of cells that the text does not show to be used, as when a macro names them.
pub fn more_cell_models(
    workspace: &Workspace,
    liberty: &Path,
    cells: &[&str],
) -> Result<SourceFile> {
    let excerpt = Liberty::read(workspace, liberty)?.excerpt(cells);
    let models = yosys::cell_models(workspace, &excerpt, "more-cell-models.v")?;
    correct_cell_models(workspace, &models)?;
    Ok(models)
}
