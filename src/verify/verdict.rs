//! What checks that found no fault add up to.

use mlca_base::error::{Error, Result};
use mlca_generator::automaton::analysis::period_text;
use mlca_generator::design::Design;
use mlca_generator::math::algebra::Verdict;
use mlca_tools::Tool;
use num_bigint::BigUint;

use super::walk::Lap;
use super::{Evidence, Report};

const OTHER_INPUTS: &str = "any sequence of inputs besides those simulated";

/// What a pass rests on, and the period that it establishes.
pub type Pass = (Evidence, Option<BigUint>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ProofStatus {
    Holds,
    NotDone,
}

impl Report {
    pub(super) fn found(&mut self, check: &'static str, finding: impl Into<String>) {
        self.findings.push((check, finding.into()));
    }

    /// After lockstep alone.
    pub(super) fn sampled(&mut self) -> Pass {
        self.not_shown.extend(["the period", OTHER_INPUTS].map(str::to_owned));
        (Evidence::Sampled, None)
    }

    /// After a proof that the RTL is the automaton, whose period is then the RTL's.
    pub(super) fn proved(&mut self, design: &Design) -> Result<Pass> {
        let reason = design.reason.to_string();
        let Some(orbit) = &design.orbit else {
            let cause = format!("the RTL is the automaton, but its period is unknown: {reason}");
            return Err(Error::unestablished(
                cause,
                "supply --factors, or check lockstep alone with --quick",
            ));
        };
        let finding = match design.maximal {
            Verdict::Yes => reason,
            _ => format!("the seed leads to a cycle of {} states", period_text(&orbit.period)),
        };
        self.found("automaton", finding);
        Ok((Evidence::Proved, Some(orbit.period.clone())))
    }

    /// After a lap. One that does not close shows a period only together with a proof.
    pub(super) fn walked(&mut self, lap: &Lap, proof: ProofStatus) -> Result<Pass> {
        let period = lap.period.unwrap_or_default();
        self.clocks += lap.clocks;
        if proof == ProofStatus::NotDone {
            self.found("proof", "not done: Yosys was not found");
            self.not_shown.push(format!("{OTHER_INPUTS} (that needs Yosys)"));
        }
        if lap.is_closed {
            let mut finding =
                format!("the RTL first repeats after {period} clocks, each one compared");
            if lap.segments > 1 {
                finding += &format!(", in {} segments that join", lap.segments);
            }
            self.found("walk", finding);
            return Ok((Evidence::Walked, Some(period.into())));
        }
        let finding =
            format!("`state` repeats after {period} clocks, but the rest of the RTL does not");
        self.found("walk", &finding);
        match proof {
            ProofStatus::Holds => Ok((Evidence::Proved, Some(period.into()))),
            ProofStatus::NotDone => Err(Error::unestablished(
                format!("{finding}, so the walk shows no period"),
                format!("a proof can settle that; run: {}", Tool::YOSYS.install),
            )),
        }
    }
}
