//! The stored seeds of a self-test.
//!
//! A seed is a byte that is XORed into eight cells of the running generator, and one comes every few
//! patterns. The generator remembers many, so a test may spend as many seeds as it needs, and no
//! control bits are stored.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_PATTERNS_PER_SEED;
use mlca_generator::math::algebra::Bits;

pub const SEED_BITS: usize = 8;

#[derive(Clone, Debug)]
pub struct SeedRom {
    pub seeds: Vec<u8>,
    /// A power of two.
    pub patterns_per_seed: u64,
    /// Whether the seeds are read through a port, from a memory of the user's.
    pub is_external: bool,
}

impl SeedRom {
    /// The fewest patterns before a seed, in which its memory is read.
    pub const LEAD: u64 = 2;

    pub fn check_spacing(patterns_per_seed: u64) -> Result<u64> {
        if patterns_per_seed.is_power_of_two()
            && (Self::LEAD..=MAX_PATTERNS_PER_SEED).contains(&patterns_per_seed)
        {
            return Ok(patterns_per_seed);
        }
        let cause = format!("a seed cannot come every {patterns_per_seed} patterns");
        Err(Error::input(cause, format!("give a power of two from 2 to {MAX_PATTERNS_PER_SEED}")))
    }

    pub fn bits(&self) -> usize {
        SEED_BITS * self.seeds.len()
    }

    pub fn patterns(&self) -> u64 {
        self.seeds.len() as u64 * self.patterns_per_seed
    }

    pub fn address_bits(&self) -> usize {
        (self.seeds.len().max(2) - 1).ilog2() as usize + 1
    }

    /// The cell that a bit of a seed flips. Saved seeds depend on this, so it never changes.
    pub fn cell(bit: usize, cells: usize) -> usize {
        (2 * bit + 1) * cells / (2 * SEED_BITS)
    }

    pub fn flip(seed: u8, cells: usize) -> Bits {
        let mut flip = Bits::zero(cells);
        (0..SEED_BITS)
            .filter(|bit| seed >> bit & 1 == 1)
            .for_each(|bit| flip.flip(Self::cell(bit, cells)));
        flip
    }
}
