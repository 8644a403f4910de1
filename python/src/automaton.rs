//! Automata and polynomials.

use std::path::PathBuf;
use std::sync::Arc;

use mlca::{BigUint, PolynomialRequest};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt};

use crate::calls::{Remarks, patiently};
use crate::keys::{self, Natural};

/// Wolfram numbers, or over GF(q) a triple for each cell.
#[derive(Clone, Debug, IntoPyObject, IntoPyObjectRef)]
pub enum Rules {
    Binary(Vec<u32>),
    Field(Vec<(u32, u32, u32)>),
}

impl Rules {
    pub fn new(text: &str) -> Self {
        let numbers = Vec::from_iter(text.split(['(', ',', ')']).filter_map(|it| it.parse().ok()));
        if text.starts_with('(') {
            Self::Field(numbers.chunks_exact(3).map(|it| (it[0], it[1], it[2])).collect())
        } else {
            Self::Binary(numbers)
        }
    }
}

#[pyclass(frozen, module = "mlca")]
pub struct Automaton(Arc<mlca::Automaton>);

impl Automaton {
    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        question: impl FnOnce(&mlca::Automaton) -> Result<T, mlca::Error> + Send + 'static,
    ) -> PyResult<T> {
        let automaton = self.0.clone();
        patiently(py, move || question(&automaton))
    }
}

#[pymethods]
impl Automaton {
    #[new]
    #[pyo3(signature = (spec = None, /, **keys))]
    fn new(py: Python, spec: Option<PathBuf>, keys: Option<&Bound<PyDict>>) -> PyResult<Self> {
        let spec = keys::spec(py, spec, keys)?;
        patiently(py, move || spec.automaton()).map(Arc::new).map(Self)
    }

    #[getter]
    fn width(&self) -> usize {
        self.0.width()
    }

    #[getter]
    fn rules(&self) -> Rules {
        Rules::new(&self.0.rules())
    }

    #[getter]
    fn seed(&self) -> BigUint {
        (&self.0.seed()).into()
    }

    #[getter]
    fn polynomial(&self, py: Python) -> PyResult<Option<String>> {
        self.ask(py, |it| Ok(it.polynomial()))
    }

    #[getter]
    fn maximal(&self, py: Python) -> PyResult<String> {
        self.ask(py, |it| Ok(it.maximal().to_string()))
    }

    #[getter]
    fn period(&self, py: Python) -> PyResult<Option<BigUint>> {
        self.ask(py, |it| Ok(it.cycle_length()))
    }

    #[getter]
    fn cycles(&self, py: Python) -> PyResult<Option<Vec<(BigUint, BigUint)>>> {
        self.ask(py, |it| Ok(it.cycles()))
    }

    #[getter]
    fn lockup_state(&self, py: Python) -> PyResult<Option<BigUint>> {
        self.ask(py, |it| Ok(it.lockup_state().as_ref().map(BigUint::from)))
    }

    #[pyo3(signature = (pivot = Natural(0)), text_signature = "($self, pivot=0)")]
    fn delays(&self, py: Python, pivot: Natural<usize>) -> PyResult<Option<Vec<BigUint>>> {
        self.ask(py, move |it| it.delays(pivot.0))
    }

    #[pyo3(signature = (skip = Natural(BigUint::ZERO)), text_signature = "($self, skip=0)")]
    fn states(&self, py: Python, skip: Natural<BigUint>) -> PyResult<States> {
        self.ask(py, move |it| it.states_from(&skip.0)).map(States)
    }

    fn __repr__(&self) -> String {
        format!("<Automaton {} from {}>", self.0.rules(), self.0.seed())
    }
}

#[pyclass(module = "mlca")]
pub struct States(mlca::States);

#[pymethods]
impl States {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    /// `list` of an endless iterator runs no Python code that would notice Ctrl-C.
    fn __next__(&mut self, py: Python) -> PyResult<Option<BigUint>> {
        py.check_signals().map(|()| self.0.next().as_ref().map(BigUint::from))
    }
}

#[pyclass(frozen, module = "mlca")]
pub struct Polynomial(mlca::Polynomial);

#[pymethods]
impl Polynomial {
    #[new]
    #[pyo3(signature = (poly, /, *, poly_format = None, width = None, field = None, factors_file = None))]
    fn new(
        poly: &Bound<PyAny>,
        poly_format: Option<&str>,
        width: Option<Natural<usize>>,
        field: Option<Natural<u64>>,
        factors_file: Option<PathBuf>,
    ) -> PyResult<Self> {
        let text = keys::text(poly)?;
        let width = width.map(|it| it.0);
        let field = field.map_or(2, |it| it.0);
        let format = poly_format.map(keys::choice::<mlca::PolyFormat>).transpose()?;
        if field != 2 && (format.is_some() || poly.is_instance_of::<PyInt>()) {
            return Err(pyo3::exceptions::PyValueError::new_err(
                "over GF(q), a polynomial is an expression",
            ));
        }
        let mut request = PolynomialRequest::new(text).field(field);
        if let Some(format) = format {
            request = width.into_iter().fold(request.format(format), PolynomialRequest::degree);
        }
        request = factors_file.into_iter().fold(request, PolynomialRequest::factors_file);
        // A polynomial shows how it was read, so the remark on that is no warning here.
        let quietly = move || mlca::observe(Arc::new(Remarks::default()), || request.run());
        let found = patiently(poly.py(), quietly)?;
        match width.filter(|&width| width != found.degree()) {
            Some(width) => Err(pyo3::exceptions::PyValueError::new_err(format!(
                "{found} does not have the degree {width}"
            ))),
            None => Ok(Self(found)),
        }
    }

    #[getter]
    fn degree(&self) -> usize {
        self.0.degree()
    }

    #[getter]
    fn irreducible(&self) -> bool {
        self.0.is_irreducible()
    }

    #[getter]
    fn primitive(&self) -> String {
        self.0.primitive().to_string()
    }

    #[getter]
    fn order(&self) -> Option<&BigUint> {
        self.0.order()
    }

    #[getter]
    fn factorization(&self) -> Option<&str> {
        self.0.factorization()
    }

    fn spelled(&self, poly_format: &str) -> PyResult<Option<&str>> {
        Ok(self.0.spelled(keys::choice(poly_format)?))
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Polynomial {}>", self.0)
    }
}
