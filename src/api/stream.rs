//! A core's output as bytes.

use std::fmt;
use std::io::{
    Read, {self},
};

use mlca_base::error::Error;
use num_bigint::BigUint;

use super::Core;
use crate::commands::stream::{Bytes, Request, stream};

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
pub struct Stream(Bytes);

impl Core {
    /// The output from reset on, starting with the seed's word. A compactor is refused, and so is
    /// a core over GF(q) that is not a PRNG.
    pub fn stream(&self) -> Result<Stream, Error> {
        self.stream_after(BigUint::ZERO)
    }

    /// The output from `steps` steps after the seed, found by jump-ahead.
    pub fn stream_after(&self, steps: impl Into<BigUint>) -> Result<Stream, Error> {
        stream(&Request::new(&self.0, steps.into())?).map(Stream)
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}
