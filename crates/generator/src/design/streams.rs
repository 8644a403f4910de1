//! Several cores on disjoint stretches of one cycle.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_STREAMS;
use mlca_base::progress::Progress;
use num_bigint::BigUint;

use super::{Design, Spec, check_name};

/// The stride is this many 2^40ths, about 0.951, of period / streams. An exact fraction of the
/// period would make the streams multiples of each other by a root of unity, and so would a round
/// share such as 19/20 of it. The seeds that users already have depend on every digit.
const STRIDE_SHARE: u64 = 0xf3_7871_e0b1;
const STRIDE_SHARE_BITS: u8 = 40;

impl Spec {
    /// The cores that `gen` writes, and with `--streams` the steps from each seed to the next.
    pub fn designs(&self, progress: &dyn Progress) -> Result<(Vec<Design>, Option<BigUint>)> {
        let first = self.named_design(progress)?;
        let Some(count) = self.core.streams else { return Ok((vec![first], None)) };
        let refuse = |cause: String, cure| Err(self.blame("streams", Error::input(cause, cure)));
        let Some(orbit) =
            first.orbit.as_ref().filter(|orbit| orbit.tail == 0 && !first.kind().only_compacts())
        else {
            return refuse(
                "--streams needs a generator whose seed is on a cycle of known length".to_owned(),
                "use a maximal one",
            );
        };
        if !(1..=MAX_STREAMS).contains(&count) || orbit.period < count.into() {
            return refuse(
                format!("--streams is limited to 1 to {MAX_STREAMS}, and to the period"),
                "ask for fewer",
            );
        }
        let stride = ((&orbit.period / count * STRIDE_SHARE) >> STRIDE_SHARE_BITS).max(1u8.into());
        let stream = |index: usize| {
            let name = format!("{}_{index}", first.name);
            check_name(&name, first.language)?;
            Ok(Design {
                name,
                seed: first.automaton.jump(&first.seed, &(&stride * index))?,
                ..first.clone()
            })
        };
        Ok(((0..count).map(stream).collect::<Result<_>>()?, Some(stride)))
    }
}
