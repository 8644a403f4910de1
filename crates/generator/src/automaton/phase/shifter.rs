//! An XOR network whose outputs are certified to be far apart in phase.

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_CHANNELS, MAX_SHIFTER_STEPS_LOG2};
use num_bigint::BigUint;

use super::Phases;
use super::neighbours::Placed;
use crate::math::algebra::{Bits, Echelon, Poly, Ring, all_ones};
use crate::math::random::SplitMix64;

/// Three taps fit one LUT, and no channel is then a plain copy or a near relative of a cell.
const USUAL_TAPS: usize = 3;
/// Misses in a row before a channel may take one more tap.
const PATIENCE: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PhaseShifter {
    pub separation: u64,
    /// The cells that each channel XORs, ascending.
    pub taps: Vec<Vec<usize>>,
}

impl Phases<'_> {
    /// Tries taps among the least loaded cells, in a fixed pseudo-random order, and keeps those
    /// that are clear of all earlier channels. If the cycle is too crowded for that, the channels
    /// are spaced evenly, with whatever taps that takes.
    pub fn design_shifter(&self, channels: usize, separation: u64) -> Result<PhaseShifter> {
        self.check_size(channels, separation)?;
        let n = self.cells.len();
        let mut placed = Placed::new(self.polynomial, separation);
        let mut random = SplitMix64::new(n as u64);
        let mut taps = Vec::new();
        let mut load = vec![0; n];
        let mut misses = 0;
        while taps.len() < channels {
            let count = USUAL_TAPS.min(n - 1) + misses / PATIENCE;
            if count > n.min(12) {
                return self.certify(self.evenly_spaced(channels)?, separation);
            }
            // Each miss lets more heavily loaded cells in.
            let mut order: Vec<_> = (0..n)
                .map(|cell| (load[cell] + random.below(1 + misses), random.word(), cell))
                .collect();
            order.select_nth_unstable(count - 1);
            let mut cells: Vec<_> = order[..count].iter().map(|choice| choice.2).collect();
            cells.sort_unstable();
            let sequence = self.sequence(&cells);
            if placed.nearest(&sequence).is_some() {
                misses += 1;
                continue;
            }
            placed.place(&sequence);
            cells.iter().for_each(|&cell| load[cell] += 1);
            taps.push(cells);
            misses = 0;
        }
        Ok(PhaseShifter { separation, taps })
    }

    /// Checks taps that were chosen elsewhere.
    pub fn certify(&self, taps: Vec<Vec<usize>>, separation: u64) -> Result<PhaseShifter> {
        self.check_size(taps.len(), separation)?;
        let mut placed = Placed::new(self.polynomial, separation);
        for (channel, cells) in taps.iter().enumerate() {
            cells
                .iter()
                .try_for_each(|&cell| self.analysis.automaton().check_cell("--taps", cell))?;
            let sequence = self.sequence(cells);
            let cause = match placed.nearest(&sequence) {
                _ if sequence.is_zero() => format!("channel {channel} has no taps"),
                Some((clocks, other)) => {
                    format!("channels {other} and {channel} are only {clocks} clocks apart")
                }
                None => {
                    placed.place(&sequence);
                    continue;
                }
            };
            return Err(Error::input(cause, "drop the taps and let --channels choose them"));
        }
        Ok(PhaseShifter { separation, taps })
    }

    fn sequence(&self, cells: &[usize]) -> Poly {
        cells.iter().fold(Poly::default(), |sum, &cell| &sum + &self.cells[cell])
    }

    fn check_size(&self, channels: usize, separation: u64) -> Result<()> {
        let n = self.cells.len();
        if !(1..=MAX_CHANNELS).contains(&channels) || separation == 0 {
            let cause = format!(
                "a phase shifter has 1 to {MAX_CHANNELS} channels, at least one clock apart"
            );
            return Err(Error::input(cause, "correct --channels or --separation"));
        }
        if BigUint::from(separation) * channels > all_ones(n) {
            let cause = format!(
                "{channels} channels {separation} clocks apart do not fit in a period of 2^{n} - 1"
            );
            return Err(Error::input(
                cause,
                "use more cells, fewer channels or a smaller --separation",
            ));
        }
        if channels as u64 * separation.isqrt() > 1 << MAX_SHIFTER_STEPS_LOG2 {
            let cause = format!(
                "the channels times the root of the separation are limited to 2^{MAX_SHIFTER_STEPS_LOG2}"
            );
            return Err(Error::input(cause, "use fewer channels or a smaller --separation"));
        }
        Ok(())
    }

    fn evenly_spaced(&self, channels: usize) -> Result<Vec<Vec<usize>>> {
        let n = self.cells.len();
        let as_bits = |poly: &Poly| Bits::from_words(n, poly.words().to_vec());
        let mut span = Echelon::new(n);
        for (cell, sequence) in self.cells.iter().enumerate() {
            span.insert_tagged(as_bits(sequence), Bits::unit(n, cell));
        }
        let mut ring = Ring::new(self.polynomial);
        let spacing = all_ones(n) / channels;
        let taps = |channel| {
            Some(
                span.express(&as_bits(&ring.power_of_x(&(&spacing * channel))), n)?
                    .ones()
                    .collect(),
            )
        };
        (0..channels)
            .map(taps)
            .collect::<Option<_>>()
            .ok_or_else(|| Error::internal("the cells do not span the field"))
    }
}
