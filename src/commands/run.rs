//! `run`: the states of the model.

use num_bigint::BigUint;

use crate::automaton::any::States;
use crate::design::{Need, Spec};
use crate::error::Result;
use crate::progress::Progress;

/// The endless run from `skip` steps after the seed.
pub fn run(spec: &Spec, skip: &BigUint, progress: &dyn Progress) -> Result<States> {
    let subject = spec.subject(Need::Any, progress)?;
    Ok(subject.states(&subject.jump(&spec.seed(&subject)?, skip)?))
}
