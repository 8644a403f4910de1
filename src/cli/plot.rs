use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::fit::Peer;
use super::output::{Format, Output};
use super::progress::Terminal;
use super::{Choice, unused};
use crate::automaton::any::{AnyAutomaton, lfsr_polynomial};
use crate::automaton::model::{lfsr_seed, lfsr_states};
use crate::design::{Need, Spec, value_name};
use crate::emit::hdl::render;
use crate::emit::plot::{Cell, Panel, Schematic, SpaceTime, Transitions};
use crate::error::{Error, Result};
use crate::host::files::Staged;
use crate::limits::{MAX_DRAWN_STATES, MAX_PIXELS, MAX_SCHEMATIC_CELLS};
use crate::math::algebra::Bits;
use crate::notation::{parse_count, parse_number};

const USUAL_STEPS: u64 = 64;
const USUAL_SCALE: u8 = 4;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
enum Diagram {
    /// States over time, as PNG, SVG or text
    SpaceTime,
    /// Every state and its successor, as SVG or DOT
    Transitions,
    /// The cell array, as SVG
    Schematic,
}

/// Draw a space-time diagram, a transition diagram or a schematic
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca plot --width 64 --steps 32
  mlca plot --width 64 --compare lfsr -o patterns.png
  mlca plot --rules 165,105,90,150 --diagram transitions -o states.svg")]
pub struct Plot {
    /// The file to write; its extension sets the format [default: text on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to draw [default: space-time, or transitions for a .dot file]
    #[arg(long)]
    diagram: Option<Diagram>,
    /// How many states to draw [default: 64]
    #[arg(long, value_name = "K")]
    steps: Option<String>,
    /// Start this many steps after the seed [default: 0]
    #[arg(long, value_name = "J")]
    skip: Option<String>,
    /// Pixels for each cell of a space-time diagram [default: 4]
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..))]
    scale: Option<u8>,
    /// Also draw an LFSR of the same polynomial and seed
    #[arg(long, value_name = "PEER")]
    compare: Option<Peer>,
    #[command(flatten)]
    format: Format,
    #[command(flatten)]
    choice: Choice,
}

impl Plot {
    pub fn run(self) -> anyhow::Result<()> {
        let extension = self
            .output
            .as_ref()
            .map(|path| path.extension().unwrap_or_default().to_string_lossy().to_lowercase());
        let extension = extension.as_deref().unwrap_or("txt");
        let diagram = self.diagram.unwrap_or(if extension == "dot" {
            Diagram::Transitions
        } else {
            Diagram::SpaceTime
        });
        self.remark_on_flags(diagram);
        let (spec, is_printed) = (self.choice.spec()?, self.output.is_none());
        let (bytes, signature): (Vec<u8>, &[u8]) = match (diagram, extension) {
            (Diagram::SpaceTime, "png") => (self.space_time(&spec)?.png()?, b"\x89PNG"),
            (Diagram::SpaceTime, "svg") => (render(&self.space_time(&spec)?)?.into(), b"<svg"),
            (Diagram::SpaceTime, _) if is_printed => (self.space_time(&spec)?.text().into(), b""),
            (Diagram::Transitions, "svg") => (transitions(&spec)?.svg()?.into(), b"<svg"),
            (Diagram::Transitions, _) if is_printed || extension == "dot" => {
                (transitions(&spec)?.dot()?.into(), b"digraph")
            }
            (Diagram::Schematic, _) if is_printed || extension == "svg" => {
                (render(&schematic(&spec)?)?.into(), b"<svg")
            }
            _ => Err(Error::input(
                format!("a {} diagram cannot be written as `.{extension}`", value_name(&diagram)),
                "use .svg for any diagram, .png for space-time, or .dot for transitions",
            ))?,
        };
        let mut output = Output::default();
        match &self.output {
            Some(path) => {
                Staged::write_report(path, &bytes, signature)?;
                output.key("files", [path.display().to_string()]).line("wrote", path.display());
            }
            None if self.format.json => _ = output.key("text", String::from_utf8_lossy(&bytes)),
            None => std::io::stdout().write_all(&bytes)?,
        }
        Ok(output.print(&self.format)?)
    }

