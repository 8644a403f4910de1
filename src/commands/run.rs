//! `run`: the states of the model.

use mlca_base::error::Result;
use mlca_base::progress::Progress;
use mlca_generator::automaton::any::States;
use mlca_generator::design::{Need, Spec};
use num_bigint::BigUint;

/// The endless run from `skip` steps after the seed.
pub fn run(spec: &Spec, skip: &BigUint, progress: &dyn Progress) -> Result<States> {
    let automaton = spec.choose_automaton(Need::Any, progress)?;
    Ok(automaton.states(&automaton.jump(&spec.seed(&automaton)?, skip)?))
}
