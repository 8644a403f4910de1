//! The command line: one file for each command, and the only place that prints. A command parses
//! its flags, calls the public library, and prints the report.

mod analyze;
mod bist;
mod checks;
mod coverage;
mod describe;
mod destination;
mod diagnostic;
mod doctor;
mod fit;
mod generate;
mod grade;

mod output;
mod period;
mod phase;
mod plot;
mod poly;
mod progress;
mod reading;

mod run;
mod schema;
mod search;
mod signature;
mod stream;
mod summary;
mod synth;
mod unused;
mod verify;

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use clap::{ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use mlca_base::error::Result;
use mlca_generator::design::{AutomatonOptions, CoreOptions};
use mlca_generator::math::simd::Backend;
use progress::Terminal;

use crate::{Error, Spec, observe};

const EXAMPLES: &str = "\
Examples:
  mlca gen --poly \"x^32+x^22+x^2+x+1\" --name tpg -o out --verify
  mlca verify out/tpg.toml
  mlca period rng.v --expect maximal
  mlca run --width 8 --steps 4

Exit status: 0 done, 1 a check failed, 2 bad input, 3 could not be established.";

/// Maximal-length cellular automata as synthesizable RTL, with the period established
#[derive(Parser)]
#[command(name = "mlca", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Gen(generate::Gen),
    Verify(verify::Verify),
    Period(period::Period),
    Synth(synth::Synth),
    Poly(poly::PolyCommand),
    Analyze(analyze::Analyze),
    Run(run::Run),
    Search(search::Search),
    Phase(phase::Phase),
    Plot(plot::Plot),
    Stream(stream::StreamCommand),
    Signature(signature::Signature),
    Grade(grade::Grade),
    Bist(bist::Bist),
    Fit(fit::Fit),
    Doctor(doctor::Doctor),
    Completions(describe::Completions),
    Man(describe::Man),
    Schema(describe::Schema),
}

/// An automaton, chosen by flags or by a spec file.
#[derive(Args)]
struct Choice {
    /// A spec file. Flags override its keys
    #[arg(value_name = "SPEC")]
    spec: Option<PathBuf>,
    #[command(flatten)]
    automaton: AutomatonOptions,
}

impl Choice {
    fn spec(&self) -> Result<Spec> {
        self.spec_with(&CoreOptions::default())
    }

    /// `--budget`, for a search other than that for an automaton.
    fn take_budget(&mut self) -> Result<Option<Duration>> {
        let Some(seconds) = self.automaton.budget else { return Ok(None) };
        if self.automaton.field.is_none_or(|q| q == 2) {
            self.automaton.budget = None;
        }
        let limit = checks::seconds(&seconds.to_string());
        limit.map(Some).map_err(|cure| Error::input("the budget is out of range", cure))
    }

    fn spec_with(&self, core: &CoreOptions) -> Result<Spec> {
        read_spec(self.spec.as_deref(), &self.automaton, core)
    }
}

/// The spec file, if there is one, with the flags laid over it.
fn read_spec(
    file: Option<&Path>,
    automaton: &AutomatonOptions,
    core: &CoreOptions,
) -> Result<Spec> {
    let spec = Spec::from_flags(file, automaton, core)?;
    spec.note().iter().for_each(|note| output::note(note));
    if automaton.budget.is_some() && !spec.is_searched() {
        unused::remark(
            "--budget",
            "it bounds only --atpg, --reseed and the search for an automaton over GF(q)",
        );
    }
    Ok(spec)
}

/// A builder's setter for a flag that may be absent.
trait Given: Sized {
    fn given<T>(self, flag: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match flag {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl<Builder> Given for Builder {}

/// What Linux gives its main thread. Windows gives an eighth of it.
const STACK_BYTES: usize = 8 << 20;

/// Parses the arguments, runs the command, and reports any error.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()))
}

/// The same for these arguments, of which the first is the program. Returns the exit status.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let work = move || {
        let matches = Cli::command().get_matches_from(arguments);
        let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        // Tools run in process groups of their own, which a terminal's Ctrl-C does not reach.
        mlca_tools::on_termination(|| {
            // Held until we die, so that nothing new starts.
            let mut registry = mlca_tools::cleanup::registry();
            registry.release_all();
            output::note("interrupted");
            registry
        });
        let outcome = observe(Arc::new(Terminal), || dispatch(cli.command, &matches));
        let status = outcome.map_or_else(|error| diagnostic::report(&error), |()| 0);
        // Inside Python, nothing else would do it.
        let _ = std::io::stdout().flush();
        status
    };
    match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
        Ok(thread) => thread.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload)),
        Err(error) => diagnostic::show(&Error::unestablished(
            format!("cannot start a thread: {error}"),
            "free some memory",
        )),
    }
}

fn dispatch(command: Command, matches: &ArgMatches) -> anyhow::Result<()> {
    Backend::requested()?;
    unused::check(matches)?;
    match command {
        Command::Gen(command) => command.run(),
        Command::Verify(command) => command.run(matches),
        Command::Period(command) => command.run(),
        Command::Synth(command) => command.run(),
        Command::Poly(command) => command.run(),
        Command::Analyze(command) => command.run(),
        Command::Run(command) => command.run(),
        Command::Search(command) => command.run(),
        Command::Phase(command) => command.run(),
        Command::Plot(command) => command.run(),
        Command::Stream(command) => command.run(),
        Command::Signature(command) => command.run(),
        Command::Grade(command) => command.run(),
        Command::Bist(command) => command.run(matches),
        Command::Completions(command) => command.run(),
        Command::Man(command) => command.run(),
        Command::Schema(command) => command.run(),
        Command::Fit(command) => command.run(),
        Command::Doctor(command) => command.run(),
    }
}
