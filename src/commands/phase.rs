//! `phase`: how many clocks each cell's sequence lags the pivot's.

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::automaton::phase::{Closest, Phases};
use serde::Serialize;

use super::decimal::Decimal;

#[derive(Serialize)]
pub struct Report {
    pub width: usize,
    pub pivot: usize,
    /// `None` if the automaton is too wide for discrete logarithms.
    pub delays: Option<Vec<Decimal>>,
    pub closest: Option<Pair>,
    pub separation_at_least: Decimal,
}

#[derive(Serialize)]
pub struct Pair {
    pub cells: [usize; 2],
    pub clocks: Decimal,
}

pub fn phase(automaton: &AnyAutomaton, pivot: usize, progress: &dyn Progress) -> Result<Report> {
    let phases = match automaton {
        AnyAutomaton::Binary(analysis) => Phases::new(analysis, pivot)?,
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
    Ok(Report {
        width: automaton.cells(),
        pivot,
        delays,
        closest,
        separation_at_least: Decimal(separation),
    })
}
