//! From RTL or a netlist to the cells that are tested. Instances of cells and primitives are black
//! boxes to Yosys, so they stay as written, and whatever else there is gets synthesized.

use super::floating;
use crate::Tool;
use mlca_base::error::Result;
use mlca_base::limits::MAX_SCANNED_MEMORY_LOG2;

use super::mapping::Mapping;
use super::{DUMP_PARAMETERS, LIBERTY_COPY, MARK_REGISTERS, run_on_rtl};
use crate::{Rtl, Workspace};

/// The module that takes the large memories.
pub const MEMORIES: &str = "mlca_memories";
const CONFLICT: &str = "multiple conflicting drivers for ";

pub struct Synthesis {
    /// Whether to map to the workspace's library, and not to two-input gates.
    pub has_library: bool,
    /// Whether the source instantiates cells or primitives. It then keeps even the flip-flops that
    /// reach no output.
    pub is_netlist: bool,
}

pub struct Synthesized {
    pub json: Vec<u8>,
    /// The instances that have parameters, as RTLIL.
    pub parameters: String,
    /// The module [`MEMORIES`], if there is one, as JSON and as Verilog.
    pub memories_json: Vec<u8>,
    pub memories_verilog: String,
    /// A net that synthesis has given one of its several drivers.
    pub contended_net: Option<String>,
}

impl Synthesis {
    pub fn run(&self, workspace: &Workspace, rtl: &Rtl) -> Result<Synthesized> {
        let script = self.script(workspace, &rtl.top);
        let log = match self.with_floating_drivers(workspace, rtl)? {
            None => run_on_rtl(
                workspace,
                rtl,
                "",
                &format!("{}\n{script}", self.flattening(&rtl.top, "proc")),
            )?,
            Some(rtlil) => {
                workspace.write("floating.il", rtlil)?;
                workspace.write("floating.ys", format!("read_rtlil floating.il\n{script}"))?;
                workspace.run_on_sources(Tool::YOSYS, ["-q", "-s", "floating.ys"])?
            }
        };
        let memories = workspace.read_text("memories.v")?;
        Ok(Synthesized {
            json: workspace.read("cells.json")?,
            parameters: workspace.read_text("parameters.il")?,
            memories_json: workspace.read("memories.json")?,
            memories_verilog: memories[memories.find("module ").unwrap_or(0)..].to_owned(),
            contended_net: contended_net(&log),
        })
    }

    /// The flat design as RTLIL, if it has a `z` that the usual script would lose.
    fn with_floating_drivers(&self, workspace: &Workspace, rtl: &Rtl) -> Result<Option<String>> {
        let mut files = workspace.sources().all();
        files.extend(rtl.sources.iter().cloned());
        files.retain(|file| file.copy != LIBERTY_COPY);
        if !files.iter().any(|file| {
            workspace.read_text(&file.copy).is_ok_and(|text| floating::mentions_z(&text))
        }) {
            return Ok(None);
        }
        let flattening = self.flattening(&rtl.top, "proc -noopt\ninsbuf");
        run_on_rtl(
            workspace,
            rtl,
            "",
            &format!("{flattening}\nwrite_json flat.json\nwrite_rtlil flat.il"),
        )?;
        floating::with_drivers(
            &workspace.read("flat.json")?,
            &workspace.read_text("flat.il")?,
            &rtl.top,
        )
    }

    fn flattening(&self, top: &str, processes: &str) -> String {
        let mut library = String::new();
        if self.has_library {
            library = format!("read_liberty -lib -overwrite -ignore_miss_dir {LIBERTY_COPY}");
        }
        format!(
            "{library}
            hierarchy -top {top}
            setattr -mod -unset keep_hierarchy
            setattr -unset keep_hierarchy
            {processes}
            {MARK_REGISTERS}
            flatten"
        )
    }

    /// For the flat design.
    fn script(&self, workspace: &Workspace, top: &str) -> String {
        let mut mapping = "abc -g AND,NAND,OR,NOR,XOR,XNOR".to_owned();
        let mut latch_polarity = "?";
        if self.has_library {
            // Mapping gives each flip-flop its own inverters, which would each be observed.
            // Merging those also folds one into a latch's enable, which the library's latch lacks.
            mapping = format!(
                "dfflibmap -liberty {LIBERTY_COPY}\nopt_expr\nopt_merge t:$_NOT_\nopt_clean\n\
                 dfflegalize -cell $_DLATCH_P_ 01 t:$_DLATCH_N_\n{}",
                Mapping::USUAL.commands(workspace)
            );
            latch_polarity = "P";
        }
        let kept = if self.is_netlist { "t:$*dff* t:$*latch*" } else { "" };
        let large = large_memories();
        format!(
            "delete t:$scopeinfo t:$print t:$check t:$assert t:$assume t:$cover
            tribuf -logic
            setattr -set mlca_given 1 -set keep 1 t:* t:$* %d {kept}
            synth -top {top} -nofsm -nordff -run coarse:fine
            memory_dff {large}
            opt_clean
            submod -name {MEMORIES} {large}
            select {MEMORIES}*
            write_verilog -noattr -selected memories.v
            json -o memories.json
            select -clear
            blackbox {MEMORIES}*
            opt -fast -full
            memory_map
            opt -full
            techmap
            opt -fast
            setundef -zero
            dfflegalize -cell $_DFF_?_ 01 -cell $_DFF_???_ 01 -cell $_DFFSR_???_ 01 \
            -cell $_DLATCH_{latch_polarity}_ 01
            {mapping}
            opt_clean
            write_json cells.json
            {DUMP_PARAMETERS}"
        )
    }
}

/// Selects the memories that can be written and are too large to scan. A selection cannot multiply
/// the size by the width, so it tries each pair of powers of two.
pub(super) fn large_memories() -> String {
    let half = |log2: usize| (1 << log2) / 2;
    let shapes = (0..=MAX_SCANNED_MEMORY_LOG2 + 1).map(|log2| {
        format!("r:SIZE>{} r:WIDTH>{} %i %u ", half(log2), half(MAX_SCANNED_MEMORY_LOG2 + 1 - log2))
    });
    format!("t:none {}t:$mem* %i r:WR_PORTS>0 %i", String::from_iter(shapes))
}

/// Cells that stay, such as tri-state drivers, are judged later.
fn contended_net(log: &str) -> Option<String> {
    let has_logic = |warning: &&str| {
        let mut drivers = warning.lines().skip(1).take_while(|line| line.starts_with(' '));
        drivers.any(|line| line.contains("($"))
    };
    let net = log.split(CONFLICT).skip(1).find(has_logic)?.lines().next()?;
    Some(net.trim_end_matches(':').split_once('.')?.1.replace('\\', ""))
}
