//! The resolved spec that goes beside a core.

use askama::Template;
use mlca_base::error::Result;
use mlca_base::stamp::{GeneratedFile, STAMP};

use super::render;
use crate::design::{Design, Setting, Spec};

#[derive(Template)]
#[template(path = "spec.toml", escape = "none")]
struct SpecFile {
    settings: Vec<Setting>,
}

pub fn resolved_spec(design: &Design) -> Result<GeneratedFile> {
    spec_file(design, design.settings())
}

fn spec_file(design: &Design, settings: Vec<Setting>) -> Result<GeneratedFile> {
    Ok(GeneratedFile::stamped(spec_file_name(design), &render(&SpecFile { settings })?))
}

pub fn spec_file_name(design: &Design) -> String {
    format!("{}.toml", design.name)
}

/// The resolved spec with the keys of `input` that the same command needs to run again, if any.
pub fn restated_spec(
    design: &Design,
    input: &Spec,
    is_in_place: bool,
) -> Result<Option<GeneratedFile>> {
    input.restated(design, is_in_place)?.map(|settings| spec_file(design, settings)).transpose()
}
