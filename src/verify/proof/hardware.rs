//! A netlist, seen from the spec's ports.

use std::collections::HashSet;

use mlca_generator::design::reference::Layout;
use mlca_netlist::cells::Obstacle;
use mlca_netlist::cone::Cone;
use mlca_netlist::netlist::{Netlist, Signal};

use crate::verify::ports::Connections;

pub struct Hardware {
    pub netlist: Netlist,
    pub cone: Cone,
    /// In the order of the layout.
    pub outputs: Vec<Vec<Signal>>,
}

impl Hardware {
    pub fn new(
        netlist: Netlist,
        layout: &Layout,
        connections: &Connections,
    ) -> Result<Self, Obstacle> {
        for slot in layout.inputs.slots.iter().chain(&layout.outputs.slots) {
            let name = connections.name(slot.port.name);
            if netlist.port(name).map(|port| port.vector.bits.len()) != Some(slot.bits.len()) {
                return Err(format!("Yosys and Verilator disagree about the port `{name}`"));
            }
        }
        let ports = layout
            .outputs
            .slots
            .iter()
            .filter_map(|slot| netlist.port(connections.name(slot.port.name)));
        let mut outputs: Vec<_> = ports.map(|port| port.vector.bits.clone()).collect();
        let cone = Cone::new(&netlist, &mut outputs)?;
        Ok(Self { netlist, cone, outputs })
    }

    /// The flip-flops and latches that `state` is not wired to.
    pub fn hidden(&self) -> impl Iterator<Item = u32> {
        let shown: HashSet<_> = self.outputs[0].iter().collect();
        let nets = self.cone.storage.iter().map(|(net, _)| *net);
        nets.filter(move |&net| !shown.contains(&Signal::Net(net)))
    }
}
