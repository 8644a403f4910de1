//! A core with every choice made and checked.

use super::{Enable, Kind, Language, Reset, port};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::binary::Automaton;
use crate::automaton::model::Orbit;
use crate::automaton::phase::PhaseShifter;
use crate::automaton::prng::OutputStage;
use crate::math::algebra::{Bits, Poly, Verdict};

#[derive(Clone, Debug)]
pub struct Design {
    pub name: String,
    pub kind: Kind,
    pub language: Language,
    pub subject: AnyAutomaton,
    pub maximal: Verdict,
    /// Why it is maximal, or not.
    pub reason: String,
    pub seed: Bits,
    /// Where [`Self::origin`] leads, if that is known.
    pub orbit: Option<Orbit>,
    pub reset: Reset,
    pub load: bool,
    pub serial_seed: bool,
    pub enable: Enable,
    /// The lock-up state, if the core recovers from it.
    pub recover: Option<Bits>,
    pub programmable: bool,
    pub data: Option<Data>,
    pub shifter: Option<Shifter>,
    /// The logic behind the port `out`.
    pub output: Option<OutputStage>,
    pub assertions: bool,
    pub timescale: Option<String>,
    pub companions: Companions,
}

/// The input of a compactor. Bit j goes to cell j modulo the width.
#[derive(Clone, Copy, Debug)]
pub struct Data {
    pub width: usize,
    pub has_mask: bool,
}

#[derive(Clone, Debug)]
pub struct Shifter {
    pub network: PhaseShifter,
    /// Whether its taps are those that the channels and the separation alone give.
    pub is_default: bool,
}

/// The files to write besides the RTL and the spec.
#[derive(Clone, Debug)]
pub struct Companions {
    pub testbench: bool,
    pub c_header: bool,
    pub fusesoc: bool,
}

impl Design {
    /// `None` over GF(q).
    pub fn automaton(&self) -> Option<&Automaton> {
        self.subject.binary().map(|analysis| analysis.automaton())
    }

    /// The number of flip-flops.
    pub fn width(&self) -> usize {
        self.seed.width()
    }

    pub fn binary_polynomial(&self) -> Option<&Poly> {
        self.subject.binary()?.polynomial()
    }

    /// A shift or a data bit takes the LUT input that a folded enable would use.
    pub fn default_enable(&self) -> Enable {
        let is_crowded = self.serial_seed || self.data.is_some() || self.subject.q() > 2;
        if is_crowded { Enable::Plain } else { Enable::Folded }
    }

    /// The state that the period is counted from. A compactor that starts in a fixed point is
    /// moved off it by one clock with `data` at 1.
    pub fn origin(&self) -> Bits {
        let mut origin = self.seed.clone();
        if self.subject.step(&origin) == origin {
            origin.flip(0);
        }
        origin
    }

    /// The lock-up state, if no step can lead into it from another state.
    pub fn never_entered_lockup(&self) -> Option<Bits> {
        let analysis =
            self.subject.binary().filter(|_| !self.programmable && self.data.is_none())?;
        analysis.lockup().filter(|_| analysis.is_reversible())
    }

    /// The port that carries the core's patterns, and its bits. Over GF(q), `state` stands for
    /// the low bit of each cell.
    pub fn observed(&self) -> (&'static str, OutputStage) {
        match (&self.output, &self.shifter) {
            (Some(stage), _) => (self.out_port(), stage.clone()),
            (_, Some(shifter)) => {
                (port::CHANNELS, OutputStage::linear(shifter.network.taps.clone()))
            }
            _ => {
                (port::STATE, OutputStage::linear((0..self.subject.cells()).map(|cell| vec![cell])))
            }
        }
    }

    pub fn rtl_file_name(&self) -> String {
        format!("{}.{}", self.name, self.language.extension())
    }
}
