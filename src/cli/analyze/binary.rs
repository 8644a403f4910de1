//! The properties of a binary automaton.

use serde_json::json;

use super::{cycles, factors};
use crate::automaton::analysis::Analysis;
use crate::automaton::binary::Automaton;
use crate::cli::output::Output;
use crate::error::{Error, Result};
use crate::limits::MAX_CORE_CELLS;
use crate::math::algebra::Bits;
use crate::notation::{abridged, joined};
use crate::progress::Progress;

pub fn describe(
    output: &mut Output,
    analysis: &Analysis,
    with_matrix: bool,
    progress: &dyn Progress,
) -> Result<()> {
    structure(output, analysis);
    fixed_points(output, analysis);
    cycles(output, analysis.cycles(progress));
    cells(output, analysis.automaton());
    if with_matrix { matrix(output, analysis) } else { Ok(()) }
}

fn structure(output: &mut Output, analysis: &Analysis) {
    let automaton = analysis.automaton();
    output
        .field("class", automaton.class().to_string())
        .field("reversible", analysis.is_reversible());
    let inputs = (0..automaton.width()).map(|cell| automaton.rule_function(cell).support().len());
    output.field("cost", inputs.sum::<usize>());
    factors(output, analysis.factors());
    let minimal = analysis.minimal_polynomial();
    output.key("minimal_polynomial", minimal.as_ref().map(ToString::to_string));
    if let Some(minimal) = minimal.filter(|minimal| minimal.degree() < automaton.width()) {
        output.line("minimal polynomial", minimal);
    }
    output.field("mirror", automaton.mirror().rules());
    output
        .field("conjugate", analysis.polynomial().map(|_| automaton.conjugate().rules().to_vec()));
}

fn fixed_points(output: &mut Output, analysis: &Analysis) {
    let fixed = analysis.fixed_points();
    let states: Vec<_> = fixed.first.iter().map(Bits::to_string).collect();
    let more = if fixed.count > states.len().into() { ", ..." } else { "" };
    output.key("fixed_point_count", fixed.count.to_string()).key("fixed_points", &states);
    output.key("lockup_state", states.first());
    match states.as_slice() {
        [] => output.line("lock-up state", "none"),
        [only] => output.line("lock-up state", only),
        _ => output.line("lock-up states", format!("{}: {}{more}", fixed.count, states.join(", "))),
    };
}

/// Each cell's inputs and algebraic degree. The text lists the cells that are non-linear.
fn cells(output: &mut Output, automaton: &Automaton) {
    if automaton.width() > MAX_CORE_CELLS {
        return;
    }
    let (mut listed, mut lines) = (Vec::new(), Vec::new());
    for cell in 0..automaton.width() {
        let function = automaton.next_state_function(cell);
        let (inputs, degree) =
            (function.as_ref().map(|f| f.support()), function.as_ref().map(|f| f.degree()));
        listed.push(json!({"neighbourhood": inputs, "degree": degree}));
        lines.extend(match &function {
            None => Some(format!("cell {cell}: too many terms to expand")),
            Some(function) => (function.degree() > 1).then(|| {
                let inputs = joined(function.support(), ",");
                format!(
                    "cell {cell}: degree {}, reads {inputs}: {}",
                    function.degree(),
                    abridged(&function.to_string())
                )
            }),
        });
    }
    output.key("cells", listed).line("non-linear cells", lines.join("\n"));
}

fn matrix(output: &mut Output, analysis: &Analysis) -> Result<()> {
    let (automaton, n) = (analysis.automaton(), analysis.automaton().width());
    if analysis.polynomial().is_none() || n > MAX_CORE_CELLS {
        let cause = format!(
            "--matrix needs linear or complemented rules, and at most {MAX_CORE_CELLS} cells"
        );
        return Err(Error::input(cause, "drop --matrix"));
    }
    let row = |row| {
        Bits::from_fn(n, |column| {
            automaton.neighbours(row).contains(&Some(column)) && automaton.entry(row, column)
        })
    };
    let rows: Vec<_> = (0..n).map(|index| row(index).bit_string()).collect();
    output.line("matrix", rows.join("\n")).key("matrix", rows);
    output.field("inversion", automaton.inversion().bit_string());
    Ok(())
}
