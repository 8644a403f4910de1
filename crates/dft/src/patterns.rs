//! Where test patterns come from.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_CHANNELS, MAX_SHIFTER_STEPS_LOG2};
use mlca_base::progress::Progress;
use mlca_generator::automaton::any::lfsr_polynomial;
use mlca_generator::automaton::model::{lfsr_seed, lfsr_states};
use mlca_generator::automaton::prng::{Stream, dense_seed};
use mlca_generator::design::{Design, Kind, Need, ShifterRequest, Spec, roomy_separation};
use mlca_generator::math::algebra::Bits;
use mlca_generator::math::logic::Sliced;
use mlca_generator::math::random::SplitMix64;
use mlca_generator::math::simd::{Backend, LANES, Lanes};
use mlca_generator::notation::text_reader;

use super::faults::Block;

/// Fills the inputs of a block with up to so many patterns, and returns how many it had.
type Fill<'a> = Box<dyn FnMut(usize, &mut [Lanes]) -> Result<usize> + 'a>;

pub struct Patterns<'a> {
    fill: Fill<'a>,
    inputs: usize,
    limit: Option<u64>,
    given: u64,
}

impl<'a> Patterns<'a> {
    pub fn next_block(&mut self) -> Result<Option<Block>> {
        let wanted = (self.limit.unwrap_or(u64::MAX) - self.given).min(LANES as u64) as usize;
        let mut inputs = vec![Lanes::ZERO; self.inputs.next_multiple_of(64)];
        let (first, count) =
            (self.given, if wanted == 0 { 0 } else { (self.fill)(wanted, &mut inputs)? });
        self.given += count as u64;
        Ok((count > 0).then_some(Block { first, count, inputs }))
    }

    pub fn given(&self) -> u64 {
        self.given
    }

    /// Zero if unknown.
    pub fn expected(&self) -> u64 {
        self.limit.unwrap_or(0)
    }

    /// `next` writes one pattern into zeroed words, or returns false at the end.
    pub fn from_records(
        inputs: usize,
        limit: Option<u64>,
        mut next: impl FnMut(&mut [u64]) -> Result<bool> + 'a,
    ) -> Self {
        let stride = inputs.div_ceil(64);
        let fill = move |wanted: usize, lanes: &mut [Lanes]| {
            let (mut records, mut count) = (vec![0; wanted * stride], 0);
            while count < wanted && next(&mut records[count * stride..][..stride])? {
                count += 1;
            }
            Backend::current().gather(&records, stride, lanes);
            Ok(count)
        };
        Self { fill: Box::new(fill), inputs, limit, given: 0 }
    }

    pub fn listed(inputs: usize, patterns: &'a [Bits]) -> Self {
        let mut rest = patterns.iter();
        Self::from_records(inputs, Some(patterns.len() as u64), move |record| {
            Ok(rest.next().map(|pattern| record.copy_from_slice(pattern.words())).is_some())
        })
    }

    /// Each pattern takes whole words of SplitMix64, lowest bit first.
    pub fn random(inputs: usize, count: u64, seed: u64) -> Self {
        let mut random = SplitMix64::new(seed);
        Self::from_records(inputs, Some(count), move |record| {
            record.fill_with(|| random.word());
            Ok(true)
        })
    }

    /// One string of zeros and ones on each line, first input first.
    pub fn from_file(inputs: usize, limit: Option<u64>, path: &'a Path) -> Result<Self> {
        let unreadable = move |error| Error::io("read", path, &error);
        let mut reader =
            BufReader::new(std::fs::File::open(path).and_then(text_reader).map_err(unreadable)?);
        let (mut line, mut number, longest) = (Vec::new(), 0, 4 * inputs as u64 + 4096);
        Ok(Self::from_records(inputs, limit, move |record| {
            loop {
                line.clear();
                number += 1;
                if reader.by_ref().take(longest).read_until(b'\n', &mut line).map_err(unreadable)?
                    == 0
                {
                    return Ok(false);
                }
                let refuse = |fault: String| {
                    Err(Error::input(
                        format!("{}, line {number}: {fault}", path.display()),
                        format!("write {inputs} zeros and ones on each line"),
                    ))
                };
                let mut count = 0;
                for &byte in line.iter().take_while(|byte| !b"#/".contains(byte)) {
                    match byte {
                        b'1' if count < inputs => record[count / 64] |= 1 << (count % 64),
                        b'0' | b'1' => {}
                        b' ' | b'\t' | b'\r' | b'\n' | b'_' | b',' | 0x1a | 0xc2 | 0xa0 => continue,
                        _ => return refuse(format!("`{}` is not 0 or 1", byte.escape_ascii())),
                    }
                    count += 1;
                }
                match count {
                    _ if line.len() as u64 == longest => {
                        return refuse("the line is too long".to_owned());
                    }
                    0 => {}
                    _ if count == inputs => return Ok(true),
                    _ => {
                        return refuse(format!(
                            "the pattern has {count} bits, and the circuit has {inputs} inputs"
                        ));
                    }
                }
            }
        }))
    }

