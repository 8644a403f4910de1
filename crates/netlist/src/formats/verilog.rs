//! A network as one module of Verilog.

use foldhash::HashSet;
use indexmap::IndexMap;
use mlca_base::text::joined;
use mlca_tools::rtl_text::verilog::escaped;

use super::network::{Cover, Driver, Instance, Latch, Net, Network, Trigger};

struct Port<'a> {
    name: &'a str,
    direction: &'static str,
    /// From bit 0 up.
    nets: Vec<Net>,
    is_vector: bool,
}

struct Writer<'a> {
    network: &'a Network,
    /// How each net is written.
    spellings: Vec<String>,
    lines: Vec<String>,
}

/// `a[3]` as `a` and 3.
fn as_bit(name: &str) -> Option<(&str, usize)> {
    let (vector, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
    let bit: usize = digits.parse().ok()?;
    (!vector.is_empty() && bit.to_string() == digits).then_some((vector, bit))
}

/// The nets of `a[0]` up to `a[n]` by the name `a`, where no bit is missing.
fn vectors<'a>(named: impl Iterator<Item = (&'a str, Net)>) -> IndexMap<&'a str, Vec<Net>> {
    let mut bits = IndexMap::<_, Vec<_>>::new();
    for (name, net) in named {
        if let Some((vector, bit)) = as_bit(name) {
            bits.entry(vector).or_default().push((bit, net));
        }
    }
    let whole = bits.into_iter().filter_map(|(vector, mut bits)| {
        bits.sort_unstable();
        let (places, nets): (Vec<_>, Vec<_>) = bits.into_iter().unzip();
        places.into_iter().eq(0..nets.len()).then_some((vector, nets))
    });
    whole.collect()
}

impl Network {
    pub fn to_verilog(&self, module: &str) -> String {
        let spellings = self.nets.iter().enumerate().map(|(net, wire)| match &wire.name[..] {
            "" => self.made_up_name(net),
            name => escaped(name),
        });
        let mut writer =
            Writer { network: self, spellings: spellings.collect(), lines: Vec::new() };
        let ports = self.ports();
        let names = joined(ports.iter().map(|port| escaped(port.name)), ", ");
        writer.lines.push(format!("module {module} ({names});"));
        writer.declare(&ports);
        for (net, wire) in (0..).zip(&self.nets) {
            match &wire.driver {
                Some(Driver::Cover(cover)) => writer.cover(net, cover),
                Some(Driver::Latch(latch)) => writer.latch(net, latch),
                Some(Driver::Input) | None => {}
            }
        }
        for (number, instance) in (self.nets.len()..).zip(&self.instances) {
            writer.instance(instance, &self.made_up_name(number));
        }
        writer.lines.join("\n") + "\nendmodule\n"
    }

    /// In the form that Yosys gives such names, which reports avoid.
    fn made_up_name(&self, number: usize) -> String {
        let mut name = format!("_{number}_");
        while self.has_name(&name) || self.has_name(&format!("{name}[0]")) {
            name.insert(1, '0');
        }
        name
    }

    /// Bits of one direction make a vector if its name is free. Other brackets are part of a name.
    fn ports(&self) -> Vec<Port<'_>> {
        let named = |&net: &Net| (self.wire(net).name.as_str(), net);
        let outputs = HashSet::from_iter(self.outputs.iter().copied());
        let direction = |net: &Net| if outputs.contains(net) { "output" } else { "input" };
        let all = || self.inputs.iter().chain(&self.outputs);
        let mut vectors = vectors(all().map(named));
        vectors.retain(|name, nets| {
            !self.has_name(name) && nets.iter().all(|net| direction(net) == direction(&nets[0]))
        });
        let is_scalar = |&(name, _): &(&str, Net)| {
            as_bit(name).is_none_or(|(vector, _)| !vectors.contains_key(vector))
        };
        let mut ports = Vec::from_iter(all().map(named).filter(is_scalar).map(|(name, net)| {
            Port { name, direction: direction(&net), nets: vec![net], is_vector: false }
        }));
        for (name, nets) in vectors {
            ports.push(Port { name, direction: direction(&nets[0]), nets, is_vector: true });
        }
        // The clock that the latches share, and then the others as the file has them.
        let clock = self.clock.filter(|_| self.latches().any(|(_, it)| it.control.is_none()));
        ports.sort_by_key(|port| (Some(port.nets[0]) != clock, port.nets.iter().min().copied()));
        ports
    }
}

