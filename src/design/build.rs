//! From a spec to its designs.

use num_bigint::BigUint;

use super::checked::{Companions, Data, Shifter};
use super::choose::{Need, is_set};
use super::names::check_name;
use super::{Design, Enable, Kind, Language, Spec};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::model::reference_step;
use crate::automaton::phase::Phases;
use crate::automaton::prng::OutputStage;
use crate::error::{Error, Result};
use crate::limits::{MAX_DATA_BITS, MAX_STREAMS};
use crate::math::algebra::{Bits, Verdict};
use crate::notation::{parse_count, parse_taps};
use crate::progress::Progress;

const USUAL_SEPARATION: u64 = 1024;

impl Spec {
    pub fn design(&self, progress: &dyn Progress) -> Result<Design> {
        if self.core.streams.is_some() {
            let error = Error::input(
                "--streams describes several cores",
                "use the resolved spec that `mlca gen` writes for each",
            );
            return Err(self.blame("streams", error));
        }
        self.design_for(Need::Core, progress)
    }

    /// The cores that `gen` writes, and with `--streams` the steps from each seed to the next.
    pub fn designs(&self, progress: &dyn Progress) -> Result<(Vec<Design>, Option<BigUint>)> {
        let first = self.design_for(Need::Core, progress)?;
        let Some(count) = self.core.streams else { return Ok((vec![first], None)) };
        let refuse = |cause: String, cure| Err(self.blame("streams", Error::input(cause, cure)));
        let Some(orbit) =
            first.orbit.as_ref().filter(|orbit| orbit.tail == 0 && !first.kind.only_compacts())
        else {
            return refuse(
                "--streams needs a generator whose seed is on a cycle of known length".to_owned(),
                "use a maximal one",
            );
        };
        if !(1..=MAX_STREAMS).contains(&count) || orbit.period < count.into() {
            return refuse(
                format!("--streams is limited to 1 to {MAX_STREAMS}, and to the period"),
                "ask for fewer",
            );
        }
        // An exact fraction of the period would make the streams multiples of each other by a root
        // of unity, so the stride stays a little short of it.
        let stride = ((&orbit.period / count * 0xf3_7871_e0b1u64) >> 40u8).max(1u8.into());
        let stream = |index: usize| {
            let name = format!("{}_{index}", first.name);
            check_name(&name, first.language)?;
            Ok(Design {
                name,
                seed: first.subject.jump(&first.seed, &(&stride * index))?,
                ..first.clone()
            })
        };
        Ok(((0..count).map(stream).collect::<Result<_>>()?, Some(stride)))
    }

    /// A design for the model alone, which needs no name and need not be maximal.
    pub fn model(&self, default_kind: Kind, need: Need, progress: &dyn Progress) -> Result<Design> {
        let mut spec = self.clone();
        spec.core.name = Some("core".to_owned());
        spec.core.kind.get_or_insert(default_kind);
        spec.design_for(need, progress)
    }

