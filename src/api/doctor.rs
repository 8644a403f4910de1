//! `doctor`: the tools on this machine, and how mlca runs on it.

use std::path::Path;
use std::time::Duration;

use mlca_base::error::{Error, Result};
use mlca_generator::math::simd::Backend;
use mlca_tools::{Tool, Workspace, cache_folder};
use serde::Serialize;

use crate::api::outcome::report;

/// A YoWASP tool compiles itself on its first run.
const TIME_LIMIT: Duration = Duration::from_secs(300);

/// The tools on this machine, and how mlca runs on it.
#[derive(Serialize)]
pub struct Installation {
    pub(crate) tools: Vec<ToolReport>,
    pub(crate) backend: &'static str,
    pub(crate) threads: usize,
    pub(crate) cache: Option<String>,
}

/// One of the programs that mlca can run.
#[derive(Serialize)]
pub struct ToolReport {
    pub(crate) name: &'static str,
    /// Whether it runs. A broken tool has a path, and no version.
    pub(crate) found: bool,
    pub(crate) path: Option<String>,
    pub(crate) version: Option<String>,
    pub(crate) enables: &'static str,
    pub(crate) install: &'static str,
    pub(crate) variable: &'static str,
    pub(crate) minimum: Option<&'static str>,
    pub(crate) too_old: bool,
    pub(crate) upgrade: Option<String>,
    /// Why the version is too old.
    #[serde(skip)]
    pub(crate) objection: Option<Error>,
}

report!(Installation);
report!(ToolReport);

impl Installation {
    /// Every tool, found or not.
    pub fn tools(&self) -> &[ToolReport] {
        &self.tools
    }

    /// The vector instructions in use.
    pub fn backend(&self) -> &str {
        self.backend
    }

    /// The threads that a job uses.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// The folder of compiled simulators, if there is one.
    pub fn cache(&self) -> Option<&Path> {
        self.cache.as_deref().map(Path::new)
    }
}

impl ToolReport {
    /// Its name, as in `Yosys`.
    pub fn name(&self) -> &str {
        self.name
    }

    /// Whether it is there, runs, and is not too old.
    pub fn is_usable(&self) -> bool {
        self.found && !self.too_old
    }

    /// Where it is, even if it does not run.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref().map(Path::new)
    }

    /// Its version, if it runs.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// What it is needed for.
    pub fn enables(&self) -> &str {
        self.enables
    }

    /// A command that installs it.
    pub fn install(&self) -> &str {
        self.install
    }
}

/// Looks for each tool and asks it for its version, as `mlca doctor` does.
///
/// ```
/// for tool in mlca::doctor()?.tools().iter().filter(|tool| !tool.is_usable()) {
///     println!("for {}, run `{}`", tool.enables(), tool.install());
/// }
/// # Ok::<(), mlca::Error>(())
/// ```
pub fn doctor() -> Result<Installation> {
    let workspace = Workspace::new(TIME_LIMIT)?;
    Ok(Installation {
        tools: Tool::ALL.into_iter().map(|tool| examine(&workspace, tool)).collect(),
        backend: Backend::current().name(),
        threads: rayon::current_num_threads(),
        cache: cache_folder().map(|folder| folder.display().to_string()),
    })
}

fn examine(workspace: &Workspace, tool: Tool) -> ToolReport {
    let program = tool.locate().ok();
    let version = workspace.version(tool).ok();
    let objection = (program.as_ref().zip(version.as_ref()))
        .and_then(|(program, version)| tool.check_version(program, version).err());
    ToolReport {
        name: tool.name,
        found: version.is_some(),
        path: program.map(|path| path.display().to_string()),
        version,
        enables: tool.enables,
        install: tool.install,
        variable: tool.variable,
        minimum: tool.minimum.map(|minimum| minimum.version),
        too_old: objection.is_some(),
        upgrade: objection.as_ref().and_then(Error::help).map(str::to_owned),
        objection,
    }
}
