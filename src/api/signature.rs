//! Golden signatures.

use std::fmt;

use mlca_base::error::Error;
use mlca_generator::automaton::model;
use mlca_generator::math::algebra::Bits;
use num_bigint::BigUint;

use super::Core;
use crate::commands::signature::compactor_of;

/// The register of a compacting core, which takes one data word a clock.
///
/// ```
/// let spec = "version = 1\nname = 'misr'\nkind = 'misr'\nrules = '90,150,90,150'";
/// let core = spec.parse::<mlca::Spec>()?.core()?;
///
/// // With no further data, the automaton runs on from 0001 to 0010 and 0111.
/// let mut compactor = core.compactor()?;
/// compactor.absorb(1u8)?;
/// compactor.absorb(0u8)?;
/// assert_eq!(compactor.signature(), 0b0010u8.into());
///
/// assert_eq!(core.signature([1u8, 0, 0b1000])?, 0b1111u8.into());
/// # Ok::<(), mlca::Error>(())
/// ```
pub struct Compactor {
    register: model::Compactor,
    data_width: usize,
}

impl Core {
    /// The core's register just after reset. A core without a port `data` is refused.
    pub fn compactor(&self) -> Result<Compactor, Error> {
        let (register, data_width) = compactor_of(&self.0)?;
        Ok(Compactor { register, data_width })
    }

    /// The signature of these words, from reset, as `mlca signature` gives it.
    pub fn signature(
        &self,
        words: impl IntoIterator<Item = impl Into<BigUint>>,
    ) -> Result<BigUint, Error> {
        let mut compactor = self.compactor()?;
        words.into_iter().try_for_each(|word| compactor.absorb(word))?;
        Ok(compactor.signature())
    }
}

impl Compactor {
    /// The width of the port `data`.
    pub fn data_width(&self) -> usize {
        self.data_width
    }

    /// One clock with this word at `data`. A word that is too wide is refused, and changes nothing.
    pub fn absorb(&mut self, word: impl Into<BigUint>) -> Result<(), Error> {
        let (word, width) = (word.into(), self.data_width);
        let bits = Bits::from_number(width, &word).ok_or_else(|| {
            let cause = format!("a word of {} bits does not fit in {width} bits", word.bits());
            Error::input(cause, "check the spec's data_width")
        })?;
        self.register.absorb(&bits);
        Ok(())
    }

    /// The value of the port `state` after the words so far.
    pub fn signature(&self) -> BigUint {
        let words = self.register.signature().words();
        words.iter().rfold(BigUint::ZERO, |high, &word| (high << 64) + word)
    }
}

impl fmt::Debug for Compactor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compactor")
            .field("signature", self.register.signature())
            .field("data_width", &self.data_width)
            .finish()
    }
}
