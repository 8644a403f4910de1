//! Which flip-flop of the wrapper may be which of the source, going by their names.

use std::collections::HashMap;

use indexmap::IndexMap;
use mlca_netlist::netlist::{NetNames, Netlist, Signal};

use super::drivers::Drivers;
use crate::Wrapper;

/// For each flip-flop of the source: the wrapper's net that has one of its names or had it
/// during synthesis, and whether that is the inverse.
pub fn namesakes(
    wrapper: &Wrapper,
    source: &Netlist,
    drivers: &Drivers,
    file: &Netlist,
) -> IndexMap<u32, (Signal, bool)> {
    fn by_name(netlist: &Netlist) -> HashMap<String, &[Signal]> {
        netlist.vectors.iter().map(|it| (it.name.replace('/', "."), &it.bits[..])).collect()
    }
    let synthesized = by_name(&wrapper.plan.design.netlist);
    let in_file = by_name(file);
    let written = NetNames::new(&wrapper.top);
    let find = |name: &str, bit: usize| {
        let Some(bits) = synthesized.get(name) else {
            return in_file.get(name)?.get(bit).copied();
        };
        match *bits.get(bit)? {
            constant @ Signal::Constant(_) => Some(constant),
            signal => {
                let (vector, bit) = written.place(signal)?;
                in_file.get(&vector.name.replace('/', "."))?.get(bit).copied()
            }
        }
    };
    let mut namesakes = IndexMap::new();
    for vector in &source.vectors {
        let name = vector.name.replace('/', ".");
        for (bit, &signal) in vector.bits.iter().enumerate() {
            if let Some((net, inverts)) = drivers.storage_behind(signal)
                && let Some(found) = find(&name, bit)
                && (signal == Signal::Net(net) || !namesakes.contains_key(&net))
            {
                namesakes.insert(net, (found, inverts));
            }
        }
    }
    namesakes
}
