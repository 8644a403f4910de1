//! What must not outlive us if we are interrupted: tool processes and scratch files.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::os::ProcessGroup;

#[derive(Clone, PartialEq, Eq)]
pub enum Resource {
    ProcessGroup(ProcessGroup),
    /// A file, or a folder with its contents.
    Path(PathBuf),
}

impl Resource {
    pub fn release(&self) {
        // Failure means that it is gone already.
        match self {
            Self::ProcessGroup(group) => group.kill(),
            Self::Path(path) => {
                // A tool that was just killed may still add a file while the folder is emptied.
                let is_gone = || std::fs::remove_dir_all(path).is_ok() || !path.exists();
                let _ = std::fs::remove_file(path).is_ok() || (0..100).any(|_| is_gone());
            }
        }
    }
}

pub struct Registry(Vec<Resource>);

/// Nothing is interrupted while this is held, so create a resource and register it under one
/// lock. Do not drop a [`Guard`] meanwhile.
pub fn registry() -> MutexGuard<'static, Registry> {
    static REGISTRY: Mutex<Registry> = Mutex::new(Registry(Vec::new()));
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Registry {
    pub fn guard(&mut self, resource: Resource) -> Guard {
        self.0.push(resource.clone());
        Guard(resource)
    }

    /// Newest first, so that tools die before their folders go.
    pub fn release_all(&mut self) {
        self.0.drain(..).rev().for_each(|resource| resource.release());
    }
}

/// Releases its resource when dropped.
pub struct Guard(Resource);

impl Drop for Guard {
    fn drop(&mut self) {
        self.0.release();
        registry().0.retain(|resource| *resource != self.0);
    }
}
