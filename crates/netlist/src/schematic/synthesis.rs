//! From RTL or a netlist to cells, through Yosys. Instances of cells and primitives are black boxes
//! to it, so they stay as written, and whatever else there is gets synthesized.

use mlca_tools::yosys::{MEMORIES, Synthesis, Synthesized};
use std::collections::BTreeSet;

use mlca_base::error::{Error, Result};

use mlca_tools::Workspace;
use mlca_tools::rtl_text::primitives;

use super::{Memories, Schematic, import};
use crate::Rtl;
use crate::json::{Netlist, Signal};
use crate::library::Library;

const PRIMITIVES: &str = "primitives.v";

/// Also tells whether the design has any primitive.
pub fn with_primitives_as_modules(
    workspace: &Workspace,
    rtl: &Rtl,
    with_logic: bool,
) -> Result<(Rtl, bool)> {
    let (mut used, sources) = (BTreeSet::new(), workspace.sources().all());
    for copy in sources
        .iter()
        .map(|it| &it.copy)
        .filter(|copy| [".v", ".sv", ".in"].iter().any(|end| copy.ends_with(end)))
    {
        workspace.write(copy, primitives::as_modules(&workspace.read_text(copy)?, &mut used))?;
    }
    workspace.write(PRIMITIVES, primitives::definitions(&used, with_logic))?;
    Ok((rtl.inside(PRIMITIVES, &rtl.top), !used.is_empty()))
}

impl Schematic {
    pub fn synthesize(workspace: &Workspace, rtl: &Rtl, library: Option<&Library>) -> Result<Self> {
        let (netlist, synthesized) = workspace.supplying_files(|| {
            let count = workspace.sources().count();
            let (with_modules, has_primitives) = with_primitives_as_modules(workspace, rtl, false)?;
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
            // A module that is not there may be in a file of its name.
            let unknown = BTreeSet::from_iter(
                netlist
                    .cells
                    .values()
                    .filter(|it| it.port_directions.is_empty())
                    .map(|it| &it.kind),
            );
            unknown.into_iter().try_for_each(|name| workspace.sources().add_module(name))?;
            Ok((workspace.sources().count() == count).then_some((netlist, synthesized)))
        })?;
        let mut cells = netlist.cells.values();
        if let Some(cell) = cells.clone().next()
            && cells.all(|it| it.port_directions.is_empty())
        {
            return Err(Error::input(
                format!(
                    "the design has only modules that nothing defines, such as `{}`",
                    cell.kind
                ),
                "give the library of a netlist with --liberty, or the missing files with --rtl",
            ));
        }
        let schematic = import::schematic(&netlist, library)?;
        Ok(Self { memories: memories(synthesized)?, ..schematic })
    }
}

fn memories(synthesized: Synthesized) -> Result<Option<Memories>> {
    let Some(module) = Netlist::modules(&synthesized.memories_json)?.shift_remove(MEMORIES) else {
        return Ok(None);
    };
    let enables: Vec<&Signal> =
        module.cells.values().flat_map(|cell| cell.connections.get("WR_EN")).flatten().collect();
    let bits = module.ports.iter().flat_map(|(name, port)| {
        port.bits.iter().enumerate().map(move |(bit, signal)| (name, bit, signal))
    });
    let write_enables = bits
        .filter(|(.., signal)| enables.contains(signal))
        .map(|(name, bit, _)| (name.clone(), bit))
        .collect();
    if enables.contains(&&Signal::Constant(true)) {
        return Err(Error::input(
            "a large memory is written in every clock, so a test would spoil it",
            "give it a write enable",
        ));
    }

    Ok(Some(Memories {
        names: module.cells.into_keys().collect(),
        module: synthesized.memories_verilog,
        write_enables,
    }))
}
