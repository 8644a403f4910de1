use clap::Args;

use super::Choice;
use super::coverage::{Grading, USUAL_PATTERNS};
use super::destination::Destination;
use super::output::{Format, Output};
use super::progress::Terminal;
use crate::bist::{FaultList, Plan, check_wrapper, wrapper_files};
use crate::design::CoreOptions;
use crate::emit::hdl::spare_input;

/// Wrap a circuit in a self-test, and report its signature and coverage
///
/// mlca picks the generator unless you choose an automaton.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca bist examples/bist/alu.v --patterns 500 --name alu_test -o out --verify
  mlca bist examples/bist/accumulator.v --chains 2 --name scanned -o out")]
pub struct Bist {
    #[command(flatten)]
    grading: Grading,
    /// The name of the module and its files
    #[arg(long)]
    name: String,
    #[command(flatten)]
    destination: Destination,
    /// The number of scan chains [default: the root of the number of flip-flops]
    #[arg(long, value_name = "K")]
    chains: Option<usize>,
    /// The cells of the compactor
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = clap::value_parser!(u8).range(2..=64))]
    signature_width: u8,
    /// The fewest clocks between any two channels [default: the length of the test]
    #[arg(long, value_name = "S")]
    separation: Option<String>,
    /// Then prove and simulate the wrapper on disk, and simulate it with faults
    #[arg(long)]
    verify: bool,
    /// How many faults --verify injects
    #[arg(long, value_name = "N", default_value_t = 16, requires = "verify", value_parser = clap::value_parser!(u16).range(1..=4096))]
    faults: u16,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
}

impl Bist {
    pub fn run(self) -> anyhow::Result<()> {
        let (patterns, progress) =
            (self.grading.patterns()?.unwrap_or(USUAL_PATTERNS), Terminal::default());
        let mut spec = self.choice.spec()?;
        // The wrapper decides the generator's ports, whatever a spec file says of them.
        spec.core =
            CoreOptions { separation: self.separation.map(Into::into), ..CoreOptions::default() };
        (spec.automaton.recover, spec.automaton.programmable) = (None, None);
        let circuit = self.grading.circuit()?;
        let plan = Plan::new(
            &circuit,
            &self.name,
            patterns,
            self.chains,
            self.signature_width.into(),
            &spec,
            &progress,
        )?;
        let faults = FaultList::new(&circuit);
        let prediction = plan.predict(&faults, &progress)?;

        let mut output = Output::default();
        self.grading.describe_circuit(&mut output, &circuit);
        output.field("patterns", patterns).field("clocks", plan.clocks());
        output.key("chains", plan.chains).key("chain_length", plan.chain_length);
        if plan.chains > 0 {
            output.line("scan", format!("{} chains of at most {}", plan.chains, plan.chain_length));
        }
        if let Some(network) = plan.generator.shifter().map(|shifter| &shifter.network) {
            let (cells, channels, separation) =
                (plan.generator.width(), network.taps.len(), network.separation);
            output
                .key("generator_width", cells)
                .key("channels", channels)
                .key("separation", separation);
            output.line(
                "generator",
                format!("{cells} cells, {channels} channels at least {separation} clocks apart"),
            );
        }
        output
            .field("signature", prediction.signature.to_string())
            .key("signature_width", self.signature_width);
        self.grading.describe_faults(&mut output, &faults, |fault| prediction.fails[fault]);
        let shown = prediction.coverage.detected();
        let aliased = shown - prediction.fails.iter().filter(|&&fails| fails).count();
        let expected = shown as f64 * 0.5f64.powi(self.signature_width.into());
        output.key("aliased", aliased).key("aliased_expected", expected);
        let estimate =
            format!("a chance of 2^-{} for each would give {expected:.1e}", self.signature_width);
        output.line(
            "aliased",
            format!("{aliased} of {shown} faults that reach an output; {estimate}"),
        );

        let folder = self.destination.folder("".as_ref());
        let (mut files, mut inputs) =
            (wrapper_files(&plan, &prediction.signature)?, self.grading.files());
        spare_input(&mut files, &plan.generator, &spec, folder)?;
        inputs.extend(spec.path.clone().filter(|_| !spec.is_generated()));
        let (paths, mut failure) =
            self.destination.deliver(&mut output, folder, &files, &inputs)?;
        self.grading.write_curves(&circuit, &[("automaton", &prediction.coverage)])?;
        // A stale wrapper is still checked, since it may have been edited on purpose.
        if self.verify && paths[0].exists() {
            let checked = check_wrapper(
                &plan,
                &faults,
                &prediction,
                &paths[0],
                self.faults.into(),
                self.grading.time_limit(),
            );
            let findings = checked.as_deref().unwrap_or_default();
            findings.iter().for_each(|(check, finding)| _ = output.line(check, finding));
            output.key("checks", std::collections::BTreeMap::from_iter(findings.iter().cloned()));
            let is_pass = checked.is_ok() && failure.is_none();
            output.key("ok", is_pass);
            output.line("result", if is_pass { "pass" } else { "" });
            failure = checked.err().or(failure);
        }
        output.print_then(&self.format, failure)
    }
}
