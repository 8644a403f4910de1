//! Calling the library: its errors as exceptions, and its long calls without the GIL.

use std::ffi::CString;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use mlca::{ErrorKind, Interrupt, Observer, Outcome};
use pyo3::exceptions::{PyAssertionError, PyRuntimeError, PyUserWarning, PyValueError};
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
    let (sender, receiver) = mpsc::sync_channel(64);
    let interrupt = interrupt.clone();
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

/// The library's remarks, kept until the GIL is held again.
#[derive(Default)]
pub struct Remarks(Mutex<Vec<String>>);

impl Observer for Remarks {
    fn remark(&self, text: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(text.to_owned());
    }
}

pub fn warn(py: Python, text: String) -> PyResult<()> {
    PyErr::warn(py, &py.get_type::<PyUserWarning>(), &CString::new(text)?, 1)
}

/// For any call that may take long. Its remarks become warnings.
pub fn patiently<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, mlca::Error> + Send + 'static,
) -> PyResult<T> {
    let interrupt = Interrupt::default();
    let remarks = Arc::new(Remarks::default());
    let observer = remarks.clone();
    let mut results = start(&interrupt, |sender| drop(sender.send(mlca::observe(observer, work))))?;
    let result = wait(py, &mut results, &interrupt)?;
    let remarks = std::mem::take(&mut *remarks.0.lock().unwrap_or_else(PoisonError::into_inner));
    remarks.into_iter().try_for_each(|text| warn(py, text))?;
    result
        .ok_or_else(|| {
            NotEstablished::new_err("the call ended without a result; this is a bug in mlca")
        })?
        .map_err(exception)
}

/// The same for a job whose failure can have a report, which goes with the exception.
pub fn conclude<R: serde::Serialize + Send + 'static>(
    py: Python,
    job: impl FnOnce() -> Outcome<R> + Send + 'static,
) -> PyResult<R> {
    patiently(py, || Ok(job()))?.or_else(|failure| {
        let error = exception(failure.error);
        if let Some(report) = failure.report {
            error.value(py).setattr("report", as_dict(py, &report)?)?;
        }
        Err(error)
    })
}

/// The command's JSON, as `json.loads` gives it.
pub fn as_dict<'py>(
    py: Python<'py>,
    report: &impl serde::Serialize,
) -> PyResult<Bound<'py, PyAny>> {
    let text = serde_json::to_string(report)
        .map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    py.import("json")?.call_method1("loads", (text,))
}
