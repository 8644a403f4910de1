//! The area of a module on its own, and its speed inside a harness.

use std::collections::BTreeMap;

use mlca_base::error::{Error, Result};
use mlca_netlist::Rtl;
use mlca_netlist::json::Netlist;
use mlca_tools::Workspace;

use super::{Target, Technology, timing};

#[derive(Debug)]
pub struct Fit {
    /// `None` for standard cells.
    pub luts: Option<usize>,
    pub flip_flops: usize,
    /// How many there are of each type of cell.
    pub cells: BTreeMap<String, usize>,
    /// In the units of the cell library.
    pub area: Option<f64>,
    /// One figure for each placement seed, ascending. Empty if the target has no timing.
    pub fmax_mhz: Vec<f64>,
}

impl Fit {
    pub fn median_mhz(&self) -> Option<f64> {
        self.fmax_mhz.get(self.fmax_mhz.len() / 2).copied()
    }
}

pub fn fit(workspace: &Workspace, rtl: Rtl, technology: &Technology) -> Result<Fit> {
    let rtl = rtl.into_verilog(workspace)?;
    let is_asic = technology.target == Target::Liberty;
    let timer =
        technology.router().map(|(tool, _)| tool).or(is_asic.then_some(mlca_tools::Tool::OPENSTA));
    timer.map(|tool| tool.locate()).transpose()?;
    technology.map(workspace, &rtl, "")?;
    let netlist = Netlist::from_json(&workspace.read("mapped.json")?)?;
    let mut cells = BTreeMap::new();
    for cell in netlist.cells.values().filter(|cell| cell.kind != "$scopeinfo") {
        *cells.entry(cell.kind.clone()).or_default() += 1;
    }
    let total =
        |weight: fn(&str) -> usize| cells.iter().map(|(kind, count)| weight(kind) * count).sum();
    let (luts, flip_flops, area) = if is_asic {
        let area = workspace.read_text("area.txt")?;
        let area = area.lines().rfind(|line| line.contains("Chip area")).and_then(last_number);
        let area = area.ok_or_else(|| {
            Error::input("the cells have no area", "use a Liberty file with areas")
        })?;
        let generic = workspace.read_text("generic.txt")?;
        let counts = generic.lines().filter(|line| line.contains("DFF")).filter_map(last_number);
        (None, counts.sum::<f64>() as usize, Some(area))
    } else {
        (Some(total(luts_in)), total(|kind| is_flip_flop(kind).into()), None)
    };
    let fmax_mhz = match timer {
        Some(_) => timing::fmax(workspace, technology, &netlist, &rtl.top)?,
        None => Vec::new(),
    };
    Ok(Fit { luts, flip_flops, cells, area, fmax_mhz })
}

/// Yosys versions differ in whether a count comes before or after its name.
fn last_number(line: &str) -> Option<f64> {
    line.split_whitespace().rev().find_map(|word| word.parse().ok())
}

fn luts_in(kind: &str) -> usize {
    match kind {
        "CCU2C" => 2,
        "SB_LUT4" | "INV" | "ALU" | "SRL16E" | "SRLC32E" => 1,
        _ => kind.starts_with("LUT").into(),
    }
}

fn is_flip_flop(kind: &str) -> bool {
    ["SB_DFF", "TRELLIS_FF", "FD", "DFF"].iter().any(|prefix| kind.starts_with(prefix))
}
