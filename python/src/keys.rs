//! Python's values as the library's. One out of range is a `ValueError`, like any bad input.

use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use mlca::{BigUint, Spec};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString};
use toml::Value;

use crate::calls::{exception, warn};

/// An `int` that is not negative, and fits.
pub struct Natural<T>(pub T);

impl<'a, 'py, T: FromPyObject<'a, 'py>> FromPyObject<'a, 'py> for Natural<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        T::extract(object).map(Self).map_err(|error| match error.into() {
            error if error.is_instance_of::<PyOverflowError>(object.py()) => {
                PyValueError::new_err("the number is negative or too large")
            }
            error => error,
        })
    }
}

/// A time, given as a number of seconds.
pub struct Seconds(pub Duration);

impl<'a, 'py> FromPyObject<'a, 'py> for Seconds {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        let seconds: f64 = object.extract()?;
        match Duration::try_from_secs_f64(seconds) {
            Ok(time) if seconds < 1e9 => Ok(Self(time)),
            _ => {
                Err(PyValueError::new_err("the time is out of range\nhelp: give 0 to 10^9 seconds"))
            }
        }
    }
}

/// A name such as `ice40`, as a flag spells it.
pub struct Named<T>(pub T);

impl<'a, 'py, T: ValueEnum> FromPyObject<'a, 'py> for Named<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        let name: String = object.extract()?;
        T::from_str(&name, false).map(Self).map_err(|_| {
            let values = T::value_variants().iter().filter_map(T::to_possible_value);
            let names = Vec::from_iter(values.map(|value| value.get_name().to_owned()));
            PyValueError::new_err(format!(
                "`{name}` is unknown\nhelp: use one of {}",
                names.join(", ")
            ))
        })
    }
}

/// A name such as `koopman`, as a spec file spells it.
pub fn choice<T: serde::de::DeserializeOwned>(name: &str) -> PyResult<T> {
    Value::from(name)
        .try_into()
        .map_err(|error: toml::de::Error| PyValueError::new_err(error.message().to_owned()))
}

/// An `int` in hex, which is how each notation reads a number as it is.
pub fn text(value: &Bound<PyAny>) -> PyResult<String> {
    if value.is_instance_of::<PyInt>() {
        return Ok(format!("{:#x}", value.extract::<Natural<BigUint>>()?.0));
    }
    Ok(value.str()?.to_string())
}

/// The keys laid over a spec file, if there is one. `None` leaves a key out.
pub fn spec(py: Python, file: Option<PathBuf>, keys: Option<&Bound<PyDict>>) -> PyResult<Spec> {
    let mut table = toml::Table::from_iter([("version".to_owned(), Value::from(1))]);
    let is_mask = keys
        .map(|it| it.get_item("rules_format"))
        .transpose()?
        .flatten()
        .is_some_and(|it| it.eq("mask").unwrap_or(false));
    for (key, value) in keys.into_iter().flatten().filter(|(_, value)| !value.is_none()) {
        let key: String = key.extract()?;
        let is_text = key == "poly" || key == "seed" || key == "rules" && is_mask;
        table.insert(
            key,
            if is_text && !is_list(&value) { text(&value)?.into() } else { toml_value(&value, 0)? },
        );
    }
    let keys = table.to_string().parse::<Spec>();
    let spec = match file {
        None => keys,
        Some(file) => keys.and_then(|keys| Spec::read(file)?.with(&keys)),
    };
    let spec = spec.map_err(exception)?;
    if let Some(note) = spec.note() {
        warn(py, note)?;
    }
    Ok(spec)
}

fn is_list(value: &Bound<PyAny>) -> bool {
    !value.is_instance_of::<PyString>() && value.len().is_ok()
}

fn toml_value(value: &Bound<PyAny>, depth: usize) -> PyResult<Value> {
    Ok(if value.is_instance_of::<PyBool>() {
        Value::Boolean(value.extract()?)
    } else if value.is_instance_of::<PyFloat>() {
        Value::Float(value.extract()?)
    } else if let Ok(number) = value.extract::<i64>() {
        Value::Integer(number)
    } else if is_list(value) && depth < 2 {
        Value::Array(
            value.try_iter()?.map(|item| toml_value(&item?, depth + 1)).collect::<PyResult<_>>()?,
        )
    } else {
        Value::String(text(value)?)
    })
}
