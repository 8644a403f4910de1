//! What a core does, with the parts that only that role has.

use super::options::is_set;
use super::shifter::Shifter;
use super::{Kind, Spec};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::prng::OutputStage;
use crate::error::{Error, Result};
use crate::limits::MAX_DATA_BITS;

/// A [`Kind`] with its settings.
#[derive(Clone, Debug)]
pub enum Role {
    Generator { shifter: Option<Shifter> },
    Misr { data: Data },
    Sisr { has_mask: bool },
    Bilbo { data: Data, shifter: Option<Shifter> },
    Prng { shifter: Option<Shifter>, stage: OutputStage },
}

/// The input of a compactor. Bit j goes to cell j modulo the width.
#[derive(Clone, Copy, Debug)]
pub struct Data {
    pub width: usize,
    pub has_mask: bool,
}

impl Spec {
    /// The keys that the kind has no use for were refused by [`Self::refuse_conflicts`].
    pub(super) fn role(&self, kind: Kind, subject: &AnyAutomaton) -> Result<Role> {
        let shifter = || self.shifter(subject);
        Ok(match kind {
            Kind::Generator => Role::Generator { shifter: shifter()? },
            Kind::Misr => Role::Misr { data: self.parallel_data(subject)? },
            Kind::Sisr => Role::Sisr { has_mask: is_set(self.core.mask) },
            Kind::Bilbo => Role::Bilbo { data: self.parallel_data(subject)?, shifter: shifter()? },
            Kind::Prng => Role::Prng { shifter: shifter()?, stage: self.output_stage(subject)? },
        })
    }

    fn parallel_data(&self, subject: &AnyAutomaton) -> Result<Data> {
        let width = self.core.data_width.unwrap_or(subject.cells());
        if !(1..=MAX_DATA_BITS).contains(&width) {
            let cause = format!("--data-width is limited to 1 to {MAX_DATA_BITS}");
            return Err(
                self.blame("data_width", Error::input(cause, "choose a width in that range"))
            );
        }
        Ok(Data { width, has_mask: is_set(self.core.mask) })
    }

    fn output_stage(&self, subject: &AnyAutomaton) -> Result<OutputStage> {
        let core = &self.core;
        OutputStage::new(subject, core.out_bits, core.spacing, core.mix.unwrap_or_default())
            .map_err(|e| self.blame("out_bits", e))
    }
}
