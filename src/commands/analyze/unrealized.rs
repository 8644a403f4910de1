//! A reducible polynomial that no 90/150 automaton has. It still has an LFSR, and that has cycles.

use mlca_base::error::Result;
use mlca_generator::automaton::analysis::register_cycles;
use mlca_generator::automaton::binary::Class;
use mlca_generator::design::Kind;
use mlca_generator::math::algebra::{Bits, Verdict, factorize};
use serde::Serialize;

use super::Request;
use super::properties::{CycleTable, Factor, factors};
use crate::commands::decimal::Decimal;

#[derive(Serialize)]
pub struct Report {
    pub width: usize,
    field: u8,
    pub polynomial: String,
    /// Always null.
    rules: (),
    maximal: Verdict,
    pub reason: &'static str,
    /// The longest.
    pub period: Option<Decimal>,
    class: String,
    pub reversible: bool,
    pub factors: Vec<Factor>,
    lockup_state: String,
    #[serde(flatten)]
    pub cycles: CycleTable,
}

/// `None` if there is an automaton, or if the request needs one.
pub fn analyze_unrealized(request: &Request) -> Result<Option<Report>> {
    let Request { spec, walk, matrix, p_configurations, quality, samples } = request;
    let has_stage = spec.core.kind == Some(Kind::Prng) || spec.core.channels.is_some();
    let needs_cells =
        *walk || *matrix || *p_configurations || *quality || samples.is_some() || has_stage;
    let Some(p) = spec.unrealized_polynomial().filter(|_| !needs_cells) else { return Ok(None) };
    let split = factorize(&p);
    let cycles = register_cycles(&p, &split, &spec.factor_table()?);
    Ok(Some(Report {
        width: p.degree(),
        field: 2,
        polynomial: p.to_string(),
        rules: (),
        maximal: Verdict::No,
        reason: "the polynomial is reducible, and no 90/150 automaton has it; these are its LFSR's cycles",
        period: cycles.as_ref().map(|it| Decimal(it.longest.clone())),
        class: Class::Linear.to_string(),
        reversible: p.coefficient(0),
        factors: factors(split),
        lockup_state: Bits::zero(p.degree()).to_string(),
        cycles: cycles.map(CycleTable::from).unwrap_or_default(),
    }))
}
