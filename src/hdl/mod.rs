//! From a design to files. The equations are built once, in `equations`; the templates and one
//! speller for each language only write them down.

mod description;
mod equations;
mod header;
mod layout;
mod verilog;

use askama::Template;

use crate::error::{Error, Result};
use crate::files::{GeneratedFile, STAMP};
use crate::spec::{Design, Language, Setting};

#[derive(Template)]
#[template(path = "spec.toml", escape = "none")]
struct SpecFile {
    settings: Vec<Setting>,
}

/// Every file of a design: the RTL first, then the resolved spec.
pub fn generate(design: &Design) -> Result<Vec<GeneratedFile>> {
    let spec = render(&SpecFile { settings: design.settings() })?;
    Ok(vec![rtl(design)?, GeneratedFile::stamped(format!("{}.toml", design.name), &spec)])
}

pub fn rtl(design: &Design) -> Result<GeneratedFile> {
    let core = equations::describe(design);
    let text = match design.language {
        Language::Verilog => render(&verilog::Module { design, core: &core })?,
    };
    Ok(GeneratedFile::stamped(design.rtl_file_name(), &text))
}

pub fn render(template: &impl Template) -> Result<String> {
    template.render().map(|text| text.trim_end().to_owned() + "\n").map_err(Error::internal)
}
