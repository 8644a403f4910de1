//! A netlist as the ports, declarations and statements of a Verilog module.

use std::collections::HashSet;

use mlca_base::text::joined;
use mlca_generator::design::{check_identifier, is_verilog_word};
use mlca_tools::rtl_text::verilog::escaped;

use super::{Instance, Netlist, Signal, Vector};
use crate::library::{Active, Behaviour, Direction, Spelling};

const COLUMNS: usize = 100;
/// Stands for a space at which a line must not break.
const TIE: char = '\u{1}';

/// One name for each net in use.
pub struct NetNames<'a> {
    netlist: &'a Netlist,
    /// The ports, and then the vectors to declare. Each has whether it is a `reg`.
    vectors: Vec<(Vector, bool)>,
    /// For each net: its vector and its bit there.
    owners: Vec<Option<(usize, usize)>>,
    /// The nets that gates drive.
    from_gates: HashSet<u32>,
}

pub fn identifier(name: &str) -> String {
    if check_identifier(name).is_ok() && !is_verilog_word(name) {
        name.to_owned()
    } else {
        escaped(name)
    }
}

impl<'a> NetNames<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let mut is_used = vec![false; netlist.nets as usize];
        let mut is_reg = vec![false; netlist.nets as usize];
        for instance in &netlist.instances {
            instance
                .nets
                .iter()
                .chain(instance.supplies.iter().map(|(_, signal)| signal))
                .filter_map(|net| net.net())
                .for_each(|net| is_used[net as usize] = true);
            instance.driven().for_each(|(_, net)| {
                is_reg[net as usize] |= instance.cell.spelling == Spelling::Register
            });
        }
        let vectors = netlist.ports.iter().map(|port| (port.vector.clone(), false)).collect();
        let gates =
            netlist.instances.iter().filter(|it| matches!(it.cell.behaviour, Behaviour::Gate));
        let from_gates = gates.flat_map(Instance::driven).map(|(_, net)| net).collect();
        let mut names = Self { netlist, vectors, from_gates, owners: vec![None; is_used.len()] };
        let is_held = |signal: &Signal| signal.net().is_some_and(|net| is_reg[net as usize]);
        for direction in [Direction::Input, Direction::Both, Direction::Output] {
            for (index, port) in
                netlist.ports.iter().enumerate().filter(|(_, port)| port.direction == direction)
            {
                let bits = &port.vector.bits;
                let is_own = |bit: &Signal| is_held(bit) && names.place(*bit).is_none();
                names.vectors[index].1 =
                    bits.iter().all(is_own) && HashSet::<_>::from_iter(bits).len() == bits.len();
                names.claim(index, |net, is_declared_reg| is_reg[net] == is_declared_reg);
                bits.iter()
                    .filter_map(|bit| bit.net())
                    .for_each(|net| is_used[net as usize] = true);
            }
        }
        let mut taken: HashSet<_> = netlist
            .ports
            .iter()
            .map(|port| &port.vector.name)
            .chain(netlist.instances.iter().map(|it| &it.name))
            .collect();
        let fresh =
            (0..netlist.nets).map(|net| Vector::scalar(&format!("bist_n{net}"), Signal::Net(net)));
        for vector in
            netlist.vectors.iter().filter(|vector| taken.insert(&vector.name)).cloned().chain(fresh)
        {
            let is_open = |bit: &&Signal| {
                bit.net().is_some_and(|net| is_used[net as usize]) && names.place(**bit).is_none()
            };
            let open = Vec::from_iter(vector.bits.iter().filter(is_open));
            if !open.is_empty() {
                let is_declared_reg = open.into_iter().any(is_held);
                names.vectors.push((vector, is_declared_reg));
                names.claim(names.vectors.len() - 1, |net, is_declared_reg| {
                    is_reg[net] == is_declared_reg
                });
            }
        }
        names
    }

    fn claim(&mut self, index: usize, suits: impl Fn(usize, bool) -> bool) {
        let (vector, is_reg) = &self.vectors[index];
        for (bit, net) in vector
            .bits
            .iter()
            .enumerate()
            .filter_map(|(bit, signal)| Some((bit, signal.net()? as usize)))
        {
            if suits(net, *is_reg) {
                self.owners[net].get_or_insert((index, bit));
            }
        }
    }

    /// The vector that a net is written as, and its bit there.
    pub fn place(&self, signal: Signal) -> Option<(&Vector, usize)> {
        self.owners[signal.net()? as usize].map(|(index, bit)| (&self.vectors[index].0, bit))
    }

    pub fn label(&self, signal: Signal) -> String {
        self.place(signal).map_or_else(|| self.spelt(signal), |(vector, bit)| vector.label(bit))
    }

    fn spelt(&self, signal: Signal) -> String {
        match (self.place(signal), signal) {
            (Some((vector, bit)), _) => bit_of(vector, bit),
            (None, Signal::Constant(value)) => format!("1'b{}", u8::from(value)),
            (None, Signal::Unknown) => "1'bx".to_owned(),
            (None, _) => "1'bz".to_owned(),
        }
    }

    pub fn ports(&self) -> Vec<String> {
        let declare = |(port, (vector, is_reg)): (&super::Port, &(Vector, bool))| {
            let kind = if *is_reg { "reg " } else { "wire" };
            let sign = if port.is_signed { "signed " } else { "" };
            let range =
                if self.netlist.one_bit_vectors.contains(&vector.name) { "[0:0] " } else { "" };
            format!("{:6} {kind} {sign}{range}{}", port.direction.keyword(), declarator(vector))
        };
        self.netlist.ports.iter().zip(&self.vectors).map(declare).collect()
    }

    pub fn declarations(&self) -> impl Iterator<Item = String> {
        let vectors = self.vectors[self.netlist.ports.len()..].iter();
        vectors.map(|(vector, is_reg)| {
            format!("  {} {};", if *is_reg { "reg " } else { "wire" }, declarator(vector))
        })
    }

    /// For the bits of outputs that are constants, or are written under another name.
    pub fn assignments(&self) -> impl Iterator<Item = String> {
        let ports = self
            .netlist
            .ports
            .iter()
            .filter(|port| port.direction != Direction::Input)
            .map(|port| &port.vector);
        let bits = ports.flat_map(|vector| {
            vector
                .bits
                .iter()
                .enumerate()
                .map(|(bit, &signal)| (bit_of(vector, bit), self.spelt(signal)))
        });
        bits.filter(|(target, value)| target != value)
            .map(|(target, value)| wrapped(&format!("assign {target} = {value};")))
    }

    pub fn statement(&self, instance: &Instance) -> String {
        let cell = &instance.cell;
        let name = tied(&instance.name);
        let net = |pin: usize| self.spelt(instance.nets[pin]);
        wrapped(&match cell.spelling {
            Spelling::Register => self.register(instance),
            Spelling::Primitive => {
                format!("{} {name} ({});", cell.name, joined((0..cell.pins.len()).map(net), ", "))
            }
            Spelling::Library | Spelling::Module => {
                let pins = Vec::from_iter(0..cell.pins.len());
                let connect = |pins: &[usize]| match pins {
                    &[pin] if instance.nets[pin] == Signal::Open => String::new(),
                    _ => self
                        .concatenation(&Vec::from_iter(pins.iter().map(|&pin| instance.nets[pin]))),
                };
                let ports = pins.chunk_by(|&a, &b| cell.pins[a].port == cell.pins[b].port);
                let ports = ports.map(|pins| (&cell.pins[pins[0]].port, connect(pins)));
                let open = instance.open_ports.iter().map(|port| (port, String::new()));
                let supplies =
                    instance.supplies.iter().map(|(port, signal)| (port, self.spelt(*signal)));
                let ports = association(ports.chain(open).chain(supplies));
                let parameters = association(
                    instance
                        .parameters
                        .iter()
                        .map(|it| (&it.name, it.value.to_string().replace(' ', &TIE.to_string()))),
                );
                let parameters =
                    if parameters.is_empty() { parameters } else { format!("#({parameters}) ") };
                format!("{} {parameters}{name} ({ports});", tied(&cell.name))
            }
        })
    }

    fn concatenation(&self, bits: &[Signal]) -> String {
        match (bits, self.place(bits[0])) {
            ([only], _) => self.spelt(*only),
            (_, Some((vector, _)))
                if vector.bits == bits
                    && bits.iter().enumerate().all(|(bit, &it)| {
                        self.place(it).is_some_and(|at| at.0.name == vector.name && at.1 == bit)
                    }) =>
            {
                tied(&vector.name)
            }
            _ => format!("{{{}}}", joined(bits.iter().rev().map(|&bit| self.spelt(bit)), ", ")),
        }
    }

    fn register(&self, instance: &Instance) -> String {
        let Some(element) = instance.cell.element() else { return String::new() };
        let net = |pin: usize| self.spelt(instance.nets[pin]);
        let held = net(0);
        let data = net(1);
        let is_active = |it: Active| format!("{}{}", if it.is_low { "!" } else { "" }, net(it.pin));
        let initial = instance
            .initial
            .map_or(String::new(), |value| format!("initial {held} = 1'b{}; ", u8::from(value)));
        if matches!(instance.cell.behaviour, Behaviour::Latch(_)) {
            if let Signal::Net(output) = instance.nets[0]
                && instance.nets[element.clock.pin]
                    .net()
                    .is_some_and(|net| self.from_gates.contains(&net))
            {
                // Gates would let the data change before the enable falls, where the source has both at once.
                let both = format!("bist_settled{output}");
                return format!(
                    "{initial}reg [1:0] {both}; /*{TIE}verilator{TIE}lint_off{TIE}COMBDLY{TIE}*/ always @* {both} <= {{{}, {data}}}; \
 /*{TIE}verilator{TIE}lint_on{TIE}COMBDLY{TIE}*/ always @* if ({both}[1]) {held} = {both}[0];",
                    is_active(element.clock)
                );
            }
            return format!(
                "{initial}always @* if ({}) {held} = {data};",
                is_active(element.clock)
            );
        }
        let edge = |it: Active| {
            format!("{} {}", if it.is_low { "negedge" } else { "posedge" }, net(it.pin))
        };
        let is_used = |it: &Active| instance.nets[it.pin] != Signal::Constant(it.is_low);
        let forces = [(element.clear, 0), (element.preset, 1)]
            .into_iter()
            .filter_map(|(it, value)| Some((it.filter(is_used)?, value)));
        let edges = joined(
            [element.clock].into_iter().chain(forces.clone().map(|it| it.0)).map(edge),
            " or ",
        );
        let branches = String::from_iter(
            forces.map(|(it, value)| format!("if ({}) {held} <= 1'b{value}; else ", is_active(it))),
        );
        format!("{initial}always @({edges}) {branches}{held} <= {data};")
    }
}

