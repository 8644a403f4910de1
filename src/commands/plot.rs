//! `plot`: a picture of an automaton, in a file or as text.

use std::path::PathBuf;

use mlca_base::error::Result;
use mlca_base::progress::Progress;
use mlca_generator::design::{Need, Spec};
use mlca_generator::emit::hdl::render;
use mlca_generator::emit::plot::{Schematic, SpaceTime, Transitions, View};
use mlca_tools::files::Staged;
use serde::Serialize;

pub struct Request {
    pub spec: Spec,
    pub picture: Picture,
    /// Without a file, the picture comes back as text.
    pub file: Option<PathBuf>,
}

/// Each diagram, in each format that it has.
pub enum Picture {
    SpaceTimePng(View),
    SpaceTimeSvg(View),
    SpaceTimeText(View),
    TransitionsSvg,
    TransitionsDot,
    SchematicSvg,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Report {
    Written { files: [String; 1] },
    Text { text: String },
}

pub fn plot(request: &Request, progress: &dyn Progress) -> Result<Report> {
    let (spec, automaton) = (&request.spec, request.spec.choose_automaton(Need::Any, progress)?);
    let space_time = |view: &View| {
        view.check_size(automaton.cells())?;
        SpaceTime::of(&automaton, &spec.seed(&automaton)?, view)
    };
    // Only a file that starts as the picture does is overwritten.
    let (bytes, start): (Vec<u8>, &[u8]) = match &request.picture {
        Picture::SpaceTimePng(view) => (space_time(view)?.png()?, b"\x89PNG"),
        Picture::SpaceTimeSvg(view) => (render(&space_time(view)?)?.into(), b"<svg"),
        Picture::SpaceTimeText(view) => (space_time(view)?.text().into(), b""),
        Picture::TransitionsSvg => (Transitions::of(&automaton)?.svg()?.into(), b"<svg"),
        Picture::TransitionsDot => (Transitions::of(&automaton)?.dot()?.into(), b"digraph"),
        Picture::SchematicSvg => (render(&Schematic::of(&automaton)?)?.into(), b"<svg"),
    };
    let Some(path) = &request.file else {
        return Ok(Report::Text { text: String::from_utf8_lossy(&bytes).into_owned() });
    };
    Staged::write_report(path, &bytes, start)?;
    Ok(Report::Written { files: [path.display().to_string()] })
}
