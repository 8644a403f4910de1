//! Keyword arguments, each handed to a setter of the library. `mlca/_options.py` has their types.

use std::path::PathBuf;
use std::time::Duration;

use mlca::{Delivery, Spec};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::keys::{self, Named, Natural, Seconds};

/// The keywords that are not yet taken. `None` leaves one out.
pub struct Options<'py>(Bound<'py, PyDict>);

/// Gives a builder each option that is there. An option is named as its setter is, and `Natural`,
/// `Seconds` and `Named` are taken off its value.
macro_rules! apply {
    ($options:ident, $builder:expr, { $($setter:ident: $type:ty,)* }) => {{
        let mut builder = $builder;
        $(if let Some(value) = $options.take::<$type>(stringify!($setter))? {
            builder = builder.$setter($crate::options::Plain::plain(value));
        })*
        builder
    }};
}
pub(crate) use apply;

/// A value as a setter takes it.
pub trait Plain {
    type Value;
    fn plain(self) -> Self::Value;
}

macro_rules! already_plain {
    ($($type:ty),*) => {$(
        impl Plain for $type {
            type Value = Self;
            fn plain(self) -> Self {
                self
            }
        }
    )*};
}
already_plain!(bool, f64, String, PathBuf);

impl<T> Plain for Natural<T> {
    type Value = T;
    fn plain(self) -> T {
        self.0
    }
}

impl<T> Plain for Named<T> {
    type Value = T;
    fn plain(self) -> T {
        self.0
    }
}

impl Plain for Seconds {
    type Value = Duration;
    fn plain(self) -> Duration {
        self.0
    }
}

impl<'py> Options<'py> {
    pub fn new(py: Python<'py>, given: Option<&Bound<'py, PyDict>>) -> PyResult<Self> {
        given.map_or_else(|| Ok(PyDict::new(py)), |given| given.copy()).map(Self)
    }

    pub fn take<T: FromPyObjectOwned<'py>>(&self, key: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(key)? else { return Ok(None) };
        self.0.del_item(key)?;
        if value.is_none() {
            return Ok(None);
        }
        let py = self.0.py();
        value.extract::<T>().map(Some).map_err(|error| {
            let error: PyErr = error.into();
            PyErr::from_type(error.get_type(py), format!("{key}: {}", error.value(py)))
        })
    }

    pub fn switch(&self, key: &str) -> PyResult<bool> {
        Ok(self.take(key)?.unwrap_or(false))
    }

    pub fn delivery(&self) -> PyResult<Delivery> {
        match (self.switch("check")?, self.switch("force")?) {
            (false, false) => Ok(Delivery::Write),
            (false, true) => Ok(Delivery::Overwrite),
            (true, false) => Ok(Delivery::Check),
            (true, true) => Err(PyValueError::new_err("check writes nothing\nhelp: drop force")),
        }
    }

    /// The option `generator`: a spec file, or the keys of one.
    pub fn generator(&self) -> PyResult<Spec> {
        let py = self.0.py();
        let Some(given) = self.take::<Bound<PyAny>>("generator")? else {
            return Ok(Spec::builder().build());
        };
        match given.cast::<PyDict>() {
            Ok(keys) => keys::spec(py, None, Some(keys)),
            Err(_) => keys::spec(py, Some(given.extract()?), None),
        }
    }

    /// Takes out all but these options, and lays them over the spec file as its keys.
    pub fn spec_without(&self, file: Option<PathBuf>, own: &[&str]) -> PyResult<Spec> {
        let keys = PyDict::new(self.0.py());
        for (key, value) in self.0.copy()? {
            if !own.contains(&key.extract::<String>()?.as_str()) {
                self.0.del_item(&key)?;
                keys.set_item(key, value)?;
            }
        }
        keys::spec(self.0.py(), file, Some(&keys))
    }

    /// Refuses an option that nothing took.
    pub fn finish(self) -> PyResult<()> {
        match self.0.keys().iter().next() {
            Some(key) => Err(PyTypeError::new_err(format!("unexpected keyword argument '{key}'"))),
            None => Ok(()),
        }
    }
}
