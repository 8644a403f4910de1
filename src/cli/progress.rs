//! Progress on standard error: a bar on a terminal, and a line now and then in a log.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::output::note;
use crate::Observer;

/// Tasks shorter than this show nothing.
const BAR_DELAY: Duration = Duration::from_millis(300);
const FIRST_LOG_LINE: Duration = Duration::from_secs(5);
const LOG_INTERVAL: Duration = Duration::from_secs(60);

pub struct Terminal;

/// There is one standard error, and so one bar.
static SHOWN: Mutex<Option<Shown>> = Mutex::new(None);

struct Shown {
    bar: ProgressBar,
    next_log_line: Duration,
}

impl Terminal {
    /// Takes the bar off the screen while `print` runs.
    pub fn suspend<R>(&self, print: impl FnOnce() -> R) -> R {
        match self.shown().as_ref() {
            Some(shown) => shown.bar.suspend(print),
            None => print(),
        }
    }

    fn shown(&self) -> MutexGuard<'static, Option<Shown>> {
        SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Observer for Terminal {
    fn remark(&self, text: &str) {
        self.suspend(|| note(text));
    }

    fn start(&self, task: &str, total: u64) {
        // A search may have no end in sight.
        let template = if total == 0 {
            "{msg} {spinner} {elapsed}"
        } else {
            "{msg} {wide_bar} {percent}%, about {eta} left"
        };
        let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden())
            .with_style(
                ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar()),
            )
            .with_message(task.to_owned());
        *self.shown() = Some(Shown { bar, next_log_line: FIRST_LOG_LINE });
    }

    fn advance(&self, amount: u64) {
        let mut shown = self.shown();
        let Some(Shown { bar, next_log_line }) = shown.as_mut() else { return };
        bar.inc(amount);
        if bar.is_hidden() && bar.elapsed() > BAR_DELAY && !ProgressDrawTarget::stderr().is_hidden()
        {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        if bar.is_hidden() && bar.elapsed() > *next_log_line && bar.length() != Some(0) {
            *next_log_line += LOG_INTERVAL;
            let percent = 100.0 * bar.position() as f64 / bar.length().unwrap_or(1) as f64;
            note(&format!(
                "{}: {percent:.0}%, about {} left",
                bar.message(),
                HumanDuration(bar.eta())
            ));
        }
    }

    fn finish(&self) {
        if let Some(shown) = self.shown().take() {
            shown.bar.finish_and_clear();
        }
    }
}