    fn remark_on_flags(&self, diagram: Diagram) {
        const WHY: &str = "it applies to space-time diagrams";
        if diagram == Diagram::SpaceTime {
            if self.scale.is_some() && self.output.is_none() {
                unused::remark("--scale", "text has no pixels");
            }
            return;
        }
        if self.choice.automaton.seed.is_some() {
            unused::remark("--seed", WHY);
        }
        let given = [
            ("--compare", self.compare.is_some()),
            ("--steps", self.steps.is_some()),
            ("--skip", self.skip.is_some()),
            ("--scale", self.scale.is_some()),
        ];
        given.iter().filter(|pair| pair.1).for_each(|(flag, _)| unused::remark(flag, WHY));
    }

    fn space_time(&self, spec: &Spec) -> Result<SpaceTime> {
        let (steps, skip, scale) = (
            self.steps.as_deref().map_or(Ok(USUAL_STEPS), parse_count)? as usize,
            parse_number(self.skip.as_deref().unwrap_or("0"))?,
            usize::from(self.scale.unwrap_or(USUAL_SCALE)),
        );
        let subject = spec.subject(Need::Any, &Terminal::default())?;
        let n = subject.cells();
        if !(1..=MAX_PIXELS / (n * scale * scale)).contains(&steps) {
            let cause = format!("a picture has at least one step, and at most {MAX_PIXELS} pixels");
            return Err(Error::input(cause, "change --steps or --scale"));
        }
        let panel = |title: &str, states: &mut dyn Iterator<Item = Bits>| Panel {
            title: title.to_owned(),
            rows: states.take(steps).map(|state| subject.values(&state)).collect(),
        };
        let seed = spec.seed(&subject)?;
        let mut panels =
            vec![panel("cellular automaton", &mut subject.states(&subject.jump(&seed, &skip)?))];
        if self.compare.is_some() {
            let p = lfsr_polynomial(&subject)?;
            panels.push(panel(
                "LFSR, same polynomial",
                &mut lfsr_states(p, &lfsr_seed(p, &seed), &skip),
            ));
        }
        Ok(SpaceTime { panels, levels: subject.q(), scale })
    }
}

fn transitions(spec: &Spec) -> Result<Transitions> {
    let subject = spec.subject(Need::Any, &Terminal::default())?;
    let (q, n) = (usize::from(subject.q()), subject.cells() as u32);
    let count = q.checked_pow(n).filter(|&count| count <= MAX_DRAWN_STATES).ok_or_else(|| {
        Error::input(
            format!("a transition diagram is limited to {MAX_DRAWN_STATES} states"),
            "use fewer cells",
        )
    })?;
    let state = |index: usize| {
        subject.state_of(&Vec::from_iter((0..n).map(|cell| (index / q.pow(cell) % q) as u8)))
    };
    let index_of = |state: Bits| {
        subject.values(&state).iter().rfold(0, |index, &value| index * q + usize::from(value))
    };
    let next = (0..count).map(|index| index_of(subject.step(&state(index)))).collect();
    Ok(Transitions { labels: (0..count).map(|index| state(index).to_string()).collect(), next })
}

fn schematic(spec: &Spec) -> Result<Schematic> {
    let subject = spec.subject(Need::Any, &Terminal::default())?;
    let n = subject.cells();
    if n > MAX_SCHEMATIC_CELLS {
        return Err(Error::input(
            format!("a schematic is limited to {MAX_SCHEMATIC_CELLS} cells"),
            "use fewer cells",
        ));
    }
    let cell = |(cell, rule): (usize, String)| match &subject {
        AnyAutomaton::Gfq(analysis) => {
            Cell { rule, inputs: analysis.automaton.terms(cell).map(|term| term.0).collect() }
        }
        AnyAutomaton::Binary(analysis) => {
            let function = analysis.automaton().next_state_function(cell);
            let mark =
                if function == Some(analysis.automaton().rule_function(cell)) { "" } else { "*" };
            let inputs = function
                .map_or((0..n).collect(), |function| function.support().into_iter().collect());
            Cell { rule: format!("rule {rule}{mark}"), inputs }
        }
    };
    let title = match subject.binary().map(|analysis| analysis.automaton()) {
        None => format!("{n} cells over GF({})", subject.q()),
        Some(automaton) if automaton.is_plain() => {
            format!("{n} cells, {} boundary", value_name(&automaton.boundary()))
        }
        Some(_) => format!("{n} cells; * marks a rule with added terms"),
    };
    Ok(Schematic { title, cells: subject.rule_texts().into_iter().enumerate().map(cell).collect() })
}
