use clap::Args;
use serde_json::json;

use super::output::{Format, Output};
use super::progress::Terminal;
use super::{Choice, summary};
use crate::algebra::{Bits, product_text};
use crate::analysis::{Analysis, Cycles, period_text};
use crate::ca::Automaton;
use crate::error::{Error, Result};
use crate::limits::MAX_CORE_CELLS;
use crate::search::strategy::p_configurations;
use crate::spec::Need;
use crate::text::{abridged, joined};

/// Report the properties of any automaton
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca analyze --rules 150,90,150,90,150 --matrix
  mlca analyze --rules 30,30,30,30,30,30,30,30 --boundary periodic
  mlca analyze --width 32 --min-cost --walk")]
pub struct Analyze {
    /// Also count the period in the model, state by state
    #[arg(long)]
    walk: bool,
    /// Also print the matrix and the inversion vector of linear or complemented rules
    #[arg(long)]
    matrix: bool,
    /// Also list the p-configuration sequence of CA(90') or CA(150')
    #[arg(long)]
    p_configurations: bool,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
}

impl Analyze {
    pub fn run(self) -> anyhow::Result<()> {
        let (spec, progress) = (self.choice.spec()?, Terminal::default());
        let mut analysis = spec.analysis(Need::Any, &progress)?;
        let seed = self.walk.then(|| spec.seed(analysis.automaton())).transpose()?;
        let walked = seed.map(|seed| analysis.walk(&seed, &progress)).transpose()?;
        let mut output = Output::default();
        summary::describe(&mut output, &analysis, &progress);
        let period =
            walked.map(Into::into).or(summary::seeded_period(&spec, &analysis, &progress)?);
        summary::period(&mut output, period.as_ref());
        if let Some(period) = walked {
            output
                .key("walked", period.to_string())
                .line("walked", format!("{period} states, each one compared"));
        }
        structure(&mut output, &analysis);
        fixed_points(&mut output, &analysis);
        cycles(&mut output, analysis.cycles(&progress));
        cells(&mut output, analysis.automaton());
        if self.matrix {
            matrix(&mut output, &analysis)?;
        }
        if self.p_configurations {
            let hops = p_configurations(analysis.automaton())?;
            let listed = hops
                .iter()
                .map(|hop| json!({"from": hop.from, "to": hop.to, "log2_steps": hop.log2_steps}));
            let lines = hops
                .iter()
                .map(|hop| format!("p^{} to p^{} in 2^{} steps", hop.from, hop.to, hop.log2_steps));
            output
                .key("p_configurations", Vec::from_iter(listed))
                .line("p-configurations", joined(lines, "\n"));
        }
        Ok(output.print(&self.format)?)
    }
}

fn structure(output: &mut Output, analysis: &Analysis) {
    let automaton = analysis.automaton();
    output
        .field("class", automaton.class().to_string())
        .field("reversible", analysis.is_reversible());
    let inputs = (0..automaton.width()).map(|cell| automaton.rule_function(cell).support().len());
    output.field("cost", inputs.sum::<usize>());
    let factors = analysis.factors();
    let listed = factors
        .iter()
        .flatten()
        .map(|f| json!({"polynomial": f.poly.to_string(), "multiplicity": f.multiplicity}));
    output.key("factors", factors.as_ref().map(|_| listed.collect::<Vec<_>>()));
    if let Some(factors) =
        factors.as_ref().filter(|factors| factors.len() > 1 || factors[0].multiplicity > 1)
    {
        output.line("factors", product_text(factors));
    }
    let minimal = analysis.minimal_polynomial();
    output.key("minimal_polynomial", minimal.as_ref().map(ToString::to_string));
    if let Some(minimal) = minimal.filter(|minimal| minimal.degree() < automaton.width()) {
        output.line("minimal polynomial", minimal);
    }
    output.field("mirror", automaton.mirror().rules());
    output
        .field("conjugate", analysis.polynomial().map(|_| automaton.conjugate().rules().to_vec()));
}

fn fixed_points(output: &mut Output, analysis: &Analysis) {
    let fixed = analysis.fixed_points();
    let states: Vec<_> = fixed.first.iter().map(Bits::to_string).collect();
    let more = if fixed.count > states.len().into() { ", ..." } else { "" };
    output.key("fixed_point_count", fixed.count.to_string()).key("fixed_points", &states);
    output.key("lockup_state", states.first());
    match states.as_slice() {
        [] => output.line("lock-up state", "none"),
        [only] => output.line("lock-up state", only),
        _ => output.line("lock-up states", format!("{}: {}{more}", fixed.count, states.join(", "))),
    };
}

fn cycles(output: &mut Output, cycles: Option<Cycles>) {
    let Some(Cycles { lengths, shortest, longest, cyclic_states }) = cycles else {
        output.key("cycles", ()).key("cycle_summary", ()).line("cycles", "unknown");
        return;
    };
    let listed = lengths
        .iter()
        .flatten()
        .map(|(length, count)| json!({"length": length.to_string(), "count": count.to_string()}));
    output.key("cycles", lengths.as_ref().map(|_| listed.collect::<Vec<_>>()));
    let [shortest_key, longest_key, states_key] =
        [&shortest, &longest, &cyclic_states].map(ToString::to_string);
    output.key(
        "cycle_summary",
        json!({"shortest": shortest_key, "longest": longest_key, "cyclic_states": states_key}),
    );
    let text = match &lengths {
        Some(lengths) => joined(
            lengths.iter().map(|(length, n)| format!("{n} of length {}", period_text(length))),
            "\n",
        ),
        None => format!("too many lengths to list: from {shortest} to {}", period_text(&longest)),
    };
    output.line("cycles", text).line("states on cycles", period_text(&cyclic_states));
}

/// Each cell's inputs and algebraic degree. The text lists the cells that are non-linear.
fn cells(output: &mut Output, automaton: &Automaton) {
    if automaton.width() > MAX_CORE_CELLS {
        return;
    }
    let (mut listed, mut lines) = (Vec::new(), Vec::new());
    for cell in 0..automaton.width() {
        let function = automaton.next_state_function(cell);
        let (inputs, degree) =
            (function.as_ref().map(|f| f.support()), function.as_ref().map(|f| f.degree()));
        listed.push(json!({"neighbourhood": inputs, "degree": degree}));
        lines.extend(match &function {
            None => Some(format!("cell {cell}: too many terms to expand")),
            Some(function) => (function.degree() > 1).then(|| {
                let inputs = joined(function.support(), ",");
                format!(
                    "cell {cell}: degree {}, reads {inputs}: {}",
                    function.degree(),
                    abridged(&function.to_string())
                )
            }),
        });
    }
    output.key("cells", listed).line("non-linear cells", lines.join("\n"));
}

fn matrix(output: &mut Output, analysis: &Analysis) -> Result<()> {
    let (automaton, n) = (analysis.automaton(), analysis.automaton().width());
    if analysis.polynomial().is_none() || n > MAX_CORE_CELLS {
        let cause = format!(
            "--matrix needs linear or complemented rules, and at most {MAX_CORE_CELLS} cells"
        );
        return Err(Error::input(cause, "drop --matrix"));
    }
    let row = |row| {
        Bits::from_fn(n, |column| {
            automaton.neighbours(row).contains(&Some(column)) && automaton.entry(row, column)
        })
    };
    let rows: Vec<_> = (0..n).map(|index| row(index).bit_string()).collect();
    output.line("matrix", rows.join("\n")).key("matrix", rows);
    output.field("inversion", automaton.inversion().bit_string());
    Ok(())
}
