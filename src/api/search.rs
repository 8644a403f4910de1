//! Searches as iterators.

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::mpsc::{
    SyncSender, {self},
};
use std::time::Duration;

use mlca_base::error::{Error, Result};
use mlca_base::progress::{Interrupt, Silent};
use mlca_generator::math::algebra::Verdict;
use mlca_generator::notation::PolyFormat;
use num_bigint::BigUint;

use crate::commands::search::primitive::{
    Order, {self},
};
use crate::commands::search::row::Row;
use crate::commands::search::{Scope, all, min_cost, nonlinear};

/// One of the searches of `mlca search`. Iterating runs it on all cores, with the finds in the
/// command's order. An error is the last item, and dropping the iterator ends the search.
///
/// ```
/// // Each of the two primitive quartics has two automata, mirror images.
/// let finds = mlca::Search::all(4).into_iter().collect::<Result<Vec<_>, _>>()?;
/// let rules: Vec<_> = finds.iter().flat_map(|find| &find.rules).collect();
/// assert_eq!(rules, ["0101", "1010", "1011", "1101"]);
///
/// let lightest = mlca::Search::primitive(31).into_iter().next().unwrap()?;
/// assert_eq!(lightest.polynomial.as_deref(), Some("x^31+x^3+1"));
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Search {
    goal: Goal,
    scope: Scope,
}

#[derive(Clone, Debug)]
enum Goal {
    MinCost(RangeInclusive<usize>),
    All(usize),
    Primitive(usize),
    Nonlinear(usize),
}

/// A result of a [`Search`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Find {
    /// The number of cells.
    pub width: usize,
    /// The rules as `--rules` reads them. `None` for a width without a result, and for a
    /// polynomial over GF(q).
    pub rules: Option<String>,
    /// The characteristic polynomial, if the rules are linear.
    pub polynomial: Option<String>,
    /// Only a width without a result has another verdict than yes.
    pub maximal: Verdict,
    /// The period, if it is maximal.
    pub period: Option<BigUint>,
}

impl Search {
    /// For each width, the maximal automaton with the fewest rule-150 cells.
    pub fn min_cost(widths: RangeInclusive<usize>) -> Self {
        Self { goal: Goal::MinCost(widths), scope: Scope::default() }
    }

    /// Every maximal 90/150 automaton of a width.
    pub fn all(width: usize) -> Self {
        Self { goal: Goal::All(width), scope: Scope::default() }
    }

    /// The primitive polynomials of a degree, those with the fewest terms first.
    pub fn primitive(degree: usize) -> Self {
        Self { goal: Goal::Primitive(degree), scope: Scope::default() }
    }

    /// Maximal automata with a non-linear rule. Since others may exist, it ends with an error.
    pub fn nonlinear(width: usize) -> Self {
        Self { goal: Goal::Nonlinear(width), scope: Scope::default() }
    }

    /// Searches over GF(q), for a prime q to 251.
    pub fn field(mut self, q: u64) -> Self {
        self.scope.field = Some(q);
        self
    }

    /// Ends with an error after this long.
    pub fn budget(mut self, time: Duration) -> Self {
        self.scope.budget = Some(time);
        self
    }

    fn run(self, sender: &SyncSender<Result<Vec<Row>>>) -> Result<()> {
        let mut send =
            |rows| sender.send(Ok(rows)).map_or(ControlFlow::Break(()), ControlFlow::Continue);
        match self.goal {
            Goal::All(width) => all::of_width(width, &self.scope, &mut send, &Silent),
            Goal::Nonlinear(width) => {
                nonlinear::nonlinear(width, u64::MAX, &self.scope, &mut send, &Silent)
            }
            Goal::MinCost(widths) => {
                let mut send = |rows: Vec<min_cost::Row>| {
                    send(rows.into_iter().map(|row| row.automaton).collect())
                };
                min_cost::min_cost(widths, &self.scope, &mut send, &Silent)
            }
            Goal::Primitive(degree) => {
                let (order, count, format) = (Order::FewestTerms, u64::MAX, PolyFormat::Expr);
                let mut send = |rows: Vec<primitive::Row>| {
                    send(rows.into_iter().map(|row| row.automaton).collect())
                };
                primitive::primitive(
                    &primitive::Request { degree, order, count, format },
                    &self.scope,
                    &mut send,
                    &Silent,
                )
            }
        }
    }
}

impl IntoIterator for Search {
    type Item = Result<Find, Error>;
    type IntoIter = Finds;

    fn into_iter(self) -> Finds {
        let (sender, receiver) = mpsc::sync_channel(1);
        let interrupt = Interrupt::current();
        std::thread::spawn(move || {
            interrupt.run(|| self.run(&sender).map_err(|error| sender.send(Err(error)).is_ok()))
        });
        Finds { receiver, waiting: Vec::new() }
    }
}

/// The iterator of a [`Search`].
#[derive(Debug)]
pub struct Finds {
    receiver: mpsc::Receiver<Result<Vec<Row>>>,
    /// The next one is last.
    waiting: Vec<Find>,
}

impl Iterator for Finds {
    type Item = Result<Find, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let find = |Row { width, polynomial, rules, maximal, period }| Find {
            width,
            rules: rules.text(),
            polynomial,
            maximal,
            period: period.map(|period| period.0),
        };
        while self.waiting.is_empty() {
            match self.receiver.recv().ok()? {
                Ok(rows) => self.waiting.extend(rows.into_iter().rev().map(find)),
                Err(error) => return Some(Err(error)),
            }
        }
        self.waiting.pop().map(Ok)
    }
}
