//! A child process that cannot outlive its time limit, its owner, or us.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use mlca_base::progress::Interrupt;

use super::os::ProcessGroup;
use crate::cleanup::{Guard, Resource, registry};

/// How often the watchdog looks for an interrupt.
const GLANCE: Duration = Duration::from_millis(100);

pub struct Running {
    pub child: Child,
    /// Kills the child's whole process group, since compilers and wrappers start others.
    guard: Option<Guard>,
    /// The thread yields whether the time ran out.
    watchdog: Option<(Sender<()>, JoinHandle<bool>)>,
}

impl Running {
    pub fn spawn(command: &mut Command, limit: Duration, interrupt: Interrupt) -> io::Result<Self> {
        let mut registry = registry();
        let (child, group) = ProcessGroup::spawn(command)?;
        let group = Resource::ProcessGroup(group);
        let guard = Some(registry.guard(group.clone()));
        drop(registry);
        let (sender, receiver) = mpsc::channel();
        let mut last_sign = Instant::now();
        let watch = move || loop {
            match receiver.recv_timeout(limit.min(GLANCE)) {
                Ok(()) => last_sign = Instant::now(),
                Err(RecvTimeoutError::Disconnected) => return false,
                Err(RecvTimeoutError::Timeout) => {}
            }
            if last_sign.elapsed() >= limit || interrupt.is_triggered() {
                group.release();
                return true;
            }
        };
        Ok(Self { child, guard, watchdog: Some((sender, thread::spawn(watch))) })
    }

    /// Starts the time limit afresh, for a process that is making progress.
    pub fn keep_alive(&self) {
        if let Some((sender, _)) = &self.watchdog {
            let _ = sender.send(());
        }
    }

    /// `None` if the time ran out.
    pub fn wait(&mut self) -> io::Result<Option<ExitStatus>> {
        let status = self.child.wait()?;
        self.guard = None;
        let timed_out = self.watchdog.take().is_some_and(|(sender, thread)| {
            drop(sender);
            thread.join().unwrap_or(true)
        });
        Ok((!timed_out).then_some(status))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.guard = None;
        let _ = self.wait();
    }
}
