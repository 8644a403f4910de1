//! The RTL's ports against the spec's, and the further inputs that are held constant.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;

use crate::design::{Design, check_identifier};
use crate::error::{Error, Result};
use crate::host::verilator::ModelPort;
use crate::math::algebra::Bits;
use crate::notation::parse_number;

/// `NAME=VALUE`, as the user gave it.
#[derive(Clone, Debug)]
pub struct Tie {
    pub name: String,
    pub value: BigUint,
}

impl FromStr for Tie {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, value) = text.split_once('=').ok_or_else(|| {
            Error::input(
                format!("`{}` has no value", text.escape_debug()),
                "write it as --tie scan_en=0",
            )
        })?;
        check_identifier(name.trim())
            .map_err(|error| error.with_help("give the name of an input port"))?;
        Ok(Self { name: name.trim().to_owned(), value: parse_number(value)? })
    }
}

impl fmt::Display for Tie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}

/// A tie that fits an input of the RTL.
#[derive(Clone, Debug)]
pub struct TiedPort {
    pub name: String,
    pub value: Bits,
}

/// Further outputs do no harm. A further input could change anything, so it must be tied.
pub fn match_ports(design: &Design, found: &[ModelPort], ties: &[Tie]) -> Result<Vec<TiedPort>> {
    let wanted = design.ports();
    let is_further =
        |other: &&ModelPort| !other.is_output && wanted.iter().all(|port| port.name != other.name);
    let mut further: Vec<_> = found.iter().filter(is_further).collect();
    let mut tie = |Tie { name, value }: &Tie| {
        let Some(index) = further.iter().position(|port| port.name == *name) else {
            return Err(Error::input(
                format!("`{name}` cannot be tied"),
                "tie only inputs that the RTL has and the spec's core does not, once each",
            ));
        };
        let width = further.remove(index).width;
        let value = Bits::from_number(width, value).ok_or_else(|| {
            Error::input(
                format!("{value} does not fit the {width}-bit input `{name}`"),
                "correct --tie",
            )
        })?;
        Ok(TiedPort { name: name.clone(), value })
    };
    let tied = ties.iter().map(&mut tie).collect::<Result<_>>()?;

    let describe =
        |is_output, width| format!("a {width}-bit {}", if is_output { "output" } else { "input" });
    let mut faults = Vec::new();
    for port in &wanted {
        let (name, expected) = (port.name, describe(port.is_output, port.width()));
        let other = found.iter().find(|other| other.name == name);
        match other.map(|other| describe(other.is_output, other.width)) {
            None => faults.push(format!("`{name}` is missing")),
            Some(actual) if actual != expected => {
                faults.push(format!("`{name}` is {actual}, not {expected}"))
            }
            Some(_) => {}
        }
    }
    let cure = match further.first().filter(|_| faults.is_empty()) {
        Some(port) => format!("hold each further input constant, as in --tie {}=0", port.name),
        None => {
            "correct the spec, or wrap the core in a module that has the spec's ports".to_owned()
        }
    };
    faults.extend(further.iter().map(|other| format!("`{}` is not in the spec", other.name)));
    if faults.is_empty() {
        return Ok(tied);
    }
    Err(Error::failed(format!("the ports differ from the spec's: {}", faults.join("; ")), cure))
}
