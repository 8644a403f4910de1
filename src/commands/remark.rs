//! What a command has to say besides its report. It comes through a callback, so that it is not
//! lost if the command then fails.

use std::path::PathBuf;

pub enum Remark {
    UnusedFlag {
        flag: &'static str,
        why: &'static str,
    },
    /// A generated file had been edited, and that version is now at this path.
    EditSaved(PathBuf),
    /// A hand-written spec lies where the resolved one would go, so the flags are in no file.
    SpecKept,
    /// Another spec lies where that of a self-test would go.
    SelfTestSpecNotWritten(PathBuf),
}

pub type OnRemark<'a> = &'a dyn Fn(Remark);
