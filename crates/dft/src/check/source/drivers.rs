//! What drives each net of an elaborated netlist.

use mlca_netlist::cells::{self, Cases, Driver, GateKind, Storage};
use mlca_netlist::netlist::{Instance, Netlist, Signal};

#[derive(Clone)]
pub enum Source {
    Gate(GateKind, Vec<Signal>),
    Cases(Cases),
    Storage(Storage),
    /// A large memory, or a cell that has no gates.
    Unread,
}

impl Source {
    /// What it depends on without a clock.
    pub fn inputs(&self) -> impl Iterator<Item = Signal> {
        let (first, rest): (&[Signal], &[Signal]) = match self {
            Self::Gate(_, inputs) => (inputs, &[]),
            Self::Cases(it) => (std::slice::from_ref(&it.otherwise), it.cases.as_flattened()),
            Self::Storage(_) | Self::Unread => (&[], &[]),
        };
        first.iter().chain(rest).copied()
    }
}

pub struct Drivers {
    sources: Vec<Vec<Source>>,
    /// The names of the instances that are [`Source::Unread`], or their kinds if they have none.
    pub unread: Vec<String>,
}

impl Drivers {
    pub fn of(netlist: &Netlist) -> Self {
        let mut drivers =
            Self { sources: vec![Vec::new(); netlist.nets as usize], unread: Vec::new() };
        for instance in &netlist.instances {
            drivers.add_instance(instance);
        }
        drivers
    }

    fn add_instance(&mut self, instance: &Instance) {
        if let Some(bits) = cells::cases(instance) {
            for (output, cases) in bits {
                self.add(Some(output), Source::Cases(cases));
            }
            return;
        }
        match Driver::of(instance) {
            Driver::Gate(kind, inputs) => {
                self.add(cells::output(instance), Source::Gate(kind, inputs))
            }
            Driver::Storage(storage) => self.add(cells::output(instance), Source::Storage(storage)),
            Driver::Memory | Driver::Other(_) => {
                let name = if instance.name.starts_with('$') {
                    &instance.cell.name
                } else {
                    &instance.name
                };
                for (_, net) in instance.driven() {
                    self.add(Some(Signal::Net(net)), Source::Unread);
                    if !self.unread.contains(name) {
                        self.unread.push(name.clone());
                    }
                }
            }
            Driver::Remark | Driver::BlackBox => {}
        }
    }

    fn add(&mut self, output: Option<Signal>, source: Source) {
        if let Some(Signal::Net(net)) = output {
            self.sources[net as usize].push(source);
        }
    }

    pub fn on(&self, net: u32) -> &[Source] {
        &self.sources[net as usize]
    }

    pub fn storage(&self) -> impl Iterator<Item = (u32, &Storage)> {
        (0..).zip(&self.sources).filter_map(|(net, sources)| match &sources[..] {
            [Source::Storage(storage)] => Some((net, storage)),
            _ => None,
        })
    }

    /// The flip-flop or latch behind buffers and inverters, and whether those invert.
    pub fn storage_behind(&self, mut signal: Signal) -> Option<(u32, bool)> {
        let mut inverts = false;
        // A ring of buffers has no end.
        for _ in 0..self.sources.len() {
            match self.on(signal.net()?) {
                [Source::Storage(_)] => return Some((signal.net()?, inverts)),
                [Source::Gate(kind @ (GateKind::Buffer | GateKind::Not), inputs)] => {
                    inverts ^= *kind == GateKind::Not;
                    signal = inputs[0];
                }
                _ => break,
            }
        }
        None
    }
}