impl Writer<'_> {
    fn kind(&self, net: Net) -> &'static str {
        if let Some(Driver::Latch(_)) = self.network.wire(net).driver { "reg" } else { "wire" }
    }

    fn spelt(&self, net: Net) -> &str {
        &self.spellings[net as usize]
    }

    fn declare(&mut self, ports: &[Port]) {
        let mut declared = HashSet::<Net>::default();
        let mut connections = Vec::new();
        for Port { name, direction, nets, is_vector } in ports {
            let name = escaped(name);
            let range = if *is_vector { format!("[{}:0] ", nets.len() - 1) } else { String::new() };
            let mut kind = self.kind(nets[0]);
            if nets.iter().any(|&net| self.kind(net) != kind) {
                kind = "wire";
                let bits = joined(nets.iter().rev().map(|&net| self.spelt(net)), ", ");
                connections.push(format!("assign {name} = {{{bits}}};"));
            } else {
                declared.extend(nets);
                if *is_vector {
                    for (bit, &net) in nets.iter().enumerate() {
                        self.spellings[net as usize] = format!("{name}[{bit}]");
                    }
                }
            }
            self.lines.push(format!("{direction} {kind} {range}{name};"));
        }
        for net in (0..self.spellings.len() as Net).filter(|net| !declared.contains(net)) {
            self.lines.push(format!("{} {};", self.kind(net), self.spelt(net)));
        }
        self.lines.extend(connections);
    }

    fn cover(&mut self, net: Net, cover: &Cover) {
        let product = |cube: &String| {
            let factors = cube.bytes().zip(&cover.inputs).filter(|&(sign, _)| sign != b'-');
            let factors = factors.map(|(sign, &input)| {
                format!("{}{}", if sign == b'0' { "~" } else { "" }, self.spelt(input))
            });
            balanced(&Vec::from_iter(factors), '&', "1'b1")
        };
        let sum = balanced(&Vec::from_iter(cover.cubes.iter().map(product)), '|', "1'b0");
        let value = if cover.is_inverted { format!("~({sum})") } else { sum };
        self.lines.push(format!("assign {} = {value};", self.spelt(net)));
    }

    fn latch(&mut self, net: Net, latch: &Latch) {
        let Some(control) = latch.control.or(self.network.clock) else { return };
        let control = self.spelt(control);
        let event = match latch.trigger {
            Trigger::Rising => format!("@(posedge {control})"),
            Trigger::Falling => format!("@(negedge {control})"),
            Trigger::High => format!("@* if ({control})"),
            Trigger::Low => format!("@* if (!{control})"),
        };
        let held = self.spelt(net).to_owned();
        self.lines.push(format!("always {event} {held} <= {};", self.spelt(latch.data)));
        if let Some(value) = latch.initial {
            self.lines.push(format!("initial {held} = 1'b{};", u8::from(value)));
        }
    }

    fn instance(&mut self, instance: &Instance, name: &str) {
        let pins = || instance.pins.iter().map(|(pin, net)| (pin.as_str(), *net));
        let mut ports = vectors(pins());
        for (pin, net) in pins() {
            if as_bit(pin).is_none_or(|(vector, _)| !ports.contains_key(vector)) {
                ports.insert(pin, vec![net]);
            }
        }
        let ports = ports.iter().map(|(port, nets)| {
            let bits = joined(nets.iter().rev().map(|&net| self.spelt(net)), ", ");
            format!(".{}({{{bits}}})", escaped(port))
        });
        let mut module = escaped(&instance.module);
        if !instance.parameters.is_empty() {
            let values = instance.parameters.iter();
            let values = values.map(|(key, value)| format!(".{}({value})", escaped(key)));
            module += &format!("#({})", joined(values, ", "));
        }
        let line = format!("{module} {name} ({});", joined(ports, ", "));
        self.lines.push(line);
    }
}

/// As a tree, since the tools recurse along a chain and a cover may have thousands of cubes.
fn balanced(terms: &[String], sign: char, empty: &str) -> String {
    match terms {
        [] => empty.to_owned(),
        [only] => only.clone(),
        _ => {
            let (left, right) = terms.split_at(terms.len() / 2);
            format!("({} {sign} {})", balanced(left, sign, empty), balanced(right, sign, empty))
        }
    }
}
