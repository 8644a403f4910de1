//! What a job has to say while it runs. It comes at once, so that it is not lost if the job fails.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use mlca_base::progress::{Interrupt, Progress};

/// Hears what the command prints on standard error. See [`observe`].
pub trait Observer: Send + Sync {
    /// A long task begins, of `total` units, or of 0 if its end is not in sight.
    fn start(&self, _task: &str, _total: u64) {}

    /// So many more units are done. Any thread may call this.
    fn advance(&self, _units: u64) {}

    /// The task has ended, done or not.
    fn finish(&self) {}

    /// Something that is in no report: an option had no effect, or an edited file was set aside.
    fn remark(&self, _text: &str) {}
}

thread_local! {
    static CURRENT: RefCell<Option<Arc<dyn Observer>>> = const { RefCell::new(None) };
}

/// Runs `work`, and tells the observer about the library's calls that it makes on this thread.
///
/// ```
/// use std::sync::{Arc, Mutex};
///
/// #[derive(Default)]
/// struct Remarks(Mutex<String>);
///
/// impl mlca::Observer for Remarks {
///     fn remark(&self, text: &str) {
///         self.0.lock().unwrap().push_str(text);
///     }
/// }
///
/// let remarks = Arc::new(Remarks::default());
/// let search = mlca::Search::realizations("x^4+x+1", None);
/// mlca::observe(remarks.clone(), || search.run(|_| std::ops::ControlFlow::Continue(())))?;
/// assert_eq!(*remarks.0.lock().unwrap(), "2 realizations");
/// # Ok::<(), mlca::Error>(())
/// ```
pub fn observe<T>(observer: Arc<dyn Observer>, work: impl FnOnce() -> T) -> T {
    /// An interrupt ends `work` by unwinding.
    struct Restore(Option<Arc<dyn Observer>>);

    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0.take());
        }
    }

    let _outer = Restore(CURRENT.replace(Some(observer)));
    work()
}

struct Nobody;

impl Observer for Nobody {}

pub(super) fn observer() -> Arc<dyn Observer> {
    CURRENT.with_borrow(Clone::clone).unwrap_or_else(|| Arc::new(Nobody))
}

pub(super) fn remark(text: &str) {
    observer().remark(text);
}

pub(super) fn unused(flag: &str, why: &str) {
    remark(&format!("{flag} has no effect here: {why}"));
}

pub(super) fn edit_saved(backup: &Path) {
    remark(&format!("a generated file had been edited; that version is now {}", backup.display()));
}

/// This thread's observer and interrupt, in a form that a job can hand to its other threads.
pub(super) struct Watch {
    observer: Arc<dyn Observer>,
    interrupt: Interrupt,
}

impl Watch {
    pub fn current() -> Self {
        Self { observer: observer(), interrupt: Interrupt::current() }
    }

    /// For work that looks for the interrupt itself, and so need not be unwound.
    pub fn observer_only() -> Self {
        Self { observer: observer(), interrupt: Interrupt::default() }
    }
}

impl Progress for Watch {
    fn start(&self, task: &str, total: u64) {
        self.observer.start(task, total);
    }

    fn advance(&self, amount: u64) {
        self.interrupt.advance(amount);
        self.observer.advance(amount);
    }

    fn finish(&self) {
        self.observer.finish();
    }
}
