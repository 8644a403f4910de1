//! The spec of the automaton that was found, or of one that could replace the generator.

use std::path::Path;

use mlca_base::error::{Error, Result};
use mlca_base::stamp::GeneratedFile;
use mlca_base::text::joined;
use mlca_generator::design::{Spec, value_name};
use mlca_generator::emit::hdl::resolved_spec;
use mlca_generator::math::algebra::Verdict;
use serde::Serialize;

use crate::api::Delivery;
use crate::api::watch::Watch;
use crate::period::Findings;

#[derive(Serialize)]
pub struct WrittenSpec {
    pub path: String,
    pub describes: &'static str,
}

pub fn write_spec(path: &Path, found: &Findings, delivery: Delivery) -> Result<WrittenSpec> {
    let refusal = |why: &str| {
        Error::input(
            format!("there is no spec to write: {why}"),
            "drop --spec; `mlca gen --width N` picks a maximal automaton",
        )
    };
    let [part] = &found.parts[..] else { return Err(refusal("the state is not one register")) };
    let variant = &part.variant;
    let is_maximal = part.maximal == Verdict::Yes;
    let (keys, describes) = match (&variant.rules, &variant.polynomial, part.nearest.first()) {
        (Some(rules), ..) => {
            let boundary = value_name(&variant.boundary.unwrap_or_default());
            let seed = part.seed.as_ref().map_or(String::new(), |seed| format!("seed = '{seed}'"));
            let keys = format!("rules = '{}'\nboundary = '{boundary}'\n{seed}", joined(rules, ","));
            let leave =
                if is_maximal { "" } else { "\nallow_non_maximal = true\nallow_unproved = true" };
            (
                keys + leave,
                if part.exceptions.is_empty() {
                    "this automaton"
                } else {
                    "this automaton, without its exceptions"
                },
            )
        }
        (None, Some(_), Some(nearest)) => (
            format!("poly = '{}'", nearest.polynomial.as_deref().unwrap_or("")),
            "the 90/150 automaton with the nearest primitive polynomial",
        ),
        (None, Some(polynomial), None) => {
            (format!("poly = '{polynomial}'"), "the 90/150 automaton with this polynomial")
        }
        (None, None, _) => return Err(refusal("the generator is neither linear nor an automaton")),
    };
    let name = mlca_netlist::module_name(path);
    let text = format!(
        "version = 1\nname = '{name}'\nreset = '{}'\n{keys}",
        value_name(&found.reset_style)
    );
    let design = Spec::parse(&text)?
        .design(&Watch::current())
        .map_err(|error| refusal(&error.to_string()))?;
    let file = GeneratedFile {
        name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        ..resolved_spec(&design)?
    };
    let folder = path.parent().unwrap_or(Path::new(""));
    let cure = "choose another file for --spec, or overwrite it with --force";
    delivery.deliver(folder, &[file], &[]).map_err(|error| error.with_help(cure))?;
    Ok(WrittenSpec { path: path.display().to_string(), describes })
}
