//! How long jobs report their progress without printing.

pub trait Progress: Sync {
    fn start(&self, _task: &str, _total: u64) {}
    fn advance(&self, _amount: u64) {}
    fn finish(&self) {}
}

pub struct Silent;

impl Progress for Silent {}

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
