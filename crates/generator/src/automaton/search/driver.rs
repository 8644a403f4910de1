//! Running units of work on all cores, with results in the units' own order.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, PoisonError, mpsc};
use std::time::Duration;

use mlca_base::progress::Interrupt;

#[expect(clippy::disallowed_types, reason = "in a browser this is the browser's clock")]
type Instant = web_time::Instant;

/// How far the workers may run ahead of the unit that is due, for each thread.
const LEAD: usize = 32;

/// Tells long work when to give up.
#[derive(Default)]
pub struct Budget {
    deadline: Option<Instant>,
    is_cancelled: AtomicBool,
    interrupt: Interrupt,
}

impl Budget {
    pub fn new(limit: Option<Duration>) -> Self {
        Self {
            // A time that overflows the clock is never reached.
            deadline: limit.and_then(|limit| Instant::now().checked_add(limit)),
            is_cancelled: AtomicBool::new(false),
            interrupt: Interrupt::current(),
        }
    }

    /// Counts as spent from now on if less than this is left, for work that must still follow.
    pub fn reserve(&self, time: Duration) {
        if self.deadline.is_some_and(|end| end.saturating_duration_since(Instant::now()) < time) {
            self.is_cancelled.store(true, Ordering::Relaxed);
        }
    }

    pub fn is_spent(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
            || self.interrupt.is_triggered()
            || self.deadline.is_some_and(|end| Instant::now() >= end)
    }
}

/// One of several machines that each take every `count`-th unit.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Default for Shard {
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Every unit was done.
    Exhausted,
    /// The sink had enough.
    Stopped,
    /// The sink has seen an unbroken run of units from the first, but not all.
    OutOfTime,
}

/// `work` returns `None` if it gave up because the budget was spent.
pub fn in_order<U: Send, R: Send>(
    units: impl Iterator<Item = U> + Send,
    limit: Option<Duration>,
    work: impl Fn(U, &Budget) -> Option<R> + Sync,
    mut sink: impl FnMut(R) -> ControlFlow<()>,
) -> Ending {
    let budget = Budget::new(limit);
    let threads = rayon::current_num_threads();
    if threads > 1 {
        return on_threads(threads, units, &budget, work, sink);
    }
    // No thread is started, since a browser has none.
    for unit in units {
        let result = if budget.is_spent() { None } else { work(unit, &budget) };
        match result.map(&mut sink) {
            Some(ControlFlow::Continue(())) => {}
            Some(ControlFlow::Break(())) => return Ending::Stopped,
            None => return Ending::OutOfTime,
        }
    }
    Ending::Exhausted
}

#[expect(clippy::disallowed_methods, reason = "only called where there are threads")]
fn on_threads<U: Send, R: Send>(
    threads: usize,
    units: impl Iterator<Item = U> + Send,
    budget: &Budget,
    work: impl Fn(U, &Budget) -> Option<R> + Sync,
    mut sink: impl FnMut(R) -> ControlFlow<()>,
) -> Ending {
    let units = Mutex::new(units.enumerate());
    let due = Mutex::new(0);
    let advanced = Condvar::new();
    let (sender, receiver) = mpsc::channel();
    let worker = |sender: mpsc::Sender<_>| loop {
        let Some((index, unit)) = units.lock().unwrap_or_else(PoisonError::into_inner).next()
        else {
            return;
        };
        let is_early = |due: &mut usize| index >= due.saturating_add(LEAD * threads);
        drop(advanced.wait_while(due.lock().unwrap_or_else(PoisonError::into_inner), is_early));
        let result = if budget.is_spent() { None } else { work(unit, budget) };
        let gave_up = result.is_none();
        if sender.send((index, result)).is_err() || gave_up {
            return;
        }
    };
    let set_due = |index| {
        *due.lock().unwrap_or_else(PoisonError::into_inner) = index;
        advanced.notify_all();
    };
    std::thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, threads) {
            scope.spawn(|| worker(sender));
        }
        let mut waiting = BTreeMap::new();
        let mut next = 0;
        let mut ending = Ending::Exhausted;
        'results: for (index, result) in receiver {
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&next) {
                match result.map(&mut sink) {
                    Some(ControlFlow::Continue(())) => next += 1,
                    outcome => {
                        ending =
                            if outcome.is_some() { Ending::Stopped } else { Ending::OutOfTime };
                        break 'results;
                    }
                }
            }
            set_due(next);
        }
        budget.is_cancelled.store(true, Ordering::Relaxed);
        set_due(usize::MAX);
        ending
    })
}
