//! The wrapper on disk as one netlist, in which every pin of a top-level instance can be found.

use std::collections::HashMap;

use indexmap::IndexMap;
use mlca_generator::math::logic::Logic;
use mlca_netlist::cells::{Control, Driver, GateKind, Obstacle, Storage};
use mlca_netlist::json::{Netlist, Signal};
use mlca_netlist::topological::{Graph, Walk};
use mlca_netlist::xag::{Literal, Xag};

const MAX_DEPTH: usize = 64;

pub struct Flat<'a> {
    /// Its nets keep their numbers.
    pub top: &'a Netlist,
    /// Everything that drives each net. Boxes and ports do not count.
    pub drivers: Vec<Vec<Driver>>,
    /// The nets just inside each input port of each top-level instance.
    pub inside: HashMap<(&'a str, &'a str), Vec<Signal>>,
    /// The top-level instances of modules whose insides are not known.
    pub boxes: Vec<&'a str>,
    /// Of the nets that have one.
    pub initial: HashMap<u32, bool>,
}

impl<'a> Flat<'a> {
    pub fn new(modules: &'a IndexMap<String, Netlist>, top: &str) -> Result<Self, Obstacle> {
        let top = modules.get(top).ok_or_else(|| format!("it has no module `{top}`"))?;
        let mut flat = Self {
            top,
            drivers: Vec::new(),
            inside: HashMap::new(),
            boxes: Vec::new(),
            initial: HashMap::new(),
        };
        flat.add(modules, top, 0).map(|_| flat)
    }

    /// Returns the number that the module's net 0 has become.
    fn add(
        &mut self,
        modules: &'a IndexMap<String, Netlist>,
        module: &'a Netlist,
        depth: usize,
    ) -> Result<u32, Obstacle> {
        let first = self.drivers.len() as u32;
        let nets = module
            .netnames
            .values()
            .flat_map(|net| &net.bits)
            .filter_map(|bit| bit.net())
            .chain(module.connected_nets());
        self.drivers.resize((first + nets.max().map_or(0, |net| net + 1)) as usize, Vec::new());
        let here = |signal| moved(signal, first);
        self.initial
            .extend(module.initial_values().into_iter().map(|(net, value)| (net + first, value)));
        // A simulator would carry such a value out to the net that is connected.
        for (name, port) in &module.ports {
            if port.direction == "input" && port.bits.iter().any(|bit| bit.net().is_none()) {
                return Err(format!("a module drives its input `{name}`"));
            }
        }
        for (name, cell) in &module.cells {
            let Some(child) = modules
                .get(&cell.kind)
                .filter(|it| it.attributes.blackbox.is_none() && depth < MAX_DEPTH)
            else {
                let control =
                    |it: Control| Control { pin: here(it.pin), value: here(it.value), ..it };
                let driver = match Driver::of(cell) {
                    Driver::Gate(kind, inputs) => {
                        Driver::Gate(kind, inputs.into_iter().map(here).collect())
                    }
                    Driver::Storage(it) => Driver::Storage(Storage {
                        edge: it.edge.map(control),
                        levels: it.levels.into_iter().map(control).collect(),
                    }),
                    Driver::Remark => continue,
                    Driver::BlackBox if depth == 0 => {
                        self.boxes.push(name);
                        continue;
                    }
                    _ => return Err(format!("`{name}` is a {}", cell.kind)),
                };
                self.drive(cell.output().map(here), driver);
                continue;
            };
            let start = self.add(modules, child, depth + 1)?;
            for (port, outer, inner) in cell
                .connections
                .iter()
                .filter_map(|(port, bits)| Some((port, bits, child.ports.get(port)?)))
            {
                let (is_input, bits) = (
                    inner.direction == "input",
                    Vec::from_iter(inner.bits.iter().map(|&bit| moved(bit, start))),
                );
                for (&outer, &inner) in outer.iter().zip(&bits) {
                    let (target, source) =
                        if is_input { (inner, here(outer)) } else { (here(outer), inner) };
                    self.drive(Some(target), Driver::Gate(GateKind::Buffer, vec![source]));
                }
                self.inside.extend(
                    (depth == 0 && is_input).then_some(((name.as_str(), port.as_str()), bits)),
                );
            }
        }
        Ok(first)
    }

