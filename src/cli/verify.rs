use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{ArgMatches, Args};
use mlca_base::error::{Error, Result};
use mlca_dft::SelfTestSpec;
use mlca_generator::design::{AutomatonOptions, CoreOptions};

use super::checks::{
    Checks, {self},
};
use super::diagnostic::{
    Reported, {self},
};
use super::junit::{Case, Suite};
use super::output::{Format, Output};
use super::progress::Terminal;
use super::reading::{Ports, Reading};
use super::{read_spec, unused};
use crate::commands::verify::{Report, SpecReport, verify};
use crate::commands::verify_self_test as self_test;
use crate::verify::Request;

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
        let specs = self
            .specs
            .iter()
            .map(|path| Some(path.as_path()))
            .chain(self.specs.is_empty().then_some(None));
        let (mut cases, mut statuses, mut printed) = (Vec::new(), Vec::new(), Ok(()));
        for path in specs {
            let started = Instant::now();
            let report = SpecReport {
                spec: path.map(|path| path.display().to_string()),
                core: self.check(path, matches).unwrap_or_else(Report::refused),
            };
            let mut output = Output::default();
            if let Some(spec) = report.spec.as_ref().filter(|_| self.specs.len() > 1) {
                output.line("spec", spec);
            }
            checks::lines(&mut output, &report.core);
            cases.push(Case::of_verify(&report, started.elapsed(), &output.text()));
            // A closed pipe must not turn a later failure into a success.
            printed = printed.and(output.show(&self.format, &report));
            statuses.extend(report.core.error.as_ref().map(diagnostic::show));
        }
        if let Some(path) = &self.junit {
            Suite { name: "mlca verify", cases }.write(path)?;
        }
        statuses.into_iter().min().map_or(Ok(()), |status| Err(Reported(status)))?;
        Ok(printed?)
    }

    fn check_self_test(&self, spec: SelfTestSpec, folder: &Path) -> Result<Report> {
        let request = self.checks.request(self.reading.input(&[], None)?)?;
        let request = self_test::Request {
            spec,
            folder,
            files: request.rtl.files,
            time_limit: request.time_limit,
        };
        self_test::verify_self_test(&request, &Terminal::default())
    }

    fn check(&self, path: Option<&Path>, matches: &ArgMatches) -> Result<Report> {
        if let Some((path, spec)) = path.and_then(|path| Some((path, SelfTestSpec::read(path)?))) {
            unused::refuse_beside_self_test(
                matches,
                &["rtl", "file-list", "time-limit", "junit", "json"],
            )?;
            return self.check_self_test(spec?, path.parent().unwrap_or(path));
        }
        let spec = read_spec(path, &self.automaton, &self.core)?;
        let progress = Terminal::default();
        let design = spec.design(&progress)?;
        let mut rtl = self.reading.input(&[], self.checks.liberty.as_deref())?;
        if rtl.files.is_empty() {
            rtl.files.push(spec.folder().join(design.rtl_file_name()));
        }
        let request = Request { ports: self.ports.options()?, ..self.checks.request(rtl)? };
        Ok(verify(&design, &request, &progress))
    }
}
