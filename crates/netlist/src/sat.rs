//! Proving with Yosys that literals of an XAG are never true.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;

use mlca_base::error::{Error, Result};
use mlca_tools::{Tool, Workspace};

use crate::xag::{Literal, Node, Xag};

const PROVED: &str = "SAT proof finished - no model found: SUCCESS!";
const REFUTED: &str = "SAT proof finished - model found: FAIL!";

/// `None` if no values of the variables make any of `faults` true. Otherwise the values of all
/// nodes in a case that does.
pub fn find_fault(
    workspace: &Workspace,
    xag: &Xag,
    faults: &[Literal],
) -> Result<Option<Vec<bool>>> {
    let (mut script, problems) = (String::new(), xag.small_problems(faults));
    for (index, (faults, cone)) in problems.iter().enumerate() {
        let mut blif = String::new();
        write_problem(&mut blif, xag, cone, faults).map_err(Error::internal)?;
        workspace.write(&format!("part{index}.blif"), blif)?;
        // Yosys checks its whole design after each command, so it holds one problem at a time.
        script += &format!(
            "read_blif part{index}.blif\nsat -prove fault 0 -show-inputs\ndesign -reset\n"
        );
    }

    workspace.write("proof.ys", script)?;
    let log = workspace.run(Tool::YOSYS, ["-s", "proof.ys"])?;
    let Some(refutation) = log.split(REFUTED).nth(1) else {
        return match log.matches(PROVED).count() == problems.len() {
            true => Ok(None),
            false => Err(Error::unestablished(
                "Yosys did not report every proof",
                "check that Yosys works on its own",
            )),
        };
    };
    let table = refutation.split("Executing SAT pass").next().unwrap_or("");
    let set: HashSet<usize> = table.lines().filter_map(variable_set_to_one).collect();
    let values = xag.evaluate(|node| set.contains(&node));
    match faults.iter().any(|fault| fault.value(&values)) {
        true => Ok(Some(values)),
        false => Err(Error::internal("the counterexample from Yosys does not hold")),
    }
}

/// Reads a row such as `\n17  1  1  1`.
fn variable_set_to_one(row: &str) -> Option<usize> {
    let mut fields = row.split_whitespace();
    let node = fields.next()?.strip_prefix("\\n")?.parse().ok()?;
    (fields.next_back()? == "1").then_some(node)
}

fn write_problem(
    blif: &mut String,
    xag: &Xag,
    cone: &BTreeSet<usize>,
    faults: &[Literal],
) -> std::fmt::Result {
    let one = |literal: Literal| u8::from(!literal.is_inverted());
    writeln!(blif, ".model part\n.outputs fault")?;
    for &node in cone {
        match xag.nodes()[node] {
            Node::False => writeln!(blif, ".names n{node}")?,
            Node::Variable => writeln!(blif, ".inputs n{node}")?,
            Node::And(a, b) => {
                writeln!(
                    blif,
                    ".names n{} n{} n{node}\n{}{} 1",
                    a.node(),
                    b.node(),
                    one(a),
                    one(b)
                )?;
            }
            // The inputs of an XOR are never inverted.
            Node::Xor(a, b) => {
                writeln!(blif, ".names n{} n{} n{node}\n01 1\n10 1", a.node(), b.node())?
            }
        }
    }
    writeln!(blif, ".names any0")?;
    for (count, &fault) in faults.iter().enumerate() {
        writeln!(
            blif,
            ".names any{count} n{} any{}\n1- 1\n-{} 1",
            fault.node(),
            count + 1,
            one(fault)
        )?;
    }
    writeln!(blif, ".names any{} fault\n1 1\n.end", faults.len())
}
