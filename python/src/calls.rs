//! Calling the library: its errors as exceptions, and its long calls without the GIL.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use mlca::{ErrorKind, Interrupt};
use pyo3::exceptions::{PyAssertionError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(mlca, CheckFailed, PyAssertionError, "A check ran and failed.");
pyo3::create_exception!(
    mlca,
    NotEstablished,
    PyRuntimeError,
    "A tool is missing, or a budget is spent."
);

/// How often Python may handle its signals.
const GLANCE: Duration = Duration::from_millis(50);
/// How long an interrupted call is given to kill its tools and remove its files.
const GRACE: Duration = Duration::from_millis(500);
const STACK_BYTES: usize = 8 << 20;

pub fn exception(error: mlca::Error) -> PyErr {
    let text = error.help().map_or(error.to_string(), |help| format!("{error}\nhelp: {help}"));
    match error.kind() {
        ErrorKind::BadInput => PyValueError::new_err(text),
        ErrorKind::CheckFailed => CheckFailed::new_err(text),
        _ => NotEstablished::new_err(text),
    }
}

/// Starts `work` on threads of its own, which also a forked process can do. It sends its results.
pub fn start<T: Send + 'static>(
    interrupt: &Interrupt,
    work: impl FnOnce(mpsc::SyncSender<T>) + Send + 'static,
) -> PyResult<Receiver<T>> {
    let ((sender, receiver), interrupt) = (mpsc::sync_channel(64), interrupt.clone());
    // A panic has been printed by then, and shows as a result that never comes.
    let threads =
        rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).panic_handler(drop).build();
    let threads = threads.map_err(|error| NotEstablished::new_err(error.to_string()))?;
    threads.spawn(move || _ = interrupt.run(|| work(sender)));
    Ok(receiver)
}

/// The next result, or `None` after the last. Ctrl-C triggers the interrupt.
pub fn wait<T: Send>(
    py: Python,
    results: &mut Receiver<T>,
    interrupt: &Interrupt,
) -> PyResult<Option<T>> {
    let mut receive = |time| {
        let results = &mut *results;
        py.detach(move || results.recv_timeout(time))
    };
    loop {
        match receive(GLANCE) {
            Ok(result) => return Ok(Some(result)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| {
                interrupt.trigger();
                let _ = receive(GRACE);
            })?,
        }
    }
}

/// For any call that may take long.
pub fn patiently<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, mlca::Error> + Send + 'static,
) -> PyResult<T> {
    let interrupt = Interrupt::default();
    let mut results = start(&interrupt, |sender| drop(sender.send(work())))?;
    let result = wait(py, &mut results, &interrupt)?;
    result
        .ok_or_else(|| {
            NotEstablished::new_err("the call ended without a result; this is a bug in mlca")
        })?
        .map_err(exception)
}
