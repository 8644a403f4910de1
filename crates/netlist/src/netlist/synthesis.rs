//! From RTL or a netlist to cells, through Yosys. Instances of cells and primitives are black boxes
//! to it, so they stay as written, and whatever else there is gets synthesized.

use mlca_tools::yosys::Synthesis;
use std::collections::BTreeSet;

use mlca_base::error::{Error, Result};

use mlca_tools::Workspace;
use mlca_tools::rtl_text::primitives;

use super::{Memories, Netlist};
use crate::Rtl;

use crate::library::Library;

const PRIMITIVES: &str = "primitives.v";

fn verilog_copies(workspace: &Workspace) -> impl Iterator<Item = String> {
    let copies = workspace.sources().all().into_iter().map(|it| it.copy);
    copies.filter(|copy| [".v", ".sv", ".in"].iter().any(|end| copy.ends_with(end)))
}

/// Also tells whether the design has any primitive.
pub fn with_primitives_as_modules(
    workspace: &Workspace,
    rtl: &Rtl,
    model: primitives::Model,
) -> Result<(Rtl, bool)> {
    let mut used = BTreeSet::new();
    for copy in verilog_copies(workspace) {
        workspace.write(&copy, primitives::as_modules(&workspace.read_text(&copy)?, &mut used))?;
    }
    workspace.write(PRIMITIVES, primitives::definitions(&used, model))?;
    Ok((rtl.inside(PRIMITIVES, &rtl.top), !used.is_empty()))
}

impl Netlist {
    pub fn synthesize(workspace: &Workspace, rtl: &Rtl, library: Option<&Library>) -> Result<Self> {
        let (mut netlist, synthesized) = workspace.supplying_files(|| {
            let count = workspace.sources().count();
            let (with_modules, has_primitives) =
                with_primitives_as_modules(workspace, rtl, primitives::Model::BlackBox)?;
            let synthesis = Synthesis {
                has_library: library.is_some(),
                is_netlist: has_primitives || rtl.cells.is_some(),
            };
            let synthesized = synthesis.run(workspace, &with_modules)?;
            if let Some(net) = &synthesized.contended_net {
                return Err(Error::input(
                    format!("net `{net}` has several drivers"),
                    "drive it from one place",
                ));
            }
            let netlist = Netlist::from_json(&synthesized.json)?;
            netlist.seek_undefined_modules(workspace)?;
            Ok((workspace.sources().count() == count).then_some((netlist, synthesized)))
        })?;
        for copy in verilog_copies(workspace) {
            netlist.find_one_bit_vectors(&workspace.read_text(&copy)?);
        }
        netlist.restore_parameters(workspace, &synthesized.parameters);
        netlist.bind(library)?;
        netlist.memories = Memories::new(&synthesized.memories_json, synthesized.memories_verilog)?;
        Ok(netlist)
    }
}
