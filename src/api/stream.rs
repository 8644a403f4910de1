//! A core's output as bytes.

use std::collections::VecDeque;
use std::fmt;
use std::io::{self, Read, Write};

use mlca_base::error::Error;
use mlca_generator::automaton::prng;
use mlca_generator::design::{Design, Kind};
use num_bigint::BigUint;

use super::{Core, Spec};

/// The bytes that `mlca stream` writes: the words of `out` end to end, lowest bit first. A core
/// that is not a PRNG gives its `channels` or its `state`.
///
/// It never ends or fails, and every read fills its buffer. Bound it with [`Read::take`].
///
/// ```
/// use std::io::Read;
///
/// let spec = "version = 1\nname = 'tpg'\nrules = '90,150,90,150'";
/// let core = spec.parse::<mlca::Spec>()?.core()?;
///
/// // The states are 1, 2, 7, 0xf and so on, two to a byte.
/// let mut bytes = [0; 2];
/// core.stream()?.read_exact(&mut bytes)?;
/// assert_eq!(bytes, [0x21, 0xf7]);
///
/// core.stream_after(1u8)?.read_exact(&mut bytes[..1])?;
/// assert_eq!(bytes[0], 0x72);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Stream {
    blocks: prng::Stream,
    /// The end of the last block, which no buffer had room for.
    unread: VecDeque<u8>,
}

impl Stream {
    fn new(design: &Design, skip: &BigUint) -> Result<Self, Error> {
        if design.kind().only_compacts() || (design.automaton.q() > 2 && design.output().is_none())
        {
            return Err(Error::input(
                "this core has no output to stream",
                "use --kind prng --mix strong",
            ));
        }
        let first = design.automaton.jump(&design.seed, skip)?;
        let blocks = prng::Stream::new(&design.automaton, design.observed().1, &first);
        Ok(Self { blocks, unread: VecDeque::new() })
    }
}

impl Spec {
    /// As [`Core::stream_after`], by the rules of `mlca stream`: the spec needs no name, its
    /// automaton need not be maximal, and its kind is a PRNG unless it says otherwise.
    pub fn stream_after(&self, steps: impl Into<BigUint>) -> Result<Stream, Error> {
        Stream::new(&self.observed_design(Kind::Prng)?, &steps.into())
    }
}

impl Core {
    /// The output from reset on, starting with the seed's word. A compactor is refused, and so is
    /// a core over GF(q) that is not a PRNG.
    pub fn stream(&self) -> Result<Stream, Error> {
        self.stream_after(BigUint::ZERO)
    }

    /// The output from `steps` steps after the seed, found by jump-ahead.
    pub fn stream_after(&self, steps: impl Into<BigUint>) -> Result<Stream, Error> {
        Stream::new(&self.0, &steps.into())
    }
}

impl Read for Stream {
    fn read(&mut self, mut buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len();
        while !buffer.is_empty() {
            if self.unread.is_empty() {
                let block: &[u8] = bytemuck::cast_slice(self.blocks.next_block());
                let taken = buffer.write(block)?;
                self.unread.extend(&block[taken..]);
            } else {
                let taken = self.unread.read(buffer)?;
                buffer = &mut buffer[taken..];
            }
        }
        Ok(length)
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}
