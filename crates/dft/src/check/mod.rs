//! Checking the wrapper on disk: a proof outside test mode, and tests run in that very file.

mod flat;
mod memory;
mod proof;
mod simulation;

use proof::{Promise, Violation};
use std::path::{Path, PathBuf};
use std::time::Duration;

use flat::Flat;
use mlca_base::error::{Error, Result};
use mlca_base::progress::{Progress, Task};
use mlca_base::text::joined;
use mlca_generator::design::check_identifier;
use mlca_generator::math::algebra::Bits;
use mlca_generator::math::random::SplitMix64;
use mlca_netlist::library::{Behaviour, Spelling};
use mlca_netlist::schematic::with_primitives_as_modules;
use mlca_netlist::{RtlInput, UsualTop, sat, yosys};
use mlca_tools::rtl_text::Outline;
use mlca_tools::{SourceFile, Workspace};
use rayon::prelude::*;
use simulation::{Injection, LANES, Outcome, Simulation};

use super::wrapper::memory_module;
use super::{FaultList, Prediction, Wrapper};

/// Copies without a fault, in each simulation.
const GOOD_LANES: usize = 4;
pub const FAULTS_PER_RUN: usize = LANES - GOOD_LANES;
/// A test of fewer gates times clocks is run twice, since a second starts from what the first left.
const REPEATED_GATES: u64 = 1 << 28;
const CURE: &str = "make the wrapper again with `mlca bist`";

pub struct Check<'a> {
    pub wrapper: &'a Wrapper<'a>,
    pub faults: &'a FaultList<'a>,
    pub prediction: &'a Prediction,
    pub files: Vec<PathBuf>,
    /// Where any image of the seeds is.
    pub folder: &'a Path,
    pub liberty: Option<&'a Path>,
    pub injected_faults: usize,
    pub time_limit: Duration,
}

#[derive(Default)]
pub struct Checked {
    pub sources: Vec<SourceFile>,
    /// Each check, and what it established.
    pub findings: Vec<(&'static str, String)>,
}

/// What becomes of a fault.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Seeded,
    Random,
    Aliased,
    Undetected,
}

fn differs(how: impl std::fmt::Display) -> Error {
    Error::failed(format!("outside test mode, the wrapper differs from the circuit: {how}"), CURE)
}

