//! Reading RTL as single gates, latches and flip-flops, with nothing optimized.

use mlca_base::error::{Error, Result};
use mlca_tools::{Rtl, Workspace, yosys};

use super::Netlist;

impl Netlist {
    /// The result is flat.
    pub fn elaborate(workspace: &Workspace, rtl: &Rtl) -> Result<Self> {
        let elaborated = yosys::elaborate_flat(workspace, rtl)?;
        let netlist = Self::from_json(&elaborated.json)?;
        if let Some(name) = elaborated.unfollowed_name() {
            return Err(Error::unestablished(
                format!("Yosys cannot follow the hierarchical name `{name}`"),
                "bring the signal out through a port",
            ));
        }
        Ok(netlist)
    }

    /// The result keeps its modules. Unknown ones, and those named in `opaque`, are black boxes.
    pub fn elaborate_hierarchy(workspace: &Workspace, rtl: &Rtl, opaque: &str) -> Result<Self> {
        let elaborated = yosys::elaborate_modules(workspace, rtl, opaque)?;
        let mut netlist = Self::from_json(&elaborated.json)?;
        netlist.restore_parameters(workspace, &elaborated.parameters);
        Ok(netlist)
    }
}
