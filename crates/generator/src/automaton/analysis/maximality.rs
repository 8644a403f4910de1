//! Whether an automaton is maximal, and why.

use mlca_base::limits::MAX_ENUMERATED_CELLS;
use mlca_base::progress::Progress;
use num_traits::One;

use super::Analysis;
use super::reason::{Obstacle, PolynomialFinding, Reason};
use crate::automaton::binary::{Automaton, Boundary, rule};
use crate::automaton::model::walk_serially;
use crate::math::algebra::{Bits, Poly, Primitivity, Verdict};

/// Maximal means one fixed point and one cycle through all the other states.
#[derive(Clone, Debug)]
pub struct Maximality {
    pub verdict: Verdict,
    pub reason: Reason,
}

impl Maximality {
    /// For a reversible automaton, from the period of a state that is not fixed.
    pub(super) fn from_walk(period: u64, cells: usize) -> Self {
        if period == (1 << cells) - 1 {
            Self { verdict: Verdict::Yes, reason: Reason::FullWalk { cells } }
        } else {
            Self::no(Reason::ShortCycle { period, cells })
        }
    }

    fn no(reason: Reason) -> Self {
        Self { verdict: Verdict::No, reason }
    }
}

pub fn decide(analysis: &Analysis, progress: &dyn Progress) -> Maximality {
    let base = analysis.automaton().base();
    let Maximality { verdict, reason } = match analysis.polynomial().zip(analysis.primitivity()) {
        Some((p, primitivity)) => Maximality {
            verdict: primitivity.verdict(),
            reason: Reason::Polynomial(PolynomialFinding::binary(p, primitivity)),
        },
        None => non_linear(analysis, &base, progress),
    };
    let reason = match (verdict, reason) {
        (_, reason @ Reason::Obstacle(..)) => reason,
        (Verdict::No, reason) => match obstacle(&base) {
            Some(obstacle) => Reason::Obstacle(obstacle, Some(reason.into())),
            None => reason,
        },
        (Verdict::Yes, reason) if !analysis.automaton().injections().is_empty() => {
            Reason::Injected(reason.into())
        }
        (_, reason) => reason,
    };
    Maximality { verdict, reason }
}

/// Completes "the polynomial is ...", with the factors of a reducible one.
pub fn polynomial_reason(p: &Poly, primitivity: &Primitivity) -> String {
    PolynomialFinding::binary(p, primitivity).to_string()
}

fn obstacle(base: &Automaton) -> Option<Obstacle> {
    let n = base.width();
    if base.boundary() == Boundary::Periodic && base.rules().iter().all(|&r| rule::is_hybrid(r)) {
        return Some(Obstacle::PeriodicHybrid);
    }
    let mirror = base.mirror();
    if (0..n).all(|cell| base.coefficients(cell) == mirror.coefficients(cell)) {
        return Some(Obstacle::Palindromic);
    }
    // A block of cells that reads nothing outside itself runs on its own.
    let inputs: Vec<_> = (0..n).map(|cell| base.rule_function(cell).support()).collect();
    let mut highest = 0;
    let mut lowest = n - 1;
    let block = (0..n - 1).find_map(|k| {
        highest = highest.max(inputs[k].last().copied().unwrap_or(0));
        lowest = lowest.min(inputs[n - 1 - k].first().copied().unwrap_or(n - 1));
        (highest <= k).then_some((0, k)).or((lowest >= n - 1 - k).then_some((n - 1 - k, n - 1)))
    });
    block.map(|(first, last)| Obstacle::IsolatedBlock { first, last })
}

fn non_linear(analysis: &Analysis, base: &Automaton, progress: &dyn Progress) -> Maximality {
    let n = base.width();
    if !analysis.is_reversible() {
        return Maximality::no(Reason::Irreversible);
    }
    let fixed = super::windows::fixed_points(base);
    if !fixed.count.is_one() {
        return Maximality::no(Reason::FixedPoints(fixed.count));
    }
    if let Some(obstacle) = obstacle(base) {
        return Maximality::no(Reason::Obstacle(obstacle, None));
    }
    if n > MAX_ENUMERATED_CELLS {
        return Maximality { verdict: Verdict::Unknown, reason: Reason::TooWideToEnumerate };
    }
    let mut start: Bits = fixed.first[0].clone();
    start.flip(0);
    Maximality::from_walk(walk_serially(base, &start, 1 << n, progress).unwrap_or(0), n)
}
