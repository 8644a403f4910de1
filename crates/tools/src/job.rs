//! A tool that is running, and what we say when it fails.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitStatus;

use mlca_base::error::{Error, ErrorKind, Result};
use mlca_base::text::{abridged_to, joined};

use super::{Running, Workspace};

pub struct Job<'a> {
    pub running: Running,
    pub(super) workspace: &'a Workspace,
    pub(super) name: &'static str,
    /// The file that takes its messages.
    pub(super) log: String,
    /// How many of the user's files were there when it started.
    pub(super) files: usize,
}

impl Job<'_> {
    /// As [`Self::finish`], but `None` if the tool lacked files of the user's that it now has.
    pub fn supply(mut self, kind: ErrorKind) -> Result<Option<String>> {
        let status = self.running.wait().map_err(Error::internal)?;
        let log = self.workspace.read_text(&self.log)?;
        let is_ready = self.workspace.sources().supply(&log, self.files)?;
        if is_ready { Ok(None) } else { self.outcome(status, kind).map(Some) }
    }

    /// Waits, and returns the messages. An error that the tool reports is of `kind`.
    pub fn finish(mut self, kind: ErrorKind) -> Result<String> {
        let status = self.running.wait().map_err(Error::internal)?;
        self.outcome(status, kind)
    }

    fn outcome(&self, status: Option<ExitStatus>, kind: ErrorKind) -> Result<String> {
        let name = self.name;
        let log = self.workspace.read_text(&self.log)?;
        let (kind, cause) = match status {
            Some(status) if status.success() => return Ok(log),
            None => {
                let seconds = self.workspace.time_limit.as_secs_f64();
                return Err(Error::unestablished(
                    format!("{name} was stopped at the time limit of {seconds} s"),
                    "raise --time-limit",
                ));
            }
            Some(status) => match super::os::killing_signal(status) {
                Some(signal) if error_lines(&log).is_empty() => {
                    (ErrorKind::NotEstablished, format!("{name} was killed by signal {signal}"))
                }
                _ if error_lines(&log).is_empty() || log.contains("No space left") => {
                    (ErrorKind::NotEstablished, format!("{name} failed"))
                }
                _ => (kind, format!("{name} failed")),
            },
        };
        let log = self.workspace.restore_paths(&log);
        let mut lines = error_lines(&log);
        if lines.is_empty() {
            lines = log.lines().skip(log.lines().count().saturating_sub(5)).collect();
        }
        let quoted = joined(lines.iter().map(|line| format!("\n{}", abridged_to(line, 300))), "");
        let help = match keep_log(&log) {
            Some(path) => format!("the full log is {}", path.display()),
            None => "the log could not be saved; check that TMPDIR has room".to_owned(),
        };
        Err(Error::new(kind, cause + &quoted).with_help(help))
    }
}

fn error_lines(log: &str) -> Vec<&str> {
    let is_error = |line: &&str| {
        // GHDL marks its errors only by their place.
        let is_marked = ["%Error", "ERROR", "Error:", "error:", ".vhd:", ".vhdl:"]
            .iter()
            .any(|mark| line.contains(mark));
        is_marked && !line.contains("Exiting due to") && !line.contains("warning")
    };
    log.lines().filter(is_error).take(6).collect()
}

fn keep_log(log: &str) -> Option<PathBuf> {
    let mut file = tempfile::Builder::new().prefix("mlca-").suffix(".log").tempfile().ok()?;
    file.write_all(log.as_bytes()).ok()?;
    Some(file.keep().ok()?.1)
}
