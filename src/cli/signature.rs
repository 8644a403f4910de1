use std::path::PathBuf;

use clap::Args;
use mlca_generator::design::CoreOptions;

use super::Choice;
use super::output::{Format, Output};
use crate::DataFormat;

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
        let spec = self.choice.spec_with(&self.core)?;
        let report = spec.signature_of_file(&self.data, self.data_format.unwrap_or_default())?;
        let mut output = Output::default();
        output.line("signature", &report.signature).line("words", report.words());
        output.line("width", report.width).line("data width", report.data_width);
        output.line("warning", report.warnings().join("\n"));
        Ok(output.show(&self.format, &report)?)
    }
}