impl Check<'_> {
    pub fn run(&self, checked: &mut Checked, progress: &dyn Progress) -> Result<()> {
        let (workspace, name) = (Workspace::new(self.time_limit)?, &self.wrapper.top.name);
        let input = RtlInput {
            liberty: self.liberty.map(Path::to_owned),
            ..RtlInput::of_files(self.files.clone())
        };
        let rtl = input.read(&workspace, UsualTop::Named(name))?.with_cells();
        checked.sources = workspace.sources().all();
        if let Some(rom) = self.wrapper.plan.external_rom() {
            let image = self.folder.join(self.wrapper.image_name());
            checked.sources.push(memory::check_image(&image, &rom.seeds)?);
        }
        let opaque = self.opaque_modules(&workspace, &checked.sources[..self.files.len()])?;
        let modules = yosys::elaborate_modules(
            &workspace,
            &with_primitives_as_modules(&workspace, &rtl, true)?.0,
            &opaque,
        )?;
        let flat = Flat::new(&modules, name).map_err(differs)?;

        let obligations =
            proof::obligations(&flat, self.wrapper, &self.prediction.signature).map_err(differs)?;
        let wires = Vec::from_iter(obligations.faults.iter().map(|it| it.literal));
        if let Some(values) = sat::find_fault(&workspace, &obligations.xag, &wires)? {
            let broken = obligations.faults.iter().find(|it| it.literal.value(&values));
            let Violation { promise, cause, .. } =
                broken.ok_or_else(|| Error::internal("a counterexample breaks no promise"))?;
            return Err(match promise {
                Promise::IsTheCircuit => differs(cause),
                Promise::Verdict => {
                    Error::failed(format!("the wrapper's verdict is wrong: {cause}"), CURE)
                }
            });
        }
        let finding = "outside test mode, the wrapper is the circuit for all states and inputs";
        checked.findings.push(("proof", finding.to_owned()));
        checked.findings.extend(self.simulate(&flat, &obligations.idle, progress)?);
        Ok(())
    }

    /// The modules that are compared at their pins only. So the file must not define them, apart
    /// from the memories, whose text must be what it was.
    fn opaque_modules(&self, workspace: &Workspace, files: &[SourceFile]) -> Result<String> {
        let (text, (memories, module)) = (
            files.iter().map(|it| workspace.read_text(&it.copy)).collect::<Result<String>>()?,
            memory_module(self.wrapper),
        );
        if module.is_some_and(|module| !text.replace('\r', "").contains(module.trim())) {
            return Err(differs(format!("the module `{memories}` is changed")));
        }
        let kept =
            &self.wrapper.top.instances[..self.wrapper.plan.design.schematic.instances.len()];
        let (outline, cells) = (
            Outline::verilog(&text),
            kept.iter().map(|it| &it.cell).filter(|it| it.name != memories),
        );
        let cells = indexmap::IndexMap::<_, _>::from_iter(
            cells
                .filter(|it| matches!(it.spelling, Spelling::Library | Spelling::Module))
                .map(|it| (&it.name, it)),
        );
        if let Some(name) = cells.keys().find(|name| outline.defines(name)) {
            return Err(differs(format!("it has a `{name}` of its own")));
        }
        let boxes = cells.into_iter().filter(|(name, it)| {
            matches!(it.behaviour, Behaviour::TriState(_) | Behaviour::Unknown)
                && check_identifier(name).is_ok()
        });
        Ok(joined(boxes.map(|(name, _)| name).chain([&memories]), " "))
    }

    fn simulate(
        &self,
        flat: &Flat,
        idle: &[(u32, bool)],
        progress: &dyn Progress,
    ) -> Result<Vec<(&'static str, String)>> {
        let (sample, clocks) = (self.sample(), self.wrapper.plan.clocks());
        let runs = Vec::from_iter(
            sample.chunks(FAULTS_PER_RUN).chain(sample.is_empty().then_some(&[][..])),
        );
        let task = Task::start(progress, "running the self-test", clocks * runs.len() as u64);
        let run = |faults: &&[usize]| {
            let injections = Vec::from_iter(faults.iter().map(|&fault| self.injection(fault)));
            let mut simulation =
                Simulation::new(flat, self.wrapper, idle, &injections).map_err(differs)?;
            let tests = if simulation.size() * clocks < REPEATED_GATES { 2 } else { 1 };
            (0..tests).try_for_each(|_| self.judge(&simulation.run(clocks, &task), faults))
        };
        runs.par_iter().map(run).collect::<Vec<_>>().into_iter().collect::<Result<()>>()?;
        let failing = sample.iter().filter(|&&fault| self.prediction.fails[fault]).count();
        let mut findings = vec![
            (
                "good circuit",
                format!(
                    "passes with the model's signature after {clocks} clocks, whatever its inputs do"
                ),
            ),
            (
                "injected faults",
                format!(
                    "{failing} fail and {} pass in the file on disk, each as predicted",
                    sample.len() - failing
                ),
            ),
        ];
        if self.wrapper.plan.rom.is_some() {
            let seeded = sample.iter().filter(|&&fault| self.kind(fault) == Kind::Seeded).count();
            findings.push((
                "seeded faults",
                format!("{seeded} of those that fail are detected only by a stored seed"),
            ));
        }
        Ok(findings)
    }

    fn kind(&self, fault: usize) -> Kind {
        match (self.prediction.fails[fault], self.prediction.coverage.first_detection[fault]) {
            (true, Some(time)) if time >= self.wrapper.plan.options.patterns => Kind::Seeded,
            (true, _) => Kind::Random,
            (false, Some(_)) => Kind::Aliased,
            (false, None) => Kind::Undetected,
        }
    }

    /// Each kind in turn, in a seeded random order. Rare kinds would otherwise never be tried.
    fn sample(&self) -> Vec<usize> {
        let mut random = SplitMix64::new(1);
        let mut shuffled: Vec<_> =
            (0..self.prediction.fails.len()).map(|fault| (random.word(), fault)).collect();
        shuffled.sort_unstable();
        let mut taken = [0; 4];
        let turn = |(_, fault): (u64, usize)| {
            let kind = self.kind(fault) as usize;
            taken[kind] += 1;
            (taken[kind], kind, fault)
        };
        let mut turns: Vec<_> = shuffled.into_iter().map(turn).collect();
        turns.sort_unstable();
        turns.into_iter().take(self.injected_faults).map(|turn| turn.2).collect()
    }

    fn injection(&self, fault: usize) -> Injection {
        let (pins, kind) = self.faults.held_pins(&self.faults.collapsed[fault]);
        let sinks = pins.into_iter().filter_map(|pin| self.wrapper.plan.design.sinks[pin]);
        Injection { terminals: sinks.map(|sink| self.wrapper.terminal(sink)).collect(), kind }
    }

    fn judge(&self, outcome: &Outcome, faults: &[usize]) -> Result<()> {
        let (golden, clocks) = (&self.prediction.signature, self.wrapper.plan.clocks());
        for lane in (0..LANES).rev() {
            let is = |word: u64| word >> lane & 1 == 1;
            let (signature, passes) = (
                Bits::from_fn(golden.width(), |bit| is(outcome.signature[bit])),
                is(outcome.passes),
            );
            let cause = match faults.get(lane) {
                None if !is(outcome.is_on_time) => {
                    format!("with the good circuit, `done` does not rise after {clocks} clocks")
                }
                None if !passes || signature != *golden => {
                    format!(
                        "the good circuit gives the signature {signature} and pass={}; the model gives {golden}",
                        u8::from(passes)
                    )
                }
                None if !is(outcome.is_idle) => {
                    "the wrapper stays in test mode after `done`".to_owned()
                }
                None if is(outcome.has_leaked) => {
                    "an isolated output changes during the test".to_owned()
                }
                Some(&fault) if passes == self.prediction.fails[fault] => {
                    let (fault, verdict) = (
                        self.faults.describe(&self.faults.collapsed[fault]),
                        if passes { "passes" } else { "fails" },
                    );
                    format!("with {fault} the hardware {verdict}, against the prediction")
                }
                _ => continue,
            };
            return Err(Error::failed(cause, CURE));
        }
        Ok(())
    }
}
