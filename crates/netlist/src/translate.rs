//! Netlist formats and Liberty cells as Verilog, which every tool reads.

use std::path::Path;

use askama::Template;
use mlca_base::error::Result;
use mlca_base::text::joined;
use mlca_generator::design::{check_identifier, port};
use mlca_tools::rtl_text::Format;
use mlca_tools::rtl_text::verilog::escaped;
use mlca_tools::yosys;
use mlca_tools::{SourceFile, Workspace};

use super::circuit::{Circuit, Function};
use super::library::Liberty;
use super::units::{Units, module_name};

/// The file itself if it is Verilog or VHDL, and else its translation.
pub fn to_text(
    workspace: &Workspace,
    source: SourceFile,
    format: Format,
    top: Option<&str>,
) -> Result<SourceFile> {
    let file = format!("from-{}.v", source.copy.replace('.', "-"));
    let name = module_name(&source.path);
    match format {
        Format::Verilog | Format::SystemVerilog | Format::Vhdl => return Ok(source),
        Format::Bench => {
            let circuit =
                Circuit::from_bench(&workspace.read_text(&source.copy)?, top.unwrap_or(&name));
            let circuit =
                circuit.map_err(|error| error.in_file(&source.path.display().to_string()))?;
            workspace
                .write(&file, mlca_generator::emit::hdl::render(&Gates { circuit: &circuit })?)?;
        }
        Format::Blif => from_blif(workspace, &source.copy, top, &name, &file)?,
        // By way of BLIF, whose reader gathers the bits of a port into a vector.
        Format::Aiger => {
            yosys::aiger_to_blif(workspace, &source.copy, &name, "from-aiger.blif")?;
            from_blif(workspace, "from-aiger.blif", top, &name, &file)?;
        }
    }
    Ok(SourceFile { copy: file, ..source })
}

/// The first model is the top, and the module takes its name if that is a plain one.
fn from_blif(
    workspace: &Workspace,
    copy: &str,
    top: Option<&str>,
    fallback: &str,
    file: &str,
) -> Result<()> {
    let text = workspace.read_text(copy)?.replace("\\\r\n", " ").replace("\\\n", " ");
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or_default());
    let mut lines = Vec::from_iter(lines.map(|line| Vec::from_iter(line.split_whitespace())));
    let models = Vec::from_iter(
        lines.iter().filter(|line| line.len() > 1 && line[0] == ".model").map(|line| line[1]),
    );
    let model = top.filter(|top| models.contains(top)).or(models.first().copied());
    let is_plain = |name: &&str| {
        check_identifier(name).is_ok() && !mlca_generator::design::is_verilog_word(name)
    };
    let name = model.filter(is_plain).unwrap_or(fallback);
    match lines
        .iter_mut()
        .find(|line| line.first() == Some(&".model") && line.get(1).copied() == model)
    {
        Some(line) => *line = vec![".model", name],
        None => lines.insert(0, vec![".model", name]),
    }
    let clock = clock_of(&lines);
    let text = with_a_clock(&lines, &models, &clock);
    workspace.write(copy, text)?;
    yosys::blif_to_verilog(workspace, copy, name, file)
}

/// An input that nothing reads and is named as a clock, or else a new name.
fn clock_of(lines: &[Vec<&str>]) -> String {
    let uses = |name: &str| lines.iter().flatten().filter(|word| **word == name).count();
    let inputs = lines.iter().filter(|line| line.first() == Some(&".inputs")).flatten();
    let mut clocks = inputs.filter(|name| super::names::is_clock(name) && uses(name) == 1);
    let mut fresh = (0..).map(|count| port::CLOCK.to_owned() + &"_".repeat(count));
    let unused = || fresh.find(|name| uses(name) == 0);
    clocks.next().map(|name| (*name).to_owned()).or_else(unused).unwrap_or_default()
}

/// BLIF lets a latch run on a clock that it does not name, and Verilog needs a port for it.
fn with_a_clock(lines: &[Vec<&str>], models: &[&str], clock: &str) -> String {
    let is_bare =
        |line: &[&str]| line.first() == Some(&".latch") && (line.len() < 5 || line[4] == "NIL");
    let needs_clock = lines.iter().any(|line| is_bare(line));
    let spell = |line: &Vec<&str>| match line[..] {
        [".model", name] if needs_clock => format!(".model {name}\n.inputs {clock}"),
        [".inputs", ..] if needs_clock => joined(line.iter().filter(|name| **name != clock), " "),
        [".subckt", model, ..] if needs_clock && models.contains(&model) => {
            format!("{} {clock}={clock}", line.join(" "))
        }
        [".latch", data, held, ref rest @ ..] if is_bare(line) => {
            let initial = if rest.len() % 2 == 1 { rest[rest.len() - 1] } else { "3" };
            format!(".latch {data} {held} re {clock} {initial}")
        }
        _ => line.join(" "),
    };
    joined(lines.iter().map(spell), "\n") + "\n"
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

/// Models of the library's cells that the design instantiates and does not define, if any.
pub fn cell_models(
    workspace: &Workspace,
    liberty: &Path,
    units: &Units,
) -> Result<Option<SourceFile>> {
    let liberty = Liberty::read(workspace, liberty)?;
    let is_used = |name: &&str| {
        units.0.iter().any(|unit| unit.outline.instantiated.contains(*name))
            && units.defining(name).is_none()
            && check_identifier(name).is_ok()
    };
    let used = Vec::from_iter(liberty.library.names().filter(is_used));
    if used.is_empty() {
        return Ok(None);
    }
    for name in &used {
        liberty.library.cell(name)?;
    }
    yosys::cell_models(workspace, &liberty.excerpt(&used)).map(Some)
}
