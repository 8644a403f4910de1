//! `doctor`: the tools on this machine, and how mlca runs on it.

use std::time::Duration;

use mlca_base::error::{Error, Result};
use mlca_generator::math::simd::Backend;
use mlca_tools::{Tool, Workspace, cache_folder};
use serde::Serialize;

/// A YoWASP tool compiles itself on its first run.
const TIME_LIMIT: Duration = Duration::from_secs(300);

#[derive(Serialize)]
pub struct Report {
    pub tools: Vec<ToolReport>,
    pub backend: &'static str,
    pub threads: usize,
    pub cache: Option<String>,
}

#[derive(Serialize)]
pub struct ToolReport {
    pub name: &'static str,
    /// Whether it runs. A broken tool has a path, and no version.
    pub found: bool,
    pub path: Option<String>,
    pub version: Option<String>,
    pub enables: &'static str,
    pub install: &'static str,
    pub variable: &'static str,
    pub minimum: Option<&'static str>,
    pub too_old: bool,
    pub upgrade: Option<String>,
    /// Why the version is too old.
    #[serde(skip)]
    pub objection: Option<Error>,
}

pub fn doctor() -> Result<Report> {
    let workspace = Workspace::new(TIME_LIMIT)?;
    Ok(Report {
        tools: Tool::ALL.into_iter().map(|tool| examine(&workspace, tool)).collect(),
        backend: Backend::current().name(),
        threads: rayon::current_num_threads(),
        cache: cache_folder().map(|folder| folder.display().to_string()),
    })
}

fn examine(workspace: &Workspace, tool: Tool) -> ToolReport {
    let (program, version) = (tool.locate().ok(), workspace.version(tool).ok());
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