    /// Input i is bit i of the core's output, one pattern a clock from the origin on.
    pub fn from_core(inputs: usize, count: u64, design: &Design) -> Self {
        let mut stream = Stream::new(&design.automaton, design.observed().1, &design.origin());
        let fill = move |wanted, lanes: &mut [Lanes]| {
            lanes[..inputs].copy_from_slice(&stream.next_lanes()[..inputs]);
            Ok(wanted)
        };
        Self { fill: Box::new(fill), inputs, limit: Some(count), given: 0 }
    }

    /// The same, with an LFSR of the core's polynomial and seed in place of the automaton.
    pub fn from_lfsr(inputs: usize, count: u64, design: &Design) -> Result<Self> {
        let p = lfsr_polynomial(&design.automaton)?;
        let seed = lfsr_seed(p, &design.seed);
        let (mut states, stage) = (lfsr_states(p, &seed, &0u8.into()), design.observed().1);
        let mut register = Self::from_records(design.width(), None, move |record| {
            record.copy_from_slice(states.next().as_ref().map_or(&[], Bits::words));
            Ok(true)
        });
        let fill = move |wanted, lanes: &mut [Lanes]| {
            let cells = register.next_block()?.map_or(Vec::new(), |block| block.inputs);
            let outputs = stage.evaluate(&mut Sliced, |cell| cells[cell]);
            lanes[..inputs].iter_mut().zip(outputs).for_each(|(input, output)| *input = output);
            Ok(wanted)
        };
        Ok(Self { fill: Box::new(fill), inputs, limit: Some(count), given: 0 })
    }
}

/// What a generator is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Grading, where the cells may drive the inputs directly.
    Model,
    Core,
    /// A core with the fewest gates.
    LeanCore,
    /// A core that takes seeds, and has at least so many cells.
    Reseeded(usize),
}

/// A generator with `channels` outputs that is to run for `clocks`.
///
/// If the spec chooses no automaton, the width leaves the cycle a few hundred times the room that
/// the channels need, or about ten times in a lean core. For a core, or if the cells are too few, a phase shifter is added
/// that keeps the channels a whole test apart, as far as the period and its own limit allow.
pub fn generator_for(
    spec: &Spec,
    channels: usize,
    clocks: u64,
    style: Style,
    progress: &dyn Progress,
) -> Result<Design> {
    let (is_chosen, mut spec) = (spec.chooses_automaton(), spec.clone());
    let always_shift = style != Style::Model;
    if !is_chosen {
        spec.automaton.min_cost =
            spec.automaton.min_cost.or((style == Style::LeanCore).then_some(true));
        let needed = (channels as u128 * u128::from(clocks)).ilog2() as usize;
        spec.automaton.width = Some(match style {
            Style::Model | Style::Core => (needed + 9).max(channels.min(32)).next_multiple_of(8),
            Style::LeanCore => (needed + 4).max(24),
            Style::Reseeded(least) => (needed + 9).max(least).next_multiple_of(8),
        });
    }
    let need = if always_shift { Need::Core } else { Need::Any };
    let mut unshifted = spec.clone();
    if always_shift {
        // It is for the phase shifter below, and a core without one would refuse it.
        unshifted.core.separation = None;
    }
    let plain = unshifted.model(Kind::Generator, need, progress)?;
    if is_chosen && !always_shift && plain.observed().1.bits.len() >= channels {
        return Ok(plain);
    }
    if channels > MAX_CHANNELS {
        let cause =
            format!("the circuit needs {channels} channels, past the limit of {MAX_CHANNELS}");
        return Err(Error::input(
            cause,
            "use scan chains with `mlca bist`, or grade with --random or --pattern-file",
        ));
    }
    let room = roomy_separation(&plain.automaton, channels);
    // Certifying a separation takes about its square root in steps for each channel.
    let affordable = ((1 << (MAX_SHIFTER_STEPS_LOG2 - 2)) / channels as u64).pow(2);
    let default_separation = clocks.min(room).min(affordable).max(1);
    let seed = (always_shift || !is_chosen).then(|| dense_seed(&plain.automaton)).flatten();
    let request = ShifterRequest { channels, default_separation };
    let design = spec.shifted_generator(plain, request, seed, progress)?;
    Ok(if matches!(style, Style::Reseeded(_)) { design.into_bilbo() } else { design })
}
