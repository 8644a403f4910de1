//! The names that the source gives its flip-flops.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;
use mlca_base::text::joined;
use mlca_generator::math::algebra::Bits;

use crate::netlist::{Netlist, Vector};

/// Past this many registers, a message gives no more names.
const MAX_NAMED: usize = 6;

#[derive(Clone, Debug)]
pub struct Flop {
    pub net: u32,
    pub register: String,
    /// With its index, if it has one.
    pub name: String,
    /// From the least significant bit.
    position: usize,
    /// The same number for the bits of one variable of a clocked block.
    pub declared: Option<usize>,
}

/// The nets of each vector that a clocked block assigns.
pub fn declared(netlist: &Netlist) -> Vec<Vec<u32>> {
    let vectors = netlist.registers.iter().filter(|vector| vector.bits.len() > 1);
    vectors.map(|vector| vector.nets().collect()).collect()
}

/// In the order of their registers' names, and then from the least significant bit.
pub fn named(netlist: &Netlist, nets: &[u32], declared: &[Vec<u32>]) -> Vec<Flop> {
    let stored: HashSet<_> = nets.iter().copied().collect();
    let declared: HashMap<_, _> = declared
        .iter()
        .enumerate()
        .flat_map(|(index, nets)| nets.iter().map(move |&net| (net, index)))
        .collect();
    let assigned: HashSet<_> = netlist.registers.iter().map(|vector| &vector.name).collect();
    let ports: HashSet<_> = netlist.ports.iter().map(|port| &port.vector.name).collect();
    let mut best = HashMap::<u32, (_, &String, &Vector, usize)>::new();
    for net in &netlist.vectors {
        let name = &net.name;
        let bits = || net.bits.iter().map(|bit| bit.net().filter(|net| stored.contains(net)));
        let owners: HashSet<_> = bits().map(|net| declared.get(&net?)).collect();
        let rank = (
            is_made_up(name),
            bits().any(|net| net.is_none()),
            owners.len() > 1,
            std::cmp::Reverse(net.bits.len()),
            !assigned.contains(name) || net.bits.len() == 1 && name.contains('.'),
            name.matches('.').count(),
            ports.contains(name),
            name.len(),
        );
        for (position, flop) in
            bits().enumerate().filter_map(|(position, net)| Some((position, net?)))
        {
            if best.get(&flop).is_none_or(|known| rank < known.0) {
                best.insert(flop, (rank, name, net, position));
            }
        }
    }
    let flop = |&net: &u32| {
        let declared = declared.get(&net).copied();
        let Some(&(_, name, vector, position)) = best.get(&net) else {
            let name = format!("flip-flop {net}");
            return Flop { net, register: name.clone(), name, position: 0, declared };
        };
        // A netlist has a net of its own for each bit, as in `q[3]`.
        let split = match name.strip_suffix(']') {
            Some(rest) if vector.bits.len() == 1 => rest.rsplit_once('['),
            _ => None,
        };
        let (register, position) = split
            .and_then(|(it, index)| Some((it, index.parse().ok()?)))
            .unwrap_or((name, position));
        Flop {
            net,
            register: register.to_owned(),
            name: vector.short_label(position),
            position,
            declared,
        }
    };
    let mut flops: Vec<_> = nets.iter().map(flop).collect();
    flops.sort_by_cached_key(|flop| (natural(&flop.register), flop.position));
    flops
}

/// As Yosys and GHDL name what has no name: `_12_` and `n12_q`.
pub fn is_made_up(name: &str) -> bool {
    let last = name.rsplit('.').next().unwrap_or(name);
    let digits = last.trim_start_matches(['_', 'n']).trim_end_matches(['_', 'q', 'o']);
    last.starts_with(['_', 'n']) && digits.parse::<u32>().is_ok()
}

/// A key that puts `s2` before `s10`.
pub fn natural(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect()
}

/// Each register that these flip-flops belong to, with their places among them.
pub fn grouped<'a>(flops: impl IntoIterator<Item = &'a Flop>) -> IndexMap<&'a str, Vec<usize>> {
    let mut registers = IndexMap::<_, Vec<_>>::new();
    for (place, flop) in flops.into_iter().enumerate() {
        registers.entry(flop.register.as_str()).or_default().push(place);
    }
    registers
}

pub fn listed<'a>(flops: impl IntoIterator<Item = &'a Flop>) -> String {
    let registers = grouped(flops);
    let names = joined(registers.keys().take(MAX_NAMED).map(|name| format!("`{name}`")), ", ");
    names + if registers.len() > MAX_NAMED { " and others" } else { "" }
}

/// One number for one register or many, and else each register with its own.
pub fn spelt(flops: &[Flop], value: &Bits) -> String {
    let registers = grouped(flops);
    if !(2..=MAX_NAMED).contains(&registers.len()) {
        return value.to_string();
    }
    let part = |(name, places): (_, &Vec<usize>)| {
        format!("{name}={}", Bits::from_fn(places.len(), |at| value.get(places[at])))
    };
    joined(registers.iter().map(part), " ")
}
