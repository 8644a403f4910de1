use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::Choice;
use super::fit::Peer;
use super::output::{Format, Output};
use super::progress::Terminal;
use crate::algebra::{Bits, Ring};
use crate::error::{Error, Result};
use crate::files::Staged;
use crate::hdl::render;
use crate::limits::{MAX_DRAWN_STATES, MAX_PIXELS, MAX_SCHEMATIC_CELLS};
use crate::model::{Stepper, jump};
use crate::plot::{Cell, Panel, Schematic, SpaceTime, Transitions};
use crate::spec::{Need, Spec, value_name};
use crate::text::{parse_count, parse_number};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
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
    /// How many states to draw
    #[arg(long, value_name = "K", default_value = "64")]
    steps: String,
    /// Start this many steps after the seed
    #[arg(long, value_name = "J", default_value = "0")]
    skip: String,
    /// Pixels for each cell of a space-time diagram
    #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u8).range(1..))]
    scale: u8,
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
        if self.compare.is_some() && diagram != Diagram::SpaceTime {
            Err(Error::input("--compare applies to space-time diagrams", "drop it"))?;
        }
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
            None if self.format.json => drop(output.key("text", String::from_utf8_lossy(&bytes))),
            None => std::io::stdout().write_all(&bytes)?,
        }
        Ok(output.print(&self.format)?)
    }

    fn space_time(&self, spec: &Spec) -> Result<SpaceTime> {
        let (steps, skip, scale) = (
            parse_count(&self.steps)? as usize,
            parse_number(&self.skip)?,
            usize::from(self.scale),
        );
        let analysis = spec.analysis(Need::Any, &Terminal::default())?;
        let (automaton, n) = (analysis.automaton(), analysis.automaton().width());
        if !(1..=MAX_PIXELS / (n * scale * scale)).contains(&steps) {
            let cause = format!("a picture has at least one step, and at most {MAX_PIXELS} pixels");
            return Err(Error::input(cause, "change --steps or --scale"));
        }
        let panel = |title: &str, first: Bits, step: &dyn Fn(&Bits) -> Bits| {
            let states = std::iter::successors(Some(first), |state| Some(step(state))).take(steps);
            Panel {
                title: title.to_owned(),
                rows: states.map(|state| state.iter().map(u8::from).collect()).collect(),
            }
        };
        let (seed, stepper) = (spec.seed(automaton)?, Stepper::new(automaton));
        let mut panels =
            vec![panel("cellular automaton", jump(automaton, &seed, &skip)?, &|state| {
                stepper.stepped(state)
            })];
        if self.compare.is_some() {
            let p = analysis
                .polynomial()
                .ok_or_else(|| Error::input("non-linear rules have no LFSR", "drop --compare"))?;
            let mut ring = Ring::new(p);
            let mut first = ring.power_of_x(&skip).padded(seed.words().len());
            ring.multiply(&mut first, seed.words());
            let step = |state: &Bits| {
                let mut next = state.clone();
                ring.multiply_by_x(next.words_mut());
                next
            };
            panels.push(panel("LFSR, same polynomial", Bits::from_words(n, first), &step));
        }
        Ok(SpaceTime { panels, levels: 2, scale })
    }
}

fn transitions(spec: &Spec) -> Result<Transitions> {
    let analysis = spec.analysis(Need::Any, &Terminal::default())?;
    let (stepper, n) = (Stepper::new(analysis.automaton()), analysis.automaton().width());
    if n > MAX_DRAWN_STATES.ilog2() as usize {
        return Err(Error::input(
            format!("a transition diagram is limited to {MAX_DRAWN_STATES} states"),
            "use fewer cells",
        ));
    }
    let states = || (0..1 << n).map(|state| Bits::from_words(n, vec![state]));
    let next = states().map(|state| stepper.stepped(&state).words()[0] as usize).collect();
    Ok(Transitions { labels: states().map(|state| state.to_string()).collect(), next })
}

fn schematic(spec: &Spec) -> Result<Schematic> {
    let analysis = spec.analysis(Need::Any, &Terminal::default())?;
    let (automaton, n) = (analysis.automaton(), analysis.automaton().width());
    if n > MAX_SCHEMATIC_CELLS {
        return Err(Error::input(
            format!("a schematic is limited to {MAX_SCHEMATIC_CELLS} cells"),
            "use fewer cells",
        ));
    }
    let cell = |cell| {
        let function = automaton.next_state_function(cell);
        let mark = if function == Some(automaton.rule_function(cell)) { "" } else { "*" };
        let inputs =
            function.map_or((0..n).collect(), |function| function.support().into_iter().collect());
        Cell { rule: format!("rule {}{mark}", automaton.rules()[cell]), inputs }
    };
    let note = if automaton.is_plain() { "" } else { "; * marks a rule with added terms" };
    let title = format!("{n} cells, {} boundary{note}", value_name(&automaton.boundary()));
    Ok(Schematic { title, cells: (0..n).map(cell).collect() })
}
