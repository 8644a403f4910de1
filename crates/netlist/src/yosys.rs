//! Reading RTL as gates, with nothing optimized.

use indexmap::IndexMap;
use mlca_base::error::{Error, Result};
use mlca_tools::{Rtl, Workspace, yosys};

use super::json::Netlist;

/// Of the modules that no other instantiates, the one that Yosys takes for the top.
pub fn deepest_module(workspace: &Workspace, rtl: &Rtl) -> Result<String> {
    let name = Netlist::from_json(&yosys::choose_top(workspace, rtl)?)?.name;
    mlca_generator::design::check_identifier(&name).map(|()| name)
}

/// Flattens the top to single gates, latches and flip-flops.
pub fn elaborate(workspace: &Workspace, rtl: &Rtl) -> Result<Netlist> {
    let elaborated = yosys::elaborate_flat(workspace, rtl)?;
    let netlist = Netlist::from_json(&elaborated.json)?;
    if let Some(name) = elaborated.unfollowed_name() {
        return Err(Error::unestablished(
            format!("Yosys cannot follow the hierarchical name `{name}`"),
            "bring the signal out through a port",
        ));
    }
    Ok(netlist)
}

/// As [`elaborate`], but each module on its own, and with unknown modules left as they are.
pub fn elaborate_modules(
    workspace: &Workspace,
    rtl: &Rtl,
    opaque: &str,
) -> Result<IndexMap<String, Netlist>> {
    Netlist::modules(&yosys::elaborate_modules(workspace, rtl, opaque)?.json)
}
