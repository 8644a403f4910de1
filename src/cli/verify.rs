use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{ArgMatches, Args};
use mlca_generator::design::{AutomatonOptions, CoreOptions};

use super::checks::{self, Checks};
use super::diagnostic::{self, Reported};
use super::output::{Format, Output};
use super::reading::{Ports, Reading};
use super::{read_spec, unused};
use crate::{Error, Failure, JunitSuite, Outcome, SavedSelfTest, VerifyReport};

/// Check the RTL on disk against the model, and establish its period
///
/// The RTL is NAME.v beside the spec, unless you name other files.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca verify out/tpg.toml
  mlca verify out/tpg.toml --rtl out/tpg.v --quick --json
  mlca verify out/tpg.toml out/wide.toml --netlist ice40 --junit results.xml")]
pub struct Verify {
    /// Spec files. Flags override their keys
    #[arg(value_name = "SPEC")]
    specs: Vec<PathBuf>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    ports: Ports,
    #[command(flatten)]
    checks: Checks,
    #[command(flatten)]
    automaton: AutomatonOptions,
    #[command(flatten)]
    core: CoreOptions,
}

impl Verify {
    pub fn run(self, matches: &ArgMatches) -> anyhow::Result<()> {
        if self.specs.len() > 1 && self.reading.names_one_design() {
            Err(Error::input(
                "--rtl and --top describe one core, but there are several specs",
                "give one spec",
            ))?;
        }
        let mut specs = Vec::from_iter(self.specs.iter().map(|path| Some(path.as_path())));
        if specs.is_empty() {
            specs.push(None);
        }
        let mut suite = JunitSuite::new("mlca verify");
        let mut statuses = Vec::new();
        let mut printed = Ok(());
        for path in specs {
            let started = Instant::now();
            let report = match self.check(path, matches) {
                Ok(report) => report,
                Err(Failure { report: Some(report), .. }) => *report,
                Err(Failure { error, .. }) => VerifyReport::refused(path, error),
            };
            let mut output = Output::default();
            if self.specs.len() > 1 {
                output.optional("spec", report.spec.as_ref());
            }
            checks::lines(&mut output, &report.verified);
            suite.add_verification(&report, started.elapsed(), &output.text());
            // A closed pipe must not turn a later failure into a success.
            printed = printed.and(output.show(&self.format, &report));
            statuses.extend(report.verified.error.as_ref().map(diagnostic::show));
        }
        if let Some(path) = &self.junit {
            suite.write(path)?;
        }
        statuses.into_iter().min().map_or(Ok(()), |status| Err(Reported(status)))?;
        Ok(printed?)
    }

    fn check(&self, path: Option<&Path>, matches: &ArgMatches) -> Outcome<VerifyReport> {
        if let Some(saved) = path.and_then(|path| SavedSelfTest::detect(path).transpose()) {
            unused::refuse_beside_self_test(
                matches,
                &["rtl", "file-list", "time-limit", "junit", "json"],
            )?;
            return saved?.verify_with(&self.checks.request(self.reading.rtl(&[], None)?)?);
        }
        let core = read_spec(path, &self.automaton, &self.core)?.core()?;
        let rtl = self.ports.apply(self.reading.rtl(&[], None)?)?;
        self.checks.request(rtl)?.save_waveform(true).run(&core)
    }
}
