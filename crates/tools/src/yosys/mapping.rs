//! Mapping gates and flip-flops to the cells of a Liberty library.

use mlca_base::error::Result;

use super::{LIBERTY_COPY, run};
use crate::Workspace;

/// Commands of ABC.
#[derive(Clone, Copy)]
pub(super) struct Mapping {
    map: &'static str,
    buffer_and_size: &'static str,
}

impl Mapping {
    pub const USUAL: Self =
        Self { map: "dch;map,-a", buffer_and_size: ";topo;buffer,-p,-N,10;upsize;dnsize" };
    /// It gives a sixth less area than the usual one, but not every library suits it.
    const SMALLEST: Self =
        Self { map: "dc2;dch;amap,-m", buffer_and_size: ";topo;buffer,-p,-N,24;dnsize" };

    /// Enables and resets fan out to many cells, so these also buffer and size, if the library has
    /// the delays for that.
    pub fn commands(self, workspace: &Workspace) -> String {
        // Yosys hands ABC the library's absolute path, and ABC cannot read one with an accent.
        let here = workspace.plain_prefix();
        let has_timing =
            workspace.read_text(LIBERTY_COPY).is_ok_and(|text| text.contains("cell_rise"));
        let sizing = if has_timing { self.buffer_and_size } else { "" };
        format!(
            "dfflibmap -liberty {LIBERTY_COPY}
            abc -liberty {here}{LIBERTY_COPY} -script +strash;{}{sizing}",
            self.map
        )
    }
}

pub struct MappedModules {
    /// From the first `module` on.
    pub verilog: String,
    pub json: Vec<u8>,
}

/// Maps each module of our own Verilog on its own, for the least area. Those that are `inlined`
/// only serve the others, and are left out.
pub fn map_modules(
    workspace: &Workspace,
    verilog: &str,
    inlined: &[&str],
) -> Result<MappedModules> {
    workspace.write("parts.v", verilog)?;
    let map = |mapping: Mapping| {
        let script = format!(
            "read_verilog parts.v
            proc
            flatten
            delete {} t:$scopeinfo
            setattr -unset init
            read_liberty -lib -ignore_miss_dir {LIBERTY_COPY}
            synth -noabc -nofsm
            {}
            opt_clean -purge
            splitnets
            rename -enumerate
            write_verilog -noattr -noexpr mapped.v
            write_json mapped.json",
            inlined.join(" "),
            mapping.commands(workspace),
        );
        run(workspace, "parts.ys", &script)
    };
    map(Mapping::SMALLEST).or_else(|_| map(Mapping::USUAL))?;
    let text = workspace.read_text("mapped.v")?;
    let verilog = text[text.find("\nmodule ").unwrap_or(0)..].to_owned();
    Ok(MappedModules { verilog, json: workspace.read("mapped.json")? })
}
