use std::io::{self, BufWriter, Write};

use clap::Args;
use mlca_generator::notation::{parse_count, parse_number};

use super::Choice;
use super::output::Format;

/// Print states of the model, starting with the seed
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca run --rules 90,150,90,150 --steps 16
  mlca run --width 128 --skip 2^100 --steps 2")]
pub struct Run {
    /// How many states to print
    #[arg(long, value_name = "K", default_value = "16")]
    steps: String,
    /// Start this many steps after the seed
    #[arg(long, value_name = "J", default_value = "0")]
    skip: String,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
}

impl Run {
    pub fn run(self) -> anyhow::Result<()> {
        let steps = parse_count(&self.steps)?;
        let skip = parse_number(&self.skip)?;
        let states = self.choice.spec()?.automaton()?.states_from(&skip)?;
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        if self.format.json {
            write!(out, "{{\"states\":[")?;
        }
        for (index, state) in (0..steps).zip(states) {
            if self.format.json {
                write!(out, "{}\"{state}\"", if index == 0 { "" } else { "," })?;
            } else {
                writeln!(out, "{state}")?;
            }
        }
        if self.format.json {
            writeln!(out, "]}}")?;
        }
        Ok(out.flush()?)
    }
}
