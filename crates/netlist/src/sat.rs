//! Proving with Yosys that literals of an XAG are never true.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;

use mlca_base::error::{Error, Result};
use mlca_tools::Workspace;
use mlca_tools::yosys::{self, SAT_OUTPUT};

use crate::xag::{Literal, Node, Xag};

/// `None` if no values of the variables make any of `faults` true. Otherwise the values of all
/// nodes in a case that does.
pub fn find_fault(
    workspace: &Workspace,
    xag: &Xag,
    faults: &[Literal],
) -> Result<Option<Vec<bool>>> {
    let problems = xag.small_problems(faults).into_iter().map(|(faults, cone)| {
        let mut blif = String::new();
        write_problem(&mut blif, xag, &cone, faults).map_err(Error::internal)?;
        Ok(blif)
    });
    let Some(ones) = yosys::satisfy_any(workspace, problems)? else { return Ok(None) };
    let node_of = |name: &String| name.strip_prefix('n')?.parse().ok();
    let ones: HashSet<usize> = ones.iter().filter_map(node_of).collect();
    let values = xag.evaluate(|node| ones.contains(&node));
    if !faults.iter().any(|fault| fault.value(&values)) {
        return Err(Error::internal("the counterexample from Yosys does not hold"));
    }
    Ok(Some(values))
}

fn write_problem(
    blif: &mut String,
    xag: &Xag,
    cone: &BTreeSet<usize>,
    faults: &[Literal],
) -> std::fmt::Result {
    let one = |literal: Literal| u8::from(!literal.is_inverted());
    writeln!(blif, ".model part\n.outputs {SAT_OUTPUT}")?;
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
    writeln!(blif, ".names any{} {SAT_OUTPUT}\n1 1\n.end", faults.len())
}
