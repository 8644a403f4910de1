use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use mlca_generator::notation::{parse_count, parse_number};

use super::fit::Peer;
use super::output::{Format, Output};
use super::{Choice, Given, unused};
use crate::{Diagram, PlotRequest};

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
        let diagram = self.diagram.unwrap_or(Diagram::usual_for(self.output.as_deref()));
        self.remark_on_flags(diagram);
        let mut request = PlotRequest::new(&self.choice.spec()?)
            .diagram(diagram)
            .given(self.output, PlotRequest::file);
        if diagram == Diagram::SpaceTime {
            let steps = self.steps.as_deref().map(parse_count).transpose()?;
            request = request
                .given(steps.map(|steps| steps as usize), PlotRequest::steps)
                .given(self.skip.as_deref().map(parse_number).transpose()?, PlotRequest::skip)
                .given(self.scale, PlotRequest::scale)
                .compare_lfsr(self.compare.is_some());
        }
        let plot = request.run()?;
        if let Some(text) = plot.text()
            && !self.format.json
        {
            std::io::stdout().write_all(text.as_bytes())?;
        }
        Ok(Output::default().line("wrote", plot.files.join("\n")).show(&self.format, &plot)?)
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
