//! From a spec to its design.

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;

use super::checked::Companions;
use super::options::is_set;
use super::{Design, Enable, Kind, Need, Role, ShifterRequest, Spec, check_name};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::model::reference_step;
use crate::math::algebra::{Bits, Verdict};

impl Spec {
    pub fn design(&self, progress: &dyn Progress) -> Result<Design> {
        if self.core.streams.is_some() {
            let error = Error::input(
                "--streams describes several cores",
                "use the resolved spec that `mlca gen` writes for each",
            );
            return Err(self.blame("streams", error));
        }
        self.named_design(progress)
    }

    /// A design for the model alone, which needs no name and need not be maximal.
    pub fn model(&self, default_kind: Kind, need: Need, progress: &dyn Progress) -> Result<Design> {
        self.design_for("core".to_owned(), self.core.kind.unwrap_or(default_kind), need, progress)
    }

    /// Makes `model`, a design of this spec, a generator behind a phase shifter. Its automaton is
    /// kept, and so not searched for again. `default_seed` serves if the spec gives no seed.
    pub fn shifted_generator(
        &self,
        model: Design,
        request: ShifterRequest,
        default_seed: Option<Bits>,
        progress: &dyn Progress,
    ) -> Result<Design> {
        self.refuse_conflicts_with_shifter()?;
        let seed = match default_seed {
            Some(seed) if self.automaton.seed.is_none() => seed,
            _ => self.seed_for(Kind::Generator, &model.automaton)?,
        };
        let shifter = Some(self.build_shifter(&model.automaton, request, None)?);
        Ok(self.settled(Design { role: Role::Generator { shifter }, seed, ..model }, progress))
    }

    pub(super) fn named_design(&self, progress: &dyn Progress) -> Result<Design> {
        let stem = || Some(self.path.as_ref()?.file_stem()?.to_string_lossy().into_owned());
        let name = self.core.name.clone().or_else(stem);
        let name =
            name.ok_or_else(|| Error::input("the core has no name", "give one with --name"))?;
        self.design_for(name, self.core.kind.unwrap_or_default(), Need::Core, progress)
    }

    /// What is cheap to check comes before the automaton, which may take a long search.
    fn design_for(
        &self,
        name: String,
        kind: Kind,
        need: Need,
        progress: &dyn Progress,
    ) -> Result<Design> {
        let core = &self.core;
        let language = self.core.lang.unwrap_or_default();
        check_name(&name, language).map_err(|error| self.blame("name", error))?;
        let timescale = core.timescale.as_deref().map(parse_timescale).transpose();
        let timescale = timescale.map_err(|error| self.blame("timescale", error))?;
        self.refuse_conflicts(kind)?;
        let automaton = self.choose_automaton(need, progress)?;
        let seed = self.seed_for(kind, &automaton)?;
        let maximality = automaton.maximality(progress);
        let recover = is_set(self.automaton.recover).then(|| only_lockup(&automaton)).transpose();
        let design = Design {
            name,
            language,
            maximal: maximality.verdict,
            reason: maximality.reason,
            seed,
            seed_parameter: None,
            reset: core.reset.unwrap_or_default(),
            recover: recover.map_err(|error| self.blame("recover", error))?,
            programmable: is_set(self.automaton.programmable),
            role: self.role(kind, &automaton)?,
            assertions: is_set(core.assertions),
            timescale,
            companions: Companions {
                testbench: is_set(core.testbench),
                c_header: is_set(core.c_header),
                dpi: is_set(core.dpi),
                fusesoc: is_set(core.fusesoc),
            },
            automaton,
            // `settled` fills these in.
            load: false,
            serial_seed: false,
            enable: Enable::Folded,
            has_enable: true,
            orbit: None,
        };
        check_lockup(&design)?;
        let mut design = self.settled(design, progress);
        design.seed_parameter = self.seed_parameter(&design)?;
        // A binary stage keeps the period by construction; see `prng::stage`.
        if let (Some(stage), AnyAutomaton::Gfq(_), Verdict::Yes, Need::Core) =
            (design.output(), &design.automaton, design.maximal, need)
        {
            stage.check_period(&design.automaton, &design.seed)?;
        }
        Ok(design)
    }

    /// Works out the fields that follow from the role and the seed.
    fn settled(&self, mut design: Design, progress: &dyn Progress) -> Design {
        let always_loads = design.kind().always_loads();
        design.load = is_set(self.core.load) || always_loads;
        design.serial_seed = is_set(self.core.serial_seed) || always_loads;
        design.enable = self.core.enable.unwrap_or(design.default_enable());
        design.orbit = design.automaton.orbit(&design.origin(), progress);
        design
    }
}

/// Reversibility keeps the seed's orbit away from the lock-up state, so recovery leaves the
/// period as it is.
fn only_lockup(automaton: &AnyAutomaton) -> Result<Bits> {
    let analysis = automaton.require_binary("--recover")?;
    let fixed = analysis.is_reversible().then(|| analysis.fixed_points().first);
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
    let automaton = match &design.automaton {
        AnyAutomaton::Binary(analysis) => analysis.automaton(),
        AnyAutomaton::Gfq(_) => return Ok(()),
    };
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
