//! Which faults leave the signature unchanged.
//!
//! The compactor is linear, so a fault changes the signature by the sum, over all its wrong output
//! bits, of a weight that depends only on the output and the time. No fault is dropped here.

use mlca_base::error::Result;
use mlca_base::progress::{Progress, Task};
use mlca_generator::math::simd::{LANES, Lanes, Vector};

use super::simulator::Observer;
use super::{Block, FaultList, Sought, simulate};
use crate::Patterns;

pub struct Weights {
    /// For each output and each cell of the compactor: the patterns of a block on which a wrong
    /// bit there has flipped that cell by the end of the block.
    pub of_outputs: Vec<Vec<Lanes>>,
    /// What each cell has turned into one block later.
    pub block_later: Vec<u64>,
}

impl Weights {
    /// For each output: the cells that a wrong bit there has flipped by the end of its pattern.
    pub fn within_a_pattern(&self) -> Vec<u64> {
        let flipped = |cells: &Vec<Lanes>| {
            cells.iter().rfold(0, |word, cell| word << 1 | u64::from(cell.get(LANES - 1)))
        };
        self.of_outputs.iter().map(flipped).collect()
    }
}

struct Errors<'a> {
    is_sought: &'a [bool],
    weights: &'a Weights,
    /// For each cell: the patterns on which flipping the region's root flips it.
    of_root: Vec<Lanes>,
    errors: Vec<u64>,
}

impl Observer for Errors<'_> {
    #[inline(always)]
    fn at_output<V: Vector>(
        &mut self,
        output: usize,
        difference: V,
        _: &[(u32, Lanes)],
        wanted: V,
    ) -> V {
        for (sum, weight) in self.of_root.iter_mut().zip(&self.weights.of_outputs[output]) {
            *sum = (V::load(sum) ^ (difference & V::load(weight))).store();
        }
        wanted
    }

    #[inline(always)]
    fn end_region<V: Vector>(&mut self, _: &Block, flips: &[(u32, Lanes)]) {
        for (fault, flip) in flips {
            for (cell, sum) in self.of_root.iter().enumerate() {
                let parity = (V::load(flip) & V::load(sum))
                    .store()
                    .0
                    .iter()
                    .fold(0, |all, word| all ^ word)
                    .count_ones()
                    & 1;
                self.errors[*fault as usize] ^= u64::from(parity) << cell;
            }
        }
        self.of_root.fill(Lanes::ZERO);
    }

    fn end_block(&mut self) {
        for error in &mut self.errors {
            *error = mlca_generator::math::algebra::words::ones(&[*error])
                .fold(0, |sum, cell| sum ^ self.weights.block_later[cell]);
        }
    }

    fn is_dropped(&self, fault: u32) -> bool {
        !self.is_sought[fault as usize]
    }
}

/// For each fault, whether it is sought and the final signature is wrong. Steps after the last pattern are
/// reversible, so they do not change the answer.
pub fn signature_errors(
    faults: &FaultList,
    sought: &[u32],
    mut patterns: Patterns,
    weights: &Weights,
    progress: &dyn Progress,
) -> Result<Vec<bool>> {
    let task = Task::start(progress, "measuring aliasing", patterns.expected());
    let sought = Sought::new(faults, sought);
    let observer = || Errors {
        is_sought: &sought.is_sought,
        weights,
        of_root: vec![Lanes::ZERO; weights.block_later.len()],
        errors: vec![0; faults.collapsed.len()],
    };
    let parts = simulate(faults, &sought, &mut patterns, observer, &task)?;
    Ok((0..faults.collapsed.len())
        .map(|fault| parts.iter().any(|part| part.errors[fault] != 0))
        .collect())
}
