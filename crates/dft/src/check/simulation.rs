//! Running the wrapper on disk, 64 copies at once, each with its own fault or its own noise.
//!
//! Flip-flops start at random. The circuit's inputs, its other clocks and the outputs of its boxes
//! change at random in every clock, which a test must ignore.

use crate::faults::FaultKind;
use std::collections::HashMap;

use mlca_base::progress::Task;
use mlca_generator::math::algebra::words::mask;
use mlca_generator::math::random::SplitMix64;
use mlca_netlist::cells::Obstacle;
use mlca_netlist::json::Signal;
use mlca_netlist::schematic::NetNames;
use mlca_netlist::xag::{Literal, Xag};

use super::flat::{Flat, Wires};
use super::memory::Memory;
use crate::{Terminal, Wrapper};

pub const LANES: usize = 64;
const MAX_ROUNDS: usize = 256;
const CLOCKS_PER_REPORT: u64 = 1024;

/// Pins that are held at one value.
pub struct Injection {
    pub terminals: Vec<Terminal>,
    pub kind: FaultKind,
}

/// One word holds a bit for each copy.
pub struct Outcome {
    /// Whether `done` rose at the clock at which it should, and not before.
    pub is_on_time: u64,
    pub passes: u64,
    pub signature: Vec<u64>,
    /// Whether the controller is back in its idle state.
    pub is_idle: u64,
    /// Whether an isolated output changed during the test.
    pub has_leaked: u64,
}

struct Element {
    held: Literal,
    /// The clock, as a wire that rises, and the data.
    edge: Option<(Literal, Literal)>,
    levels: Vec<(Literal, Literal)>,
}

pub struct Simulation {
    xag: Xag,
    elements: Vec<Element>,
    /// All the gates, and those that lead to clocks, sets, resets and latches.
    gates: Vec<usize>,
    controls: Vec<usize>,
    noise: Vec<Literal>,
    /// `clk`, `rst`, `start`, `done` and `pass`.
    ports: [Literal; 5],
    signature: Vec<Literal>,
    idle: Vec<Literal>,
    isolated: Vec<Literal>,
    memory: Option<Memory>,
    words: Vec<u64>,
    clocks_before: Vec<u64>,
    is_stale: bool,
    random: SplitMix64,
}

impl Simulation {
    /// Copy i has fault i, and any further copies have none.
    pub fn new(
        flat: &Flat,
        wrapper: &Wrapper,
        idle: &[(u32, bool)],
        faults: &[Injection],
    ) -> Result<Self, Obstacle> {
        let (mut wires, mut masks) = (Wires::new(flat), HashMap::<Literal, u64>::new());
        for (lane, fault) in faults.iter().enumerate() {
            for Terminal { instance, port, bit } in &fault.terminals {
                let net = flat.inside.get(&(instance, port)).and_then(|bits| bits.get(*bit)?.net());
                let net = net.ok_or_else(|| {
                    format!("it has no pin `{instance}/{port}` to put a fault on")
                })?;
                let holds = *wires
                    .faults
                    .entry(net)
                    .or_insert_with(|| [(); 2].map(|()| wires.xag.variable()));
                *masks.entry(holds[usize::from(fault.kind.value())]).or_default() |= 1 << lane;
            }
        }
        let (names, nets) = (&wrapper.names, NetNames::new(&wrapper.top));
        let clock = nets.place(wrapper.clock).ok_or("it has no clock")?;
        let mut ports = [wires.of_port(&clock.0.name)?[clock.1]; 5];
        for (wire, name) in
            ports[1..].iter_mut().zip([&names.rst, &names.start, &names.done, &names.pass])
        {
            *wire = wires.of_port(name)?[0];
        }
        let signature = wires.of_port(&names.signature)?;
        let idle = idle
            .iter()
            .map(|&(net, level)| Ok(wires.of(Signal::Net(net))?.inverted_if(!level)))
            .collect::<Result<Vec<_>, Obstacle>>()?;
        let mut isolated = Vec::new();
        for (old, new) in wrapper.plan.design.schematic.ports.iter().zip(&wrapper.top.ports) {
            for bit in (0..old.vector.bits.len())
                .filter(|&bit| old.vector.bits[bit] != new.vector.bits[bit])
            {
                isolated.push(wires.of(flat.port(&old.vector.name)?[bit])?);
            }
        }
        let memory = Memory::new(&mut wires, wrapper)?;
        let mut elements = Vec::new();
        while let Some(&(held, storage)) = wires.storage.get(elements.len()) {
            let mut pair =
                |control| Ok::<_, Obstacle>((wires.is_active(control)?, wires.of(control.value)?));
            let edge = storage.edge.as_ref().map(&mut pair).transpose()?;
            elements.push(Element {
                held,
                edge,
                levels: storage.levels.iter().map(pair).collect::<Result<_, _>>()?,
            });
        }
        let Wires { xag, free: mut noise, .. } = wires;
        noise.retain(|wire| !ports[..3].contains(wire));
        let levels =
            elements.iter().flat_map(|it| it.levels.iter().flat_map(|&(by, value)| [by, value]));
        let controls = xag.cone(elements.iter().filter_map(|it| Some(it.edge?.0)).chain(levels));
        let (mut words, mut random) = (vec![0; xag.nodes().len()], SplitMix64::new(1));
        elements.iter().for_each(|it| words[it.held.node()] = random.word());
        masks.into_iter().for_each(|(wire, lanes)| words[wire.node()] = lanes);
        let (gates, clocks_before) = ((0..words.len()).collect(), vec![!0; elements.len()]);
        let mut simulation = Self {
            xag,
            elements,
            gates,
            controls,
            noise,
            ports,
            signature,
            idle,
            isolated,
            memory,
            words,
            clocks_before,
            is_stale: true,
            random,
        };
        simulation.tick(true, false);
        Ok(simulation)
    }

