use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use mlca_base::error::{Error, Result};
use mlca_generator::design::value_name;
use mlca_generator::emit::plot::View;
use mlca_generator::notation::{parse_count, parse_number};

use super::fit::Peer;
use super::output::{Format, Output};
use super::progress::Terminal;
use super::{Choice, unused};
use crate::commands::plot::{Picture, Report, Request, plot};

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
        let (spec, picture) = (self.choice.spec()?, self.picture(diagram, extension)?);
        let report = plot(&Request { spec, picture, file: self.output }, &Terminal::default())?;
        let mut output = Output::default();
        match &report {
            Report::Written { files } => _ = output.line("wrote", files.join("\n")),
            Report::Text { .. } if self.format.json => {}
            Report::Text { text } => std::io::stdout().write_all(text.as_bytes())?,
        }
        Ok(output.show(&self.format, &report)?)
    }

    fn picture(&self, diagram: Diagram, extension: &str) -> Result<Picture> {
        let is_printed = self.output.is_none();
        Ok(match (diagram, extension) {
            (Diagram::SpaceTime, "png") => Picture::SpaceTimePng(self.view()?),
            (Diagram::SpaceTime, "svg") => Picture::SpaceTimeSvg(self.view()?),
            (Diagram::SpaceTime, _) if is_printed => Picture::SpaceTimeText(self.view()?),
            (Diagram::Transitions, "svg") => Picture::TransitionsSvg,
            (Diagram::Transitions, _) if is_printed || extension == "dot" => {
                Picture::TransitionsDot
            }
            (Diagram::Schematic, _) if is_printed || extension == "svg" => Picture::SchematicSvg,
            _ => {
                return Err(Error::input(
                    format!(
                        "a {} diagram cannot be written as `.{extension}`",
                        value_name(&diagram)
                    ),
                    "use .svg for any diagram, .png for space-time, or .dot for transitions",
                ));
            }
        })
    }

    fn view(&self) -> Result<View> {
        Ok(View {
            steps: self.steps.as_deref().map_or(Ok(USUAL_STEPS), parse_count)? as usize,
            skip: parse_number(self.skip.as_deref().unwrap_or("0"))?,
            scale: self.scale.unwrap_or(USUAL_SCALE).into(),
            with_lfsr: self.compare.is_some(),
        })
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
}
