//! Spec files, and the place in one where an error lies.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use mlca_base::error::{Error, Result};
use mlca_base::stamp::is_stamped;
use mlca_base::text::closest;
use toml::de::{DeTable, DeValue};

use super::keys::known_keys;
use super::{AutomatonOptions, CoreOptions, Factors, Text};

pub const FORMAT_VERSION: i64 = 1;

/// What the user asked for, not yet validated.
#[derive(Clone, Debug, Default)]
pub struct Spec {
    pub automaton: AutomatonOptions,
    pub core: CoreOptions,
    pub path: Option<PathBuf>,
    /// Whether any flag was laid over the file.
    pub has_flags: bool,
    /// The text of the file that `factors` names, once a caller that has files has read it.
    pub factor_text: Option<String>,
    text: String,
    /// Where in `text` the values lie that no flag overrides.
    pub(super) spans: BTreeMap<String, Range<usize>>,
}

impl Spec {
    /// As [`Self::parse`], for the text of this file. A file of factors is relative to it.
    pub fn parse_file(text: &str, path: &Path) -> Result<Self> {
        let mut spec = Self::parse(text)?;
        if let Some(Factors::File(file)) = &mut spec.automaton.factors
            && let Some(folder) = path.parent()
        {
            *file = folder.join(&file);
        }
        spec.path = Some(path.to_owned());
        Ok(spec)
    }

    pub fn parse(text: &str) -> Result<Self> {
        let located = |help: &'static str| {
            move |error: toml::de::Error| {
                Error::input(error.message().trim_end(), help)
                    .at(text, error.span().unwrap_or(0..0))
            }
        };
        let table = DeTable::parse(text).map_err(located(
            "a spec is TOML: lines of `key = value`, with text in straight quotes",
        ))?;
        check_version(text, table.get_ref())?;
        let known = Vec::from_iter(known_keys());
        let mut spans = BTreeMap::new();
        for (key, value) in table.get_ref() {
            let name = key.get_ref().as_ref();
            if name != "version" && !known.contains(&name) {
                let help = match closest(name, known_keys()) {
                    _ if name == "self_test" => "this is the spec of a self-test: `mlca verify SPEC` checks its wrapper, and `mlca bist SPEC` makes it again".to_owned(),
                    Some(similar) => format!("did you mean `{similar}`?"),
                    None => format!("the keys are: {}", known.join(", ")),
                };
                return Err(
                    Error::input(format!("unknown key `{name}`"), help).at(text, key.span())
                );
            }
            if name == "poly" && matches!(value.get_ref(), DeValue::Integer(_)) {
                let help = "put it in quotes, since its notation matters";
                return Err(
                    Error::input("the polynomial is a bare number", help).at(text, value.span())
                );
            }
            spans.insert(name.to_owned(), value.span());
        }
        let wrong_value = located("each key takes the values of its flag; see `mlca gen --help`");
        Ok(Self {
            automaton: toml::from_str(text).map_err(wrong_value)?,
            core: toml::from_str(text).map_err(wrong_value)?,
            path: None,
            has_flags: false,
            factor_text: None,
            text: text.to_owned(),
            spans,
        })
    }

    /// Whether mlca wrote the file, even if it was edited since.
    pub fn is_generated(&self) -> bool {
        is_stamped(&self.text)
    }

    /// Whether the key's value is the file's, and not a flag's.
    pub(super) fn is_from_file(&self, key: &str) -> bool {
        self.spans.contains_key(key)
    }

    /// The folder of the spec file, or the working folder.
    pub fn folder(&self) -> &Path {
        self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// Runs a parser on an option, if it is given.
    pub(super) fn parse_option<T>(
        &self,
        key: &str,
        value: &Option<Text>,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        value
            .as_ref()
            .map(|Text(text)| parse(text).map_err(|error| self.blame(key, error)))
            .transpose()
    }

    /// Points the error at the key's line, if the key came from the file.
    pub(super) fn blame(&self, key: &str, error: Error) -> Error {
        let Some(value) = self.spans.get(key) else { return error };
        let inner = error.excerpt().and_then(|excerpt| {
            let start = value.start + self.text[value.clone()].find(&excerpt.text)?;
            Some(start + excerpt.span.start..start + excerpt.span.end)
        });
        let error = error.at(&self.text, inner.unwrap_or(value.clone()));
        match &self.path {
            Some(path) => error.in_file(&path.display().to_string()),
            None => error,
        }
    }
}

fn check_version(text: &str, table: &DeTable) -> Result<()> {
    let cure = format!("start the file with the line `version = {FORMAT_VERSION}`");
    let Some(version) = table.get("version") else {
        return Err(Error::input("the spec has no version", cure).at(text, 0..0));
    };
    let error = match version.get_ref().as_integer().and_then(|n| n.as_str().parse::<i64>().ok()) {
        Some(FORMAT_VERSION) => return Ok(()),
        Some(later) if later > FORMAT_VERSION => Error::input(
            format!("this mlca reads specs of version {FORMAT_VERSION}, not {later}"),
            "upgrade mlca",
        ),
        _ => Error::input("this is not a version of the spec format", cure),
    };
    Err(error.at(text, version.span()))
}
