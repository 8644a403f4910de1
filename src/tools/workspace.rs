//! A scratch folder in which tools run, and what we say when one fails.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::{Running, Tool};
use crate::cleanup::{Guard, Resource, registry};
use crate::error::{Error, ErrorKind, Result};
use crate::files::{read_bytes, sha256};
use crate::limits::MAX_RTL_BYTES;
use crate::text::{abridged_to, decode, joined};

/// A user's file, read once so that every tool sees the same bytes.
#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    pub sha256: String,
    /// The name of the copy in the workspace.
    pub copy: String,
    /// A link to the file's folder, for its includes.
    pub include: String,
}

impl Source {
    /// A file that we or a tool made in the workspace.
    pub fn derived(name: &str) -> Self {
        Self {
            path: name.into(),
            sha256: String::new(),
            copy: name.to_owned(),
            include: ".".to_owned(),
        }
    }
}

/// Which of a tool's standard streams are ours. Other output goes to its log.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pipes {
    None,
    InputAndOutput,
    InputAndError,
}

pub struct Workspace {
    folder: PathBuf,
    time_limit: Duration,
    sources: Vec<Source>,
    logs: AtomicUsize,
    _guard: Guard,
}

/// A tool that is running, and the file that takes its messages.
pub struct Job<'a> {
    pub running: Running,
    workspace: &'a Workspace,
    name: &'static str,
    log: String,
}

impl Workspace {
    pub fn new(time_limit: Duration) -> Result<Self> {
        let mut registry = registry();
        let made = tempfile::Builder::new().prefix("mlca-").tempdir();
        let folder =
            made.and_then(|folder| std::path::absolute(folder.keep())).map_err(|error| {
                Error::unestablished(
                    format!("cannot make a scratch folder: {error}"),
                    "set TMPDIR to a writable folder",
                )
            })?;
        let _guard = registry.guard(Resource::Path(folder.clone()));
        Ok(Self { folder, time_limit, sources: Vec::new(), logs: AtomicUsize::new(0), _guard })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        fs::write(self.path(name), contents)
            .map_err(|error| self.scratch_error("write", name, &error))
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>> {
        fs::read(self.path(name)).map_err(|error| self.scratch_error("read", name, &error))
    }

    pub fn read_text(&self, name: &str) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.read(name)?).into_owned())
    }

    fn scratch_error(&self, action: &str, name: &str, error: &std::io::Error) -> Error {
        let cause =
            format!("cannot {action} the scratch file {}: {error}", self.path(name).display());
        Error::unestablished(cause, "check that the disk has room, or set TMPDIR to another folder")
    }

    /// Copies a user's file in, under a name that is safe in any tool's script.
    pub fn add_source(&mut self, path: &Path, extension: &str) -> Result<Source> {
        let bytes = read_bytes(path, MAX_RTL_BYTES)?;
        let index = self.sources.len();
        let source = Source {
            path: path.to_owned(),
            sha256: sha256(&bytes),
            copy: format!("source{index}.{extension}"),
            include: format!("include{index}"),
        };
        self.write(&source.copy, decode(&bytes))?;
        let folder = std::path::absolute(path).map_err(|error| Error::io("read", path, &error))?;
        std::os::unix::fs::symlink(folder.parent().unwrap_or(&folder), self.path(&source.include))
            .map_err(|error| self.scratch_error("write", &source.include, &error))?;
        self.sources.push(source.clone());
        Ok(source)
    }

    pub fn start<A: AsRef<OsStr>>(
        &self,
        name: &'static str,
        program: &Path,
        arguments: impl IntoIterator<Item = A>,
        pipes: Pipes,
    ) -> Result<Job<'_>> {
        let log = format!("tool{}.log", self.logs.fetch_add(1, Ordering::Relaxed));
        let spawn = || {
            let file = File::create(self.path(&log))?;
            let stream = |piped_for| {
                if pipes == piped_for {
                    Ok(Stdio::piped())
                } else {
                    file.try_clone().map(Stdio::from)
                }
            };
            let stdin = if pipes == Pipes::None { Stdio::null() } else { Stdio::piped() };
            let (stdout, stderr) = (stream(Pipes::InputAndOutput)?, stream(Pipes::InputAndError)?);
            let mut command = Command::new(program);
            // Yosys hands its temporary paths to a shell, so they must not contain spaces.
            command.args(arguments).current_dir(&self.folder).env("TMPDIR", ".").env("LC_ALL", "C");
            Running::spawn(command.stdin(stdin).stdout(stdout).stderr(stderr), self.time_limit)
        };
        let running = spawn().map_err(|error| {
            Error::unestablished(
                format!("cannot run {}: {error}", program.display()),
                "check that it works on its own",
            )
        })?;
        Ok(Job { running, workspace: self, name, log })
    }

    /// Runs a tool on files of ours, and returns its messages.
    pub fn run<A: AsRef<OsStr>>(
        &self,
        tool: Tool,
        arguments: impl IntoIterator<Item = A>,
    ) -> Result<String> {
        self.start(tool.name, &tool.locate()?, arguments, Pipes::None)?
            .finish(ErrorKind::NotEstablished)
    }

    /// The first line that a tool prints about its version.
    pub fn version(&self, tool: Tool) -> Result<String> {
        let text = self.run(tool, [tool.version_flag])?;
        Ok(text
            .lines()
            .find(|line| line.contains(|c: char| c.is_ascii_digit()))
            .unwrap_or("")
            .trim()
            .to_owned())
    }

    /// Runs a tool on the user's files, so that its complaint counts as bad input.
    pub fn run_on_sources<A: AsRef<OsStr>>(
        &self,
        tool: Tool,
        arguments: impl IntoIterator<Item = A>,
    ) -> Result<String> {
        self.start(tool.name, &tool.locate()?, arguments, Pipes::None)?.finish(ErrorKind::BadInput)
    }

    /// Puts the user's paths back in place of the copies' names.
    pub fn restore_paths(&self, text: &str) -> String {
        let restore = |text: String, source: &Source| {
            text.replace(&source.copy, &source.path.display().to_string())
        };
        self.sources.iter().fold(text.to_owned(), restore)
    }
}

impl Job<'_> {
    /// Waits, and returns the messages. An error that the tool reports is of `kind`.
    pub fn finish(mut self, kind: ErrorKind) -> Result<String> {
        let (name, status) = (self.name, self.running.wait().map_err(Error::internal)?);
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
            Some(status) => match status.signal() {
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
        let is_marked =
            ["%Error", "ERROR", "Error:", "error:", ".vhd:"].iter().any(|mark| line.contains(mark));
        is_marked && !line.contains("Exiting due to") && !line.contains("warning")
    };
    log.lines().filter(is_error).take(6).collect()
}

fn keep_log(log: &str) -> Option<PathBuf> {
    let mut file = tempfile::Builder::new().prefix("mlca-").suffix(".log").tempfile().ok()?;
    file.write_all(log.as_bytes()).ok()?;
    Some(file.keep().ok()?.1)
}
