//! A core with every choice made and checked.

use super::shifter::Shifter;
use super::{Data, Enable, Kind, Language, Reset, Role, port};
use crate::automaton::analysis::Reason;
use crate::automaton::any::AnyAutomaton;
use crate::automaton::model::Orbit;
use crate::automaton::prng::OutputStage;
use crate::math::algebra::{Bits, Verdict};

#[derive(Clone, Debug)]
pub struct Design {
    pub name: String,
    pub role: Role,
    pub language: Language,
    pub automaton: AnyAutomaton,
    pub maximal: Verdict,
    /// Why it is maximal, or not.
    pub reason: Reason,
    pub seed: Bits,
    pub seed_parameter: Option<SeedParameter>,
    /// Where [`Self::origin`] leads, if that is known.
    pub orbit: Option<Orbit>,
    pub reset: Reset,
    pub load: bool,
    pub serial_seed: bool,
    pub enable: Enable,
    /// Our cores always have one. `verify` may be told that somebody else's has none.
    pub has_enable: bool,
    /// The lock-up state, if the core recovers from it.
    pub recover: Option<Bits>,
    pub programmable: bool,
    pub assertions: bool,
    pub timescale: Option<String>,
    pub companions: Companions,
}

/// The parameter or generic that takes the place of a constant seed.
#[derive(Clone, Debug)]
pub struct SeedParameter {
    pub name: &'static str,
    /// The value that must stop elaboration. A compactor may start anywhere.
    pub lockup: Option<Bits>,
}

/// The files to write besides the RTL and the spec.
#[derive(Clone, Debug)]
pub struct Companions {
    pub testbench: bool,
    pub c_header: bool,
    pub dpi: bool,
    pub fusesoc: bool,
}

impl Design {
    /// The number of flip-flops.
    pub fn width(&self) -> usize {
        self.seed.width()
    }

    pub fn kind(&self) -> Kind {
        match self.role {
            Role::Generator { .. } => Kind::Generator,
            Role::Misr { .. } => Kind::Misr,
            Role::Sisr { .. } => Kind::Sisr,
            Role::Bilbo { .. } => Kind::Bilbo,
            Role::Prng { .. } => Kind::Prng,
        }
    }

    pub fn data(&self) -> Option<Data> {
        match self.role {
            Role::Misr { data } | Role::Bilbo { data, .. } => Some(data),
            Role::Sisr { has_mask } => Some(Data { width: 1, has_mask }),
            Role::Generator { .. } | Role::Prng { .. } => None,
        }
    }

    pub fn shifter(&self) -> Option<&Shifter> {
        match &self.role {
            Role::Generator { shifter }
            | Role::Bilbo { shifter, .. }
            | Role::Prng { shifter, .. } => shifter.as_ref(),
            Role::Misr { .. } | Role::Sisr { .. } => None,
        }
    }

    /// The logic behind the port `out`.
    pub fn output(&self) -> Option<&OutputStage> {
        match &self.role {
            Role::Prng { stage, .. } => Some(stage),
            Role::Generator { .. } | Role::Misr { .. } | Role::Sisr { .. } | Role::Bilbo { .. } => {
                None
            }
        }
    }

    /// The same generator, with a data bit for each cell.
    pub fn into_bilbo(mut self) -> Self {
        let data = Data { width: self.width(), has_mask: false };
        self.role = Role::Bilbo { data, shifter: self.shifter().cloned() };
        (self.load, self.serial_seed) = (true, true);
        Self { enable: self.default_enable(), ..self }
    }

    /// A shift or a data bit takes the LUT input that a folded enable would use.
    pub fn default_enable(&self) -> Enable {
        let is_crowded = self.serial_seed || self.data().is_some() || self.automaton.q() > 2;
        if is_crowded { Enable::Plain } else { Enable::Folded }
    }

    /// The state that the period is counted from. A compactor that starts in a fixed point is
    /// moved off it by one clock with `data` at 1.
    pub fn origin(&self) -> Bits {
        let mut origin = self.seed.clone();
        if self.automaton.step(&origin) == origin {
            origin.flip(0);
        }
        origin
    }

    /// The lock-up state, if no step can lead into it from another state.
    pub fn never_entered_lockup(&self) -> Option<Bits> {
        match &self.automaton {
            AnyAutomaton::Binary(analysis) if !self.programmable && self.data().is_none() => {
                if analysis.is_reversible() {
                    analysis.lockup()
                } else {
                    None
                }
            }
            AnyAutomaton::Binary(_) | AnyAutomaton::Gfq(_) => None,
        }
    }

    /// The port that carries the core's patterns, and its bits. Over GF(q), `state` stands for
    /// the low bit of each cell.
    pub fn observed(&self) -> (&'static str, OutputStage) {
        match (self.output(), self.shifter()) {
            (Some(stage), _) => (self.out_port(), stage.clone()),
            (_, Some(shifter)) => {
                (port::CHANNELS, OutputStage::linear(shifter.network.taps.clone()))
            }
            _ => (
                port::STATE,
                OutputStage::linear((0..self.automaton.cells()).map(|cell| vec![cell])),
            ),
        }
    }

    pub fn rtl_file_name(&self) -> String {
        format!("{}.{}", self.name, self.language.extension())
    }
}
