//! Phase: every XOR of cells of a maximal linear automaton emits the same sequence, delayed.

mod neighbours;
mod shifter;
#[cfg(test)]
mod tests;

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_CORE_CELLS;
use mlca_base::progress::Progress;
pub use neighbours::Closest;
use num_bigint::BigUint;
pub use shifter::PhaseShifter;

use crate::automaton::analysis::{Analysis, polynomial_reason};
use crate::automaton::model::Stepper;
use crate::math::algebra::{
    Bits, Echelon, MAX_LOG_DEGREE, Poly, Primitivity, all_ones, discrete_logs,
};

/// Each cell's sequence as c(z) applied to the pivot's, where z advances by one clock. So the cell
/// leads the pivot by the logarithm of c. An inversion only flips a cell's whole sequence.
pub struct Phases<'a> {
    analysis: &'a Analysis,
    polynomial: &'a Poly,
    cells: Vec<Poly>,
}

impl<'a> Phases<'a> {
    pub fn new(analysis: &'a Analysis, pivot: usize) -> Result<Self> {
        let automaton = analysis.automaton();
        let n = analysis.automaton().width();
        automaton.check_cell("--pivot", pivot)?;
        let cure = "use a maximal linear or complemented automaton";
        let has_phase = automaton.is_plain() && n <= MAX_CORE_CELLS;
        let linear = if has_phase { analysis.polynomial() } else { None };
        let Some((polynomial, primitivity)) = linear.zip(analysis.primitivity()) else {
            let cause = format!(
                "phase is defined for linear and complemented automata, to {MAX_CORE_CELLS} cells"
            );
            return Err(Error::input(cause, cure));
        };
        if *primitivity != Primitivity::Primitive {
            let cause = format!(
                "phase needs one sequence, but the polynomial is {}",
                polynomial_reason(polynomial, primitivity)
            );
            return Err(match primitivity {
                Primitivity::Undecided => {
                    Error::unestablished(cause, "supply the factors with --factors")
                }
                _ => Error::input(cause, cure),
            });
        }
        let stepper = Stepper::new(&automaton.linear_part());
        let run: Vec<_> =
            std::iter::successors(Some(Bits::unit(n, 0)), |state| Some(stepper.stepped(state)))
                .take(2 * n)
                .collect();
        let window =
            |cell: usize, start: usize| Bits::from_fn(n, |time| run[start + time].get(cell));
        let mut advances = Echelon::new(n);
        for clocks in 0..n {
            advances.insert_tagged(window(pivot, clocks), Bits::unit(n, clocks));
        }
        let as_poly =
            |cell| Some(Poly::from_words(advances.express(&window(cell, 0), n)?.words().to_vec()));
        let cells = (0..n).map(as_poly).collect::<Option<_>>();
        Ok(Self {
            analysis,
            polynomial,
            cells: cells.ok_or_else(|| Error::internal("a cell has another sequence"))?,
        })
    }

    /// How many clocks each cell lags the pivot. `None` past the widths whose logarithms we take.
    pub fn delays(&self, progress: &dyn Progress) -> Result<Option<Vec<BigUint>>> {
        if self.cells.len() > MAX_LOG_DEGREE {
            return Ok(None);
        }
        let period = all_ones(self.cells.len());
        let leads = discrete_logs(self.polynomial, &self.cells, self.analysis.table(), progress)?;
        Ok(Some(leads.into_iter().map(|lead| (&period - lead) % &period).collect()))
    }
}
