//! What each target means to Yosys and nextpnr.

use mlca_netlist::library::Liberty;
use std::fmt;
use std::path::PathBuf;

use mlca_base::error::{Error, Result};
use mlca_generator::design::value_name;
use mlca_tools::yosys::Flow;
use mlca_tools::{Rtl, Tool, Workspace};

/// A device or family to synthesize for.
#[non_exhaustive]
#[allow(missing_docs, reason = "a variant's text is also its line in --help")]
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

    pub(super) fn flow(&self) -> Flow {
        match self.target {
            Target::Ice40Hx8k | Target::Ice40Up5k | Target::Ice40Hx1k => Flow::Ice40,
            Target::Ecp5 => Flow::Ecp5,
            Target::Xilinx7 => Flow::Xilinx7,
            Target::Gowin => Flow::Gowin,
            Target::Liberty => Flow::Liberty,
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

    /// Puts the cell library, if there is one, where the tools look for it.
    pub(super) fn add_library(&self, workspace: &Workspace) -> Result<()> {
        if let Some(liberty) = &self.liberty {
            Liberty::read(workspace, liberty)?;
        }
        Ok(())
    }

    /// The mapped netlist with each cell replaced by the vendor's model of it.
    pub fn simulation_netlist(&self, workspace: &Workspace, rtl: &Rtl) -> Result<Rtl> {
        self.add_library(workspace)?;
        self.flow().map_to_models(workspace, rtl)?.ok_or_else(|| {
            Error::input(format!("{self} netlists cannot be checked"), "use ice40, or --liberty")
        })
    }
}
