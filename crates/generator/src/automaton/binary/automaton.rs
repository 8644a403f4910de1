//! A one-dimensional binary automaton with a rule for each cell.

use std::fmt;

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_DEGREE, MIN_CELLS};
use serde::{Deserialize, Serialize};

use super::{Anf, Injection, rule};
use crate::math::algebra::Bits;

/// What the end cells see in place of a missing neighbour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Boundary {
    /// The end cells see a constant 0
    #[default]
    Null,
    /// Cell 0 sees cell 2 on its left, and cell n-1 sees cell n-3 on its right
    Intermediate,
    /// The end cells see each other
    Periodic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Linear,
    /// Linear, with some outputs inverted.
    Complemented,
    NonLinear,
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Linear => "linear",
            Self::Complemented => "complemented",
            Self::NonLinear => "nonlinear",
        })
    }
}

/// One step is: the splice, the injections, the rules, and the injections again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    rules: Vec<u8>,
    boundary: Boundary,
    pub(super) injections: Vec<Injection>,
    spliced: Option<Bits>,
}

impl Automaton {
    pub fn new(rules: Vec<u8>, boundary: Boundary) -> Result<Self> {
        let width = rules.len();
        if !(MIN_CELLS..=MAX_DEGREE).contains(&width) {
            return Err(Error::input(
                format!("an automaton has {MIN_CELLS} to {MAX_DEGREE} cells, not {width}"),
                "give one rule for each cell, as in `90,150,90,150` or `0101`",
            ));
        }
        if boundary == Boundary::Intermediate && width < 3 {
            return Err(Error::input(
                "under an intermediate boundary cell 0 reads cell 2, so it takes 3 cells or more",
                "use a wider automaton, or --boundary null",
            ));
        }
        Ok(Self { rules, boundary, injections: Vec::new(), spliced: None })
    }

    /// Rule 150 where the mask is set and rule 90 elsewhere, under a null boundary.
    pub fn hybrid(mask: &Bits) -> Self {
        let rules = mask.iter().map(rule::hybrid).collect();
        Self { rules, boundary: Boundary::Null, injections: Vec::new(), spliced: None }
    }

    pub fn width(&self) -> usize {
        self.rules.len()
    }

    pub fn rules(&self) -> &[u8] {
        &self.rules
    }

    pub fn boundary(&self) -> Boundary {
        self.boundary
    }

    pub fn injections(&self) -> &[Injection] {
        &self.injections
    }

    /// The former lock-up state, if it was spliced into the cycle.
    pub fn spliced(&self) -> Option<&Bits> {
        self.spliced.as_ref()
    }

    /// Inverts cell 0 before each step that starts from `lockup` or from the state that differs
    /// from it in cell 0. Those two swap successors, which joins their cycles.
    pub fn splice(&self, lockup: Bits) -> Self {
        Self { spliced: Some(lockup), ..self.clone() }
    }

    pub fn unspliced(&self) -> Self {
        Self { spliced: None, ..self.clone() }
    }

    /// The rules and the boundary alone.
    pub fn base(&self) -> Self {
        Self { injections: Vec::new(), ..self.unspliced() }
    }

    pub fn is_plain(&self) -> bool {
        self.injections.is_empty() && self.spliced.is_none()
    }

    /// The base with its cells in reverse order.
    pub fn mirror(&self) -> Self {
        Self { rules: self.rules.iter().rev().map(|&r| rule::mirror(r)).collect(), ..self.base() }
    }

    /// The base with 90 and 150 swapped, which turns p(x) into p(x+1).
    pub fn conjugate(&self) -> Self {
        Self { rules: self.rules.iter().map(|&r| rule::conjugate(r)).collect(), ..self.base() }
    }

    pub fn complement(&mut self, cell: usize) {
        self.rules[cell] = !self.rules[cell];
    }

