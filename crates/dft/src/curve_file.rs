//! Coverage against the patterns, the clocks or the stored bits, as a table or a picture.

use std::path::{Path, PathBuf};

use mlca_base::error::{Error, Result};
use mlca_generator::emit::hdl::render;
use mlca_generator::emit::plot::{Chart, Curves};
use mlca_tools::files::Staged;

use super::{Circuit, Coverage, Plan, SEED_BITS, percent};

const CSV_HEADER: &str = "source,patterns,detected,percent";

/// What there is to draw.
pub enum Runs<'a> {
    /// Each with its label. The first sets the length of the axis.
    Compared(&'a [(&'static str, &'a Coverage)]),
    Reseeded(&'a Plan<'a>, &'a Coverage),
}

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

    pub fn write(&self, circuit: &Circuit, runs: &Runs) -> Result<()> {
        match self {
            Self::Csv(path) => Staged::write_report(path, runs.table().as_bytes(), CSV_HEADER),
            Self::Svg(path) => {
                let title =
                    format!("Stuck-at coverage of {}", circuit.name.replace(char::is_control, " "));
                let picture = Curves { title, charts: runs.charts() };
                Staged::write_report(path, render(&picture)?.as_bytes(), "<svg")
            }
        }
    }
}

/// What the first so many patterns of a reseeded test cost: clocks, and stored bits.
fn cost(plan: &Plan, patterns: u64) -> (u64, u64) {
    let seeded = patterns.saturating_sub(plan.options.patterns);
    let seeds = plan.rom.as_ref().map_or(0, |rom| seeded.div_ceil(rom.patterns_per_seed));
    (
        plan.clocks() - (plan.patterns() - patterns) * plan.schedule.clocks_per_pattern(),
        seeds * SEED_BITS as u64,
    )
}

impl Runs<'_> {
    fn table(&self) -> String {
        match *self {
            Self::Compared(runs) => {
                let rows = runs.iter().flat_map(|&(label, run)| {
                    points(run)
                        .map(move |(n, found, share)| format!("{label},{n},{found},{share}\n"))
                });
                format!("{CSV_HEADER}\n{}", String::from_iter(rows))
            }
            Self::Reseeded(plan, run) => {
                let rows = points(run).map(|(n, found, share)| {
                    let (clocks, bits) = cost(plan, n);
                    let label = if bits == 0 { "automaton" } else { "seeds" };
                    format!("{label},{n},{found},{share},{clocks},{bits}\n")
                });
                format!("{CSV_HEADER},clocks,rom_bits\n{}", String::from_iter(rows))
            }
        }
    }

    fn charts(&self) -> Vec<Chart> {
        match *self {
            Self::Compared(runs) => {
                let curve = |run| points(run).map(|(n, _, share)| (n, share)).collect();
                let curves = runs.iter().map(|&(label, run)| (label, curve(run))).collect();
                vec![Chart::logarithmic("patterns", runs[0].1.patterns, curves)]
            }
            Self::Reseeded(plan, run) => {
                let scoap = points(run).map(|(n, _, share)| (cost(plan, n), share));
                let (mut random, mut seeded): (Vec<_>, Vec<_>) = scoap.partition(|it| it.0.1 == 0);
                let turn =
                    (cost(plan, plan.options.patterns), random.last().map_or(0.0, |it| it.1));
                random.push(turn);
                seeded.insert(0, turn);
                let by_clocks =
                    |points: &[((u64, u64), f64)]| points.iter().map(|it| (it.0.0, it.1)).collect();
                let by_bits = seeded.iter().map(|it| (it.0.1, it.1)).collect();
                let phases = vec![("random", by_clocks(&random)), ("seeds", by_clocks(&seeded))];
                vec![
                    Chart::linear("clocks", plan.clocks(), turn.1, phases),
                    Chart::linear(
                        "stored bits",
                        cost(plan, plan.patterns()).1,
                        turn.1,
                        vec![("", Vec::new()), ("seeds", by_bits)],
                    ),
                ]
            }
        }
    }
}

/// Patterns, detected faults, and their percentage.
fn points(run: &Coverage) -> impl Iterator<Item = (u64, usize, f64)> {
    let all = run.first_detection.len();
    run.curve().into_iter().map(move |(patterns, found)| (patterns, found, percent(found, all)))
}
