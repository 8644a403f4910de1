//! `signature`: what a compactor holds after a file of data words.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_generator::automaton::any::AnyAutomaton;
use mlca_generator::automaton::model::Compactor;
use mlca_generator::design::{Design, Kind, Need, Spec};
use mlca_generator::notation::{DataFormat, read_words};
use serde::Serialize;

pub struct Request {
    pub spec: Spec,
    /// `-` is standard input.
    pub data: PathBuf,
    pub format: DataFormat,
}

#[derive(Serialize)]
pub struct Report {
    pub signature: String,
    pub words: u64,
    pub width: usize,
    pub data_width: usize,
}

pub fn signature(request: &Request, progress: &dyn Progress) -> Result<Report> {
    let design = request.spec.model(Kind::Misr, Need::Any, progress)?;
    let ((mut compactor, data_width), path) = (compactor_of(&design)?, &request.data);
    let input: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(std::io::stdin().lock()),
        _ => Box::new(File::open(path).map_err(|error| Error::io("read", path, &error))?),
    };
    let name = path.display().to_string();
    let words =
        read_words(input, &name, request.format, data_width, |word| compactor.absorb(word))?;
    if words == 0 {
        let cause = format!("{name} holds no word");
        return Err(Error::input(cause, "check that the simulation wrote it"));
    }
    let signature = compactor.signature().to_string();
    Ok(Report { signature, words, width: design.width(), data_width })
}

/// The core's register just after reset, and the width of its data words.
pub fn compactor_of(design: &Design) -> Result<(Compactor, usize)> {
    match (&design.automaton, design.data()) {
        (AnyAutomaton::Binary(analysis), Some(data)) => {
            Ok((Compactor::new(analysis.automaton(), &design.seed), data.width))
        }
        (AnyAutomaton::Binary(_), None) | (AnyAutomaton::Gfq(_), _) => Err(Error::input(
            "this core compacts no data",
            "add --kind misr and --seed 0, or use a compactor's spec",
        )),
    }
}
