//! The one error type: a cause, a cure, and where in the input it lies.

use std::io;
use std::ops::Range;
use std::path::Path;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of failure an [`Error`] is. Each has its own exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A check ran and failed. Exit status 1.
    CheckFailed,
    /// The input is wrong, or past a limit. Exit status 2.
    BadInput,
    /// A tool is missing, a budget is spent, or a factorization is unknown. Exit status 3.
    NotEstablished,
}

impl ErrorKind {
    #[doc(hidden)]
    pub fn exit_status(self) -> u8 {
        match self {
            Self::CheckFailed => 1,
            Self::BadInput => 2,
            Self::NotEstablished => 3,
        }
    }
}

/// A piece of input with the offending bytes marked.

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The file that `text` came from, if it came from one.
    pub file: Option<String>,
    /// The line of the file on which `text` starts, counted from 1.
    pub first_line: usize,
    /// A whole spec, a part of a longer file, or one value.
    pub text: String,
    /// The bytes of `text` at fault. It is empty where something is missing.
    pub span: Range<usize>,
}

/// A failure, with its cause as the message and its cure as [`help`](Self::help).
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    excerpt: Option<Box<Excerpt>>,
}

impl Error {
    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// Where in the input it lies, if it has a place.
    pub fn excerpt(&self) -> Option<&Excerpt> {
        self.excerpt.as_deref()
    }

    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), help: None, excerpt: None }
    }

    #[doc(hidden)]
    pub fn input(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::new(ErrorKind::BadInput, message).with_help(help)
    }

    #[doc(hidden)]
    pub fn failed(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::new(ErrorKind::CheckFailed, message).with_help(help)
    }

    #[doc(hidden)]
    pub fn unestablished(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::new(ErrorKind::NotEstablished, message).with_help(help)
    }

    /// One of our own cross-checks disagreed, so no result may be given.
    #[doc(hidden)]
    pub fn internal(message: impl std::fmt::Display) -> Self {
        Self::unestablished(
            format!("an internal check failed: {message}"),
            "this is a bug in mlca; please report it with the command that you ran",
        )
    }

    #[doc(hidden)]
    pub fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        let message = format!("cannot {action} {}: {error}", path.display());
        match error.kind() {
            io::ErrorKind::StorageFull
            | io::ErrorKind::QuotaExceeded
            | io::ErrorKind::FileTooLarge => {
                Self::unestablished(message, "free some space, or use another disk")
            }
            io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
                Self::input(message, "change its permissions, or use another path")
            }
            _ => Self::input(message, "check the path"),
        }
    }

    #[doc(hidden)]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Marks `span` of `text` as the place of the error.
    #[doc(hidden)]
    pub fn at(mut self, text: &str, span: Range<usize>) -> Self {
        self.excerpt =
            Some(Box::new(Excerpt { file: None, first_line: 1, text: text.to_owned(), span }));
        self
    }

    /// For a marked text that is a part of its file.
    #[doc(hidden)]
    pub fn starting_at_line(mut self, line: usize) -> Self {
        if let Some(excerpt) = &mut self.excerpt {
            excerpt.first_line = line;
        }
        self
    }

    /// Names the file that the marked text came from.
    #[doc(hidden)]
    pub fn in_file(mut self, file: &str) -> Self {
        if let Some(excerpt) = &mut self.excerpt {
            excerpt.file = Some(file.to_owned());
        }
        self
    }
}
