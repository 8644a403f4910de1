//! What each target means to Yosys and nextpnr.

use std::fmt;
use std::path::PathBuf;

use mlca_base::error::{Error, Result};
use mlca_generator::design::value_name;
use mlca_netlist::schematic::{USUAL_MAPPING, map_to_library};
use mlca_netlist::{LIBERTY_COPY, Rtl, yosys};
use mlca_tools::{Tool, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum Target {
    #[cfg_attr(feature = "cli", value(alias = "ice40"))]
    Ice40Hx8k,
    Ice40Up5k,
    Ice40Hx1k,
    /// The LFE5U-25F, speed grade 6
    Ecp5,
    /// Area only
    #[cfg_attr(feature = "cli", value(alias = "xc7", alias = "xilinx"))]
    Xilinx7,
    /// Area only
    Gowin,
    /// The standard cells of --liberty
    Liberty,
}

#[derive(Clone, Debug)]
pub struct Technology {
    pub target: Target,
    liberty: Option<PathBuf>,
}

impl fmt::Display for Technology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&value_name(&self.target))
    }
}

impl Technology {
    /// `None` if neither is given.
    pub fn choose(target: Option<Target>, liberty: Option<PathBuf>) -> Result<Option<Self>> {
        match (target, &liberty) {
            (None, None) => Ok(None),
            (None | Some(Target::Liberty), Some(_)) => {
                Ok(Some(Self { target: Target::Liberty, liberty }))
            }
            (Some(Target::Liberty), None) => {
                Err(Error::input("no cell library is given", "add --liberty FILE"))
            }
            (Some(_), Some(_)) => {
                Err(Error::input("--liberty does not apply to an FPGA", "give one of the two"))
            }
            (Some(target), None) => Ok(Some(Self { target, liberty })),
        }
    }

    /// The Yosys commands that map `top`, to follow the reading of the design.
    pub(super) fn synthesis(&self, workspace: &Workspace, top: &str) -> String {
        match self.target {
            Target::Ice40Hx8k | Target::Ice40Up5k | Target::Ice40Hx1k => {
                format!("synth_ice40 -top {top}")
            }
            Target::Ecp5 => format!("synth_ecp5 -top {top}"),
            Target::Xilinx7 => {
                format!("synth_xilinx -family xc7 -flatten -noiopad -noclkbuf -top {top}")
            }
            Target::Gowin => format!("synth_gowin -noiopads -top {top}"),
            Target::Liberty => format!(
                "read_liberty -lib -ignore_miss_func -nooverwrite {LIBERTY_COPY}\n\
                 synth -flatten -top {top}\n\
                 tee -q -o generic.txt stat\n\
                 {}\n\
                 opt_clean -purge\n\
                 tee -q -o area.txt stat -liberty {LIBERTY_COPY}",
                map_to_library(workspace, USUAL_MAPPING)
            ),
        }
    }

    /// The program that places and routes, and its arguments for the device.
    pub(super) fn router(&self) -> Option<(Tool, [&'static str; 3])> {
        match self.target {
            Target::Ice40Hx8k => Some((Tool::NEXTPNR_ICE40, ["--hx8k", "--package", "ct256"])),
            Target::Ice40Up5k => Some((Tool::NEXTPNR_ICE40, ["--up5k", "--package", "sg48"])),
            Target::Ice40Hx1k => Some((Tool::NEXTPNR_ICE40, ["--hx1k", "--package", "tq144"])),
            Target::Ecp5 => Some((Tool::NEXTPNR_ECP5, ["--25k", "--package", "CABGA381"])),
            Target::Xilinx7 | Target::Gowin | Target::Liberty => None,
        }
    }

    /// Maps the RTL to `mapped.v` and `mapped.json`, then runs `afterwards`.
    pub(super) fn map(&self, workspace: &Workspace, rtl: &Rtl, afterwards: &str) -> Result<()> {
        if let Some(liberty) = &self.liberty {
            workspace.sources().add_data(liberty, LIBERTY_COPY)?;
        }
        let synthesis = self.synthesis(workspace, &rtl.top);
        let script = format!(
            "{synthesis}\nwrite_verilog -noattr mapped.v\nwrite_json mapped.json\n{afterwards}"
        );
        yosys::run(workspace, rtl, "", &script).map(drop)
    }

    /// The mapped netlist with each cell replaced by the vendor's model of it.
    pub fn simulation_netlist(&self, workspace: &Workspace, rtl: &Rtl) -> Result<Rtl> {
        let models = match self.target {
            Target::Ice40Hx8k | Target::Ice40Up5k | Target::Ice40Hx1k => {
                "read_verilog -defer +/ice40/cells_sim.v".to_owned()
            }
            Target::Liberty => format!("read_liberty -ignore_miss_func {LIBERTY_COPY}"),
            _ => {
                return Err(Error::input(
                    format!("{self} netlists cannot be checked"),
                    "use ice40, or --liberty",
                ));
            }
        };
        // The optimization folds the set or clear pins that are tied off.
        let flatten = format!(
            "design -reset\n{models}\nread_verilog mapped.v\nhierarchy -check -top {}\nproc\nflatten\n\
             opt -keepdc -nodffe -nosdff\nsplitnets\nopt_clean -purge\nwrite_verilog -noattr modelled.v",
            rtl.top
        );
        self.map(workspace, rtl, &flatten)?;
        Ok(Rtl::generated("modelled.v", &rtl.top))
    }
}
