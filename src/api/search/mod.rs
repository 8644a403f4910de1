//! Searches as iterators.

mod all;
mod census;
mod min_cost;
mod nonlinear;
mod primitive;
mod row;
mod scope;
mod strategy;

use std::fmt;
use std::ops::{ControlFlow, RangeInclusive};
use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::Duration;

pub use census::{CensusRow, Grades};
use mlca_base::error::{Error, Result};
use mlca_base::progress::{Interrupt, Progress};
use mlca_generator::automaton::search::Shard;
use mlca_generator::automaton::search::census::Census;
use mlca_generator::automaton::search::strategy::is_sophie_germain;
use mlca_generator::notation::PolyFormat;
use mlca_tools::files::read_factors;
pub use primitive::Order;
pub use row::Find;
use scope::{Scope, Sink, pass_some};
pub use strategy::StrategyRow;

use super::watch::{self, Watch, observe};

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
#[derive(Clone)]
pub struct Search<Row = Find> {
    job: Arc<Job<Row>>,
    field: Option<u64>,
    factors: Option<PathBuf>,
    shard: Shard,
    budget: Option<Duration>,
    count: u64,
}

type Job<Row> =
    dyn Fn(&Scope, Sink<Row>, &dyn Progress) -> Result<()> + Send + Sync + RefUnwindSafe;

impl Search {
    /// For each width, the maximal automaton with the fewest rule-150 cells.
    pub fn min_cost(widths: RangeInclusive<usize>) -> Self {
        Self::new(move |scope, sink, progress| {
            min_cost::min_cost(widths.clone(), scope, sink, progress)
        })
    }

    /// Every maximal 90/150 automaton of a width.
    pub fn all(width: usize) -> Self {
        Self::new(move |scope, sink, progress| all::of_width(width, scope, sink, progress))
    }

    /// Every automaton with this polynomial. `degree` is for a notation that leaves it out.
    pub fn realizations(polynomial: impl Into<String>, degree: Option<usize>) -> Self {
        let text = polynomial.into();
        Self::new(move |scope, sink, progress| {
            all::of_polynomial(&text, degree, scope, sink, progress)
        })
    }

    /// The primitive polynomials of a degree, those with the fewest terms first.
    pub fn primitive(degree: usize) -> Self {
        Self::primitive_in(degree, Order::FewestTerms, PolyFormat::Expr)
    }

    /// The same in any order, and with any [`notation`](Find::notation).
    pub fn primitive_in(degree: usize, order: Order, notation: PolyFormat) -> Self {
        Self::new(move |scope, sink, progress| {
            primitive::primitive(degree, order, notation, scope, sink, progress)
        })
    }

    /// Maximal automata with a non-linear rule. Since others may exist, it ends with an error,
    /// unless it reaches its [`limit`](Self::limit).
    pub fn nonlinear(width: usize) -> Self {
        Self::new(move |scope, sink, progress| nonlinear::nonlinear(width, scope, sink, progress))
    }
}

impl Search<CensusRow> {
    /// Counts over all 90/150 automata of a width. One that runs out of budget gives no row.
    ///
    /// ```
    /// let mut maximal = 0;
    /// for row in mlca::Search::census(mlca::Census::Weights, 8) {
    ///     if let mlca::CensusRow::Weights { grades, .. } = row? {
    ///         maximal += grades.primitive;
    ///     }
    /// }
    /// assert_eq!(maximal, 2 * 16); // two for each primitive polynomial
    /// # Ok::<(), mlca::Error>(())
    /// ```
    pub fn census(table: Census, width: usize) -> Self {
        Self::new(move |scope, sink, progress| {
            let _ = sink(census::census(table, width, scope, progress)?);
            Ok(())
        })
    }
}

impl Search<StrategyRow> {
    /// For each width, the procedures and strategies for CA(90') and CA(150').
    pub fn strategies(widths: RangeInclusive<usize>) -> Self {
        Self::strategies_where(widths, |_| true)
    }

