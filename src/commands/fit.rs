//! `fit`: the area and speed of a core, or of any RTL.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use mlca_base::error::{Error, Result};
use mlca_base::progress::Progress;
use mlca_generator::design::{Design, Spec};
use mlca_generator::emit::hdl;
use mlca_netlist::{Rtl, RtlInput, UsualTop, module_name};
use mlca_tools::Workspace;
use serde::Serialize;

use super::remark::{OnRemark, Remark};
use crate::fit::{
    Fit, Technology, lfsr_pair, {self},
};

pub struct Request {
    /// `None` if only RTL is given.
    pub spec: Option<Spec>,
    /// Whether a flag other than the name was laid over the spec.
    pub is_reshaped: bool,
    /// Without files: the RTL beside an unchanged spec, or else the core as `gen` writes it.
    pub rtl: RtlInput,
    pub technology: Technology,
    pub with_lfsrs: bool,
    pub time_limit: Duration,
}

#[derive(Serialize)]
pub struct Report {
    pub target: String,
    pub name: String,
    /// Empty if the core was fitted as `gen` writes it.
    pub rtl: Vec<String>,
    #[serde(flatten)]
    pub figures: Figures,
    #[serde(flatten)]
    pub peers: Option<Peers>,
}

#[derive(Serialize)]
pub struct Peers {
    pub lfsr: Figures,
    pub word_lfsr: Figures,
}

#[derive(Serialize)]
pub struct Figures {
    pub luts: Option<usize>,
    pub flip_flops: usize,
    pub area: Option<f64>,
    pub cells: usize,
    pub cell_types: BTreeMap<String, usize>,
    /// The median over the placement seeds.
    pub fmax_mhz: Option<f64>,
    pub fmax_seeds_mhz: Vec<f64>,
}

impl From<Fit> for Figures {
    fn from(fit: Fit) -> Self {
        Self {
            luts: fit.luts,
            flip_flops: fit.flip_flops,
            area: fit.area,
            cells: fit.cells.values().sum(),
            fmax_mhz: fit.median_mhz(),
            cell_types: fit.cells,
            fmax_seeds_mhz: fit.fmax_mhz,
        }
    }
}

pub fn fit(request: &Request, progress: &dyn Progress, on_remark: OnRemark) -> Result<Report> {
    let (design, files) = match &request.spec {
        Some(spec) => {
            let design = named(spec).design(progress)?;
            let files = request.files_of(spec, &design, on_remark);
            (Some(design), files)
        }
        None => (None, request.rtl.files.clone()),
    };
    let lfsrs = match (request.with_lfsrs, &design) {
        (false, _) => None,
        (true, Some(design)) => Some((lfsr_pair(design)?, design)),
        (true, None) => {
            return Err(Error::input(
                "there is no polynomial to compare",
                "give the spec, with the RTL after --rtl, or drop --compare",
            ));
        }
    };
    let usual = design
        .as_ref()
        .map(|design| design.name.clone())
        .or(files.first().map(|file| module_name(file)));
    let mut name = request.rtl.top.clone().or(usual).unwrap_or_default();
    let figures = match design.as_ref().filter(|_| files.is_empty()) {
        Some(design) => request.measure_text(&hdl::rtl(design)?.contents, design)?,
        None => request.measure(|workspace| {
            let input = RtlInput { files: files.clone(), ..request.rtl.clone() };
            let rtl = input.read(workspace, UsualTop::Named(&name))?;
            name.clone_from(&rtl.top);
            Ok(rtl)
        })?,
    };
    let peers = match lfsrs {
        Some(([plain, word], design)) => Some(Peers {
            lfsr: request.measure_text(&plain, design)?,
            word_lfsr: request.measure_text(&word, design)?,
        }),
        None => None,
    };
    let rtl = files.iter().map(|file| file.display().to_string()).collect();
    Ok(Report { target: request.technology.to_string(), name, rtl, figures, peers })
}

/// A core that flags alone describe needs no name to be measured.
fn named(spec: &Spec) -> Spec {
    let mut spec = spec.clone();
    if spec.path.is_none() {
        spec.core.name.get_or_insert_with(|| "core".to_owned());
    }
    spec
}

impl Request {
    fn files_of(&self, spec: &Spec, design: &Design, on_remark: OnRemark) -> Vec<PathBuf> {
        let (mut files, beside) =
            (self.rtl.files.clone(), spec.folder().join(design.rtl_file_name()));
        if files.is_empty() && !spec.has_flags && beside.exists() {
            files.push(beside);
        }
        let unused = |flag, why| on_remark(Remark::UnusedFlag { flag, why });
        if files.is_empty() && self.rtl.top.as_ref().is_some_and(|top| *top != design.name) {
            unused("--top", "the core is fitted as `mlca gen` writes it; see --rtl");
        }
        if files.is_empty() && self.rtl.has_verilog_options() {
            unused(
                "-I, -D, --param or --slang",
                "the core is fitted as `mlca gen` writes it; see --rtl",
            );
        }
        if self.is_reshaped && !files.is_empty() && !self.with_lfsrs {
            unused("a flag that describes the core", "the RTL is fitted as it is");
        }
        files
    }

    fn measure_text(&self, text: &str, design: &Design) -> Result<Figures> {
        self.measure(|workspace| Rtl::from_text(workspace, text, design.language, &design.name))
    }

    fn measure(&self, rtl: impl FnOnce(&Workspace) -> Result<Rtl>) -> Result<Figures> {
        let workspace = Workspace::new(self.time_limit)?;
        fit::fit(&workspace, rtl(&workspace)?, &self.technology).map(Figures::from)
    }
}