    pub fn size(&self) -> u64 {
        self.gates.len() as u64
    }

    /// One whole test.
    pub fn run(&mut self, clocks: u64, task: &Task) -> Outcome {
        let [.., done, pass] = self.ports;
        self.tick(false, true);
        let (mut is_early, mut has_leaked, first) = (0, 0, self.read(&self.isolated));
        for clock in 1..=clocks {
            is_early |= done.word(&self.words);
            has_leaked |= self
                .isolated
                .iter()
                .zip(&first)
                .fold(0, |any, (wire, first)| any | wire.word(&self.words) ^ first);
            self.tick(false, false);
            if clock % CLOCKS_PER_REPORT == 0 {
                task.advance(CLOCKS_PER_REPORT);
            }
        }
        let is_on_time = done.word(&self.words) & !is_early;
        // The verdict must also hold.
        self.tick(false, false);
        let is_idle = self.read(&self.idle).into_iter().fold(!0, |all, word| all & word);
        Outcome {
            is_on_time,
            passes: pass.word(&self.words),
            signature: self.read(&self.signature),
            is_idle,
            has_leaked,
        }
    }

    fn read(&self, wires: &[Literal]) -> Vec<u64> {
        wires.iter().map(|wire| wire.word(&self.words)).collect()
    }

    /// Starts and ends with the clock low.
    fn tick(&mut self, rst: bool, start: bool) {
        let [clock, rst_port, start_port, ..] = self.ports.map(Literal::node);
        if [self.words[rst_port], self.words[start_port]] != [mask(rst), mask(start)] {
            (self.words[rst_port], self.words[start_port], self.is_stale) =
                (mask(rst), mask(start), true);
            self.settle();
            self.refresh();
        }
        let read = self
            .memory
            .as_ref()
            .map(|it| (it.data.clone(), it.read(&self.words, self.random.word() as u8)));
        self.words[clock] = !0;
        self.settle();
        self.noise.iter().for_each(|wire| self.words[wire.node()] = self.random.word());
        for (wire, word) in read.into_iter().flat_map(|(wires, words)| wires.into_iter().zip(words))
        {
            self.words[wire.node()] = word;
        }
        (self.words[clock], self.is_stale) = (0, true);
        self.settle();
        self.refresh();
    }

    fn refresh(&mut self) {
        if std::mem::take(&mut self.is_stale) {
            self.xag.evaluate_words(&self.gates, &mut self.words);
        }
    }

    /// Only the gates that lead to clocks and resets are kept up to date, until an edge needs data.
    fn settle(&mut self) {
        let mut changes = Vec::new();
        for _ in 0..MAX_ROUNDS {
            self.xag.evaluate_words(&self.controls, &mut self.words);
            let clock =
                |it: &Element, words: &[u64]| it.edge.map_or(0, |(clock, _)| clock.word(words));
            if self.is_stale
                && self
                    .elements
                    .iter()
                    .zip(&self.clocks_before)
                    .any(|(it, before)| clock(it, &self.words) & !before != 0)
            {
                self.refresh();
            }
            for (element, before) in self.elements.iter().zip(&mut self.clocks_before) {
                let (now, held) = (clock(element, &self.words), element.held.word(&self.words));
                let edge =
                    element.edge.map(|(_, data)| (now & !std::mem::replace(before, now), data));
                let causes = edge
                    .into_iter()
                    .chain(element.levels.iter().map(|(by, value)| (by.word(&self.words), *value)));
                let next = causes.fold(held, |held, (lanes, value)| {
                    held & !lanes | value.word(&self.words) & lanes
                });
                changes.extend((next != held).then_some((element.held.node(), next)));
            }
            if changes.is_empty() {
                return;
            }
            self.is_stale = true;
            changes.drain(..).for_each(|(node, word)| self.words[node] = word);
        }
    }
}
