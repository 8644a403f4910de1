use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use clap::Args;

use super::Choice;
use super::output::{Format, Output};
use super::progress::Terminal;
use crate::automaton::model::Compactor;
use crate::design::{CoreOptions, Kind, Need};
use crate::error::Error;
use crate::notation::{DataFormat, read_words};

/// Compute the golden signature of a response file
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca signature --width 32 --data responses.hex
  mlca signature out/misr.toml --data dump.bin --data-format raw")]
pub struct Signature {
    /// The data words, one for each clock, or - for standard input
    #[arg(long, value_name = "FILE")]
    data: PathBuf,
    /// How the words are written [default: hex]
    #[arg(long, value_name = "FORMAT")]
    data_format: Option<DataFormat>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    core: CoreOptions,
}

impl Signature {
    pub fn run(self) -> anyhow::Result<()> {
        let design = self.choice.spec_with(&self.core)?.model(
            Kind::Misr,
            Need::Any,
            &Terminal::default(),
        )?;
        let Some((automaton, data)) = design.automaton().zip(design.data()) else {
            return Err(Error::input(
                "this core compacts no data",
                "add --kind misr and --seed 0, or use a compactor's spec",
            )
            .into());
        };
        let input: Box<dyn Read> = match self.data.to_str() {
            Some("-") => Box::new(std::io::stdin().lock()),
            _ => Box::new(
                File::open(&self.data).map_err(|error| Error::io("read", &self.data, &error))?,
            ),
        };
        let (mut compactor, name) =
            (Compactor::new(automaton, &design.seed), self.data.display().to_string());
        let words =
            read_words(input, &name, self.data_format.unwrap_or_default(), data.width, |word| {
                compactor.absorb(word)
            })?;
        if words == 0 {
            Err(Error::input(
                format!("{name} holds no word"),
                "check that the simulation wrote it",
            ))?;
        }
        let mut output = Output::default();
        output.field("signature", compactor.signature().to_string()).field("words", words);
        output.field("width", design.width()).field("data_width", data.width);
        Ok(output.print(&self.format)?)
    }
}
