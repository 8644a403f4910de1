//! What the searches share. Each search hands its rows to a sink as they are found, in a fixed order.

use std::ops::{ControlFlow, RangeInclusive};
use std::time::Duration;

use mlca_base::error::{Error, Result};
use mlca_base::progress::{Progress, Task};
use mlca_generator::automaton::search::{Budget, Ending, Shard, in_order};
use mlca_generator::design::odd_field;
use mlca_generator::math::algebra::FactorTable;

/// Takes the rows of one unit of work, which may be none, and can end the search.
pub type Sink<'a, R> = &'a mut dyn FnMut(Vec<R>) -> ControlFlow<()>;

/// What every search takes.
pub struct Scope {
    /// The search ends after so many rows.
    pub count: u64,
    pub field: Option<u64>,
    pub table: FactorTable,
    pub shard: Shard,
    pub budget: Option<Duration>,
}

impl Scope {
    pub fn require_binary(&self, what: &str) -> Result<()> {
        odd_field(self.field)?.map_or(Ok(()), |_| {
            Err(Error::input(format!("{what} is defined for binary automata only"), "drop --field"))
        })
    }

    /// Runs this shard's units, and hands each result to `sink`. Returns whether all were done.
    pub fn run<U: Send, R: Send>(
        &self,
        units: impl Iterator<Item = U> + Send,
        work: impl Fn(U, &Budget) -> Option<R> + Sync,
        mut sink: impl FnMut(R) -> Result<ControlFlow<()>>,
        progress: &dyn Progress,
    ) -> Result<bool> {
        let units = units.skip(self.shard.index).step_by(self.shard.count);
        let task = Task::start(progress, "searching", units.size_hint().1.unwrap_or(0) as u64);
        let mut failure = None;
        let ending = in_order(units, self.budget, work, |result| {
            task.advance(1);
            sink(result).map_err(|error| failure = Some(error)).unwrap_or(ControlFlow::Break(()))
        });
        match (failure, ending) {
            (Some(error), _) => Err(error),
            (None, Ending::OutOfTime) => Err(Error::unestablished(
                "the budget ran out, so the search is incomplete: more results may exist",
                "raise --budget, or spread the search with --shard",
            )),
            (None, ending) => Ok(ending == Ending::Exhausted),
        }
    }
}

/// Passes on rows until `wanted`, which counts down, reaches zero.
pub fn pass_some<R>(mut rows: Vec<R>, wanted: &mut u64, sink: Sink<R>) -> ControlFlow<()> {
    rows.truncate(usize::try_from(*wanted).unwrap_or(usize::MAX));
    *wanted -= rows.len() as u64;
    sink(rows)?;
    if *wanted == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

pub fn check_width(width: usize, allowed: RangeInclusive<usize>) -> Result<()> {
    if allowed.contains(&width) {
        return Ok(());
    }
    Err(Error::input(
        format!("this search is limited to widths {} to {}", allowed.start(), allowed.end()),
        "choose a width in that range",
    ))
}
