//! Every maximal automaton of a width, and every automaton of a polynomial.

use std::ops::Range;

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_CORE_CELLS, MIN_CELLS};
use mlca_base::progress::Progress;
use mlca_generator::automaton::search::{census, is_primitive, polynomial_of, require_factored};
use mlca_generator::automaton::{binary, gfq};
use mlca_generator::design::{check_field_width, odd_field};
use mlca_generator::math::algebra::{self, Verdict};
use mlca_generator::notation::{parse_field_polynomial, parse_polynomial};

use super::row::{Find, Row};
use super::scope::{Scope, Sink, check_width};
use crate::api::watch;

/// Automata over GF(q) in one unit of work.
const UNIT: u64 = 1024;

pub fn of_width(
    width: usize,
    scope: &Scope,
    sink: Sink<Find>,
    progress: &dyn Progress,
) -> Result<()> {
    let table = &scope.table;
    let pass = |rows| Ok(sink(rows));
    let Some(field) = odd_field(scope.field)? else {
        check_width(width, MIN_CELLS..=census::MAX_ENUMERATED_WIDTH)?;
        let search = |strings: Range<u64>, _: &_| {
            let masks = strings.map(|string| census::mask(width, string));
            let maximal = masks.filter(|mask| is_primitive(&polynomial_of(mask), table));
            Some(maximal.map(|mask| Find::new(Row::hybrid(&mask, Verdict::Yes))).collect())
        };
        return scope.run(census::units(width), search, pass, progress).map(drop);
    };
    check_field_width(width)?;
    let count = gfq::canonical_count(field, width).ok_or_else(too_many)?;
    require_factored(field.order(), width, table)?;
    let search = |first: u64, _: &_| {
        let automata =
            gfq::canonical_automata(field, width, first..count.min(first.saturating_add(UNIT)));
        let maximal =
            automata.filter(|automaton| gfq::is_primitive(&automaton.characteristic(), table));
        Some(maximal.map(|automaton| Find::new(Row::over_gfq(&automaton, Verdict::Yes))).collect())
    };
    scope.run((0..count).step_by(UNIT as usize), search, pass, progress).map(drop)
}

/// If all are found, their number is a remark.
pub fn of_polynomial(
    text: &str,
    degree: Option<usize>,
    scope: &Scope,
    sink: Sink<Find>,
    progress: &dyn Progress,
) -> Result<()> {
    let mut count = 0;
    let pass = |rows: Vec<Find>| {
        count += rows.len();
        Ok(sink(rows))
    };
    let Some(field) = odd_field(scope.field)? else {
        let p = parse_polynomial(text, None, degree)?;
        check_width(p.degree(), MIN_CELLS..=MAX_CORE_CELLS)?;
        let maximal = algebra::primitivity(&p, &scope.table).verdict();
        let row = |mask, _: &_| Some(vec![Find::new(Row::hybrid(&mask, maximal))]);
        if scope.run(binary::realizations(&p)?.into_iter(), row, pass, progress)? {
            watch::remark(&format!("{count} realizations"));
        }
        return Ok(());
    };
    let p = parse_field_polynomial(text, field, degree)?;
    check_field_width(p.degree())?;
    let units = gfq::realization_units(&p).ok_or_else(too_many)?;
    let maximal = algebra::gfq::primitivity(&p, &scope.table).verdict();
    let search = |halves, _: &_| {
        Some(
            gfq::realizations(&p, halves)
                .map(|found| Find::new(Row::over_gfq(&found, maximal)))
                .collect(),
        )
    };
    if scope.run(units, search, pass, progress)? {
        let scalings = format!("{}^{}", field.order() - 1, p.degree() - 1);
        watch::remark(&format!(
            "{count} realizations with rules (a,d,1); scaling the cells turns each into {scalings}"
        ));
    }
    Ok(())
}

fn too_many() -> Error {
    Error::input("this search is limited to 2^64 candidates", "use a smaller width or field")
}
