//! A core with every choice made and checked.

use super::choose::{Need, is_set};
use super::names::check_name;
use super::{Enable, Kind, Language, Reset, Spec};
use crate::algebra::{Bits, Poly, Verdict};
use crate::analysis::Analysis;
use crate::ca::Automaton;
use crate::error::{Error, Result};
use crate::model::Orbit;
use crate::progress::Progress;

#[derive(Clone, Debug)]
pub struct Design {
    pub name: String,
    pub kind: Kind,
    pub language: Language,
    pub analysis: Analysis,
    pub maximal: Verdict,
    /// Why it is maximal, or not.
    pub reason: String,
    pub seed: Bits,
    /// Where the seed leads, if that is known.
    pub orbit: Option<Orbit>,
    pub reset: Reset,
    pub load: bool,
    /// The lock-up state, if the core recovers from it.
    pub recover: Option<Bits>,
    pub programmable: bool,
    pub serial_seed: bool,
    pub enable: Enable,
    pub assertions: bool,
    pub timescale: Option<String>,
    pub companions: Companions,
}

/// The files to write besides the RTL and the spec.
#[derive(Clone, Debug)]
pub struct Companions {
    pub testbench: bool,
    pub c_header: bool,
    pub fusesoc: bool,
}

impl Design {
    pub fn automaton(&self) -> &Automaton {
        self.analysis.automaton()
    }

    /// The number of flip-flops.
    pub fn width(&self) -> usize {
        self.seed.width()
    }

    pub fn binary_polynomial(&self) -> Option<&Poly> {
        self.analysis.polynomial()
    }

    /// A shift takes the LUT input that a folded enable would use.
    pub fn default_enable(&self) -> Enable {
        if self.serial_seed { Enable::Plain } else { Enable::Folded }
    }

    /// The lock-up state, if no step can lead into it from another state.
    pub fn never_entered_lockup(&self) -> Option<Bits> {
        self.analysis.lockup().filter(|_| !self.programmable && self.analysis.is_reversible())
    }

    pub fn rtl_file_name(&self) -> String {
        format!("{}.{}", self.name, self.language.extension())
    }
}

impl Spec {
    pub fn design(&self, progress: &dyn Progress) -> Result<Design> {
        let core = &self.core;
        let language = core.lang.unwrap_or_default();
        let name = self.name(language)?;
        let timescale = core.timescale.as_deref().map(parse_timescale).transpose();
        let timescale = timescale.map_err(|error| self.blame("timescale", error))?;
        if is_set(core.assertions) && language != Language::Systemverilog {
            let error = Error::input("--assertions are SystemVerilog", "add --lang systemverilog");
            return Err(self.blame("assertions", error));
        }
        if timescale.is_some() && language == Language::Vhdl {
            return Err(
                self.blame("timescale", Error::input("VHDL has no timescale", "drop --timescale"))
            );
        }
        let analysis = self.analysis(Need::Core, progress)?;
        let seed = self.seed(analysis.automaton())?;
        let recover = is_set(self.automaton.recover).then(|| only_lockup(&analysis));
        let mut design = Design {
            name,
            kind: core.kind.unwrap_or_default(),
            language,
            maximal: analysis.maximality(progress).verdict,
            reason: analysis.maximality(progress).reason.clone(),
            orbit: analysis.orbit(&seed, progress),
            seed,
            reset: core.reset.unwrap_or_default(),
            load: is_set(core.load),
            recover: recover.transpose().map_err(|error| self.blame("recover", error))?,
            programmable: is_set(self.automaton.programmable),
            serial_seed: is_set(core.serial_seed),
            enable: Enable::Folded,
            assertions: is_set(core.assertions),
            timescale,
            companions: Companions {
                testbench: is_set(core.testbench),
                c_header: is_set(core.c_header),
                fusesoc: is_set(core.fusesoc),
            },
            analysis,
        };
        design.enable = core.enable.unwrap_or(design.default_enable());
        Ok(design)
    }

    fn name(&self, language: Language) -> Result<String> {
        let stem = || Some(self.path.as_ref()?.file_stem()?.to_string_lossy().into_owned());
        let name = self.core.name.clone().or_else(stem);
        let name =
            name.ok_or_else(|| Error::input("the core has no name", "give one with --name"))?;
        check_name(&name, language).map_err(|error| self.blame("name", error))?;
        Ok(name)
    }
}

/// Reversibility keeps the seed's orbit away from the lock-up state, so recovery leaves the
/// period as it is.
fn only_lockup(analysis: &Analysis) -> Result<Bits> {
    match analysis.fixed_points().first.as_slice() {
        [lockup] if analysis.is_reversible() => Ok(lockup.clone()),
        _ => Err(Error::input(
            "--recover needs a reversible automaton with exactly one lock-up state",
            "use a maximal automaton, or drop --recover",
        )),
    }
}

/// The only free text that reaches the RTL besides the name, so it is rebuilt from its parts.
fn parse_timescale(text: &str) -> Result<String> {
    let times: Vec<_> = (["fs", "ps", "ns", "us", "ms", "s"].iter())
        .flat_map(|unit| ["1", "10", "100"].map(|count| format!("{count}{unit}")))
        .collect();
    let rank = |time: &str| times.iter().position(|known| *known == time.replace(' ', ""));
    match text.split_once('/').and_then(|(unit, precision)| rank(unit).zip(rank(precision))) {
        Some((unit, precision)) if precision <= unit => {
            Ok(format!("{}/{}", times[unit], times[precision]))
        }
        _ => Err(Error::input(
            "a timescale is a unit and a precision that is no coarser",
            "write it as in `--timescale 1ns/1ps`",
        )
        .at(text, 0..text.len())),
    }
}
