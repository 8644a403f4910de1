//! The lines for an automaton's structure, fixed points and cycles.

use mlca_base::text::{abridged, joined};
use mlca_generator::automaton::analysis::period_text;
use mlca_generator::math::algebra::{Factor, product_text};

use crate::api::parts::{self, Cell, CycleTable, Particulars, Properties, Unrealized};
use crate::cli::output::Output;

pub fn lines(output: &mut Output, properties: &Properties) {
    let Properties { class, reversible, cost, factors, particulars, lockup_state, .. } = properties;
    output.line("class", class).yes_or_no("reversible", *reversible).line("cost", cost);
    factor_line(output, factors.as_deref().unwrap_or_default());
    let only = lockup_state.as_deref().unwrap_or("none");
    match particulars {
        Particulars::Binary {
            minimal_polynomial,
            is_derogatory,
            mirror,
            conjugate,
            fixed_point_count,
            fixed_points,
        } => {
            if *is_derogatory {
                output.optional("minimal polynomial", minimal_polynomial.as_ref());
            }
            output.line("mirror", joined(mirror, ","));
            output.optional("conjugate", conjugate.as_ref().map(|rules| joined(rules, ",")));
            let count = &fixed_point_count.0;
            let states = fixed_points.join(", ");
            let more = if *count > fixed_points.len().into() { ", ..." } else { "" };
            match fixed_points.len() {
                0 | 1 => output.line("lock-up state", only),
                _ => output.line("lock-up states", format!("{count}: {states}{more}")),
            }
        }
        Particulars::Gfq { fixed_point_count, .. } => {
            output.line("fixed point count", &fixed_point_count.0).line("lock-up state", only)
        }
    };
    cycles(output, &properties.cycles);
    output.line(
        "non-linear cells",
        joined(properties.cells.iter().enumerate().filter_map(cell), "\n"),
    );
    output.optional("matrix", properties.matrix.as_ref().map(|rows| rows.join("\n")));
    output.optional("inversion", properties.inversion.as_ref());
}

pub fn unrealized(report: &Unrealized) -> Output {
    let mut output = Output::default();
    output.line("width", report.width).line("polynomial", &report.polynomial);
    output.line("maximal", format!("no: {}", report.reason));
    crate::cli::summary::period(&mut output, report.period.as_ref().map(|period| &period.0));
    factor_line(output.yes_or_no("reversible", report.reversible), &report.factors);
    cycles(&mut output, &report.cycles);
    output
}

fn factor_line(output: &mut Output, factors: &[parts::Factor]) {
    if factors.iter().map(|factor| factor.multiplicity).sum::<usize>() > 1 {
        let factors =
            factors.iter().map(|it| Factor { poly: &it.polynomial, multiplicity: it.multiplicity });
        output.line("factors", product_text(factors.collect()));
    }
}

fn cell((index, cell): (usize, &Cell)) -> Option<String> {
    let Some(function) = &cell.function else {
        return Some(format!("cell {index}: too many terms to expand"));
    };
    let degree = cell.degree.filter(|&degree| degree > 1)?;
    let inputs = joined(function.support(), ",");
    let terms = abridged(&function.to_string());
    Some(format!("cell {index}: degree {degree}, reads {inputs}: {terms}"))
}

fn cycles(output: &mut Output, table: &CycleTable) {
    let Some(summary) = &table.cycle_summary else {
        output.line("cycles", "unknown");
        return;
    };
    let text = match &table.cycles {
        Some(cycles) => joined(
            cycles
                .iter()
                .map(|each| format!("{} of length {}", each.count.0, period_text(&each.length.0))),
            "\n",
        ),
        None => format!(
            "too many lengths to list: from {} to {}",
            summary.shortest.0,
            period_text(&summary.longest.0)
        ),
    };
    output.line("cycles", text).line("states on cycles", period_text(&summary.cyclic_states.0));
}
