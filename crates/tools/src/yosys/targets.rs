//! Synthesis for an FPGA or a cell library, as a user's own flow would do it.

use mlca_base::error::Result;

use super::mapping::Mapping;
use super::{LIBERTY_COPY, LIBERTY_MODELLED, run, run_on_rtl};
use crate::{Rtl, Workspace};

/// What [`Flow::map_harness`] writes: JSON for nextpnr, or Verilog for OpenSTA.
pub const TIMED_NETLIST: &str = "timed.netlist";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Ice40,
    Ecp5,
    Xilinx7,
    Gowin,
    /// The workspace's library.
    Liberty,
}

/// What Yosys counted in the last design that it mapped to a library.
pub struct Statistics {
    pub flip_flops: usize,
    /// `None` if the library gives no areas.
    pub area: Option<f64>,
}

impl Flow {
    /// Returns the mapped design as JSON.
    pub fn map(self, workspace: &Workspace, rtl: &Rtl) -> Result<Vec<u8>> {
        self.map_and_then(workspace, rtl, "")?;
        workspace.read("mapped.json")
    }

    /// The mapped design, with each cell replaced by the vendor's model of it. `None` if Yosys
    /// cannot read those models.
    pub fn map_to_models(self, workspace: &Workspace, rtl: &Rtl) -> Result<Option<Rtl>> {
        let models = match self {
            Self::Ice40 => "read_verilog -defer +/ice40/cells_sim.v".to_owned(),
            Self::Liberty => format!("read_liberty -ignore_miss_func {LIBERTY_MODELLED}"),
            Self::Ecp5 | Self::Xilinx7 | Self::Gowin => return Ok(None),
        };
        // The optimization folds the set or clear pins that are tied off.
        let flatten = format!(
            "design -reset
            {models}
            read_verilog mapped.v
            hierarchy -check -top {}
            proc
            flatten
            opt -keepdc -nodffe -nosdff
            splitnets
            opt_clean -purge
            write_verilog -noattr modelled.v",
            rtl.top
        );
        self.map_and_then(workspace, rtl, &flatten)?;
        Ok(Some(Rtl::generated("modelled.v", &rtl.top)))
    }

    /// Maps a module `top` that instantiates the result of [`Self::map`].
    pub fn map_harness(self, workspace: &Workspace, harness: &str, top: &str) -> Result<()> {
        let output = if self == Self::Liberty {
            "splitnets\nopt_clean -purge\nwrite_verilog -noattr -noexpr"
        } else {
            // Yosys leaves these cells where it flattened a module, and nextpnr 0.4 rejects them.
            "delete t:$scopeinfo\nwrite_json"
        };
        workspace.write("harness.v", harness)?;
        let synthesis = self.commands(workspace, top);
        let script =
            format!("read_verilog mapped.v harness.v\n{synthesis}\n{output} {TIMED_NETLIST}");
        run(workspace, "harness.ys", &script)
    }

    fn map_and_then(self, workspace: &Workspace, rtl: &Rtl, commands: &str) -> Result<()> {
        let synthesis = self.commands(workspace, &rtl.top);
        let script = format!(
            "{synthesis}\nwrite_verilog -noattr mapped.v\nwrite_json mapped.json\n{commands}"
        );
        run_on_rtl(workspace, rtl, "", &script).map(drop)
    }

    fn commands(self, workspace: &Workspace, top: &str) -> String {
        match self {
            Self::Ice40 => format!("synth_ice40 -top {top}"),
            Self::Ecp5 => format!("synth_ecp5 -top {top}"),
            Self::Xilinx7 => {
                format!("synth_xilinx -family xc7 -flatten -noiopad -noclkbuf -top {top}")
            }
            Self::Gowin => format!("synth_gowin -noiopads -top {top}"),
            Self::Liberty => format!(
                "read_liberty -lib -ignore_miss_func -nooverwrite {LIBERTY_COPY}
                synth -flatten -top {top}
                tee -q -o generic.txt stat
                {}
                opt_clean -purge
                tee -q -o area.txt stat -liberty {LIBERTY_COPY}",
                Mapping::USUAL.commands(workspace)
            ),
        }
    }
}

impl Statistics {
    pub fn read(workspace: &Workspace) -> Result<Self> {
        let mapped = workspace.read_text("area.txt")?;
        let area = mapped.lines().rfind(|line| line.contains("Chip area")).and_then(last_number);
        let generic = workspace.read_text("generic.txt")?;
        let counts = generic.lines().filter(|line| line.contains("DFF")).filter_map(last_number);
        Ok(Self { flip_flops: counts.sum::<f64>() as usize, area })
    }
}

/// Yosys versions differ in whether a count comes before or after its name.
fn last_number(line: &str) -> Option<f64> {
    line.split_whitespace().rev().find_map(|word| word.parse().ok())
}
