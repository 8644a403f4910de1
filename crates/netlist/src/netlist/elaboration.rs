//! Reading RTL as single gates, latches and flip-flops, with nothing optimized.

use mlca_base::error::{Error, Result};
use mlca_tools::{Rtl, Workspace, yosys};
use std::collections::BTreeSet;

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

    /// Flat, with large memories whole and every `z` where it is. Unknown modules and `opaque` are black boxes.
    pub fn elaborate_as_written(workspace: &Workspace, rtl: &Rtl, opaque: &str) -> Result<Self> {
        workspace.supplying_files(|| {
            let count = workspace.sources().count();
            let elaborated = yosys::elaborate_as_written(workspace, rtl, opaque)?;
            let mut netlist = Self::from_json(&elaborated.json)?;
            netlist.restore_parameters(workspace, &elaborated.parameters);
            netlist.seek_undefined_modules(workspace)?;
            Ok((workspace.sources().count() == count).then_some(netlist))
        })
    }

    /// A module that is not there may be in a file of its name.
    pub(super) fn seek_undefined_modules(&self, workspace: &Workspace) -> Result<()> {
        let undefined = self.instances.iter().filter(|it| !it.cell.is_defined);
        let names = BTreeSet::from_iter(undefined.map(|it| &it.cell.name));
        names.into_iter().try_for_each(|name| workspace.sources().add_module(name))
    }

    /// The result keeps its modules. Unknown ones, and those named in `opaque`, are black boxes.
    pub fn elaborate_hierarchy(workspace: &Workspace, rtl: &Rtl, opaque: &str) -> Result<Self> {
        let elaborated = yosys::elaborate_modules(workspace, rtl, opaque)?;
        let mut netlist = Self::from_json(&elaborated.json)?;
        netlist.restore_parameters(workspace, &elaborated.parameters);
        Ok(netlist)
    }
}