    fn drive(&mut self, target: Option<Signal>, driver: Driver) {
        if let Some(Signal::Net(net)) = target {
            self.drivers[net as usize].push(driver);
        }
    }

    pub fn port(&self, name: &str) -> Result<&'a [Signal], Obstacle> {
        self.top
            .ports
            .get(name)
            .map(|port| &port.bits[..])
            .ok_or_else(|| format!("it has no port `{name}`"))
    }
}

fn moved(signal: Signal, by: u32) -> Signal {
    signal.net().map_or(signal, |net| Signal::Net(net + by))
}

/// The nets of a flat netlist as wires. What no gate drives becomes a variable.
pub struct Wires<'a> {
    flat: &'a Flat<'a>,
    pub xag: Xag,
    /// Give a net a wire beforehand, and nothing behind it is read.
    pub known: HashMap<u32, Literal>,
    /// For nets that can be held: a wire that holds it at 0, and one that holds it at 1.
    pub faults: HashMap<u32, [Literal; 2]>,
    /// The flip-flops and latches that have been met.
    pub storage: Vec<(Literal, &'a Storage)>,
    /// Ports, the outputs of boxes, and undefined values.
    pub free: Vec<Literal>,
    walk: Walk,
}

impl<'a> Wires<'a> {
    pub fn new(flat: &'a Flat<'a>) -> Self {
        Self {
            flat,
            xag: Xag::default(),
            known: HashMap::new(),
            faults: HashMap::new(),
            storage: Vec::new(),
            free: Vec::new(),
            walk: Walk::default(),
        }
    }

    pub fn is_active(&mut self, control: &Control) -> Result<Literal, Obstacle> {
        Ok(self.of(control.pin)?.inverted_if(control.is_low))
    }

    pub fn of(&mut self, signal: Signal) -> Result<Literal, Obstacle> {
        let mut walk = std::mem::take(&mut self.walk);
        walk.visit(self, signal)?;
        self.walk = walk;
        Ok(self.settled(signal))
    }

    pub fn of_port(&mut self, name: &str) -> Result<Vec<Literal>, Obstacle> {
        self.flat.port(name)?.iter().map(|&bit| self.of(bit)).collect()
    }

    fn settled(&mut self, signal: Signal) -> Literal {
        match signal {
            Signal::Net(net) => self.known[&net],
            Signal::Constant(value) => self.xag.constant(value),
            Signal::Undefined => {
                self.free.push(self.xag.variable());
                self.free[self.free.len() - 1]
            }
        }
    }
}

impl Graph for Wires<'_> {
    type Error = Obstacle;

    fn input(&mut self, net: u32, place: usize) -> Option<Signal> {
        let [Driver::Gate(_, inputs)] = &self.flat.drivers[net as usize][..] else { return None };
        inputs.get(place).copied()
    }

    fn is_done(&self, net: u32) -> bool {
        self.known.contains_key(&net)
    }

    fn finish(&mut self, net: u32) -> Result<(), Obstacle> {
        let mut literal = match &self.flat.drivers[net as usize][..] {
            [Driver::Gate(kind, inputs)] => {
                let inputs = Vec::from_iter(inputs.iter().map(|&input| self.settled(input)));
                kind.apply(&mut self.xag, &inputs)
            }
            [Driver::Storage(storage)] => {
                let held = self.xag.variable();
                self.storage.push((held, storage));
                held
            }
            [] => self.settled(Signal::Undefined),
            _ => return Err(format!("{} has several drivers", self.flat.top.name_of(net))),
        };
        if let Some(&[low, high]) = self.faults.get(&net) {
            literal = self.xag.and(literal, !low);
            literal = self.xag.or(literal, high);
        }
        self.known.insert(net, literal);
        Ok(())
    }

    fn loop_through(&self, _: u32) -> Obstacle {
        "it has a combinational loop".to_owned()
    }
}