    /// Which cells use rule 150, if all use 90 or 150.
    pub fn hybrid_mask(&self) -> Option<Bits> {
        self.rules.iter().all(|rule| matches!(rule, 90 | 150)).then(|| self.self_reading_cells())
    }

    /// Which cells use rule 150 or its complement.
    pub fn self_reading_cells(&self) -> Bits {
        Bits::from_fn(self.width(), |cell| rule::is_150_or_105(self.rules[cell]))
    }

    /// The cells on a rule's left, centre and right inputs. `None` is a constant 0.
    pub fn neighbours(&self, cell: usize) -> [Option<usize>; 3] {
        let width = self.width();
        let (before_first, after_last) = match self.boundary {
            Boundary::Null => (None, None),
            Boundary::Intermediate => (Some(2), Some(width - 3)),
            Boundary::Periodic => (Some(width - 1), Some(0)),
        };
        let right = if cell + 1 < width { Some(cell + 1) } else { after_last };
        [cell.checked_sub(1).or(before_first), Some(cell), right]
    }

    /// The normal form of a cell's rule on the inputs that it can really see, laid out as
    /// [`rule::coefficients`] gives it. A cell that is both neighbours counts as the left one.
    pub fn coefficients(&self, cell: usize) -> u8 {
        let [left, _, right] = self.neighbours(cell);
        if left.is_some() && right.is_some() && left != right {
            return rule::coefficients(self.rules[cell]);
        }
        rule::coefficients(rule::from_fn(|[l, c, r]| {
            let r = if left == right { l } else { r };
            rule::output(self.rules[cell], [l && left.is_some(), c, r && right.is_some()])
        }))
    }

    /// A cell's rule as a function of cells.
    pub fn rule_function(&self, cell: usize) -> Anf {
        let neighbours = self.neighbours(cell);
        let coefficients = self.coefficients(cell);
        let mut function = Anf::default();
        for term in (0..8).filter(|term| coefficients >> term & 1 == 1) {
            let inputs = (0..3).filter(|input| term & 4 >> input != 0);
            function ^= Anf::term(inputs.filter_map(|input| neighbours[input]));
        }
        function
    }

    /// How many inputs the rules read in all.
    pub fn cost(&self) -> usize {
        (0..self.width()).map(|cell| self.rule_function(cell).support().len()).sum()
    }

    /// The class of the base.
    pub fn rule_class(&self) -> Class {
        let all = (0..self.width()).fold(0, |all, cell| all | self.coefficients(cell));
        match all & !(rule::LEFT | rule::CENTRE | rule::RIGHT) {
            0 => Class::Linear,
            rule::CONSTANT => Class::Complemented,
            _ => Class::NonLinear,
        }
    }

    /// The class of the whole step, variants included.
    pub fn class(&self) -> Class {
        if self.is_plain() {
            return self.rule_class();
        }
        let class_of = |cell| match self.next_state_function(cell) {
            Some(function) if function.degree() < 2 && function.evaluate(|_| false) => {
                Class::Complemented
            }
            Some(function) if function.degree() < 2 => Class::Linear,
            _ => Class::NonLinear,
        };
        (0..self.width()).map(class_of).max().unwrap_or(Class::Linear)
    }

    /// A cell's next value as a function of the present state, variants included. `None` when it
    /// is too large to expand, as it is for the cells that a wide splice touches.
    pub fn next_state_function(&self, cell: usize) -> Option<Anf> {
        let function = self.injected_function(cell)?;
        let Some(lockup) = &self.spliced else { return Some(function) };
        if !function.support().contains(&0) {
            return Some(function);
        }
        if self.width() > 12 {
            return None;
        }
        let mut first = (1..self.width()).try_fold(Anf::constant(true), |all, other| {
            let mut matches = Anf::term([other]);
            matches ^= Anf::constant(!lockup.get(other));
            all.and(&matches)
        })?;
        first ^= Anf::term([0]);
        function
            .substitute(|input| Some(if input == 0 { first.clone() } else { Anf::term([input]) }))
    }
}
