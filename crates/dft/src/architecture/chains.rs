//! The scan chains: which flip-flop follows which, on what clock, and how each is linked in.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use mlca_base::error::{Error, Result};
use mlca_netlist::Testable;
use mlca_netlist::library::{Expr, ScanCell, ShiftSetting};
use mlca_netlist::netlist::Instance;

use super::{Multiplexers, Shift};

pub enum Method {
    /// The library's scan flip-flop takes its place.
    Replaced(ScanCell),
    Multiplexed(ShiftSetting),
}

/// What clocks a flip-flop outside a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    /// The rising edge of the test's clock.
    Test,
    /// In a test, the test's clock takes the place of this one.
    Other { net: Option<u32>, is_falling: bool },
}

pub struct Link {
    /// The flip-flop's instance.
    pub instance: usize,
    pub domain: Domain,
    pub method: Arc<Method>,
    /// The pin that the next link reads.
    pub output: usize,
    /// Whether the flip-flop holds the inverse of the bit that entered its chain.
    pub is_inverted: bool,
}

pub struct Chain {
    /// Its places among all links, from where bits enter.
    pub links: Range<usize>,
    /// Whether a bit that passes through all of it comes out inverted.
    pub inverts: bool,
}

impl Chain {
    /// The link whose captured bit is at the chain's end in that shift, if any still is.
    pub fn link_leaving_in(&self, shift: Shift) -> Option<usize> {
        self.links.clone().nth_back(shift.earlier)
    }
}

pub struct Scan {
    /// In the order of the circuit's flip-flops.
    pub links: Vec<Link>,
    /// Their lengths differ by at most one.
    pub chains: Vec<Chain>,
}

impl Scan {
    /// By default there are as many chains as the root of the flip-flops.
    pub fn new(
        design: &Testable,
        count: Option<usize>,
        multiplexers: Multiplexers,
    ) -> Result<Self> {
        let flip_flops = &design.view.flip_flops;
        let total = flip_flops.len();
        let count = count.unwrap_or(total.isqrt());
        if count > total || (count == 0 && total > 0) {
            let cause =
                format!("the circuit has {total} flip-flops, which cannot make {count} chains");
            return Err(Error::input(cause, "change --chains, or drop it"));
        }
        let mut scan = Self { links: Vec::new(), chains: Vec::new() };
        let mut methods = HashMap::new();
        for chain in 0..count {
            let links = chain * total / count..(chain + 1) * total / count;
            let mut inverts = false;
            for &index in &flip_flops[links.clone()] {
                let instance = &design.netlist.instances[index];
                let cell = Arc::as_ptr(&instance.cell);
                let method = match methods.get(&cell) {
                    Some(known) => Arc::clone(known),
                    None => Arc::new(method_for(design, instance)?),
                };
                methods.insert(cell, method.clone());
                if let Method::Multiplexed(setting) = &*method {
                    inverts ^= setting.data.is_low != multiplexers.invert();
                }
                let domain = match design.view.clocks.domain(instance) {
                    None => Domain::Test,
                    Some((net, is_falling)) => Domain::Other { net, is_falling },
                };
                let (output, value) = read_output(instance);
                scan.links.push(Link {
                    instance: index,
                    domain,
                    method,
                    output: *output,
                    is_inverted: inverts,
                });
                inverts ^= *value != Expr::Stored;
            }
            scan.chains.push(Chain { links, inverts });
        }
        Ok(scan)
    }

    /// The links of the longest chain.
    pub fn length(&self) -> usize {
        self.chains.iter().map(|chain| chain.links.len()).max().unwrap_or(0)
    }

    pub fn links_of(&self, chain: &Chain) -> &[Link] {
        &self.links[chain.links.clone()]
    }
}

fn method_for(design: &Testable, flip_flop: &Instance) -> Result<Method> {
    if let Some(library) = &design.library
        && let Some(scan_cell) = library.scan_cell(&flip_flop.cell)
    {
        return Ok(Method::Replaced(scan_cell));
    }
    flip_flop.cell.shift_setting().map(Method::Multiplexed).ok_or_else(|| {
        Error::input(
            format!(
                "`{}` is a {}, which no setting of its pins makes a D flip-flop",
                flip_flop.name, flip_flop.cell.name
            ),
            "map the design without that cell",
        )
    })
}

/// An output that the circuit already reads, if there is one, and its function.
fn read_output(flip_flop: &Instance) -> &(usize, Expr) {
    let outputs = &flip_flop.cell.outputs;
    outputs.iter().find(|(pin, _)| flip_flop.nets[*pin].net().is_some()).unwrap_or(&outputs[0])
}
