//! Where `gen` and `bist` put their files.

use std::path::{Path, PathBuf};

use clap::Args;
use mlca_base::text::joined;

use super::output::Output;
use crate::Delivery;
use crate::api::parts::Delivered;

#[derive(Args)]
pub struct Destination {
    /// The folder to write to [default: that of the spec that `gen` is given, or the working one]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Write nothing, and exit with 1 if the files on disk are stale
    #[arg(long)]
    check: bool,
    /// Overwrite files that mlca did not write, and keep no copy of edited ones
    #[arg(long, conflicts_with = "check")]
    force: bool,
}

impl Destination {
    pub fn folder(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    pub fn delivery(&self) -> Delivery {
        match (self.check, self.force) {
            (true, _) => Delivery::Check,
            (_, true) => Delivery::Overwrite,
            _ => Delivery::Write,
        }
    }
}

pub fn lines(output: &mut Output, Delivered { files, stale }: &Delivered) {
    match stale {
        None => output.line("wrote", files.join("\n")),
        Some(stale) => {
            let fresh = files.iter().filter(|path| !stale.contains(path));
            output.line("up to date", joined(fresh, "\n"))
        }
    };
}
