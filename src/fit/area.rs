//! The area of a module on its own, and its speed inside a harness.

use mlca_tools::yosys::Statistics;
use std::collections::BTreeMap;

use mlca_base::error::{Error, Result};
use mlca_netlist::Rtl;
use mlca_netlist::netlist::Netlist;
use mlca_tools::{Tool, Workspace};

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
        if is_asic { Some(Tool::OPENSTA) } else { technology.router().map(|(tool, _)| tool) };
    timer.map(|tool| tool.locate()).transpose()?;
    technology.add_library(workspace)?;
    let netlist = Netlist::from_json(&technology.flow().map(workspace, &rtl)?)?;
    let mut cells = BTreeMap::new();
    for cell in netlist.instances.iter().map(|it| &it.cell).filter(|it| it.name != "$scopeinfo") {
        *cells.entry(cell.name.clone()).or_default() += 1;
    }
    let total =
        |weight: fn(&str) -> usize| cells.iter().map(|(kind, count)| weight(kind) * count).sum();
    let (luts, flip_flops, area) = if is_asic {
        let Statistics { flip_flops, area } = Statistics::read(workspace)?;
        let area = area.ok_or_else(|| {
            Error::input("the cells have no area", "use a Liberty file with areas")
        })?;
        (None, flip_flops, Some(area))
    } else {
        (Some(total(luts_in)), total(|kind| is_flip_flop(kind).into()), None)
    };
    let fmax_mhz = match timer {
        Some(_) => timing::fmax(workspace, technology, &netlist, &rtl.top)?,
        None => Vec::new(),
    };
    Ok(Fit { luts, flip_flops, cells, area, fmax_mhz })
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
