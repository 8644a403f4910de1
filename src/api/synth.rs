//! `synth`: the automaton that a spec chooses.

use mlca_base::error::Result;
use mlca_base::progress::Progress;
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::design::{self, Need};
use mlca_generator::math::algebra::{Bits, Verdict};
use num_bigint::BigUint;
use serde::Serialize;

use super::Spec;
use super::decimal::Decimal;
use super::summary::Summary;
use crate::api::outcome::report;
use crate::api::watch::Watch;

/// The automaton that a spec chooses, as `mlca synth` reports it.
///
/// ```
/// let found = mlca::Spec::builder().poly("x^5+x^2+1").build().synthesize()?;
/// assert_eq!(found.rules(), "90,150,150,150,150");
/// assert!(found.to_json().contains(r#""period":"31""#));
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Serialize)]
pub struct Synthesis {
    #[serde(flatten)]
    pub(crate) summary: Summary,
    pub(crate) period: Option<Decimal>,
}

report!(Synthesis);

impl Spec {
    /// Unlike [`automaton`](Self::automaton), this refuses one that is not proved maximal, unless
    /// the spec allows it.
    pub fn synthesize(&self) -> Result<Synthesis> {
        let spec = self.loaded()?;
        let progress = Watch::current();
        let automaton = spec.choose_automaton(Need::Maximal, &progress)?;
        let summary = Summary::new(&automaton, &progress);
        Ok(Synthesis { summary, period: seeded_period(&spec, &automaton, &progress)? })
    }
}

impl Synthesis {
    /// The number of cells.
    pub fn width(&self) -> usize {
        self.summary.width
    }

    /// The rules as `--rules` reads them, cell 0 first.
    pub fn rules(&self) -> &str {
        &self.summary.rule_list
    }

    /// The characteristic polynomial. `None` if a rule is non-linear.
    pub fn polynomial(&self) -> Option<&str> {
        self.summary.polynomial.as_deref()
    }

    /// Whether one cycle covers every state but the lock-up state.
    pub fn maximal(&self) -> Verdict {
        self.summary.maximal
    }

    /// The period from the seed, if it is known.
    pub fn period(&self) -> Option<&BigUint> {
        self.period.as_ref().map(|period| &period.0)
    }
}

/// The period from the spec's seed, which for a maximal automaton is that of any seed.
pub(super) fn seeded_period(
    spec: &design::Spec,
    automaton: &AnyAutomaton,
    progress: &dyn Progress,
) -> Result<Option<Decimal>> {
    let seed = match spec.seed(automaton) {
        Err(_) if spec.automaton.seed.is_none() => Bits::unit(automaton.bits(), 0),
        seed => seed?,
    };
    Ok(match automaton.maximality(progress).verdict {
        Verdict::Yes => Some(Decimal(automaton.full_period())),
        _ => automaton.orbit(&seed, progress).map(|orbit| Decimal(orbit.period)),
    })
}
