//! BLIF and AIGER through Yosys's readers, for the self-tests that were made that way. The same
//! logic in other Verilog synthesizes to other gates, and so to another signature.

use mlca_base::error::Result;
use mlca_base::text::joined;
use mlca_generator::design::port;
use mlca_tools::{Workspace, yosys};

use crate::units::is_plain;

/// By way of BLIF, whose reader gathers the bits of a port into a vector.
pub fn from_aiger(workspace: &Workspace, copy: &str, name: &str, file: &str) -> Result<()> {
    yosys::aiger_to_blif(workspace, copy, name, "from-aiger.blif")?;
    from_blif(workspace, "from-aiger.blif", None, name, file)
}

/// The first model is the top, and the module takes its name if that is a plain one.
pub fn from_blif(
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
    let name = model.filter(|name| is_plain(name)).unwrap_or(fallback);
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
    let mut clocks = inputs.filter(|name| crate::names::is_clock(name) && uses(name) == 1);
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
