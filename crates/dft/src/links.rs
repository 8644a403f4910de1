//! How each flip-flop becomes a link of a scan chain.

use std::collections::HashMap;
use std::sync::Arc;

use mlca_base::error::{Error, Result};
use mlca_netlist::Testable;
use mlca_netlist::library::{CellType, Expr, ScanCell, ShiftSetting};

pub enum Method {
    /// The library's scan flip-flop takes its place.
    Replaced(ScanCell),
    Multiplexed(ShiftSetting),
}

#[derive(Clone)]
pub struct Link {
    pub method: Arc<Method>,
    /// The pin that the next link reads.
    pub output: usize,
    /// Whether a shifted bit is inverted on its way into the flip-flop, and on its way out.
    pub inverts_in: bool,
    pub inverts_out: bool,
}

/// Without a plain multiplexer in the library, one that inverts the shifted bit is a gate smaller.
pub fn multiplexers_invert(design: &Testable) -> bool {
    design.library.as_ref().is_some_and(|library| !library.has_multiplexer())
}

/// In the order of the circuit's flip-flops.
pub fn links(design: &Testable) -> Result<Vec<Link>> {
    let (mut methods, inverts) = (HashMap::new(), multiplexers_invert(design));
    let choose = |cell: &CellType| {
        let replaced = design
            .library
            .as_ref()
            .and_then(|library| library.scan_cell(cell))
            .map(Method::Replaced);
        replaced.or_else(|| cell.shift_setting().map(Method::Multiplexed)).map(Arc::new)
    };
    let link = |&index: &usize| {
        let instance = &design.schematic.instances[index];
        let method = methods
            .entry(Arc::as_ptr(&instance.cell))
            .or_insert_with(|| choose(&instance.cell))
            .clone();
        let method = method.ok_or_else(|| {
            Error::input(
                format!(
                    "`{}` is a {}, which no setting of its pins makes a D flip-flop",
                    instance.name, instance.cell.name
                ),
                "map the design without that cell",
            )
        })?;
        let outputs = &instance.cell.outputs;
        let (output, value) = outputs
            .iter()
            .find(|(pin, _)| instance.nets[*pin].net().is_some())
            .unwrap_or(&outputs[0]);
        let inverts_in =
            matches!(&*method, Method::Multiplexed(setting) if setting.data.is_low != inverts);
        Ok(Link { method, output: *output, inverts_in, inverts_out: *value != Expr::Stored })
    };
    design.view.flip_flops.iter().map(link).collect()
}
