//! Spec files on disk, and the files of factors that they name.

use std::path::Path;

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_FACTOR_FILE_BYTES, MAX_SPEC_BYTES};
use mlca_base::stamp::GeneratedFile;
use mlca_generator::design::{Design, Factors, Language, Spec};
use mlca_generator::emit::hdl::{restated_spec, spec_file_name};
use mlca_generator::math::algebra::FactorTable;

use super::{is_same_file, read_text};

/// The keys of a file. [`load_factors`] comes once any flags are laid over them.
pub fn read_spec(path: &Path) -> Result<Spec> {
    let name = path.display().to_string();
    if !path.exists() {
        return Err(Error::input(
            format!("there is no spec file {name}"),
            "check the path; a polynomial goes after --poly, and rules after --rules",
        ));
    }
    let refuse = |error: Error, text: &str| {
        if !is_rtl(path, text) {
            return error.in_file(&name);
        }
        Error::input(
            format!("{name} is RTL, and a spec file is needed here"),
            format!(
                "its period needs no spec: `mlca period {name}`\n\
                 to check it against one: `mlca verify SPEC.toml --rtl {name}`; \
                 `mlca gen` writes a spec beside each core"
            ),
        )
    };
    let text = read_text(path, MAX_SPEC_BYTES).map_err(|error| refuse(error, ""))?;
    Spec::parse_file(&text, path).map_err(|error| refuse(error, &text))
}

/// For a file that could not be read as a spec.
fn is_rtl(path: &Path, text: &str) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let ends_a_unit = |line: &str| {
        let line = line.trim().to_ascii_lowercase();
        ["endmodule", "end entity", "end architecture"].iter().any(|end| line.starts_with(end))
    };
    path.is_file()
        && (Language::of_file(path).is_some()
            || ["vg", "vh", "svh"].iter().any(|known| extension == *known)
            || text.lines().any(ends_a_unit))
}

/// Reads the file of factors that the spec names, which the generator cannot do.
pub fn load_factors(mut spec: Spec) -> Result<Spec> {
    if let Some(Factors::File(path)) = &spec.automaton.factors {
        spec.factor_text = Some(read_text(path, MAX_FACTOR_FILE_BYTES)?);
    }
    Ok(spec)
}

/// The shipped factors, with those of the file if there is one.
pub fn read_factors(path: Option<&Path>) -> Result<FactorTable> {
    let Some(path) = path else { return Ok(FactorTable::default()) };
    FactorTable::with_lines(&read_text(path, MAX_FACTOR_FILE_BYTES)?)
        .map_err(|error| error.in_file(&path.display().to_string()))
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
    let name = spec_file_name(design);
    let is_in_place =
        input.path.as_ref().is_some_and(|path| is_same_file(path, &folder.join(&name)));
    if is_in_place && !input.is_generated() {
        files.retain(|file| file.name != name);
        return Ok(true);
    }
    if let Some(restated) = restated_spec(design, input, is_in_place)?
        && let Some(file) = files.iter_mut().find(|file| file.name == name)
    {
        *file = restated;
    }
    Ok(false)
}
