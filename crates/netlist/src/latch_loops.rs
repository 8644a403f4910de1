//! Latches that are written as a multiplexer whose output comes back to one of its data pins.

use std::collections::{HashMap, HashSet};

use super::cells::{Control, Driver, GateKind, Storage};
use super::netlist::{Netlist, Signal};

/// Puts an open latch into each such loop, to hold its value. The nets that this adds are numbered
/// from `nets` on. Any other loop depends on delays, and stays.
pub fn cut(netlist: &Netlist, drivers: &mut HashMap<u32, Driver>, nets: &mut u32) {
    let is_multiplexer = |element: &Driver| matches!(element, Driver::Gate(GateKind::Select, _));
    let mut roots =
        Vec::from_iter(drivers.iter().filter(|each| is_multiplexer(each.1)).map(|each| *each.0));
    roots.sort_unstable();
    let mut done = HashSet::new();
    let mut pins = None;
    for root in roots {
        // Each net, with how many of its data pins have been entered.
        let mut path = indexmap::IndexMap::from([(root, 0)]);
        while let Some((&net, entered)) = path.last_mut() {
            let pins_left = if done.contains(&net) { &[] } else { data_pins(drivers.get(&net)) };
            let Some(input) = pins_left.get(*entered) else {
                done.extend(path.pop().map(|(net, _)| net));
                continue;
            };
            *entered += 1;
            let Some(input) = input.net() else { continue };
            let Some(start) = path.get_index_of(&input) else {
                path.insert(input, 0);
                continue;
            };
            // Cutting where the value leaves the loop also cuts the longer loops through the latch.
            let pins = pins.get_or_insert_with(|| pin_counts(netlist));
            let is_exit = |at: &usize| path.get_index(*at).is_some_and(|(net, _)| pins[net] > 2);
            path.truncate((start..path.len()).find(is_exit).unwrap_or(start) + 1);
            let Some((exit, _)) = path.pop() else { break };
            let pin = Signal::Constant(true);
            let value = Signal::Net(*nets);
            let latch = Storage { edge: None, levels: vec![Control { pin, is_low: false, value }] };
            let gate = drivers.insert(exit, Driver::Storage(latch));
            drivers.extend(gate.map(|gate| (*nets, gate)));
            *nets += 1;
        }
    }
}

fn data_pins(driver: Option<&Driver>) -> &[Signal] {
    match driver {
        Some(Driver::Gate(GateKind::Buffer | GateKind::Not, inputs)) => inputs,
        Some(Driver::Gate(GateKind::Select, inputs)) => &inputs[..2],
        _ => &[],
    }
}

/// How many pins and ports are on each net, its driver included.
fn pin_counts(netlist: &Netlist) -> HashMap<u32, usize> {
    let mut counts = HashMap::new();
    netlist.connected_nets().for_each(|net| *counts.entry(net).or_default() += 1);
    counts
}
