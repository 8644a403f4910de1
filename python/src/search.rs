//! Searches as iterators.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::mpsc::Receiver;
use std::sync::{Mutex, PoisonError};

use mlca::{BigUint, Census, Interrupt, Order, PolyFormat};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::automaton::Rules;
use crate::calls::{NotEstablished, as_dict, exception, patiently, start, wait};
use crate::keys::{self, Named, Natural, Seconds};
use crate::options::{Options, apply};
use crate::results::report;

report!(Find from find: mlca::Find {
    width: usize = find.width,
    rules: Option<Rules> = find.rules.as_deref().map(Rules::new),
    polynomial: Option<String> = find.polynomial.clone(),
    maximal: String = find.maximal.to_string(),
    period: Option<BigUint> = find.period.clone(),
    self_reading_cells: Option<Vec<usize>> = find.self_reading_cells().map(<[_]>::to_vec),
    notation: Option<String> = find.notation().map(str::to_owned),
});

#[pyclass(module = "mlca")]
pub struct Search {
    finds: Mutex<Receiver<Result<mlca::Find, mlca::Error>>>,
    interrupt: Interrupt,
    is_interrupted: bool,
}

/// Takes every option, and refuses those that are not of any search.
fn scoped<Row>(search: mlca::Search<Row>, options: Options) -> PyResult<mlca::Search<Row>> {
    let mut search = apply!(options, search, {
        field: Natural<u64>,
        budget: Seconds,
        limit: Natural<u64>,
        factors_file: PathBuf,
    });
    if let Some((Natural(index), Natural(count))) = options.take("shard")? {
        search = search.shard(index, count);
    }
    options.finish()?;
    Ok(search)
}

impl Search {
    fn start(search: mlca::Search, options: Options) -> PyResult<Self> {
        let search = scoped(search, options)?;
        let interrupt = Interrupt::default();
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
    #[pyo3(signature = (first, last, **options))]
    fn min_cost(
        py: Python,
        first: Natural<usize>,
        last: Natural<usize>,
        options: Option<&Bound<PyDict>>,
    ) -> PyResult<Self> {
        Self::start(mlca::Search::min_cost(first.0..=last.0), Options::new(py, options)?)
    }

    #[staticmethod]
    #[pyo3(signature = (width, **options))]
    fn all(py: Python, width: Natural<usize>, options: Option<&Bound<PyDict>>) -> PyResult<Self> {
        Self::start(mlca::Search::all(width.0), Options::new(py, options)?)
    }

    #[staticmethod]
    #[pyo3(signature = (poly, **options))]
    fn realizations(
        py: Python,
        poly: &Bound<PyAny>,
        options: Option<&Bound<PyDict>>,
    ) -> PyResult<Self> {
        Self::start(mlca::Search::realizations(keys::text(poly)?, None), Options::new(py, options)?)
    }

    #[staticmethod]
    #[pyo3(signature = (degree, **options))]
    fn primitive(
        py: Python,
        degree: Natural<usize>,
        options: Option<&Bound<PyDict>>,
    ) -> PyResult<Self> {
        let options = Options::new(py, options)?;
        let order = match (options.switch("ascending")?, options.take("random")?) {
            (false, None) => Order::FewestTerms,
            (true, None) => Order::Ascending,
            (false, Some(Natural(seed))) => Order::Shuffled(seed),
            (true, Some(_)) => {
                return Err(PyValueError::new_err(
                    "two orders are given\nhelp: drop ascending or random",
                ));
            }
        };
        let notation =
            options.take("poly_format")?.map_or(PolyFormat::Expr, |Named(format)| format);
        Self::start(mlca::Search::primitive_in(degree.0, order, notation), options)
    }

    #[staticmethod]
    #[pyo3(signature = (width, **options))]
    fn nonlinear(
        py: Python,
        width: Natural<usize>,
        options: Option<&Bound<PyDict>>,
    ) -> PyResult<Self> {
        Self::start(mlca::Search::nonlinear(width.0), Options::new(py, options)?)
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

        wait(py, finds, &self.interrupt)
            .inspect_err(|_| self.is_interrupted = true)?
            .map(|found| found.map(|find| Find::from(&find)).map_err(exception))
            .transpose()
    }
}

/// For a search that is short, and of use only whole.
fn all_rows<Row: Send + 'static>(
    py: Python,
    search: mlca::Search<Row>,
    options: Options,
) -> PyResult<Vec<Row>> {
    let search = scoped(search, options)?;
    patiently(py, move || {
        let mut all = Vec::new();
        search.run(|rows| {
            all.extend(rows);
            ControlFlow::Continue(())
        })?;
        Ok(all)
    })
}

#[pyfunction]
#[pyo3(signature = (width, **options))]
pub fn census<'py>(
    py: Python<'py>,
    width: Natural<usize>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyAny>> {
    let options = Options::new(py, options)?;
    let table = options.take("table")?.map_or(Census::Weights, |Named(table)| table);
    as_dict(py, &all_rows(py, mlca::Search::census(table, width.0), options)?)
}

report!(StrategyRow from row: mlca::StrategyRow {
    automaton: Find = Find::from(&row.automaton),
    procedure_90: bool = row.procedure_90,
    maximal_90: String = row.maximal_90.to_string(),
    procedure_150: bool = row.procedure_150,
    maximal_150: String = row.maximal_150.to_string(),
    strategy_1: bool = row.strategy_1,
    strategy_2: bool = row.strategy_2,
    strategy_3: bool = row.strategy_3,
    sophie_germain: bool = row.sophie_germain,
});

#[pyfunction]
#[pyo3(signature = (first, last, **options))]
pub fn strategies(
    py: Python,
    first: Natural<usize>,
    last: Natural<usize>,
    options: Option<&Bound<PyDict>>,
) -> PyResult<Vec<StrategyRow>> {
    let options = Options::new(py, options)?;
    let search = if options.switch("sophie_germain")? {
        mlca::Search::sophie_germain_strategies(first.0..=last.0)
    } else {
        mlca::Search::strategies(first.0..=last.0)
    };
    Ok(all_rows(py, search, options)?.iter().map(StrategyRow::from).collect())
}
