use std::io::{self, IsTerminal, Read, Write};

use clap::Args;
use mlca_generator::design::CoreOptions;
use mlca_generator::notation::{parse_count, parse_number};

use super::Choice;
use crate::Error;

const CHUNK_BYTES: usize = 1 << 17;

/// Write a PRNG's output as raw bytes, for test batteries
///
/// The words of `out` go end to end, lowest bit first, starting with the seed's. A core of another
/// kind gives its `channels` or its `state`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca stream --width 64 --mix strong | RNG_test stdin32
  mlca stream --width 64 --mix strong --skip 2^40 --bytes 1024 > sample.bin")]
pub struct StreamCommand {
    /// Stop after this many bytes [default: when the reader does]
    #[arg(long, value_name = "N")]
    bytes: Option<String>,
    /// Start this many steps after the seed
    #[arg(long, value_name = "J", default_value = "0")]
    skip: String,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    core: CoreOptions,
}

impl StreamCommand {
    pub fn run(self) -> anyhow::Result<()> {
        let mut remaining = self.bytes.as_deref().map_or(Ok(u64::MAX), parse_count)?;
        let skip = parse_number(&self.skip)?;
        let mut bytes = self.choice.spec_with(&self.core)?.stream_after(skip)?;
        if io::stdout().is_terminal() {
            Err(Error::input(
                "the output is binary, and would garble this terminal",
                "pipe it, or redirect it to a file",
            ))?;
        }

        // The standard handle would search every chunk for a line end.
        let mut out = mlca_tools::as_file(&io::stdout())?;
        mlca_tools::widen_pipe(&out);
        let mut buffer = vec![0; CHUNK_BYTES];
        while remaining > 0 {
            let chunk = &mut buffer[..remaining.min(CHUNK_BYTES as u64) as usize];
            bytes.read_exact(chunk)?;
            out.write_all(chunk)?;
            remaining -= chunk.len() as u64;
        }
        Ok(())
    }
}