    /// The same, for only those widths n for which n and 2n+1 are prime.
    pub fn sophie_germain_strategies(widths: RangeInclusive<usize>) -> Self {
        Self::strategies_where(widths, is_sophie_germain)
    }

    fn strategies_where(widths: RangeInclusive<usize>, is_listed: fn(usize) -> bool) -> Self {
        Self::new(move |scope, sink, progress| {
            strategy::strategy(widths.clone(), is_listed, scope, sink, progress)
        })
    }
}

impl<Row> Search<Row> {
    fn new(
        job: impl Fn(&Scope, Sink<Row>, &dyn Progress) -> Result<()>
        + Send
        + Sync
        + RefUnwindSafe
        + 'static,
    ) -> Self {
        Self {
            job: Arc::new(job),
            field: None,
            factors: None,
            shard: Shard::default(),
            budget: None,
            count: u64::MAX,
        }
    }

    /// Searches over GF(q), for a prime q to 251.
    pub fn field(mut self, q: u64) -> Self {
        self.field = Some(q);
        self
    }

    /// Ends with an error after this long.
    pub fn budget(mut self, time: Duration) -> Self {
        self.budget = Some(time);
        self
    }

    /// Ends after so many rows.
    pub fn limit(mut self, count: u64) -> Self {
        self.count = count;
        self
    }

    /// Does only one of `count` parts. The index may count from 0 or from 1.
    pub fn shard(mut self, index: usize, count: usize) -> Self {
        self.shard = Shard { index, count };
        self
    }

    /// More prime factors of q^n - 1, as lines of `q d p1 p2 ...`.
    pub fn factors_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.factors = Some(path.into());
        self
    }

    /// Searches until `sink` breaks. It gets the rows of each unit of work, which may be none, on
    /// this thread.
    pub fn run(&self, mut sink: impl FnMut(Vec<Row>) -> ControlFlow<()>) -> Result<()> {
        let Shard { index, count } = self.shard;
        if count == 0 || index > count {
            let cause = format!("there is no shard {index} of {count}");
            return Err(Error::input(cause, "give an index that is at most the count"));
        }
        let scope = Scope {
            count: self.count,
            field: self.field,
            table: read_factors(self.factors.as_deref())?,
            shard: Shard { index: index % count, count },
            budget: self.budget,
        };
        let mut wanted = self.count;
        (self.job)(
            &scope,
            &mut |rows| pass_some(rows, &mut wanted, &mut sink),
            &Watch::observer_only(),
        )
    }
}

impl<Row> fmt::Debug for Search<Row> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("field", &self.field)
            .field("budget", &self.budget)
            .finish_non_exhaustive()
    }
}

impl<Row: Send + 'static> IntoIterator for Search<Row> {
    type Item = Result<Row, Error>;
    type IntoIter = Finds<Row>;

    fn into_iter(self) -> Finds<Row> {
        let (sender, receiver) = mpsc::sync_channel(1);
        let search = move || {
            let send =
                |rows| sender.send(Ok(rows)).map_or(ControlFlow::Break(()), ControlFlow::Continue);
            if let Err(error) = self.run(send) {
                let _ = sender.send(Err(error));
            }
        };
        let interrupt = Interrupt::current();
        let observer = watch::observer();
        std::thread::spawn(move || interrupt.run(|| observe(observer, search)));
        Finds { receiver, waiting: Vec::new() }
    }
}

/// The iterator of a [`Search`].
#[derive(Debug)]
pub struct Finds<Row = Find> {
    receiver: mpsc::Receiver<Result<Vec<Row>>>,
    /// The next one is last.
    waiting: Vec<Row>,
}

impl<Row> Iterator for Finds<Row> {
    type Item = Result<Row, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.waiting.is_empty() {
            match self.receiver.recv().ok()? {
                Ok(rows) => self.waiting.extend(rows.into_iter().rev()),
                Err(error) => return Some(Err(error)),
            }
        }
        self.waiting.pop().map(Ok)
    }
}
