//! What a core does, with the parts that only that role has.

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_DATA_BITS;

use super::options::is_set;
use super::shifter::Shifter;
use super::{Kind, Spec};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::prng::OutputStage;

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
    pub(super) fn role(&self, kind: Kind, automaton: &AnyAutomaton) -> Result<Role> {
        let shifter = || self.shifter(automaton);
        Ok(match kind {
            Kind::Generator => Role::Generator { shifter: shifter()? },
            Kind::Misr => Role::Misr { data: self.parallel_data(automaton)? },
            Kind::Sisr => Role::Sisr { has_mask: is_set(self.core.mask) },
            Kind::Bilbo => {
                Role::Bilbo { data: self.parallel_data(automaton)?, shifter: shifter()? }
            }
            Kind::Prng => Role::Prng { shifter: shifter()?, stage: self.output_stage(automaton)? },
        })
    }

    fn parallel_data(&self, automaton: &AnyAutomaton) -> Result<Data> {
        let width = self.core.data_width.unwrap_or(automaton.cells());
        if !(1..=MAX_DATA_BITS).contains(&width) {
            let cause = format!("--data-width is limited to 1 to {MAX_DATA_BITS}");
            return Err(
                self.blame("data_width", Error::input(cause, "choose a width in that range"))
            );
        }
        Ok(Data { width, has_mask: is_set(self.core.mask) })
    }

    fn output_stage(&self, automaton: &AnyAutomaton) -> Result<OutputStage> {
        let core = &self.core;
        OutputStage::new(automaton, core.out_bits, core.spacing, core.mix.unwrap_or_default())
            .map_err(|e| self.blame("out_bits", e))
    }
}
