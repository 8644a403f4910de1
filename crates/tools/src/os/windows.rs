//! Windows. Each item does what its namesake in `unix` does.

use std::fs::File;
use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Arc, Mutex, PoisonError};

use win32job::{ExtendedLimitInfo, Job};

pub const CACHE_FOLDERS: [(&str, &str); 1] = [("LOCALAPPDATA", "mlca")];
pub const TEMPORARY_FOLDER: [&str; 3] = ["TMPDIR", "TMP", "TEMP"];

/// A job object, whose processes die when it is closed, and so also when we do.
#[derive(Clone)]
pub struct ProcessGroup(Arc<Mutex<Option<Job>>>);

impl PartialEq for ProcessGroup {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for ProcessGroup {}

impl ProcessGroup {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        let job = Job::create_with_limit_info(ExtendedLimitInfo::new().limit_kill_on_job_close())?;
        let mut child = command.spawn()?;
        // A child that has ended already cannot join.
        if let Err(error) = job.assign_process(child.as_raw_handle() as isize)
            && child.try_wait()?.is_none()
        {
            child.kill()?;
            return Err(error.into());
        }
        Ok((child, Self(Arc::new(Mutex::new(Some(job))))))
    }

    pub fn kill(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

pub fn killing_signal(_: ExitStatus) -> Option<i32> {
    None
}

/// A batch file would put a shell between us and the tool.
pub fn is_program(path: &Path) -> bool {
    path.is_file() && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("exe"))
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    same_file::is_same_file(a, b).unwrap_or(false)
}

pub fn as_file(stream: &impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub fn is_closed_pipe(error: &io::Error) -> bool {
    const PIPE_NOT_CONNECTED: i32 = 233;
    error.kind() == io::ErrorKind::BrokenPipe || error.raw_os_error() == Some(PIPE_NOT_CONNECTED)
}

pub fn widen_pipe(_: &impl AsHandle) {}

#[cfg(feature = "cli")]
pub fn on_termination<T: 'static>(last_words: fn() -> T) {
    /// The status with which Windows ends a process on Ctrl-C.
    const CONTROL_C_EXIT: u32 = 0xC000_013A;
    let _ = ctrlc::set_handler(move || {
        let _held = last_words();
        std::process::exit(CONTROL_C_EXIT.cast_signed());
    });
}
