//! Values that a spec file may write in several ways.

use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};

/// A file of factors, or its lines as a resolved spec holds them.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected the path of a file, or an array of its lines")]
pub enum Factors {
    File(PathBuf),
    Lines(Vec<String>),
}

#[cfg(feature = "cli")]
impl Factors {
    pub(super) fn from_flag(path: &str) -> Result<Self, std::convert::Infallible> {
        Ok(Self::File(path.into()))
    }
}

/// The text of a flag. A spec file may give it as a string, an integer or an array.
#[derive(Clone, Debug)]
pub struct Text(pub String);

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        fn spell(value: &toml::Value) -> Option<String> {
            match value {
                toml::Value::String(text) => Some(text.clone()),
                toml::Value::Integer(number) => Some(number.to_string()),
                toml::Value::Array(items) => Some(format!(
                    "[{}]",
                    items.iter().map(spell).collect::<Option<Vec<_>>>()?.join(",")
                )),
                _ => None,
            }
        }
        let text = spell(&toml::Value::deserialize(deserializer)?).map(Self);
        text.ok_or_else(|| serde::de::Error::custom("expected a string, an integer or an array"))
    }
}

/// A number, bare or as the text that its flag would take.
pub(super) fn number<'de, D: Deserializer<'de>, T: Deserialize<'de> + FromStr>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a number that the flag would take")]
    enum Given<T> {
        Bare(T),
        Quoted(String),
    }
    let parse = |given| match given {
        Given::Bare(number) => Ok(number),
        Given::Quoted(text) => text
            .parse()
            .map_err(|_| serde::de::Error::custom("expected a number that the flag would take")),
    };
    Option::<Given<T>>::deserialize(deserializer)?.map(parse).transpose()
}
