//! Adak and Das's guesses about CA(90') and CA(150'), beside the exact verdicts.
//!
//! CA(90') has rule 150 in cell 0 only, and CA(150') is its conjugate. The p-configuration p^m is
//! the state with only cell n-1-m set.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_CORE_CELLS;
use num_bigint::BigUint;
use rayon::prelude::*;

use super::polynomial_of;
use crate::automaton::binary::Automaton;
use crate::automaton::model::jump;
use crate::math::algebra::{Bits, FactorTable, Verdict, is_prime, primitivity};

/// From one p-configuration to another, in 2^`log2_steps` steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Hop {
    pub from: usize,
    pub to: usize,
    pub log2_steps: usize,
}

/// The hops that lead from the first p-configuration back to it, or as far as the theorems go.
fn hops(n: usize, is_150: bool) -> Vec<Hop> {
    let double = |m: usize| if 2 * m + 1 < n { 2 * m + 1 } else { 2 * (n - 1 - m) };
    let first = if is_150 { (n - 1, n - 2) } else { (0, double(0)) };
    let mut known = vec![None; n];
    for (log2_steps, (from, to)) in
        std::iter::successors(Some(first), |&(m, o)| Some((double(m), double(o))))
            .take(n)
            .enumerate()
    {
        known[from].get_or_insert(Hop { from, to, log2_steps });
    }
    let next = |hop: &Hop| if hop.to == first.0 { None } else { known[hop.to] };
    std::iter::successors(known[first.0], next).take(n).collect()
}

/// Whether the procedure calls the automaton maximal: its hops must cover every p-configuration.
fn passes(n: usize, is_150: bool) -> bool {
    hops(n, false).len() == n && (!is_150 || hops(n, true).len() == n)
}

pub fn special_mask(n: usize, is_150: bool) -> Bits {
    Bits::from_fn(n, |cell| (cell == 0) != is_150)
}

pub struct Guesses {
    /// For CA(90') and CA(150').
    pub procedures: [bool; 2],
    pub maximal: [Verdict; 2],
    pub strategies: [bool; 3],
}

pub fn is_sophie_germain(n: usize) -> bool {
    is_prime(n) && is_prime(2 * n + 1)
}

pub fn guess(width: usize, table: &FactorTable) -> Guesses {
    let procedures @ [ca_90, ca_150] = [false, true].map(|is_150| passes(width, is_150));
    let maximal = [false, true]
        .map(|is_150| primitivity(&polynomial_of(&special_mask(width, is_150)), table).verdict());
    let is_odd = width % 2 == 1;
    Guesses {
        procedures,
        maximal,
        strategies: [ca_90 && is_odd, ca_150 && is_odd, ca_90 && ca_150],
    }
}

/// The hops of CA(90') or CA(150'), each confirmed by a jump of the model.
pub fn p_configurations(automaton: &Automaton) -> Result<Vec<Hop>> {
    let n = automaton.width();
    let matches = |is_150: &bool| {
        n <= MAX_CORE_CELLS && *automaton == Automaton::hybrid(&special_mask(n, *is_150))
    };
    let is_150 = [false, true].into_iter().find(matches).ok_or_else(|| {
        let cause = format!("the p-configuration sequence is known for CA(90') and CA(150'), to {MAX_CORE_CELLS} cells");
        Error::input(cause, "use rules such as 10000 or 01111")
    })?;
    let hops = hops(n, is_150);
    let state = |m: usize| Bits::unit(n, n - 1 - m);
    let holds = |hop: &Hop| {
        jump(automaton, &state(hop.from), &(BigUint::from(1u8) << hop.log2_steps))
            .is_ok_and(|end| end == state(hop.to))
    };
    if hops.par_iter().all(holds) {
        Ok(hops)
    } else {
        Err(Error::internal("a hop between p-configurations does not hold"))
    }
}