/// Yosys numbers the ports and parameters that were given by position.
fn association<'a>(items: impl Iterator<Item = (&'a String, String)>) -> String {
    let mut items = Vec::from_iter(items.map(|(name, value)| {
        (name.strip_prefix('$').and_then(|it| it.parse::<usize>().ok()), name, value)
    }));
    items.sort_by_key(|item| item.0);
    joined(
        items.into_iter().map(|(place, name, value)| {
            place.map_or(format!(".{}({value})", tied(name)), |_| value)
        }),
        ", ",
    )
}

fn tied(name: &str) -> String {
    identifier(name).replace(' ', &TIE.to_string())
}

fn bit_of(vector: &Vector, bit: usize) -> String {
    tied(&vector.name) + &vector.subscript(bit)
}

fn declarator(vector: &Vector) -> String {
    vector.range.map_or(String::new(), |(high, low)| format!("[{high}:{low}] "))
        + &identifier(&vector.name)
}

fn wrapped(statement: &str) -> String {
    let mut text = " ".to_owned();
    let mut column = 1;
    for word in statement.split(' ') {
        if column > 6 && column + word.len() >= COLUMNS {
            (text, column) = (text + "\n     ", 5);
        }
        (text, column) = (text + " " + word, column + 1 + word.len());
    }
    text.replace(TIE, " ")
}
