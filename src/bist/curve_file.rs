//! Coverage against the number of patterns, as a table or a picture.

use std::path::{Path, PathBuf};

use super::{Circuit, Coverage, percent};
use crate::emit::hdl::render;
use crate::emit::plot::Curves;
use crate::error::{Error, Result};
use crate::host::files::Staged;

const CSV_HEADER: &str = "source,patterns,detected,percent\n";

pub enum CurveFile {
    Csv(PathBuf),
    Svg(PathBuf),
}

impl CurveFile {
    pub fn new(path: &Path) -> Result<Self> {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("csv") => Ok(Self::Csv(path.to_owned())),
            Some("svg") => Ok(Self::Svg(path.to_owned())),
            _ => Err(Error::input(
                format!("a curve cannot be written to {}", path.display()),
                "use .csv or .svg",
            )),
        }
    }

    /// One curve for each labelled run. The first run sets the length of the axis.
    pub fn write(&self, circuit: &Circuit, runs: &[(&'static str, &Coverage)]) -> Result<()> {
        match self {
            Self::Csv(path) => {
                let rows = runs.iter().flat_map(|&(label, run)| {
                    points(run)
                        .map(move |(n, found, share)| format!("{label},{n},{found},{share}\n"))
                });
                let table = CSV_HEADER.to_owned() + &String::from_iter(rows);
                Staged::write_report(path, table.as_bytes(), CSV_HEADER)
            }
            Self::Svg(path) => {
                let curve = |run| points(run).map(|(n, _, share)| (n, share)).collect();
                let name = circuit.name.replace(char::is_control, " ");
                let picture = Curves {
                    title: format!("Stuck-at coverage of {name}"),
                    patterns: runs[0].1.patterns,
                    curves: runs.iter().map(|&(label, run)| (label, curve(run))).collect(),
                };
                Staged::write_report(path, render(&picture)?.as_bytes(), "<svg")
            }
        }
    }
}

/// Patterns, detected faults, and their percentage.
fn points(run: &Coverage) -> impl Iterator<Item = (u64, usize, f64)> {
    let all = run.first_detection.len();
    run.curve().into_iter().map(move |(patterns, found)| (patterns, found, percent(found, all)))
}
