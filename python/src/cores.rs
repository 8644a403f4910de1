//! Cores, their models and their output.

use std::io::Read;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use mlca::BigUint;
use pyo3::exceptions::{PyAttributeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::calls::{conclude, exception, patiently};
use crate::checks::{Rtl, Verification, verify_request};
use crate::keys::{self, Natural};
use crate::options::Options;

/// A stream gives so many bytes between two looks for Ctrl-C.
const CHUNK_BYTES: usize = 1 << 20;

#[pyclass(frozen, module = "mlca")]
pub struct Core(Arc<mlca::Core>);

#[pymethods]
impl Core {
    #[new]
    #[pyo3(signature = (spec = None, /, **keys))]
    fn new(py: Python, spec: Option<PathBuf>, keys: Option<&Bound<PyDict>>) -> PyResult<Self> {
        // A model needs no name, and a file gives its own.
        let has_file = spec.is_some();
        let spec = keys::spec(py, spec, keys)?;
        let named = || mlca::Spec::builder().name("core").build().with(&spec);
        let spec = if has_file { spec } else { named().map_err(exception)? };
        patiently(py, move || spec.core()).map(Arc::new).map(Self)
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn file_name(&self) -> String {
        self.0.file_name()
    }

    fn rtl(&self) -> PyResult<String> {
        self.0.rtl().map_err(exception)
    }

    fn write(&self, py: Python, folder: PathBuf) -> PyResult<Vec<PathBuf>> {
        let core = self.0.clone();
        patiently(py, move || core.write(folder))
    }

    fn model(&self) -> Model {
        Model(self.0.model())
    }

    fn signature(&self, words: &Bound<PyAny>) -> PyResult<BigUint> {
        let mut compactor = self.0.compactor().map_err(exception)?;
        for (index, word) in words.try_iter()?.enumerate() {
            compactor.absorb(word?.extract::<Natural<BigUint>>()?.0).map_err(exception)?;
            if index % 4096 == 4095 {
                words.py().detach(|| ());
                words.py().check_signals()?;
            }
        }
        Ok(compactor.signature())
    }

    #[pyo3(signature = (skip = Natural(BigUint::ZERO)), text_signature = "($self, skip=0)")]
    fn stream(&self, py: Python, skip: Natural<BigUint>) -> PyResult<Stream> {
        let core = self.0.clone();
        patiently(py, move || core.stream_after(skip.0)).map(Mutex::new).map(Stream)
    }

    #[pyo3(signature = (rtl, **options))]
    fn verify(&self, rtl: &Bound<Rtl>, options: Option<&Bound<PyDict>>) -> PyResult<Verification> {
        let request = verify_request(rtl.get().0.clone(), Options::new(rtl.py(), options)?)?;
        let core = self.0.clone();
        Ok((&conclude(rtl.py(), move || request.run(&core))?).into())
    }

    fn __repr__(&self) -> String {
        format!("<Core {}>", self.0.name())
    }
}

#[pyclass(module = "mlca")]
pub struct Model(mlca::Model);

#[pyclass(frozen, get_all, module = "mlca")]
pub struct Port {
    name: &'static str,
    width: usize,
    is_output: bool,
}

impl Model {
    fn apply(
        &mut self,
        inputs: Option<&Bound<PyDict>>,
        change: impl FnOnce(&mut mlca::Model, &[(&str, BigUint)]) -> Result<(), mlca::Error>,
    ) -> PyResult<()> {
        let inputs = inputs
            .into_iter()
            .flatten()
            .map(|(name, value)| Ok((name.extract()?, value.extract()?)));
        let inputs: Vec<(String, Natural<BigUint>)> = inputs.collect::<PyResult<_>>()?;
        let inputs =
            Vec::from_iter(inputs.iter().map(|(name, value)| (name.as_str(), value.0.clone())));
        change(&mut self.0, &inputs).map_err(exception)
    }
}

#[pymethods]
impl Model {
    #[getter]
    fn ports(&self) -> Vec<Port> {
        let port = |mlca::Port { name, width, is_output, .. }| Port { name, width, is_output };
        self.0.ports().into_iter().map(port).collect()
    }

    #[getter]
    fn has_asynchronous_reset(&self) -> bool {
        self.0.has_asynchronous_reset()
    }

    #[pyo3(signature = (**inputs))]
    fn step(&mut self, inputs: Option<&Bound<PyDict>>) -> PyResult<()> {
        self.apply(inputs, |model, inputs| model.step(inputs))
    }

    #[pyo3(signature = (**inputs))]
    fn drive(&mut self, inputs: Option<&Bound<PyDict>>) -> PyResult<()> {
        self.apply(inputs, |model, inputs| model.drive(inputs))
    }

    fn __getattr__(&self, name: &str) -> PyResult<BigUint> {
        self.0.output(name).map_err(|error| {
            PyAttributeError::new_err(format!("{error}; {}", error.help().unwrap_or("")))
        })
    }
}

#[pyclass(frozen, module = "mlca")]
pub struct Stream(Mutex<mlca::Stream>);

#[pymethods]
impl Stream {
    fn read<'py>(&self, py: Python<'py>, size: Natural<isize>) -> PyResult<Bound<'py, PyBytes>> {
        let size = usize::try_from(size.0)
            .map_err(|_| PyValueError::new_err("a stream never ends, so give a size"))?;
        PyBytes::new_with(py, size, |bytes| {
            bytes.chunks_mut(CHUNK_BYTES).try_for_each(|chunk| {
                py.detach(|| {
                    self.0.lock().unwrap_or_else(PoisonError::into_inner).read_exact(chunk)
                })?;
                py.check_signals()
            })
        })
    }
}
