//! The phase shifter of a core.

use mlca_base::error::{Error, Result};

use super::Spec;
use crate::automaton::any::AnyAutomaton;
use crate::automaton::phase::{PhaseShifter, Phases};
use crate::notation::{parse_count, parse_taps};

/// Longer than most scan chains, so that no chain holds a shifted copy of another's bits.
const USUAL_SEPARATION: u64 = 1024;

#[derive(Clone, Debug)]
pub struct Shifter {
    pub network: PhaseShifter,
    /// Whether its taps are those that the channels and the separation alone give.
    pub is_default: bool,
}

pub struct ShifterRequest {
    pub channels: usize,
    /// The separation, unless the spec gives one.
    pub default_separation: u64,
}

/// A quarter of each channel's even share of the cycle. Taps land at scattered phases, so channels
/// that had to fill the cycle could not be placed.
pub fn roomy_separation(automaton: &AnyAutomaton, channels: usize) -> u64 {
    u64::try_from(automaton.full_period() / channels.max(1) / 4u8).unwrap_or(u64::MAX)
}

impl Spec {
    pub(super) fn shifter(&self, automaton: &AnyAutomaton) -> Result<Option<Shifter>> {
        let taps = self.parse_option("taps", &self.core.taps, parse_taps)?;
        let Some(channels) = self.core.channels.or(taps.as_ref().map(Vec::len)) else {
            return Ok(None);
        };
        let default_separation = roomy_separation(automaton, channels).clamp(1, USUAL_SEPARATION);
        self.build_shifter(automaton, ShifterRequest { channels, default_separation }, taps)
            .map(Some)
    }

    pub(super) fn build_shifter(
        &self,
        automaton: &AnyAutomaton,
        request: ShifterRequest,
        given: Option<Vec<Vec<usize>>>,
    ) -> Result<Shifter> {
        let analysis = automaton.require_binary("--channels")?;
        let channels = request.channels;
        let separation = self.parse_option("separation", &self.core.separation, parse_count)?;
        let separation = separation.unwrap_or(request.default_separation);
        let phases = Phases::new(analysis, 0).map_err(|error| self.blame("channels", error))?;
        let network = phases
            .design_shifter(channels, separation)
            .map_err(|error| self.blame("channels", error))?;
        let checked = match given {
            Some(taps) if taps.len() != channels => {
                Err(Error::input("--taps and --channels differ in number", "drop one of them"))
            }
            Some(taps) if taps != network.taps => phases
                .certify(taps, separation)
                .map(|network| Shifter { network, is_default: false }),
            _ => Ok(Shifter { network, is_default: true }),
        };
        checked.map_err(|error| self.blame("taps", error))
    }
}
