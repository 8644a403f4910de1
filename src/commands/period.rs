//! `period`: what was found about somebody's generator, against what was expected of it.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_base::stamp::GeneratedFile;
use mlca_base::text::{as_text, joined};
use mlca_generator::automaton::analysis::period_text;
use mlca_generator::design::{Spec, value_name};
use mlca_generator::emit::hdl::resolved_spec;
use mlca_generator::math::algebra::Verdict;
use mlca_generator::notation::parse_number;
use mlca_tools::files::write_generated;
use num_bigint::BigUint;
use serde::Serialize;

use super::remark::{OnRemark, Remark};
use super::verify::CheckedFile;
use crate::period::{
    Findings, find_period, {self},
};

pub struct Request {
    pub design: period::Request,
    pub expect: Option<Expectation>,
    /// Where to write the spec of the automaton, or of one that could replace the generator.
    pub spec: Option<PathBuf>,
    pub force: bool,
}

#[derive(Clone, Debug)]
pub enum Expectation {
    Maximal,
    Period(BigUint),
}

impl FromStr for Expectation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let (power, less) = text.split_once('-').unwrap_or((text, "0"));
        let period = || {
            let (power, less) = (parse_number(power.trim()).ok()?, parse_number(less.trim()).ok()?);
            (power > less).then(|| Self::Period(power - less))
        };
        text.eq_ignore_ascii_case("maximal").then_some(Self::Maximal).or_else(period).ok_or_else(
            || {
                Error::input(
                    format!("`{}` is not a period", text.escape_debug()),
                    "expect `maximal`, or a number such as 65535 or 2^16-1",
                )
            },
        )
    }
}

#[derive(Serialize)]
pub struct Report {
    /// Whether the period is established, and as expected.
    pub ok: bool,
    #[serde(flatten)]
    pub found: Findings,
    pub assumes: Vec<String>,
    pub rtl: Vec<CheckedFile>,
    pub spec: Option<WrittenSpec>,
    #[serde(serialize_with = "as_text")]
    pub error: Option<Error>,
}

#[derive(Serialize)]
pub struct WrittenSpec {
    pub path: String,
    pub describes: &'static str,
}

pub fn period(request: &Request, progress: &dyn Progress, on_remark: OnRemark) -> Report {
    let mut found = find_period(&request.design, progress);
    if request.design.rtl.liberty.is_some() && found.top.is_some() && !found.has_cells {
        on_remark(Remark::UnusedFlag {
            flag: "--liberty",
            why: "the design has none of its cells",
        });
    }
    let mut error =
        request.expect.as_ref().and_then(|expected| unmet(expected, &found)).or(found.error.take());
    let wanted = request.spec.as_deref().filter(|_| found.state_bits.is_some());
    let spec = wanted.map(|path| write_spec(path, &found, request.force, progress, on_remark));
    let spec =
        spec.and_then(|written| written.map_err(|refusal| _ = error.get_or_insert(refusal)).ok());
    Report {
        ok: error.is_none(),
        assumes: found.assumes(),
        rtl: found.sources.iter().map(CheckedFile::new).collect(),
        found,
        spec,
        error,
    }
}

fn unmet(expected: &Expectation, found: &Findings) -> Option<Error> {
    let (actual, bits) = (found.period.as_ref().map(period_text), found.state_bits?);
    let cause = match (expected, &actual) {
        (Expectation::Maximal, _) if found.maximal != Some(Verdict::No) => return None,
        (Expectation::Maximal, Some(actual)) => {
            format!("the generator is not maximal: its period is {actual}, with {bits} state bits")
        }
        (Expectation::Maximal, None) => "the generator is not maximal".to_owned(),
        (Expectation::Period(period), Some(actual)) if Some(period) != found.period.as_ref() => {
            format!("the period is {actual}, not {}", period_text(period))
        }
        (Expectation::Period(_), _) => return None,
    };
    let cure = match &found.parts[..] {
        [only] if !only.nearest.is_empty() => {
            format!("this would be maximal: {}", only.nearest[0].structure)
        }
        [_, _, ..] => {
            "to judge one generator of several, name its output: --port state=NAME".to_owned()
        }
        _ => "check the assumptions in the report".to_owned(),
    };
    Some(Error::failed(cause, cure + "\nif this period is intended, give it to --expect"))
}

fn write_spec(
    path: &Path,
    found: &Findings,
    force: bool,
    progress: &dyn Progress,
    on_remark: OnRemark,
) -> Result<WrittenSpec> {
    let refusal = |why: &str| {
        Error::input(
            format!("there is no spec to write: {why}"),
            "drop --spec; `mlca gen --width N` picks a maximal automaton",
        )
    };
    let [part] = &found.parts[..] else { return Err(refusal("the state is not one register")) };
    let (variant, is_maximal) = (&part.variant, part.maximal == Verdict::Yes);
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
    let design =
        Spec::parse(&text)?.design(progress).map_err(|error| refusal(&error.to_string()))?;
    let file = GeneratedFile {
        name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        ..resolved_spec(&design)?
    };
    let saved = write_generated(path.parent().unwrap_or(Path::new("")), &[file], force);
    let cure = "choose another file for --spec, or overwrite it with --force";
    saved
        .map_err(|error| error.with_help(cure))?
        .into_iter()
        .for_each(|path| on_remark(Remark::EditSaved(path)));
    Ok(WrittenSpec { path: path.display().to_string(), describes })
}
