//! From RTL or a netlist to cells, through Yosys. Instances of cells and primitives are black boxes
//! to it, so they stay as written, and whatever else there is gets synthesized.

use std::collections::BTreeSet;

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_SCANNED_MEMORY_LOG2;
use mlca_tools::Workspace;
use mlca_tools::rtl_text::primitives;

use super::{Memories, Schematic, import};
use crate::json::{Netlist, Signal};
use crate::library::Library;
use crate::{LIBERTY_COPY, Rtl, yosys};

/// The commands of ABC that map, and those that then buffer and size.
pub type Mapping = [&'static str; 2];

pub const MEMORIES: &str = "mlca_memories";
pub const USUAL_MAPPING: Mapping = ["dch;map,-a", ";topo;buffer,-p,-N,10;upsize;dnsize"];
const PRIMITIVES: &str = "primitives.v";
const CONFLICT: &str = "multiple conflicting drivers for ";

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

/// The commands that map gates and flip-flops to the library. Enables and resets fan out to many
/// cells, so they also buffer and size, if the library has the delays for that.
pub fn map_to_library(workspace: &Workspace, [mapping, sizing]: Mapping) -> String {
    // Yosys hands ABC the library's absolute path, and ABC cannot read one with an accent.
    let here = workspace.plain_prefix();
    let has_timing = workspace.read_text(LIBERTY_COPY).is_ok_and(|text| text.contains("cell_rise"));
    let sizing = if has_timing { sizing } else { "" };
    format!(
        "dfflibmap -liberty {LIBERTY_COPY}\n\
         abc -liberty {here}{LIBERTY_COPY} -script +strash;{mapping}{sizing}"
    )
}

impl Schematic {
    pub fn synthesize(workspace: &Workspace, rtl: &Rtl, library: Option<&Library>) -> Result<Self> {
        let netlist = workspace.supplying_files(|| {
            let count = workspace.sources().count();
            let (with_modules, has_primitives) = with_primitives_as_modules(workspace, rtl, false)?;
            let script = script(
                workspace,
                &rtl.top,
                library.is_some(),
                has_primitives || rtl.cells.is_some(),
            );
            let log = yosys::run(workspace, &with_modules, "", &script)?;
            if let Some(net) = contended_net(&log) {
                return Err(Error::input(
                    format!("net `{net}` has several drivers"),
                    "drive it from one place",
                ));
            }
            let netlist = Netlist::from_json(&workspace.read("cells.json")?)?;
            // A module that is not there may be in a file of its name.
            let unknown = BTreeSet::from_iter(
                netlist
                    .cells
                    .values()
                    .filter(|it| it.port_directions.is_empty())
                    .map(|it| &it.kind),
            );
            unknown.into_iter().try_for_each(|name| workspace.sources().add_module(name))?;
            Ok((workspace.sources().count() == count).then_some(netlist))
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
        Ok(Self { memories: memories(workspace)?, ..schematic })
    }
}

/// A net that synthesis would give one of its drivers. Cells that stay, such as tri-state drivers,
/// are judged later.
fn contended_net(log: &str) -> Option<String> {
    let has_logic = |warning: &&str| {
        warning
            .lines()
            .skip(1)
            .take_while(|line| line.starts_with(' '))
            .any(|line| line.contains("($"))
    };
    let net = log.split(CONFLICT).skip(1).find(has_logic)?.lines().next()?;
    Some(net.trim_end_matches(':').split_once('.')?.1.replace('\\', ""))
}

fn script(workspace: &Workspace, top: &str, has_library: bool, has_cells: bool) -> String {
    let wider_than = |log2: usize| (1 << log2) / 2;
    let large = (0..=MAX_SCANNED_MEMORY_LOG2 + 1).map(|log2| {
        format!(
            "r:SIZE>{} r:WIDTH>{} %i %u ",
            wider_than(log2),
            wider_than(MAX_SCANNED_MEMORY_LOG2 + 1 - log2)
        )
    });
    let large = format!("t:none {}t:$mem* %i r:WR_PORTS>0 %i", String::from_iter(large));
    let (library, mapping) = match has_library {
        true => (
            format!("read_liberty -lib -overwrite -ignore_miss_dir {LIBERTY_COPY}"),
            // Mapping gives each flip-flop its own inverters, which would each be observed.
            format!(
                "dfflibmap -liberty {LIBERTY_COPY}\nopt_expr\nopt_merge t:$_NOT_\nopt_clean\n{}",
                map_to_library(workspace, USUAL_MAPPING)
            ),
        ),
        false => (String::new(), "abc -g AND,NAND,OR,NOR,XOR,XNOR".to_owned()),
    };
    // A netlist keeps even the flip-flops that reach no output.
    let kept = if has_cells { "t:$*dff* t:$*latch*" } else { "" };
    format!(
        "{library}
        hierarchy -top {top}
        setattr -mod -unset keep_hierarchy
        setattr -unset keep_hierarchy
        proc
        {}
        flatten
        delete t:$scopeinfo t:$print t:$check t:$assert t:$assume t:$cover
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
        dfflegalize -cell $_DFF_?_ 01 -cell $_DFF_???_ 01 -cell $_DFFSR_???_ 01 -cell $_DLATCH_{}_ 01
        {mapping}
        opt_clean
        write_json cells.json",
        yosys::MARK_REGISTERS,
        if has_library { "P" } else { "?" },
    )
}

fn memories(workspace: &Workspace) -> Result<Option<Memories>> {
    let Some(module) = Netlist::modules(&workspace.read("memories.json")?)?.shift_remove(MEMORIES)
    else {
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
    let text = workspace.read_text("memories.v")?;
    let module_text = text[text.find("module ").unwrap_or(0)..].to_owned();
    Ok(Some(Memories {
        names: module.cells.into_keys().collect(),
        module: module_text,
        write_enables,
    }))
}
