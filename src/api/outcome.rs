//! How a job ends: with a report, an error, or both.

use std::fmt;

use mlca_base::error::Error;

/// The result of a job that can fail and still have a report. It is `Ok` just where the command
/// exits with 0, and `?` turns a [`Failure`] into its [`Error`].
pub type Outcome<R> = Result<R, Failure<R>>;

/// An error, with the report of what was found before it.
///
/// ```
/// # let scratch = tempfile::tempdir()?;
/// let spec = mlca::Spec::builder().name("tpg").width(8).build();
/// let check = mlca::GenerateRequest::new(&spec).folder(&scratch).delivery(mlca::Delivery::Check);
/// let failure = check.run().unwrap_err();
/// assert_eq!(failure.error.kind(), mlca::ErrorKind::CheckFailed);
/// assert_eq!(failure.report.unwrap().stale().len(), 2);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Failure<R> {
    /// What went wrong.
    pub error: Error,
    /// `None` if the job did not get that far.
    pub report: Option<Box<R>>,
}

pub(super) fn conclude<R>(report: R, error: Option<Error>) -> Outcome<R> {
    match error {
        None => Ok(report),
        Some(error) => Err(Failure { error, report: Some(Box::new(report)) }),
    }
}

impl<R> From<Error> for Failure<R> {
    fn from(error: Error) -> Self {
        Self { error, report: None }
    }
}

impl<R> From<Failure<R>> for Error {
    fn from(failure: Failure<R>) -> Self {
        failure.error
    }
}

impl<R> fmt::Display for Failure<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl<R: fmt::Debug> std::error::Error for Failure<R> {}

/// Gives a type that serializes the method `to_json`.
macro_rules! to_json {
    ($type:ty) => {
        impl $type {
            /// What the command prints with `--json`.
            pub fn to_json(&self) -> String {
                serde_json::to_string(self).expect("every key of a report is text")
            }
        }
    };
}

/// The same, and a `Debug` that shows the JSON in place of the internals.
macro_rules! report {
    ($type:ty) => {
        $crate::api::outcome::to_json!($type);

        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{} {}", stringify!($type), self.to_json())
            }
        }
    };
}

pub(super) use {report, to_json};
