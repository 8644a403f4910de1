//! The area and speed of a core, or of any RTL.

mod report;

use std::path::PathBuf;
use std::time::Duration;

use mlca_base::error::{Error, Result};
use mlca_base::limits::DEFAULT_TOOL_TIME;
use mlca_generator::design::Design;
use mlca_generator::emit::hdl;
use mlca_netlist::{self as netlist, RtlInput, UsualTop, module_name};
use mlca_tools::Workspace;
use report::Peers;
pub use report::{Figures, FitReport};

use super::rtl::checked_time_limit;
use super::watch::{self, Watch};
use super::{Rtl, Spec};
use crate::fit::{Target, Technology, fit, lfsr_pair};

/// A design to synthesize, place and route, with the options of `mlca fit`.
///
/// ```
/// let spec = mlca::Spec::builder().width(8).build();
/// let report = mlca::FitRequest::new(&spec).run()?; // needs Yosys and nextpnr
/// assert_eq!(report.figures().flip_flops(), 8);
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct FitRequest {
    spec: Spec,
    rtl: Rtl,
    target: Option<Target>,
    with_lfsrs: bool,
    time_limit: Duration,
}

/// Any RTL, with no spec.
impl From<Rtl> for FitRequest {
    fn from(rtl: Rtl) -> Self {
        Self::new(&Spec::builder().build()).rtl(rtl)
    }
}

impl FitRequest {
    /// The RTL beside an unchanged spec file, or else the core as `mlca gen` writes it.
    pub fn new(spec: &Spec) -> Self {
        Self {
            spec: spec.clone(),
            rtl: Rtl::default(),
            target: None,
            with_lfsrs: false,
            time_limit: DEFAULT_TOOL_TIME,
        }
    }

    /// Fits these files in the core's place. With or without files, its
    /// [`liberty`](Rtl::liberty) names the standard cells to map to.
    pub fn rtl(mut self, rtl: Rtl) -> Self {
        self.rtl = rtl;
        self
    }

    /// By default the iCE40 HX8K, or the standard cells if there are any.
    pub fn target(mut self, target: Target) -> Self {
        self.target = Some(target);
        self
    }

    /// Also measures two LFSRs with the same polynomial, ports and enable.
    pub fn compare_lfsr(mut self, is_on: bool) -> Self {
        self.with_lfsrs = is_on;
        self
    }

    /// How long a tool may run. By default 600 s.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = limit;
        self
    }

    /// Runs the tools.
    pub fn run(&self) -> Result<FitReport> {
        let mut input = self.rtl.checked_whole()?;
        let technology = match Technology::choose(self.target, input.liberty.take())? {
            Some(technology) => Some(technology),
            None => Technology::choose(Some(Target::Ice40Hx8k), None)?,
        };
        let flow = Flow {
            technology: technology.ok_or_else(|| Error::internal("no target"))?,
            time_limit: checked_time_limit(self.time_limit)?,
        };
        let mut design = None;
        if input.files.is_empty() || !self.spec.is_empty()? {
            let core = design.insert(self.design()?);
            if input.files.is_empty() {
                input.files.extend(self.file_beside(core));
            }
            self.remark_on_options(&input, core)?;
        }
        let lfsrs = match (self.with_lfsrs, &design) {
            (false, _) => None,
            (true, Some(design)) => Some((lfsr_pair(design)?, design)),
            (true, None) => {
                return Err(Error::input(
                    "there is no polynomial to compare",
                    "give the spec, with the RTL after --rtl, or drop --compare",
                ));
            }
        };
        let usual_name = match &design {
            Some(design) => design.name.clone(),
            None => module_name(&input.files[0]),
        };
        let mut name = input.top.clone().unwrap_or(usual_name);
        let figures = match &design {
            Some(design) if input.files.is_empty() => {
                flow.measure_text(&hdl::rtl(design)?.contents, design)?
            }
            _ => flow.measure(|workspace| {
                let rtl = input.read(workspace, UsualTop::Named(&name))?;
                name.clone_from(&rtl.top);
                Ok(rtl)
            })?,
        };
        let peers = match lfsrs {
            Some(([plain, word], design)) => Some(Peers {
                lfsr: flow.measure_text(&plain, design)?,
                word_lfsr: flow.measure_text(&word, design)?,
            }),
            None => None,
        };
        let rtl = input.files.iter().map(|file| file.display().to_string()).collect();
        Ok(FitReport { target: flow.technology.to_string(), name, rtl, figures, peers })
    }

    /// A core that has no spec file needs no name to be measured.
    fn design(&self) -> Result<Design> {
        let mut spec = self.spec.loaded()?;
        if spec.path.is_none() {
            spec.core.name.get_or_insert_with(|| "core".to_owned());
        }
        spec.design(&Watch::current())
    }

    fn file_beside(&self, design: &Design) -> Option<PathBuf> {
        let spec = &self.spec.keys;
        let file = spec.folder().join(design.rtl_file_name());
        (spec.path.is_some() && !spec.has_flags && file.exists()).then_some(file)
    }

    fn remark_on_options(&self, input: &RtlInput, design: &Design) -> Result<()> {
        const AS_WRITTEN: &str = "the core is fitted as `mlca gen` writes it; see --rtl";
        if input.files.is_empty() {
            if input.top.as_ref().is_some_and(|top| *top != design.name) {
                watch::unused("--top", AS_WRITTEN);
            }
            if input.has_verilog_options() {
                watch::unused("-I, -D, --param or --slang", AS_WRITTEN);
            }
        } else if self.spec.is_reshaped()? && !self.with_lfsrs {
            watch::unused("a flag that describes the core", "the RTL is fitted as it is");
        }
        Ok(())
    }
}

struct Flow {
    technology: Technology,
    time_limit: Duration,
}

impl Flow {
    fn measure_text(&self, text: &str, design: &Design) -> Result<Figures> {
        self.measure(|workspace| {
            netlist::Rtl::from_text(workspace, text, design.language, &design.name)
        })
    }

    fn measure(&self, rtl: impl FnOnce(&Workspace) -> Result<netlist::Rtl>) -> Result<Figures> {
        let workspace = Workspace::new(self.time_limit)?;
        fit(&workspace, rtl(&workspace)?, &self.technology).map(Figures::from)
    }
}
