//! `phase`: how many clocks each cell's sequence lags the pivot's.

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::automaton::phase::{self, Closest};
use mlca_generator::design::Need;
use num_bigint::BigUint;
use serde::Serialize;

use super::Spec;
use super::decimal::Decimal;
use crate::api::outcome::report;
use crate::api::watch::Watch;

/// How far apart the cells' sequences are, as `mlca phase` reports it.
///
/// ```
/// let phases = mlca::Spec::builder().rules([150, 150, 90, 150]).build().phases(0)?;
/// assert_eq!(phases.closest_cells(), Some([0, 2]));
/// assert_eq!(*phases.separation(), 2u8.into());
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Serialize)]
pub struct Phases {
    pub(crate) width: usize,
    pub(crate) pivot: usize,
    /// `None` if the automaton is too wide for discrete logarithms.
    pub(crate) delays: Option<Vec<Decimal>>,
    pub(crate) closest: Option<Pair>,
    pub(crate) separation_at_least: Decimal,
}

#[derive(Serialize)]
pub struct Pair {
    pub cells: [usize; 2],
    pub clocks: Decimal,
}

report!(Phases);

impl Spec {
    /// The lag of each cell behind the cell `pivot`.
    pub fn phases(&self, pivot: usize) -> Result<Phases> {
        let progress = Watch::current();
        phases(&self.loaded()?.choose_automaton(Need::Any, &progress)?, pivot, &progress)
    }
}

impl Phases {
    /// The clocks by which each cell lags the pivot. `None` above 128 cells.
    pub fn delays(&self) -> Option<Vec<BigUint>> {
        Some(self.delays.as_ref()?.iter().map(|delay| delay.0.clone()).collect())
    }

    /// The two cells that are nearest in time, if they were found.
    pub fn closest_cells(&self) -> Option<[usize; 2]> {
        self.closest.as_ref().map(|pair| pair.cells)
    }

    /// Every two cells are at least so many clocks apart.
    pub fn separation(&self) -> &BigUint {
        &self.separation_at_least.0
    }
}

pub(super) fn phases(
    automaton: &AnyAutomaton,
    pivot: usize,
    progress: &dyn Progress,
) -> Result<Phases> {
    let phases = match automaton {
        AnyAutomaton::Binary(analysis) => phase::Phases::new(analysis, pivot)?,
        AnyAutomaton::Gfq(_) => {
            return Err(Error::input("phase is computed for binary automata only", "drop --field"));
        }
    };
    let delays = phases.delays(progress)?;
    let (closest, separation) =
        match delays.as_deref().map_or_else(|| phases.closest(), Closest::of_delays) {
            Closest::Pair { cells, clocks } => {
                (Some(Pair { cells, clocks: Decimal(clocks.clone()) }), clocks)
            }
            Closest::AtLeast(clocks) => (None, clocks.into()),
        };
    let delays = delays.map(|delays| delays.into_iter().map(Decimal).collect());
    Ok(Phases {
        width: automaton.cells(),
        pivot,
        delays,
        closest,
        separation_at_least: Decimal(separation),
    })
}
