//! `gen`: a core's files, and what the checks established about them.

use std::path::PathBuf;

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_generator::automaton::prng::Mix;
use mlca_generator::design::{Design, Spec};
use mlca_generator::emit::hdl::{self};
use mlca_netlist::RtlInput;
use mlca_tools::files::spare_input;
use serde::Serialize;

use super::decimal::Decimal;
use super::delivery::{Delivered, Delivery};
use super::remark::{OnRemark, Remark};
use super::summary::Summary;
use super::verify::{
    verify, {self},
};
use crate::verify::Request as Checks;

pub struct Request {
    pub spec: Spec,
    pub folder: PathBuf,
    pub delivery: Delivery,
    /// How to check each core's RTL on disk, whose path takes the place of `rtl`.
    pub checks: Option<Checks>,
}

#[derive(Serialize)]
pub struct Report {
    #[serde(flatten)]
    pub summary: Summary,
    /// The model's period, if known. It is left out if checks are asked for, which give the RTL's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<Option<Decimal>>,
    pub seed: String,
    #[serde(skip)]
    pub weakness: Option<Weakness>,
    #[serde(flatten)]
    pub streams: Option<Streams>,
    #[serde(flatten)]
    pub delivered: Delivered,
    /// `None` also if the files are stale.
    #[serde(flatten)]
    pub verified: Option<Verified>,
}

/// Why a binary PRNG will do worse in test batteries than its user may expect.
pub enum Weakness {
    /// It has the older stage only because none was chosen.
    DefaultMix,
    /// The strong stage cannot hide how neighbouring sites follow from each other.
    AdjacentSites,
}

impl Weakness {
    fn of(design: &Design, spec: &Spec) -> Option<Self> {
        let stage = design.output().filter(|_| design.automaton.q() == 2)?;
        match spec.core.mix {
            None => Some(Self::DefaultMix),
            Some(Mix::Strong) if stage.spacing == 0 => Some(Self::AdjacentSites),
            Some(_) => None,
        }
    }
}

#[derive(Serialize)]
pub struct Streams {
    #[serde(skip)]
    pub count: usize,
    /// For so many steps, no two cores share a state.
    pub stride: String,
}

#[derive(Serialize)]
pub struct Verified {
    /// The core that fared worst, or the last if all passed.
    #[serde(flatten)]
    pub worst: verify::Report,
    pub cores: Vec<verify::Report>,
}

impl Report {
    pub fn failure(&self) -> Option<Error> {
        self.delivered.failure().or_else(|| self.verified.as_ref()?.worst.error.clone())
    }
}

pub fn generate(request: &Request, progress: &dyn Progress, on_remark: OnRemark) -> Result<Report> {
    let Request { spec, folder, delivery, checks } = request;
    let ((designs, stride), mut files) = (spec.designs(progress)?, Vec::new());
    for design in &designs {
        files.extend(hdl::generate(design)?);
        if spare_input(&mut files, design, spec, folder)? && spec.has_flags {
            on_remark(Remark::SpecKept);
        }
    }
    let first = &designs[0];
    let summary = Summary::new(&first.automaton, progress);
    let delivered = delivery.deliver(folder, &files, &[], on_remark)?;
    let verified = checks.as_ref().filter(|_| delivered.failure().is_none()).and_then(|checks| {
        let check = |design: &Design| {
            let files = vec![folder.join(design.rtl_file_name())];
            verify(design, &Checks { rtl: RtlInput::of_files(files), ..checks.clone() }, progress)
        };
        Verified::new(designs.iter().map(check).collect())
    });
    let period = first.orbit.as_ref().map(|orbit| Decimal(orbit.period.clone()));
    Ok(Report {
        summary,
        period: checks.is_none().then_some(period),
        seed: first.seed.to_string(),
        weakness: Weakness::of(first, spec),
        streams: stride.map(|stride| Streams { count: designs.len(), stride: stride.to_string() }),
        delivered,
        verified,
    })
}

impl Verified {
    fn new(cores: Vec<verify::Report>) -> Option<Self> {
        let failures = cores.iter().filter_map(|core| Some((core.error.as_ref()?.kind(), core)));
        let worst = failures.min_by_key(|(kind, _)| kind.exit_status()).map(|(_, core)| core);
        // The summary has the key `maximal` already.
        let worst = verify::Report { maximal: None, ..worst.or(cores.last())?.clone() };
        Some(Self { worst, cores })
    }
}
