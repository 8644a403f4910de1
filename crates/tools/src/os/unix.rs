//! Linux, macOS and their kin.

use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};

use rustix::fs::{Access, access};
use rustix::process::{Pid, Signal, kill_process_group};

/// The variable that names the user's caches, and the way from there to ours, best first.
pub const CACHE_FOLDERS: [(&str, &str); 2] = [("XDG_CACHE_HOME", "mlca"), ("HOME", ".cache/mlca")];
/// The variables that tell a tool where to put temporary files.
pub const TEMPORARY_FOLDER: [&str; 1] = ["TMPDIR"];

/// A child with all the processes that it starts.
#[derive(Clone, PartialEq, Eq)]
pub struct ProcessGroup(Pid);

impl ProcessGroup {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        let child = command.process_group(0).spawn()?;
        let group = Self(Pid::from_child(&child));
        Ok((child, group))
    }

    pub fn kill(&self) {
        // Failure means that it is gone already.
        let _ = kill_process_group(self.0, Signal::KILL);
    }
}

pub fn killing_signal(status: ExitStatus) -> Option<i32> {
    status.signal()
}

pub fn is_program(path: &Path) -> bool {
    path.is_file() && access(path, Access::EXEC_OK).is_ok()
}

/// Whether two paths lead to one existing file, however they are spelled or linked.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

/// Another handle on a pipe or a standard stream, without a buffer.
pub fn as_file(stream: &impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Whether the reader of our output has gone.
pub fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// Larger pipes mean fewer context switches. Where that fails, the default size works too.
pub fn widen_pipe(pipe: &impl AsFd) {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(pipe, 1 << 20);
    #[cfg(not(target_os = "linux"))]
    let _ = pipe;
}

/// When the user or the system ends us, calls `last_words`, and dies with its result still held.
#[cfg(feature = "cli")]
pub fn on_termination<T: 'static>(last_words: fn() -> T) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    let Ok(mut signals) =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ])
    else {
        return;
    };
    std::thread::spawn(move || {
        // Once caught, a file-size limit fails the write like a full disk does.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _held = last_words();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    });
}
