//! One independent group of state bits: what it is, and the cycle that it runs into.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_STATE_BITS;
use mlca_base::progress::Progress;
use mlca_generator::math::algebra::{Bits, FactorTable, Poly};
use mlca_netlist::registers::Flop;
use mlca_tools::Workspace;
use num_bigint::BigUint;

use super::affine::{Recovered, Route};
use super::hardware::Hardware;
use super::machine::{Machine, Runner};
use super::state::State;
use super::structure::Structure;
use super::walk::{Budget, Walk};

pub struct Part {
    /// Their numbers in the whole design, and their names.
    pub members: Vec<usize>,
    pub flops: Vec<Flop>,
    pub machine: Machine,
    pub start: Bits,
    /// `None` if it is non-linear.
    pub recovered: Option<Recovered>,
    /// The characteristic polynomial of its matrix.
    pub polynomial: Option<Poly>,
}

pub enum Cycle {
    Proved(Route),
    Walked(Walk),
}

impl Part {
    /// The spare bits of an LFSR that renews its whole state in each clock are an output word.
    pub fn new(hardware: &Hardware, state: &State, members: &[usize]) -> Result<Self> {
        let whole = Self::of(hardware, state, members)?;
        let feedback =
            Vec::from_iter(members.iter().copied().filter(|flop| !state.spare.contains(flop)));
        if feedback.len() == members.len() {
            return Ok(whole);
        }
        match whole.recovered.as_ref().map(|it| Structure::of_map(&it.map)) {
            Some(Structure::Lfsr(lfsr)) if lfsr.steps >= feedback.len().max(2) => {
                Self::of(hardware, state, &feedback)
            }
            _ => Ok(whole),
        }
    }

    fn of(hardware: &Hardware, state: &State, members: &[usize]) -> Result<Self> {
        if members.len() > MAX_STATE_BITS {
            return Err(Error::input(
                format!(
                    "the state has {} bits, which is past the limit of {MAX_STATE_BITS}",
                    members.len()
                ),
                "choose the generator alone, with --top",
            ));
        }
        let machine = state.reduced.part(members);
        let recovered = Recovered::new(&machine);
        Ok(Self {
            members: members.to_vec(),
            flops: members.iter().map(|&flop| hardware.flops[flop].clone()).collect(),
            start: Bits::from_fn(members.len(), |bit| state.first[members[bit]] == Some(true)),
            polynomial: recovered.as_ref().map(|it| it.map.characteristic()),
            recovered,
            machine,
        })
    }

    pub fn cycle(
        &self,
        table: &FactorTable,
        budget: &Budget,
        workspace: &Workspace,
        progress: &dyn Progress,
    ) -> Result<Cycle> {
        match &self.recovered {
            Some(recovered) => {
                Route::new(recovered, &self.start, table, progress).map(Cycle::Proved)
            }
            None => Walk::new(&self.machine, &self.start, budget, workspace, progress)
                .map(Cycle::Walked),
        }
    }

    /// By the model that the period is of.
    pub fn step(&self, state: &Bits) -> Bits {
        match &self.recovered {
            Some(recovered) => recovered.step(state),
            None => Runner::new(&self.machine, state).step().clone(),
        }
    }
}

impl Cycle {
    pub fn period(&self) -> BigUint {
        match self {
            Self::Proved(route) => route.period.clone(),
            Self::Walked(walk) => walk.period.into(),
        }
    }

    pub fn tail(&self) -> Option<BigUint> {
        match self {
            Self::Proved(route) => route.tail.clone(),
            Self::Walked(walk) => Some(walk.tail.into()),
        }
    }

    /// The state of the cycle that the run has at every time congruent to this one.
    pub fn state_at(&self, time: &BigUint) -> Bits {
        match self {
            Self::Proved(route) => route.on_cycle(time),
            Self::Walked(walk) => walk.on_cycle((time % walk.period).try_into().unwrap_or(0)),
        }
    }

    /// Whether the states of the cycle obey a linear recurrence.
    pub fn is_linear(&self) -> bool {
        matches!(self, Self::Proved(route) if !route.meets_exceptions().1)
    }
}
