//! Non-linearity by conjugation.
//!
//! Let phi XOR into each injected cell a function of cells that are not injected. Then phi is its
//! own inverse, so phi . G . phi has exactly the cycles of G.

use std::collections::BTreeSet;
use std::fmt;

use mlca_base::error::{Error, Result};

use super::{Anf, Automaton, Class};
use crate::math::algebra::Bits;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Injection {
    pub cell: usize,
    pub function: Anf,
}

impl fmt::Display for Injection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.cell, self.function)
    }
}

impl Automaton {
    /// Injects each function at its cell. `None` asks for the default function.
    pub fn inject(&self, requests: &[(usize, Option<Anf>)]) -> Result<Self> {
        let mut injected = BTreeSet::new();
        for &(cell, _) in requests {
            self.check_cell("--inject", cell)?;
            if !injected.insert(cell) {
                return Err(Error::input(
                    format!("--inject names cell {cell} twice"),
                    "name it once, with the XOR of the two functions",
                ));
            }
        }
        let mut automaton = self.base();
        for (cell, function) in requests {
            let function = match function {
                Some(function) => function.clone(),
                None => self.default_function(*cell, &injected)?,
            };
            let injection = Injection { cell: *cell, function };
            self.check_function(&injection, &injected)?;
            automaton.injections.push(injection);
        }
        automaton.injections.sort_by_key(|injection| injection.cell);
        if !requests.is_empty() && automaton.class() != Class::NonLinear {
            return Err(Error::input(
                "the injected terms cancel, so the automaton would stay linear",
                "inject at another cell, or use another function",
            ));
        }
        Ok(automaton)
    }

    pub fn check_cell(&self, flag: &str, cell: usize) -> Result<()> {
        if cell < self.width() {
            return Ok(());
        }
        Err(Error::input(
            format!("{flag} names cell {cell}, but the automaton has {} cells", self.width()),
            format!("cells are numbered 0 to {}", self.width() - 1),
        ))
    }

    /// The AND of the two nearest free cells outside the neighbourhood, the lower one first in a
    /// tie. The direct neighbours are the last resort.
    fn default_function(&self, cell: usize, injected: &BTreeSet<usize>) -> Result<Anf> {
        let inputs: Vec<_> = ((2..self.width()).chain([1]))
            .flat_map(|distance| [cell.checked_sub(distance), Some(cell + distance)])
            .flatten()
            .filter(|other| *other < self.width() && !injected.contains(other))
            .take(2)
            .collect();
        if inputs.len() < 2 {
            return Err(Error::input(
                "an AND term needs two cells that are not injected",
                "inject at fewer cells, or use a wider automaton",
            ));
        }
        Ok(Anf::term(inputs))
    }

    fn check_function(&self, injection: &Injection, injected: &BTreeSet<usize>) -> Result<()> {
        for input in injection.function.support() {
            self.check_cell("the injected function", input)?;
            if injected.contains(&input) {
                return Err(Error::input(
                    format!(
                        "`{injection}` reads the injected cell {input}, so the injection would \
                         not be invertible by repeating it"
                    ),
                    "let each function read only cells that are not injected",
                ));
            }
        }
        if injection.function.degree() < 2 {
            return Err(Error::input(
                format!("the function in `{injection}` is linear, so it adds no non-linearity"),
                "include an AND of two or more cells, as in `2=x0&x4`",
            ));
        }
        Ok(())
    }

    pub fn injection_at(&self, cell: usize) -> Option<&Anf> {
        let index = self.injections.binary_search_by_key(&cell, |injection| injection.cell).ok()?;
        Some(&self.injections[index].function)
    }

    /// Applies phi: maps a state to the matching state of the base, and back.
    pub fn disguise(&self, state: &mut Bits) {
        for Injection { cell, function } in &self.injections {
            if function.evaluate(|input| state.get(input)) {
                state.flip(*cell);
            }
        }
    }

    /// One cell of phi . G . phi. `None` when it is too large to expand.
    pub(super) fn injected_function(&self, cell: usize) -> Option<Anf> {
        let phi = |cell| {
            let mut function = Anf::term([cell]);
            function ^= self.injection_at(cell).cloned().unwrap_or_default();
            Some(function)
        };
        phi(cell)?.substitute(|input| self.rule_function(input).substitute(phi))
    }
}
