//! The proof that, while no test runs, the wrapper on disk is the circuit.
//!
//! Each net of the circuit is a free variable. Every cell must be there and drive its own nets, and
//! each of its pins and each output must carry its own net, through whatever was put in between.
//! That must hold in the controller's idle state, which `rst` sets and only `start` leaves.

use mlca_generator::math::algebra::Bits;
use mlca_generator::math::logic::Logic;
use mlca_netlist::cells::{Driver, Obstacle};
use mlca_netlist::json::Signal;
use mlca_netlist::library::{Active, Behaviour, Direction, Spelling};
use mlca_netlist::schematic::{Instance, NetNames, Vector};
use mlca_netlist::xag::{Literal, Substitution, Xag};
use mlca_tools::rtl_text::primitives;

use super::flat::{Flat, Wires};
use crate::Wrapper;
use crate::architecture::Method;

/// A promise of docs/wrapper.md.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Promise {
    IsTheCircuit,
    Verdict,
}

/// A literal that must never be true, and what it would mean.
pub struct Violation {
    pub literal: Literal,
    pub promise: Promise,
    pub cause: String,
}

pub struct Obligations {
    pub xag: Xag,
    pub faults: Vec<Violation>,
    /// The nets of the flip-flops that make the controller idle, with their values then.
    pub idle: Vec<(u32, bool)>,
}

struct Prover<'a> {
    flat: &'a Flat<'a>,
    wrapper: &'a Wrapper<'a>,
    names: NetNames<'a>,
    wires: Wires<'a>,
    faults: Vec<Violation>,
}

/// The error is a difference that needs no solver to see.
pub fn obligations(flat: &Flat, wrapper: &Wrapper, golden: &Bits) -> Result<Obligations, Obstacle> {
    let mut prover = Prover {
        flat,
        wrapper,
        names: NetNames::new(&wrapper.top),
        wires: Wires::new(flat),
        faults: Vec::new(),
    };
    prover.cut_nets()?;
    prover.compare_ports()?;
    let design = wrapper.plan.design;
    let links: std::collections::HashMap<_, _> =
        wrapper.plan.scan.links.iter().map(|link| (link.instance, link)).collect();
    let initial = flat.top.initial_values();
    for (index, instance) in design.schematic.instances.iter().enumerate() {
        match instance.cell.spelling {
            Spelling::Register => prover.compare_register(instance, &initial)?,
            _ => prover.compare_instance(
                instance,
                &wrapper.top.instances[index],
                links.get(&index).map(|link| &*link.method),
            )?,
        }
    }
    let idle = prover.assume_idle()?;
    prover.compare_verdict(golden)?;
    prover.faults.retain(|it| it.literal != Literal::FALSE);
    Ok(Obligations { xag: prover.wires.xag, faults: prover.faults, idle })
}

