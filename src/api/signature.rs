//! Golden signatures.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use mlca_base::error::Error;
use mlca_base::text::always_as_text;
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::automaton::model;
use mlca_generator::design::{Design, Kind, Need};
use mlca_generator::math::algebra::Bits;
use mlca_generator::notation::{DataFormat, read_words};
use num_bigint::BigUint;
use serde::Serialize;

use super::own_sequence::OwnSequence;
use super::{Core, Spec};
use crate::api::outcome::report;
use crate::api::watch::Watch;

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
        Compactor::new(&self.0)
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
    fn new(design: &Design) -> Result<Self, Error> {
        let (AnyAutomaton::Binary(analysis), Some(data)) = (&design.automaton, design.data())
        else {
            return Err(Error::input(
                "this core compacts no data",
                "add --kind misr and --seed 0, or use a compactor's spec",
            ));
        };
        let register = model::Compactor::new(analysis.automaton(), &design.seed);
        Ok(Self { register, data_width: data.width })
    }

    /// The width of the port `data`.
    pub fn data_width(&self) -> usize {
        self.data_width
    }

    /// One clock with this word at `data`. A word that is too wide is refused, and changes nothing.
    pub fn absorb(&mut self, word: impl Into<BigUint>) -> Result<(), Error> {
        let word = word.into();
        let width = self.data_width;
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

/// The signature of a file of data words, as `mlca signature` reports it.
///
/// ```
/// let spec = mlca::Spec::builder().width(32).build();
/// let signature = spec.signature_of_file("examples/bist/responses.hex", mlca::DataFormat::Hex)?;
/// println!("{:#x} after {} words", signature.value(), signature.words());
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Serialize)]
pub struct Signature {
    #[serde(serialize_with = "always_as_text")]
    pub(crate) signature: Bits,
    words: u64,
    pub(crate) width: usize,
    pub(crate) data_width: usize,
    warnings: Vec<String>,
}

report!(Signature);

impl Signature {
    /// The port `state` after the last word.
    pub fn value(&self) -> BigUint {
        self.signature.to_number()
    }

    /// The number of words in the file.
    pub fn words(&self) -> u64 {
        self.words
    }

    /// Why this signature may let a faulty circuit pass: the data is the compactor's own sequence.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Spec {
    /// Compacts a file, of which `-` is standard input. The spec needs no name, and its kind is a
    /// MISR unless it says otherwise.
    pub fn signature_of_file(
        &self,
        path: impl AsRef<Path>,
        format: DataFormat,
    ) -> Result<Signature, Error> {
        let design = self.loaded()?.model(Kind::Misr, Need::Any, &Watch::current())?;
        let Compactor { mut register, data_width } = Compactor::new(&design)?;
        let path = path.as_ref();
        let input: Box<dyn Read> = match path.to_str() {
            Some("-") => Box::new(std::io::stdin().lock()),
            _ => Box::new(File::open(path).map_err(|error| Error::io("read", path, &error))?),
        };
        let name = path.display().to_string();
        let mut own = OwnSequence::new(design.automaton.require_binary("a signature")?, data_width);
        let words = read_words(input, &name, format, data_width, |word| {
            register.absorb(word);
            own.follow(word);
        })?;
        if words == 0 {
            let cause = format!("{name} holds no word");
            return Err(Error::input(cause, "check that the simulation wrote it"));
        }
        let signature = register.signature().clone();
        let warnings = Vec::from_iter(own.warning());
        Ok(Signature { signature, words, width: design.width(), data_width, warnings })
    }
}