    fn design_for(&self, need: Need, progress: &dyn Progress) -> Result<Design> {
        let core = &self.core;
        let (language, kind) = (core.lang.unwrap_or_default(), core.kind.unwrap_or_default());
        let name = self.name(language)?;
        let timescale = core.timescale.as_deref().map(parse_timescale).transpose();
        let timescale = timescale.map_err(|error| self.blame("timescale", error))?;
        self.check_options(kind, language)?;
        let subject = self.subject(need, progress)?;
        let (seed, maximality) = (self.seed(&subject)?, subject.maximality(progress));
        let recover = is_set(self.automaton.recover).then(|| only_lockup(&subject)).transpose();
        let mut design = Design {
            name,
            kind,
            language,
            maximal: maximality.verdict,
            reason: maximality.reason,
            seed,
            orbit: None,
            reset: core.reset.unwrap_or_default(),
            load: is_set(core.load) || kind == Kind::Bilbo,
            serial_seed: is_set(core.serial_seed) || kind == Kind::Bilbo,
            enable: Enable::Folded,
            recover: recover.map_err(|error| self.blame("recover", error))?,
            programmable: is_set(self.automaton.programmable),
            data: self.data(kind, &subject).map_err(|error| self.blame("data_width", error))?,
            shifter: self.shifter(&subject)?,
            output: (kind == Kind::Prng).then(|| self.output_stage(&subject)).transpose()?,
            assertions: is_set(core.assertions),
            timescale,
            companions: Companions {
                testbench: is_set(core.testbench),
                c_header: is_set(core.c_header),
                fusesoc: is_set(core.fusesoc),
            },
            subject,
        };
        check_lockup(&design)?;
        design.enable = core.enable.unwrap_or(design.default_enable());
        design.orbit = design.subject.orbit(&design.origin(), progress);
        if let (Some(stage), 3.., Verdict::Yes, Need::Core) =
            (&design.output, design.subject.q(), design.maximal, need)
        {
            stage.check_period(&design.subject, &design.seed)?;
        }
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

    /// Refuses options that would have no effect or no meaning.
    fn check_options(&self, kind: Kind, language: Language) -> Result<()> {
        let (core, automaton) = (&self.core, &self.automaton);
        let (compacts, is_prng) = (kind.only_compacts() || kind == Kind::Bilbo, kind == Kind::Prng);
        let has_shifter = core.channels.is_some() || core.taps.is_some();
        let rules = [
            (
                "assertions",
                is_set(core.assertions) && language != Language::Systemverilog,
                "needs --lang systemverilog",
            ),
            (
                "timescale",
                core.timescale.is_some() && language == Language::Vhdl,
                "does not exist in VHDL",
            ),
            ("data_width", core.data_width.is_some() && !compacts, "needs --kind misr or bilbo"),
            (
                "data_width",
                core.data_width.is_some_and(|width| width != 1) && kind == Kind::Sisr,
                "is always 1 for a SISR",
            ),
            ("mask", is_set(core.mask) && !compacts, "needs --kind misr, sisr or bilbo"),
            (
                "recover",
                is_set(automaton.recover) && compacts,
                "would corrupt a signature that passes through the lock-up state",
            ),
            (
                "field",
                automaton.field.is_some_and(|q| q != 2) && (compacts || has_shifter),
                "has no compactors or phase shifters",
            ),
            ("out_bits", core.out_bits.is_some() && !is_prng, "needs --kind prng"),
            ("spacing", core.spacing.is_some() && !is_prng, "needs --kind prng"),
            ("mix", core.mix.is_some() && !is_prng, "needs --kind prng"),
            ("separation", core.separation.is_some() && !has_shifter, "needs --channels"),
            ("channels", has_shifter && kind.only_compacts(), "needs a core that generates"),
            (
                "channels",
                has_shifter && is_set(automaton.programmable),
                "cannot be certified for every --programmable mask",
            ),
        ];
        let Some((key, _, cause)) = rules.into_iter().find(|rule| rule.1) else { return Ok(()) };
        let flag = format!("--{}", key.replace('_', "-"));
        Err(self.blame(
            key,
            Error::input(format!("{flag} {cause}"), format!("change that, or drop {flag}")),
        ))
    }

    fn data(&self, kind: Kind, subject: &AnyAutomaton) -> Result<Option<Data>> {
        let width = match kind {
            Kind::Generator | Kind::Prng => return Ok(None),
            Kind::Sisr => 1,
            Kind::Misr | Kind::Bilbo => self.core.data_width.unwrap_or(subject.cells()),
        };
        if !(1..=MAX_DATA_BITS).contains(&width) {
            return Err(Error::input(
                format!("--data-width is limited to 1 to {MAX_DATA_BITS}"),
                "choose a width in that range",
            ));
        }
        Ok(Some(Data { width, has_mask: is_set(self.core.mask) }))
    }

    fn output_stage(&self, subject: &AnyAutomaton) -> Result<OutputStage> {
        let core = &self.core;
        OutputStage::new(subject, core.out_bits, core.spacing, core.mix.unwrap_or_default())
            .map_err(|e| self.blame("out_bits", e))
    }

    fn shifter(&self, subject: &AnyAutomaton) -> Result<Option<Shifter>> {
        let given = self.parse_option("taps", &self.core.taps, parse_taps)?;
        let Some((channels, analysis)) =
            self.core.channels.or(given.as_ref().map(Vec::len)).zip(subject.binary())
        else {
            return Ok(None);
        };
        let roomy =
            u64::try_from(subject.full_period() / channels.max(1) / 4u8).unwrap_or(u64::MAX);
        let separation = self.parse_option("separation", &self.core.separation, parse_count)?;
        let separation = separation.unwrap_or(roomy.clamp(1, USUAL_SEPARATION));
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
        checked.map(Some).map_err(|error| self.blame("taps", error))
    }
}

/// Reversibility keeps the seed's orbit away from the lock-up state, so recovery leaves the
/// period as it is.
fn only_lockup(subject: &AnyAutomaton) -> Result<Bits> {
    let fixed = subject
        .binary()
        .filter(|analysis| analysis.is_reversible())
        .map(|analysis| analysis.fixed_points().first);
    match fixed.as_deref() {
        Some([lockup]) => Ok(lockup.clone()),
        _ => Err(Error::input(
            "--recover needs a reversible automaton with exactly one lock-up state",
            "use a maximal automaton, or drop --recover",
        )),
    }
}

/// The emitter and the checker both take the lock-up state from the algebra, and the period rests
/// on it. So it is tried against the definition of a step.
fn check_lockup(design: &Design) -> Result<()> {
    let Some(automaton) = design.automaton() else { return Ok(()) };
    match design.recover.as_ref().or(automaton.spliced()) {
        Some(lockup) if reference_step(&automaton.unspliced(), lockup) != *lockup => {
            Err(Error::internal("the lock-up state is not a fixed point"))
        }
        _ => Ok(()),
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
