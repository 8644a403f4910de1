//! The wrapper on disk, flattened: what drives each net, and the nets as literals of an XAG.

use std::collections::HashMap;

use mlca_generator::math::logic::Logic;
use mlca_netlist::cells::{self, Control, Driver, Obstacle, Storage};
use mlca_netlist::library::Direction;
use mlca_netlist::netlist::{Instance, Netlist, Signal};
use mlca_netlist::topological::{Graph, Walk};
use mlca_netlist::xag::{Literal, Xag};

/// Indexes into a netlist and its flattened form.
pub struct Flat<'a> {
    /// Its nets keep their numbers.
    pub top: &'a Netlist,
    /// Everything that drives each net. Boxes and ports do not count.
    pub drivers: Vec<Vec<Driver>>,
    /// The top's own, by name.
    pub instances: HashMap<&'a str, &'a Instance>,
    pub vectors: HashMap<&'a str, &'a [Signal]>,
    /// The top-level instances of modules whose insides are not known.
    pub boxes: Vec<String>,
    /// Of the nets that have one.
    pub initial: HashMap<u32, bool>,
    /// The vectors below the top, by path.
    inner: HashMap<String, Vec<Signal>>,
}

impl<'a> Flat<'a> {
    pub fn new(top: &'a Netlist, name: &str) -> Result<Self, Obstacle> {
        if top.name != name {
            return Err(format!("it has no module `{name}`"));
        }
        // A simulator would carry such a value out to the net that is connected.
        for port in top.modules.values().chain([top]).flat_map(|module| &module.ports) {
            if port.direction == Direction::Input
                && port.vector.bits.iter().any(|bit| bit.net().is_none())
            {
                return Err(format!("a module drives its input `{}`", port.vector.name));
            }
        }
        let flat = top.flatten()?;
        let mut boxes = Vec::new();
        let own_cells = top.instances.iter().filter(|instance| !top.defines(instance)).count();
        let mut drivers = vec![Vec::new(); flat.nets as usize];
        for (index, instance) in flat.instances.iter().enumerate() {
            match Driver::of(instance) {
                driver @ (Driver::Gate(..) | Driver::Storage(_)) => {
                    if let Some(Signal::Net(net)) = cells::output(instance) {
                        drivers[net as usize].push(driver);
                    }
                }
                Driver::Remark => {}
                Driver::BlackBox if index < own_cells => boxes.push(instance.name.clone()),
                _ => return Err(format!("`{}` is a {}", instance.name, instance.cell.name)),
            }
        }
        let inner = flat.vectors.into_iter().skip(top.vectors.len());
        Ok(Self {
            top,
            drivers,
            boxes,
            initial: flat.initial_values,
            instances: top.instances.iter().map(|it| (it.name.as_str(), it)).collect(),
            vectors: top.vectors.iter().map(|it| (it.name.as_str(), &it.bits[..])).collect(),
            inner: inner.map(|vector| (vector.name, vector.bits)).collect(),
        })
    }

    /// The nets just inside a port of a top-level instance.
    pub fn inside(&self, instance: &str, port: &str) -> Option<&[Signal]> {
        self.inner.get(&format!("{instance}/{port}")).map(Vec::as_slice)
    }

    pub fn port(&self, name: &str) -> Result<&'a [Signal], Obstacle> {
        self.top
            .port(name)
            .map(|port| &port.vector.bits[..])
            .ok_or_else(|| format!("it has no port `{name}`"))
    }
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
            Signal::Unknown | Signal::HighImpedance | Signal::Open => {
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
            [] => self.settled(Signal::Open),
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
