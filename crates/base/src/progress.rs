//! How long jobs report their progress without printing, and how they are stopped.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub trait Progress: Sync {
    fn start(&self, _task: &str, _total: u64) {}
    fn advance(&self, _amount: u64) {}
    fn finish(&self) {}
}

pub struct Silent;

impl Progress for Silent {}

/// Stops long calls of the library from another thread.

#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

thread_local! {
    static CURRENT: RefCell<Option<Interrupt>> = const { RefCell::new(None) };
}

impl Interrupt {
    /// Runs `work` on this thread. Once the interrupt is triggered, the library's tools are killed,
    /// its searches and simulations end by unwinding, and the result is `None`. The test of a single
    /// polynomial runs to its end.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let outer = CURRENT.replace(Some(self.clone()));
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        CURRENT.set(outer);
        (!self.is_triggered())
            .then(|| outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)))
    }

    /// Stops the calls that run under it, now or later.
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// The one that this thread runs under, or else one that nobody can trigger.
    #[doc(hidden)]
    pub fn current() -> Self {
        CURRENT.with_borrow(Clone::clone).unwrap_or_default()
    }

    #[doc(hidden)]
    pub fn is_triggered(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl Progress for Interrupt {
    fn advance(&self, _: u64) {
        if self.is_triggered() {
            panic::resume_unwind(Box::new(()));
        }
    }
}

/// A started task, finished on every way out.
pub struct Task<'a>(&'a dyn Progress);

impl<'a> Task<'a> {
    pub fn start(progress: &'a dyn Progress, name: &str, total: u64) -> Self {
        progress.start(name, total);
        Self(progress)
    }

    pub fn advance(&self, amount: u64) {
        self.0.advance(amount);
    }
}

impl Drop for Task<'_> {
    fn drop(&mut self) {
        self.0.finish();
    }
}
