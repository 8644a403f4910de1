//! A command's remarks, on standard error.

use super::output::note;
use super::unused;
use crate::commands::remark::Remark;

pub fn show(remark: Remark) {
    match remark {
        Remark::UnusedFlag { flag, why } => unused::remark(flag, why),
        Remark::EditSaved(path) => note(&format!(
            "a generated file had been edited; that version is now {}",
            path.display()
        )),
        Remark::SelfTestSpecNotWritten(path) => note(&format!(
            "{} is left as it is, so `mlca verify` has no spec of this self-test; choose another --name",
            path.display()
        )),
        Remark::SpecKept => {
            note("a hand-written spec is left as it is, so give `mlca verify` the same flags")
        }
    }
}
