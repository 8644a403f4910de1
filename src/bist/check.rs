//! Running the wrapper in Verilator: as it is on disk, and with faults switched in.

use std::path::Path;
use std::time::Duration;

use askama::Template;

use super::wrapper::{Names, wrapper_text};
use super::{FaultList, Plan, Prediction, equivalence};
use crate::emit::hdl::render;
use crate::error::{Error, ErrorKind, Result};
use crate::host::verilator::{Effort, Model};
use crate::host::{Pipes, Tool, Workspace};
use crate::math::random::SplitMix64;
use crate::netlist::circuit::PortBit;
use crate::netlist::{Rtl, RtlInput, UsualTop};

const HARNESS: &str = include_str!("../../templates/harness/self_test.cpp");
const BENCH_TOP: &str = "mlca_self_test_bench";

#[derive(Template)]
#[template(path = "bist/bench.v", escape = "none")]
struct Bench<'a> {
    plan: &'a Plan<'a>,
    names: Names,
    has_faults: bool,
}

impl Bench<'_> {
    fn inputs(&self) -> impl Iterator<Item = (&String, usize)> {
        let ports = self.names.circuit.iter().zip(&self.plan.circuit.ports);
        ports
            .filter(|(_, port)| !port.is_output && port.bits != [PortBit::Clock])
            .map(|(name, port)| (name, port.bits.len()))
    }
}

/// What the hardware showed at the end of one self-test.
struct Outcome {
    clocks: u64,
    passes: bool,
    signature: u64,
}

/// Returns each check with what it established.
pub fn check_wrapper(
    plan: &Plan,
    faults: &FaultList,
    prediction: &Prediction,
    file: &Path,
    sample_size: usize,
    time_limit: Duration,
) -> Result<Vec<(&'static str, String)>> {
    [Tool::VERILATOR, Tool::CXX, Tool::YOSYS]
        .iter()
        .try_for_each(|tool| tool.locate().map(drop))?;
    let sample = sample(prediction, sample_size);
    let on_disk = || {
        let workspace = Workspace::new(time_limit)?;
        let source = Rtl::read(
            &workspace,
            &RtlInput::of_files(vec![file.to_owned()]),
            UsualTop::Named(&plan.name),
        )?;
        equivalence::prove(plan, &workspace, &source)?;
        // Twice, since a second test starts from what the first one left.
        simulate(plan, &workspace, source, &[0, 0])
    };
    let with_faults = || {
        let workspace = Workspace::new(time_limit)?;
        let injected: Vec<_> = sample.iter().map(|&fault| faults.collapsed[fault]).collect();
        workspace.write("faulty.v", wrapper_text(plan, &prediction.signature, &injected)?)?;
        simulate(
            plan,
            &workspace,
            Rtl::generated("faulty.v", &plan.name),
            &Vec::from_iter(1..=sample.len()),
        )
    };
    let (good, faulty) = rayon::join(on_disk, with_faults);

    let (golden, cure) = (&prediction.signature, "make the wrapper again with `mlca bist`");
    if let Some(Outcome { clocks, passes, signature }) = good?.iter().find(|run| {
        !run.passes || (run.signature, run.clocks) != (golden.words()[0], plan.clocks())
    }) {
        let cause = format!(
            "the good circuit gives the signature {signature:#x} and pass={} after {clocks} clocks; the model gives {golden} after {}",
            u8::from(*passes),
            plan.clocks()
        );
        return Err(Error::failed(cause, cure));
    }
    if let Some((run, &fault)) =
        faulty?.iter().zip(&sample).find(|(run, fault)| run.passes == prediction.fails[**fault])
    {
        let verdict = if run.passes { "passes" } else { "fails" };
        let cause = format!(
            "with {} the hardware {verdict}, against the prediction",
            faults.describe(&faults.collapsed[fault])
        );
        return Err(Error::failed(cause, cure));
    }
    let failing = sample.iter().filter(|&&fault| prediction.fails[fault]).count();
    Ok(vec![
        (
            "proof",
            "outside test mode, the wrapper is the circuit for all states and inputs".to_owned(),
        ),
        (
            "good circuit",
            format!(
                "passes in Verilator with the model's signature, after {} clocks",
                plan.clocks()
            ),
        ),
        (
            "injected faults",
            format!(
                "{failing} fail and {} pass in Verilator, each as predicted",
                sample.len() - failing
            ),
        ),
    ])
}

/// Aliased, caught and undetected faults in turn, each kind in a seeded random order. Rare kinds
/// would otherwise never be tried.
fn sample(prediction: &Prediction, size: usize) -> Vec<usize> {
    let mut random = SplitMix64::new(1);
    let mut shuffled: Vec<_> =
        (0..prediction.fails.len()).map(|fault| (random.word(), fault)).collect();
    shuffled.sort_unstable();
    let mut taken = [0; 3];
    let turn = |(_, fault): (u64, usize)| {
        let kind = if prediction.fails[fault] {
            0
        } else {
            1 + usize::from(prediction.coverage.first_detection[fault].is_none())
        };
        taken[kind] += 1;
        (taken[kind], kind, fault)
    };
    let mut turns: Vec<_> = shuffled.into_iter().map(turn).collect();
    turns.sort_unstable();
    turns.into_iter().take(size).map(|turn| turn.2).collect()
}

/// One self-test for each of these fault numbers, where 0 is none.
fn simulate(
    plan: &Plan,
    workspace: &Workspace,
    wrapper: Rtl,
    numbers: &[usize],
) -> Result<Vec<Outcome>> {
    let bench = Bench {
        plan,
        names: Names::new(plan),
        has_faults: numbers.iter().any(|&number| number > 0),
    };
    workspace.write("bench.v", render(&bench)?)?;
    let program =
        Model::translate(workspace, &wrapper.inside("bench.v", BENCH_TOP).sources, BENCH_TOP)?
            .build(HARNESS, Effort::Usual)?;
    let arguments =
        [plan.clocks() + 8].into_iter().chain(numbers.iter().map(|&number| number as u64));
    let job = workspace.start(
        "the simulation",
        &program,
        arguments.map(|number| number.to_string()),
        Pipes::None,
    )?;
    let outcome = |line: &str| {
        let mut fields = line.strip_prefix("outcome ")?.split(' ').map(str::parse::<u64>);
        Some(Outcome {
            clocks: fields.next()?.ok()?,
            passes: fields.next()?.ok()? == 1,
            signature: fields.next()?.ok()?,
        })
    };
    let outcomes: Vec<_> =
        job.finish(ErrorKind::CheckFailed)?.lines().filter_map(outcome).collect();
    if outcomes.len() == numbers.len() {
        Ok(outcomes)
    } else {
        Err(Error::failed("the simulation ended early", "remove $finish from the RTL"))
    }
}
