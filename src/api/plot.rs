//! Pictures of an automaton, in a file or as text.

use std::path::{Path, PathBuf};

use mlca_base::error::{Error, Result};
use mlca_generator::design::{Need, value_name};
use mlca_generator::emit::hdl::render;
use mlca_generator::emit::plot::{Schematic, SpaceTime, Transitions, View};
use mlca_tools::files::Staged;
use num_bigint::BigUint;
use serde::Serialize;

use super::Spec;
use super::outcome::report;
use super::watch::Watch;

/// What a picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Diagram {
    /// States over time, as PNG, SVG or text
    SpaceTime,
    /// Every state and its successor, as SVG or DOT
    Transitions,
    /// The cell array, as SVG
    Schematic,
}

impl Diagram {
    pub(crate) fn usual_for(file: Option<&Path>) -> Self {
        if file.is_some_and(|file| extension(file) == "dot") {
            Self::Transitions
        } else {
            Self::SpaceTime
        }
    }
}

fn extension(file: &Path) -> String {
    file.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A picture to draw, with the options of `mlca plot`.
///
/// ```
/// let spec = mlca::Spec::builder().rules([90, 150, 90, 150]).build();
/// let plot = mlca::PlotRequest::new(&spec).diagram(mlca::Diagram::Transitions).run()?;
/// assert!(plot.text().unwrap().starts_with("digraph"));
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PlotRequest {
    spec: Spec,
    file: Option<PathBuf>,
    diagram: Option<Diagram>,
    steps: usize,
    skip: BigUint,
    scale: u8,
    with_lfsr: bool,
}

/// Each diagram, in each format that it has.
enum Picture {
    SpaceTimePng,
    SpaceTimeSvg,
    SpaceTimeText,
    TransitionsSvg,
    TransitionsDot,
    SchematicSvg,
}

/// What a [`PlotRequest`] drew.
#[derive(Serialize)]
pub struct Plot {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) files: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
}

report!(Plot);

impl Plot {
    /// The picture as characters, DOT or SVG. `None` if it went to a file.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }
}

impl PlotRequest {
    /// The first 64 states, as text.
    pub fn new(spec: &Spec) -> Self {
        Self {
            spec: spec.clone(),
            file: None,
            diagram: None,
            steps: 64,
            skip: BigUint::ZERO,
            scale: 4,
            with_lfsr: false,
        }
    }

    /// Writes to this file, whose extension sets the format: `.png`, `.svg` or `.dot`.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Self {
        self.file = Some(path.into());
        self
    }

    /// By default space-time, or transitions for a `.dot` file.
    pub fn diagram(mut self, diagram: Diagram) -> Self {
        self.diagram = Some(diagram);
        self
    }

    /// How many states a space-time diagram has.
    pub fn steps(mut self, count: usize) -> Self {
        self.steps = count;
        self
    }

    /// Starts it so many steps after the seed.
    pub fn skip(mut self, steps: impl Into<BigUint>) -> Self {
        self.skip = steps.into();
        self
    }

    /// Its pixels for each cell. By default 4.
    pub fn scale(mut self, pixels: u8) -> Self {
        self.scale = pixels;
        self
    }

    /// Draws an LFSR of the same polynomial and seed beside it.
    pub fn compare_lfsr(mut self, is_on: bool) -> Self {
        self.with_lfsr = is_on;
        self
    }

    /// Draws it.
    pub fn run(&self) -> Result<Plot> {
        if self.scale == 0 {
            return Err(Error::input("a cell has no pixel", "give a scale of 1 or more"));
        }
        let picture = self.picture()?;
        let spec = self.spec.loaded()?;
        let automaton = spec.choose_automaton(Need::Any, &Watch::current())?;
        let space_time = || {
            let view = View {
                steps: self.steps,
                skip: self.skip.clone(),
                scale: self.scale.into(),
                with_lfsr: self.with_lfsr,
            };
            view.check_size(automaton.cells())?;
            SpaceTime::of(&automaton, &spec.seed(&automaton)?, &view)
        };
        // Only a file that starts as the picture does is overwritten.
        let (bytes, start): (Vec<u8>, &[u8]) = match picture {
            Picture::SpaceTimePng => (space_time()?.png()?, b"\x89PNG"),
            Picture::SpaceTimeSvg => (render(&space_time()?)?.into(), b"<svg"),
            Picture::SpaceTimeText => (space_time()?.text().into(), b""),
            Picture::TransitionsSvg => (Transitions::of(&automaton)?.svg()?.into(), b"<svg"),
            Picture::TransitionsDot => (Transitions::of(&automaton)?.dot()?.into(), b"digraph"),
            Picture::SchematicSvg => (render(&Schematic::of(&automaton)?)?.into(), b"<svg"),
        };
        let Some(path) = &self.file else {
            let text = String::from_utf8_lossy(&bytes).into_owned();
            return Ok(Plot { files: Vec::new(), text: Some(text) });
        };
        Staged::write_report(path, &bytes, start)?;
        Ok(Plot { files: vec![path.display().to_string()], text: None })
    }

    fn picture(&self) -> Result<Picture> {
        let file = self.file.as_deref();
        let diagram = self.diagram.unwrap_or(Diagram::usual_for(file));
        match (diagram, file.map(extension).as_deref()) {
            (Diagram::SpaceTime, Some("png")) => Ok(Picture::SpaceTimePng),
            (Diagram::SpaceTime, Some("svg")) => Ok(Picture::SpaceTimeSvg),
            (Diagram::SpaceTime, None) => Ok(Picture::SpaceTimeText),
            (Diagram::Transitions, Some("svg")) => Ok(Picture::TransitionsSvg),
            (Diagram::Transitions, Some("dot") | None) => Ok(Picture::TransitionsDot),
            (Diagram::Schematic, Some("svg") | None) => Ok(Picture::SchematicSvg),
            (_, Some(extension)) => Err(Error::input(
                format!("a {} diagram cannot be written as `.{extension}`", value_name(&diagram)),
                "use .svg for any diagram, .png for space-time, or .dot for transitions",
            )),
        }
    }
}
