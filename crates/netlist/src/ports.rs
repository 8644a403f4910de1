//! What the user says about the ports of a design: which play our roles, and which are held.

use std::fmt;
use std::str::FromStr;

use mlca_base::error::{Error, Result};
use mlca_generator::notation::parse_number;
use num_bigint::BigUint;

/// `NAME=VALUE`, as the user gave it.
#[derive(Clone, Debug)]
pub struct Tie {
    pub name: String,
    pub value: BigUint,
}

/// `ROLE=NAME`, as the user gave it.
#[derive(Clone, Debug)]
pub struct PortRole {
    pub role: String,
    /// `None` if no port plays it.
    pub name: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct PortOptions {
    pub roles: Vec<PortRole>,
    pub ties: Vec<Tie>,
}

impl PortOptions {
    /// Refuses a role that is not among `known`, or that is given twice.
    pub fn check_roles(&self, known: &[&str]) -> Result<()> {
        for (index, PortRole { role, .. }) in self.roles.iter().enumerate() {
            if !known.contains(&role.as_str()) {
                let cause = format!("`{}` is not a role here", role.escape_debug());
                return Err(Error::input(
                    cause,
                    format!("write --port ROLE=NAME, with one of {}", known.join(", ")),
                ));
            }
            if self.roles[..index].iter().any(|earlier| earlier.role == *role) {
                return Err(Error::input(
                    format!("the role `{role}` is given twice"),
                    "give it once",
                ));
            }
        }
        Ok(())
    }

    /// `Some(None)` if the user says that no port plays it.
    pub fn player(&self, role: &str) -> Option<Option<&str>> {
        self.roles.iter().find(|it| it.role == role).map(|it| it.name.as_deref())
    }

    /// VHDL ignores case, and its ports reach us in lower case.
    pub fn in_lower_case(mut self) -> Self {
        let names = self.roles.iter_mut().filter_map(|it| it.name.as_mut());
        names
            .chain(self.ties.iter_mut().map(|tie| &mut tie.name))
            .for_each(|name| name.make_ascii_lowercase());
        self
    }
}

fn pair<'a>(text: &'a str, example: &str) -> Result<(&'a str, &'a str)> {
    let (name, value) = text.split_once('=').ok_or_else(|| {
        Error::input(
            format!("`{}` has no value", text.escape_debug()),
            format!("write it as {example}"),
        )
    })?;
    Ok((name.trim(), value.trim()))
}

impl FromStr for Tie {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, value) = pair(text, "--tie scan_en=0")?;
        Ok(Self { name: name.to_owned(), value: parse_number(value)? })
    }
}

impl FromStr for PortRole {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (role, name) = pair(text, "--port clk=i_clock")?;
        Ok(Self { role: role.to_owned(), name: (!name.is_empty()).then(|| name.to_owned()) })
    }
}

impl fmt::Display for Tie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}