impl Prover<'_> {
    /// The file's net for one of ours.
    fn find(&self, signal: Signal) -> Result<Signal, Obstacle> {
        let Some((vector, bit)) = self.names.place(signal) else { return Ok(signal) };
        let found = self
            .flat
            .top
            .netnames
            .get(&vector.name)
            .and_then(|net| net.bits.get(bit))
            .filter(|it| it.net().is_some());
        found.copied().ok_or_else(|| format!("the net `{}` is gone", vector.label(bit)))
    }

    fn cut_nets(&mut self) -> Result<(), Obstacle> {
        let schematic = &self.wrapper.plan.design.schematic;
        let mut drivers = vec![0; schematic.nets as usize];
        let modelled = schematic
            .instances
            .iter()
            .filter(|it| !matches!(it.cell.behaviour, Behaviour::TriState(_) | Behaviour::Unknown));
        modelled.flat_map(Instance::driven).for_each(|(_, net)| drivers[net as usize] += 1);
        for signal in
            (0..schematic.nets).map(Signal::Net).filter(|&it| self.names.place(it).is_some())
        {
            let (Signal::Net(ours), Signal::Net(net)) = (signal, self.find(signal)?) else {
                continue;
            };
            let variable = self.wires.xag.variable();
            if self.wires.known.insert(net, variable).is_some()
                || self.flat.drivers[net as usize].len() != drivers[ours as usize]
            {
                return Err(format!("`{}` has another driver", self.names.label(signal)));
            }
        }
        Ok(())
    }

    /// The value of a net of the circuit.
    fn original(&mut self, signal: Signal) -> Result<Literal, Obstacle> {
        self.wires.of(self.find(signal)?)
    }

    fn require(&mut self, actual: Literal, expected: Literal, what: impl FnOnce() -> String) {
        let differs = self.wires.xag.xor(actual, expected);
        if differs != Literal::FALSE {
            self.faults.push(Violation {
                literal: differs,
                promise: Promise::IsTheCircuit,
                cause: what(),
            });
        }
    }

    fn require_net(
        &mut self,
        actual: Signal,
        ours: Signal,
        label: impl FnOnce() -> String,
    ) -> Result<(), Obstacle> {
        if ours != Signal::Undefined {
            let (actual, expected) = (self.wires.of(actual)?, self.original(ours)?);
            self.require(actual, expected, || format!("`{}` differs", label()));
        }
        Ok(())
    }

    fn compare_ports(&mut self) -> Result<(), Obstacle> {
        let top = self.flat.top;
        for port in &self.wrapper.top.ports {
            let name = &port.vector.name;
            let is_same =
                top.ports.get(name).zip(top.netnames.get(name)).is_some_and(|(found, net)| {
                    (
                        Direction::of(&found.direction),
                        found.signed != 0,
                        Vector::new(name, net).range,
                    ) == (Some(port.direction), port.is_signed, port.vector.range)
                });
            is_same
                .then_some(())
                .ok_or_else(|| format!("the port `{name}` is not declared as it was"))?;
        }
        for port in &self.wrapper.plan.design.schematic.ports {
            for (bit, (&actual, &ours)) in
                top.ports[&port.vector.name].bits.iter().zip(&port.vector.bits).enumerate()
            {
                self.require_net(actual, ours, || port.vector.label(bit))?;
            }
        }
        Ok(())
    }

    fn compare_instance(
        &mut self,
        old: &Instance,
        new: &Instance,
        method: Option<&Method>,
    ) -> Result<(), Obstacle> {
        let kind = match new.cell.spelling {
            Spelling::Primitive => primitives::module_name(&new.cell.name, new.nets.len() - 1),
            _ => new.cell.name.clone(),
        };
        let cell = self
            .flat
            .top
            .cells
            .get(&new.name)
            .filter(|cell| cell.kind == kind && cell.parameter_literals() == new.parameters);
        let cell = cell.ok_or_else(|| {
            format!("`{}` is gone, or is not the {} that it was", new.name, new.cell.name)
        })?;
        let connection = |pin: usize| {
            let bits = cell.connections.get(&new.cell.pins[pin].port);
            bits.and_then(|bits| bits.get(new.cell.pins[pin].bit.unwrap_or(0)))
                .copied()
                .unwrap_or(Signal::Undefined)
        };
        let scan = if let Some(Method::Replaced(scan)) = method { Some(scan) } else { None };
        for (pin, &net) in old.nets.iter().enumerate() {
            let actual = connection(scan.map_or(pin, |scan| scan.pins[pin]));
            if old.cell.pins[pin].direction == Direction::Input {
                self.require_net(actual, net, || old.label(pin))?;
            } else if net.net().is_some() && actual != self.find(net)? {
                return Err(format!("`{}` drives another net", old.label(pin)));
            }
        }
        scan.map_or(Ok(()), |scan| {
            self.require_net(connection(scan.enable), Signal::Constant(false), || {
                new.label(scan.enable)
            })
        })
    }

    fn compare_register(
        &mut self,
        instance: &Instance,
        initial: &std::collections::HashMap<u32, bool>,
    ) -> Result<(), Obstacle> {
        let (name, net) =
            (self.names.label(instance.nets[0]), self.find(instance.nets[0])?.net().unwrap_or(0));
        let is_latch = instance.cell.flip_flop().is_none();
        let (storage, element) =
            match (&self.flat.drivers[net as usize][..], instance.cell.element()) {
                ([Driver::Storage(it)], Some(element))
                    if it.edge.is_none() == is_latch
                        && initial.get(&net).copied() == instance.initial =>
                {
                    (it, element)
                }
                _ => return Err(format!("`{name}` is not the register that it was")),
            };
        let data = self.original(instance.nets[1])?;
        let mut active = |it: Active| {
            Ok::<_, Obstacle>(self.original(instance.nets[it.pin])?.inverted_if(it.is_low))
        };
        let clock = active(element.clock)?;
        let mut ours = Vec::from_iter(is_latch.then_some((clock, data)));
        for (control, value) in [(element.preset, Literal::TRUE), (element.clear, Literal::FALSE)] {
            ours.extend(control.map(&mut active).transpose()?.map(|wire| (wire, value)));
        }
        let mut theirs = Vec::new();
        for level in &storage.levels {
            theirs.push((self.wires.is_active(level)?, self.wires.of(level.value)?));
        }
        // What the levels make of a 0 and of a 1. Each wins over those before it.
        let mut pairs = Vec::from_iter([Literal::FALSE, Literal::TRUE].map(|held| {
            [&theirs, &ours].map(|levels| {
                levels
                    .iter()
                    .fold(held, |held, &(by, value)| self.wires.xag.select(by, value, held))
            })
        }));
        if let Some(edge) = &storage.edge {
            pairs
                .extend([[self.wires.is_active(edge)?, clock], [self.wires.of(edge.value)?, data]]);
        }
        pairs.into_iter().for_each(|[actual, expected]| {
            self.require(actual, expected, || format!("`{name}` differs"))
        });
        Ok(())
    }

    /// Of the test's flip-flops that the comparisons have met, those that `rst` sets.
    fn assume_idle(&mut self) -> Result<Vec<(u32, bool)>, Obstacle> {
        let names = &self.wrapper.names;
        let (rst, start) =
            (self.wires.of_port(&names.rst)?[0], self.wires.of_port(&names.start)?[0]);
        let (clock, mut flip_flops) = (self.original(self.wrapper.clock)?, Vec::new());
        for (held, storage) in self.wires.storage.clone() {
            if let (Some(edge), []) = (&storage.edge, &storage.levels[..])
                && self.wires.is_active(edge)? == clock
            {
                flip_flops.push((held, self.wires.of(edge.value)?));
            }
        }
        let (xag, mut in_reset, mut random) = (
            &mut self.wires.xag,
            Substitution::assuming(&[rst]),
            mlca_generator::math::random::SplitMix64::new(1),
        );
        let forced = Vec::from_iter(flip_flops.iter().map(|(_, next)| in_reset.apply(xag, *next)));
        let mut words = Vec::from_iter(
            (0..xag.nodes().len()).map(|node| if node == 0 { 0 } else { random.word() }),
        );
        xag.evaluate_words(&xag.cone(forced.iter().copied()), &mut words);
        let (mut idle, mut resets) = (Vec::new(), Vec::new());
        for (&(held, next), forced) in
            flip_flops.iter().zip(forced).filter(|(_, it)| [0, !0].contains(&it.word(&words)))
        {
            let is_high = forced.word(&words) != 0;
            idle.push(held.inverted_if(!is_high));
            let violation = |literal, cause: &str| Violation {
                literal,
                promise: Promise::IsTheCircuit,
                cause: cause.to_owned(),
            };
            resets.push(violation(forced.inverted_if(is_high), "`rst` does not stop a test"));
            self.faults.push(violation(next.inverted_if(is_high), "a test begins without `start`"));
        }
        let mut assumed = Substitution::assuming(&[&idle[..], &[!start]].concat());
        self.faults.iter_mut().for_each(|it| it.literal = assumed.apply(xag, it.literal));
        self.faults.extend(resets);
        let is_stored =
            |net: u32| matches!(self.flat.drivers[net as usize][..], [Driver::Storage(_)]);
        let net_of = |wire: &Literal| {
            self.wires
                .known
                .iter()
                .find(|(net, it)| it.node() == wire.node() && is_stored(**net))
                .map(|it| *it.0)
        };
        Ok(idle.iter().filter_map(|wire| Some((net_of(wire)?, !wire.is_inverted()))).collect())
    }

    /// Otherwise a wrapper could pass whatever its signature.
    fn compare_verdict(&mut self, golden: &Bits) -> Result<(), Obstacle> {
        let names = &self.wrapper.names;
        let (signature, golden) =
            (self.wires.of_port(&names.signature)?, self.wires.xag.word(golden));
        let (done, pass) =
            (self.wires.of_port(&names.done)?[0], self.wires.of_port(&names.pass)?[0]);
        let is_golden = self.wires.xag.equal(&signature, &golden);
        let expected = self.wires.xag.and(done, is_golden);
        self.faults.push(Violation {
            literal: self.wires.xag.xor(pass, expected),
            promise: Promise::Verdict,
            cause: format!("`{}` is not `{}` with the golden signature", names.pass, names.done),
        });
        Ok(())
    }
}
