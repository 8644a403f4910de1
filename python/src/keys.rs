//! Python's values as the library's. One out of range is a `ValueError`, like any bad input.

use std::ffi::CString;
use std::path::PathBuf;
use std::time::Duration;

use mlca::{BigUint, Spec};
use pyo3::exceptions::{PyOverflowError, PyUserWarning, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString};
use toml::Value;

use crate::calls::exception;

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

pub fn seconds(seconds: Option<f64>) -> PyResult<Option<Duration>> {
    let time = |seconds| Duration::try_from_secs_f64(seconds).ok().filter(|_| seconds < 1e9);
    let refusal =
        || PyValueError::new_err("the time is out of range\nhelp: give 0 to 10^9 seconds");
    seconds.map(|seconds| time(seconds).ok_or_else(refusal)).transpose()
}

/// A name such as `koopman`, as a spec file spells it.
pub fn choice<T: serde::de::DeserializeOwned>(name: &str) -> PyResult<T> {
    Value::from(name)
        .try_into()
        .map_err(|error: toml::de::Error| PyValueError::new_err(error.message().to_owned()))
}

/// An `int` in hex, which is how each notation reads a number as it is.
pub fn text(value: &Bound<PyAny>) -> PyResult<String> {
    match value.is_instance_of::<PyInt>() {
        true => Ok(format!("{:#x}", value.extract::<Natural<BigUint>>()?.0)),
        false => Ok(value.str()?.to_string()),
    }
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
        PyErr::warn(py, &py.get_type::<PyUserWarning>(), &CString::new(note)?, 1)?;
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
