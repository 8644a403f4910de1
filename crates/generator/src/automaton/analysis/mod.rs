//! What can be established about an automaton: maximality, fixed points and cycles.

mod affine;
mod cycles;
mod enumerate;
mod maximality;
mod reason;
#[cfg(test)]
mod tests;
mod walked;
mod windows;

use std::sync::OnceLock;

pub use affine::register_cycles;
pub use cycles::{Cycles, Lengths, period_text};
pub use maximality::{Maximality, polynomial_reason};
use mlca_base::limits::{MAX_CORE_CELLS, MAX_ENUMERATED_CELLS};
use mlca_base::progress::{Progress, Task};
use num_bigint::BigUint;
pub use reason::{PolynomialFinding, Reason};
pub use windows::FixedPoints;

use crate::automaton::binary::Automaton;
use crate::automaton::model::{Orbit, Stepper};
use crate::math::algebra::{
    Bits, Factor, FactorTable, Poly, Primitivity, Verdict, all_ones, factorize, primitivity,
};

/// An automaton and what has been worked out about it so far.
#[derive(Clone, Debug)]
pub struct Analysis {
    automaton: Automaton,
    table: FactorTable,
    polynomial: Option<Poly>,
    primitivity: OnceLock<Primitivity>,
    maximality: OnceLock<Maximality>,
}

impl Analysis {
    pub fn new(automaton: Automaton, table: FactorTable) -> Self {
        let polynomial = automaton.characteristic();
        Self {
            automaton,
            table,
            polynomial,
            primitivity: OnceLock::new(),
            maximality: OnceLock::new(),
        }
    }

    /// Saves testing the characteristic polynomial again, if it is `tested`.
    pub fn reuse_test(&self, tested: &Poly, primitivity: Primitivity) {
        if self.polynomial.as_ref() == Some(tested) {
            self.primitivity.get_or_init(|| primitivity);
        }
    }

    /// Splices the lock-up state into the cycle. `None` if the automaton is not maximal.
    pub fn completed(mut self, progress: &dyn Progress) -> Option<Self> {
        let verdict = self.maximality(progress).verdict;
        if verdict == Verdict::No || (verdict == Verdict::Unknown && self.polynomial.is_none()) {
            return None;
        }
        self.automaton = self.automaton.splice(self.lockup()?);
        Some(self)
    }

    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    pub fn table(&self) -> &FactorTable {
        &self.table
    }

    /// The characteristic polynomial of the rules, unless one is non-linear.
    pub fn polynomial(&self) -> Option<&Poly> {
        self.polynomial.as_ref()
    }

    pub fn primitivity(&self) -> Option<&Primitivity> {
        let p = self.polynomial.as_ref()?;
        Some(self.primitivity.get_or_init(|| primitivity(p, &self.table)))
    }

    pub fn maximality(&self, progress: &dyn Progress) -> &Maximality {
        self.maximality.get_or_init(|| maximality::decide(self, progress))
    }

    /// The factors of the polynomial, unless it is reducible and too large to split.
    pub fn factors(&self) -> Option<Vec<Factor>> {
        let p = self.polynomial.as_ref()?;
        match self.primitivity()? {
            Primitivity::Reducible => (p.degree() <= MAX_CORE_CELLS).then(|| factorize(p)),
            _ => Some(vec![Factor { poly: p.clone(), multiplicity: 1 }]),
        }
    }

    pub fn minimal_polynomial(&self) -> Option<Poly> {
        Some(affine::minimal_polynomial(&self.automaton, &self.factors()?))
    }

    pub fn is_reversible(&self) -> bool {
        match &self.polynomial {
            Some(p) => p.coefficient(0),
            None => windows::is_injective(&self.automaton),
        }
    }

    pub fn fixed_points(&self) -> FixedPoints {
        if self.automaton.spliced().is_some() {
            return FixedPoints::default();
        }
        let mut fixed = windows::fixed_points(&self.automaton);
        fixed.first.iter_mut().for_each(|state| self.automaton.disguise(state));
        fixed
    }

    /// The first fixed point. A maximal automaton has exactly one.
    pub fn lockup(&self) -> Option<Bits> {
        self.fixed_points().first.into_iter().next()
    }

    /// The length of the long cycle, if the automaton is maximal.
    pub fn full_period(&self) -> BigUint {
        all_ones(self.automaton.width()) + u8::from(self.automaton.spliced().is_some())
    }

    /// `None` when factors are missing, or non-linear rules have too many cells to enumerate.
    pub fn cycles(&self, progress: &dyn Progress) -> Option<Cycles> {
        if self.maximality(progress).verdict == Verdict::Yes {
            let lockup = self.automaton.spliced().is_none().then(|| 1u8.into());
            let lengths = lockup.into_iter().chain([self.full_period()]);
            return Some(Cycles::product(vec![
                lengths.map(|length| (length, 1u8.into())).collect(),
            ]));
        }
        match &self.polynomial {
            _ if self.automaton.spliced().is_some() => None,
            Some(_) => affine::cycles(&self.automaton, &self.factors()?, &self.table),
            None if self.automaton.width() > MAX_ENUMERATED_CELLS => None,
            None => Some(enumerate::cycles(&self.automaton, progress)),
        }
    }

    /// The cycle that `seed` ends on. `None` for the same reasons as [`Self::cycles`].
    pub fn orbit(&self, seed: &Bits, progress: &dyn Progress) -> Option<Orbit> {
        if Stepper::new(&self.automaton).stepped(seed) == *seed {
            return Some(Orbit { tail: 0, period: 1u8.into() });
        }
        match self.maximality(progress).verdict {
            Verdict::Yes => return Some(Orbit { tail: 0, period: self.full_period() }),
            Verdict::Unknown => return None,
            Verdict::No => {}
        }
        let width = self.automaton.width();
        let mut seed = seed.clone();
        self.automaton.disguise(&mut seed);
        match self.primitivity() {
            Some(Primitivity::Imprimitive(order)) => {
                Some(Orbit { tail: 0, period: order.clone()? })
            }
            Some(_) if width <= MAX_CORE_CELLS => {
                affine::orbit(&self.automaton, &seed, &self.table)
            }
            None if width <= MAX_ENUMERATED_CELLS => {
                let task = Task::start(progress, "following the seed", 1 << width);
                let stepper = Stepper::new(&self.automaton);
                Some(stepper.orbit_by_stepping(seed.words()[0], |steps| task.advance(steps)))
            }
            _ => None,
        }
    }
}
