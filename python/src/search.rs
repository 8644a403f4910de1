//! Searches as iterators.

use std::sync::mpsc::Receiver;
use std::sync::{Mutex, PoisonError};

use mlca::{BigUint, Interrupt};
use pyo3::prelude::*;

use crate::automaton::Rules;
use crate::calls::{NotEstablished, exception, start, wait};
use crate::checks::report;
use crate::keys::{self, Natural};

report!(Find {
    width: usize,
    rules: Option<Rules>,
    polynomial: Option<String>,
    maximal: String,
    period: Option<BigUint>,
});

#[pyclass(module = "mlca")]
pub struct Search {
    finds: Mutex<Receiver<Result<mlca::Find, mlca::Error>>>,
    interrupt: Interrupt,
    is_interrupted: bool,
}

type Field = Option<Natural<u64>>;

impl Search {
    fn start(search: mlca::Search, field: Field, budget: Option<f64>) -> PyResult<Self> {
        let search = field.into_iter().fold(search, |search, q| search.field(q.0));
        let (search, interrupt) = (
            keys::seconds(budget)?.into_iter().fold(search, mlca::Search::budget),
            Interrupt::default(),
        );
        let finds = start(&interrupt, |sender| {
            _ = search.into_iter().try_for_each(|find| sender.send(find).map_err(drop))
        })?;
        Ok(Self { finds: Mutex::new(finds), interrupt, is_interrupted: false })
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        self.interrupt.trigger();
    }
}

#[pymethods]
impl Search {
    #[staticmethod]
    #[pyo3(signature = (first, last, *, field = None, budget = None))]
    fn min_cost(
        first: Natural<usize>,
        last: Natural<usize>,
        field: Field,
        budget: Option<f64>,
    ) -> PyResult<Self> {
        Self::start(mlca::Search::min_cost(first.0..=last.0), field, budget)
    }

    #[staticmethod]
    #[pyo3(signature = (width, *, field = None, budget = None))]
    fn all(width: Natural<usize>, field: Field, budget: Option<f64>) -> PyResult<Self> {
        Self::start(mlca::Search::all(width.0), field, budget)
    }

    #[staticmethod]
    #[pyo3(signature = (degree, *, field = None, budget = None))]
    fn primitive(degree: Natural<usize>, field: Field, budget: Option<f64>) -> PyResult<Self> {
        Self::start(mlca::Search::primitive(degree.0), field, budget)
    }

    #[staticmethod]
    #[pyo3(signature = (width, *, budget = None))]
    fn nonlinear(width: Natural<usize>, budget: Option<f64>) -> PyResult<Self> {
        Self::start(mlca::Search::nonlinear(width.0), None, budget)
    }

    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&mut self, py: Python) -> PyResult<Option<Find>> {
        py.check_signals()?;
        if self.is_interrupted {
            return Err(NotEstablished::new_err(
                "the search was interrupted, so more results may exist",
            ));
        }
        let finds = self.finds.get_mut().unwrap_or_else(PoisonError::into_inner);
        let find = |mlca::Find { width, rules, polynomial, maximal, period, .. }| Find {
            width,
            rules: rules.as_deref().map(Rules::new),
            polynomial,
            maximal: maximal.to_string(),
            period,
        };
        wait(py, finds, &self.interrupt)
            .inspect_err(|_| self.is_interrupted = true)?
            .map(|found| found.map(find).map_err(exception))
            .transpose()
    }
}
