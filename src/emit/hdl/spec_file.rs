//! The resolved spec that goes beside a core, and what becomes of the spec that it was made from.

use std::path::Path;

use askama::Template;

use super::render;
use crate::design::{Design, Setting, Spec};
use crate::error::Result;
use crate::host::files::{GeneratedFile, STAMP, is_same_file};

#[derive(Template)]
#[template(path = "spec.toml", escape = "none")]
struct SpecFile {
    settings: Vec<Setting>,
}

pub fn resolved_spec(design: &Design) -> Result<GeneratedFile> {
    spec_file(design, design.settings())
}

fn spec_file(design: &Design, settings: Vec<Setting>) -> Result<GeneratedFile> {
    Ok(GeneratedFile::stamped(file_name(design), &render(&SpecFile { settings })?))
}

fn file_name(design: &Design) -> String {
    format!("{}.toml", design.name)
}

/// Adjusts the design's resolved spec among `files`, which are bound for `folder`, so that the same
/// command can run again on `input`. A hand-written input is never replaced; returns whether it
/// would have been.
pub fn spare_input(
    files: &mut Vec<GeneratedFile>,
    design: &Design,
    input: &Spec,
    folder: &Path,
) -> Result<bool> {
    let name = file_name(design);
    let is_in_place =
        input.path.as_ref().is_some_and(|path| is_same_file(path, &folder.join(&name)));
    if is_in_place && !input.is_generated() {
        files.retain(|file| file.name != name);
        return Ok(true);
    }
    if let Some(settings) = input.restated(design, is_in_place)?
        && let Some(file) = files.iter_mut().find(|file| file.name == name)
    {
        *file = spec_file(design, settings)?;
    }
    Ok(false)
}
