//! Counting the period in the model, as a cross-check of the algebra.

use std::sync::OnceLock;

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_LANE_WALK_LOG2, MAX_SERIAL_WALK_LOG2};
use mlca_base::progress::Progress;

use super::{Analysis, Maximality};
use crate::automaton::model::{jump, walk, walk_serially};
use crate::math::algebra::{Bits, Verdict};
use crate::math::simd::Backend;

impl Analysis {
    /// The length of the cycle that `seed` leads to. For non-linear rules that are too wide to
    /// enumerate, this also settles maximality.
    pub fn walk(&mut self, seed: &Bits, progress: &dyn Progress) -> Result<u64> {
        let orbit = self.orbit(seed, progress);
        let limit =
            if self.polynomial.is_some() { MAX_LANE_WALK_LOG2 } else { MAX_SERIAL_WALK_LOG2 };
        let bound = orbit.as_ref().map_or(self.full_period() + 1u8, |orbit| orbit.period.clone());
        let bound =
            u64::try_from(bound).ok().filter(|&bound| bound <= 1 << limit).ok_or_else(|| {
                Error::input(
                    format!("--walk is limited to cycles of 2^{limit} states"),
                    "drop --walk",
                )
            })?;
        if let Some(orbit) = orbit {
            let start = jump(&self.automaton, seed, &orbit.tail.into())?;
            return if walk(Backend::current(), &self.automaton, &start, bound, progress) {
                Ok(bound)
            } else {
                Err(Error::internal("the walk does not confirm the computed period"))
            };
        }
        let period = walk_serially(&self.automaton, seed, bound, progress).ok_or_else(|| {
            Error::unestablished(
                "the walk never came back to the seed",
                "choose a --seed that lies on a cycle",
            )
        })?;
        if self.maximality(progress).verdict == Verdict::Unknown {
            self.maximality = OnceLock::from(Maximality::from_walk(period, self.automaton.width()));
        }
        Ok(period)
    }
}
