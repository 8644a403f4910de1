//! Automata and their states.

use std::fmt;

use mlca_base::error::Error;
use mlca_generator::automaton::any;
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::math::algebra::{Bits, Verdict};
use num_bigint::BigUint;

use super::phase::phases;
use super::watch::Watch;

/// An automaton with its seed.
///
/// ```
/// let automaton = "version = 1\nrules = '90,150,90,150'".parse::<mlca::Spec>()?.automaton()?;
/// assert_eq!(automaton.period().as_deref(), Some("15"));
///
/// let first: Vec<u64> = automaton.states().take(3).map(|state| state.words()[0]).collect();
/// assert_eq!(first, [0b0001, 0b0010, 0b0111]);
/// assert_eq!(automaton.states_after(15 << 100)?.next(), automaton.states().next());
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(super) automaton: AnyAutomaton,
    pub(super) seed: Bits,
}

impl Automaton {
    #[cfg(feature = "rust-hdl")]
    pub(crate) fn binary(&self) -> Option<(&mlca_generator::automaton::binary::Automaton, &Bits)> {
        match &self.automaton {
            AnyAutomaton::Binary(analysis) => Some((analysis.automaton(), &self.seed)),
            AnyAutomaton::Gfq(_) => None,
        }
    }

    /// The number of cells.
    pub fn width(&self) -> usize {
        self.automaton.cells()
    }

    /// The rules as `--rules` reads them, cell 0 first: `90,150`, or `(1,2,1),(2,0,1)` over GF(q).
    pub fn rules(&self) -> String {
        self.automaton.rule_list()
    }

    /// The first state.
    pub fn seed(&self) -> State {
        State(self.seed.clone())
    }

    /// The characteristic polynomial, as in `x^5+x^2+1`. `None` if a rule is non-linear.
    pub fn polynomial(&self) -> Option<String> {
        self.automaton.polynomial_text()
    }

    /// Whether one cycle covers every state but the lock-up state.
    pub fn maximal(&self) -> Verdict {
        self.automaton.maximality(&Watch::current()).verdict
    }

    /// The length, in decimal, of the cycle that the seed leads to. `None` if it is unknown.
    pub fn period(&self) -> Option<String> {
        self.cycle_length().map(|period| period.to_string())
    }

    /// [`period`](Self::period) as a number.
    pub fn cycle_length(&self) -> Option<BigUint> {
        self.automaton.orbit(&self.seed, &Watch::current()).map(|orbit| orbit.period)
    }

    /// Each length that a cycle has, ascending, with the number of such cycles. `None` if they are
    /// unknown, or too many to list.
    ///
    /// ```
    /// // The polynomial is (x+1)(x^3+x+1).
    /// let automaton = mlca::Spec::builder().rules([150, 90, 90, 90]).build().automaton()?;
    /// let cycles = [(1u8, 2u8), (7, 2)].map(|(length, count)| (length.into(), count.into()));
    /// assert_eq!(automaton.cycles(), Some(cycles.to_vec()));
    /// # Ok::<(), mlca::Error>(())
    /// ```
    pub fn cycles(&self) -> Option<Vec<(BigUint, BigUint)>> {
        let cycles = match &self.automaton {
            AnyAutomaton::Binary(analysis) => analysis.cycles(&Watch::current()),
            AnyAutomaton::Gfq(analysis) => analysis.cycles(),
        };
        Some(cycles?.lengths?.into_iter().collect())
    }

    /// The first state that steps to itself. A maximal automaton has at most one.
    pub fn lockup_state(&self) -> Option<State> {
        self.automaton.lockup().map(State)
    }

    /// How many clocks each cell's sequence lags that of `pivot`. `None` above 128 cells.
    ///
    /// ```
    /// let automaton = mlca::Spec::builder().rules([150, 150, 90, 150]).build().automaton()?;
    /// assert_eq!(automaton.delays(0)?, Some([0u8, 3, 13, 10].map(Into::into).to_vec()));
    /// # Ok::<(), mlca::Error>(())
    /// ```
    pub fn delays(&self, pivot: usize) -> Result<Option<Vec<BigUint>>, Error> {
        Ok(phases(&self.automaton, pivot, &Watch::current())?.delays())
    }

    /// The endless run of states, starting with the seed.
    pub fn states(&self) -> States {
        States(self.automaton.states(&self.seed))
    }

    /// The run from `steps` steps after the seed, found by jump-ahead.
    pub fn states_after(&self, steps: u128) -> Result<States, Error> {
        self.states_from(&steps.into())
    }

    /// As [`states_after`](Self::states_after), for any number of steps.
    pub fn states_from(&self, steps: &BigUint) -> Result<States, Error> {
        Ok(States(self.automaton.states(&self.automaton.jump(&self.seed, steps)?)))
    }
}

/// An endless iterator over the states of an [`Automaton`].
#[derive(Clone, Debug)]
pub struct States(any::States);

impl Iterator for States {
    type Item = State;

    fn next(&mut self) -> Option<State> {
        self.0.next().map(State)
    }
}

/// The value of the port `state`. It displays as `0x...`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State(pub(super) Bits);

impl State {
    /// The bits, 64 to a word: bit i of the port is bit `i % 64` of word `i / 64`.
    pub fn words(&self) -> &[u64] {
        self.0.words()
    }
}

impl From<&State> for BigUint {
    fn from(state: &State) -> Self {
        state.0.to_number()
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
