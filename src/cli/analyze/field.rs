//! The properties of an automaton over GF(q).

use super::{cycles, factors};
use crate::automaton::gfq::FieldAnalysis;
use crate::cli::output::Output;
use crate::math::algebra::Bits;
use crate::math::algebra::gfq::factorize;
use crate::notation::joined;

pub fn describe(output: &mut Output, analysis: &FieldAnalysis, with_matrix: bool) {
    let (automaton, n) = (&analysis.automaton, analysis.automaton.width());
    output.field("class", "linear").field("reversible", analysis.polynomial.coefficient(0) != 0);
    output.field(
        "cost",
        (0..n)
            .flat_map(|cell| automaton.terms(cell))
            .map(|term| usize::from(term.1))
            .sum::<usize>(),
    );
    factors(output, Some(factorize(&analysis.polynomial)));
    output
        .key("mirror", automaton.mirror().rules)
        .field("fixed_point_count", analysis.fixed_point_count().to_string());
    let zero = Bits::zero(n * automaton.field.bits()).to_string();
    output.key("lockup_state", &zero).line("lock-up state", zero);
    cycles(output, analysis.cycles());
    if with_matrix {
        let entry = |row, column| {
            automaton.terms(row).find(|term| term.0 == column).map_or(0, |term| term.1)
        };
        let rows =
            Vec::from_iter((0..n).map(|row| joined((0..n).map(|column| entry(row, column)), " ")));
        output.line("matrix", rows.join("\n")).key("matrix", rows);
    }
}
