//! Yosys's SAT solver.

use mlca_base::error::{Error, Result};

use crate::{Tool, Workspace};

/// The one output of a problem.
pub const SAT_OUTPUT: &str = "fault";
const PROVED: &str = "SAT proof finished - no model found: SUCCESS!";
const REFUTED: &str = "SAT proof finished - model found: FAIL!";

/// `None` if no inputs make the output of any of these BLIF models 1. Otherwise the names of the
/// inputs that are 1 in a case that does.
pub fn satisfy_any(
    workspace: &Workspace,
    problems: impl IntoIterator<Item = Result<String>>,
) -> Result<Option<Vec<String>>> {
    let mut script = String::new();
    let mut count = 0;
    for blif in problems {
        let file = format!("part{count}.blif");
        workspace.write(&file, blif?)?;
        // Yosys checks its whole design after each command, so it holds one problem at a time.
        script +=
            &format!("read_blif {file}\nsat -prove {SAT_OUTPUT} 0 -show-inputs\ndesign -reset\n");
        count += 1;
    }
    workspace.write("proof.ys", script)?;
    let log = workspace.run(Tool::YOSYS, ["-s", "proof.ys"])?;
    if let Some(refutation) = log.split(REFUTED).nth(1) {
        let table = refutation.split("Executing SAT pass").next().unwrap_or("");
        return Ok(Some(table.lines().filter_map(input_set_to_one).collect()));
    }
    if log.matches(PROVED).count() != count {
        return Err(Error::unestablished(
            "Yosys did not report every proof",
            "check that Yosys works on its own",
        ));
    }
    Ok(None)
}

/// Reads a row such as `\n17  1  1  1`.
fn input_set_to_one(row: &str) -> Option<String> {
    let mut fields = row.split_whitespace();
    let name = fields.next()?.strip_prefix('\\')?;
    (fields.next_back()? == "1").then(|| name.to_owned())
}
