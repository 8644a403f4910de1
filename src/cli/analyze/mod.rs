//! `mlca analyze`.

mod binary;
mod field;
mod quality;

use clap::Args;
use serde_json::json;

use super::output::{Format, Output};
use super::progress::Terminal;
use super::{Choice, summary, unused};
use crate::automaton::analysis::{Cycles, period_text};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::search::strategy::p_configurations;
use crate::design::{CoreOptions, Kind, Need};
use crate::error::Error;
use crate::math::algebra::{Factor, product_text};
use crate::notation::joined;

/// Report the properties of any automaton
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca analyze --rules 150,90,150,90,150 --matrix
  mlca analyze --rules 30,30,30,30,30,30,30,30 --boundary periodic
  mlca analyze --width 32 --min-cost --walk
  mlca analyze --width 64 --kind prng --mix none")]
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
    /// Also measure each output's linear complexity and correlation [default: for a PRNG, a phase
    /// shifter or an injection]
    #[arg(long)]
    quality: bool,
    /// The clocks to measure quality over [default: 2^14]
    #[arg(long, value_name = "N")]
    samples: Option<String>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    core: CoreOptions,
}

impl Analyze {
    pub fn run(self) -> anyhow::Result<()> {
        let (spec, progress) = (self.choice.spec_with(&self.core)?, Terminal::default());
        let has_stage = spec.core.kind == Some(Kind::Prng)
            || spec.core.channels.is_some()
            || spec.automaton.inject.is_some()
            || self.shapes_a_stage();
        let design = (self.quality || has_stage || self.samples.is_some())
            .then(|| spec.model(Kind::Generator, Need::Any, &progress))
            .transpose()?;
        if let Some(design) = &design {
            unused::remark_on_hidden_shifter(&self.core, design);
        }
        let mut subject = design.as_ref().map_or_else(
            || spec.subject(Need::Any, &progress),
            |design| Ok(design.subject.clone()),
        )?;
        let seed = self.walk.then(|| spec.seed(&subject)).transpose()?;
        let walked = match (&mut subject, seed) {
            (_, None) => None,
            (AnyAutomaton::Binary(analysis), Some(seed)) => Some(analysis.walk(&seed, &progress)?),
            (AnyAutomaton::Gfq(analysis), Some(seed)) => Some(analysis.walk(&seed, &progress)?),
        };
        let mut output = Output::default();
        summary::describe(&mut output, &subject, &progress);
        let period = match walked {
            Some(period) => Some(period.into()),
            None => summary::seeded_period(&spec, &subject, &progress)?,
        };
        summary::period(&mut output, period.as_ref());
        if let Some(period) = walked {
            output
                .key("walked", period.to_string())
                .line("walked", format!("{period} states, each one compared"));
        }
        match &subject {
            AnyAutomaton::Binary(analysis) => {
                binary::describe(&mut output, analysis, self.matrix, &progress)?
            }
            AnyAutomaton::Gfq(analysis) => field::describe(&mut output, analysis, self.matrix),
        }
        if self.p_configurations {
            let analysis = subject
                .binary()
                .ok_or_else(|| Error::input("p-configurations are binary", "drop --field"))?;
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
        if let Some(design) = &design {
            quality::describe(&mut output, design, self.samples.as_deref())?;
        }
        Ok(output.print(&self.format)?)
    }

    /// Only building the stage uses these flags, or finds that there is none for them.
    fn shapes_a_stage(&self) -> bool {
        let CoreOptions { taps, separation, out_bits, spacing, mix, .. } = &self.core;
        taps.is_some() || separation.is_some() || out_bits.or(*spacing).is_some() || mix.is_some()
    }
}

fn factors<P: std::fmt::Display>(output: &mut Output, factors: Option<Vec<Factor<P>>>) {
    let entry = |factor: &Factor<P>| json!({"polynomial": factor.poly.to_string(), "multiplicity": factor.multiplicity});
    output
        .key("factors", factors.as_ref().map(|factors| Vec::from_iter(factors.iter().map(entry))));
    if let Some(factors) =
        factors.filter(|factors| factors.len() > 1 || factors[0].multiplicity > 1)
    {
        output.line("factors", product_text(factors));
    }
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
