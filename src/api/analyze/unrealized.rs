//! A reducible polynomial that no 90/150 automaton has. It still has an LFSR, and that has cycles.

use mlca_base::error::Result;
use mlca_generator::automaton::analysis::register_cycles;
use mlca_generator::automaton::binary::Class;
use mlca_generator::design::Spec;
use mlca_generator::math::algebra::{Bits, Verdict, factorize};
use serde::Serialize;

use super::properties::{CycleTable, Factor, factors};
use crate::api::decimal::Decimal;

#[derive(Serialize)]
pub struct Unrealized {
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

/// `None` if there is an automaton.
pub fn analyze_unrealized(spec: &Spec) -> Result<Option<Unrealized>> {
    let Some(p) = spec.unrealized_polynomial() else { return Ok(None) };
    let split = factorize(&p);
    let cycles = register_cycles(&p, &split, &spec.factor_table()?);
    Ok(Some(Unrealized {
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
