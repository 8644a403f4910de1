//! The faults of a circuit, collapsed by equivalence and sorted into fan-out-free regions.

use std::ops::Range;

use mlca_netlist::circuit::{Circuit, Function, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    /// The output of a node.
    Stem(Node),
    /// One pin of a node, on a net that has several readers.
    Branch { node: Node, pin: u32 },
}

impl Site {
    /// The first node whose value the fault can change.
    pub fn node(self) -> Node {
        let (Self::Stem(node) | Self::Branch { node, .. }) = self;
        node
    }

    /// The node whose value the fault overrides.
    pub fn driver(self, circuit: &Circuit) -> Node {
        match self {
            Self::Stem(node) => node,
            Self::Branch { pin, .. } => circuit.pins[pin as usize],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    StuckAtZero,
    StuckAtOne,
}

impl FaultKind {
    pub const ALL: [Self; 2] = [Self::StuckAtZero, Self::StuckAtOne];

    /// The value that the site has while the fault acts.
    #[inline(always)]
    pub fn value(self) -> bool {
        match self {
            Self::StuckAtZero => false,
            Self::StuckAtOne => true,
        }
    }

    /// The same fault, behind an inverter.
    fn inverse(self) -> Self {
        match self {
            Self::StuckAtZero => Self::StuckAtOne,
            Self::StuckAtOne => Self::StuckAtZero,
        }
    }
}

impl std::fmt::Display for FaultKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::StuckAtZero => "stuck at 0",
            Self::StuckAtOne => "stuck at 1",
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub site: Site,
    pub kind: FaultKind,
    /// How many faults it stands for, itself included.
    pub class_size: u32,
}

pub struct Region {
    /// A range of `FaultList::members`, with the root first and each node after its reader.
    pub members: Range<usize>,
    pub faults: Range<usize>,
}

pub struct FaultList<'a> {
    pub circuit: &'a Circuit,
    pub collapsed: Vec<Fault>,
    pub(super) regions: Vec<Region>,
    pub(super) members: Vec<Node>,
    /// The readers of node i are `readers[first_reader[i]..first_reader[i + 1]]`.
    first_reader: Vec<u32>,
    readers: Vec<Node>,
}

impl<'a> FaultList<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let nodes = circuit.gates.len();
        let mut first_reader = vec![0; nodes + 1];
        circuit.pins.iter().for_each(|&driver| first_reader[driver as usize] += 1);
        (1..=nodes).for_each(|node| first_reader[node] += first_reader[node - 1]);
        let mut readers = vec![0; circuit.pins.len()];
        for (node, &driver) in (0..nodes)
            .flat_map(|node| circuit.drivers(node).iter().map(move |driver| (node, driver)))
        {
            first_reader[driver as usize] -= 1;
            readers[first_reader[driver as usize] as usize] = node as Node;
        }
        let mut list = Self {
            circuit,
            collapsed: Vec::new(),
            regions: Vec::new(),
            members: Vec::new(),
            first_reader,
            readers,
        };
        let sizes = list.class_sizes();
        for root in 0..nodes {
            if list.readers(root).len() != 1 {
                list.add_region(root, &sizes);
            }
        }
        list
    }

    #[inline(always)]
    pub fn readers(&self, node: usize) -> &[Node] {
        &self.readers[self.first_reader[node] as usize..self.first_reader[node + 1] as usize]
    }

    pub(super) fn region_of(&self, fault: u32) -> usize {
        self.regions.partition_point(|region| region.faults.end <= fault as usize)
    }

    pub fn all(&self) -> Vec<u32> {
        (0..self.collapsed.len() as u32).collect()
    }

    /// The fault on a node's output that equals this one on any of its pins.
    fn equivalent(&self, node: usize, kind: FaultKind) -> Option<FaultKind> {
        let gate = self.circuit.gates[node];
        let is_equivalent = match gate.function {
            Function::Input | Function::Output => false,
            _ if self.circuit.drivers(node).len() == 1 => true,
            Function::And => !kind.value(),
            Function::Or => kind.value(),
            Function::Xor => false,
        };
        is_equivalent.then_some(if gate.is_inverted { kind.inverse() } else { kind })
    }

    /// A pin inside a cell has no fault of its own.
    fn branch_size(&self, pin: usize) -> u32 {
        self.circuit.pin_names.as_ref().map_or(1, |names| u32::from(!names[pin].is_empty()))
    }

    /// For each stem and value: the faults that have merged into that one.
    fn class_sizes(&self) -> Vec<[u32; 2]> {
        let mut sizes =
            Vec::from_iter(self.circuit.names.iter().map(|name| [u32::from(!name.is_empty()); 2]));
        for (node, kind) in
            (0..sizes.len()).flat_map(|node| FaultKind::ALL.map(|kind| (node, kind)))
        {
            let Some(merged) = self.equivalent(node, kind) else { continue };
            let on_pin = |pin: usize| match self.circuit.pins[pin] as usize {
                driver if self.readers(driver).len() == 1 => sizes[driver][kind as usize],
                _ => self.branch_size(pin),
            };
            sizes[node][merged as usize] += self.circuit.pin_range(node).map(on_pin).sum::<u32>();
        }
        sizes
    }

    /// Each class is listed by its last member, the one nearest to the outputs.
    fn add_region(&mut self, root: usize, sizes: &[[u32; 2]]) {
        let (first_member, first_fault) = (self.members.len(), self.collapsed.len());
        let stem = |node: usize, kind: FaultKind| Fault {
            site: Site::Stem(node as Node),
            kind,
            class_size: sizes[node][kind as usize],
        };
        if root < self.circuit.first_output() {
            self.collapsed.extend(
                FaultKind::ALL
                    .map(|kind| stem(root, kind))
                    .into_iter()
                    .filter(|it| it.class_size > 0),
            );
        }
        self.members.push(root as Node);
        let mut next = first_member;
        while let Some(&node) = self.members.get(next) {
            for pin in self.circuit.pin_range(node as usize) {
                let driver = self.circuit.pins[pin] as usize;
                let is_inside = self.readers(driver).len() == 1;
                if is_inside {
                    self.members.push(driver as Node);
                }
                for kind in FaultKind::ALL {
                    let branch = Fault {
                        site: Site::Branch { node, pin: pin as u32 },
                        kind,
                        class_size: self.branch_size(pin),
                    };
                    let fault = if is_inside { stem(driver, kind) } else { branch };
                    if self.equivalent(node as usize, kind).is_none() && fault.class_size > 0 {
                        self.collapsed.push(fault);
                    }
                }
            }
            next += 1;
        }
        self.regions.push(Region {
            members: first_member..next,
            faults: first_fault..self.collapsed.len(),
        });
    }

    /// A member of the fault's class that is not inside a cell.
    fn visible(&self, fault: &Fault) -> Fault {
        let Site::Stem(node) = fault.site else { return *fault };
        if self.is_named(fault.site) {
            return *fault;
        }
        for kind in FaultKind::ALL {
            if self.equivalent(node as usize, kind) != Some(fault.kind) {
                continue;
            }
            for pin in self.circuit.pin_range(node as usize) {
                let driver = self.circuit.pins[pin];
                let is_inside =
                    self.branch_size(pin) == 0 && self.readers(driver as usize).len() == 1;
                let site = if is_inside {
                    Site::Stem(driver)
                } else {
                    Site::Branch { node, pin: pin as u32 }
                };
                let member = self.visible(&Fault { site, kind, ..*fault });
                if self.is_named(member.site) {
                    return member;
                }
            }
        }
        *fault
    }

    fn is_named(&self, site: Site) -> bool {
        match site {
            Site::Stem(node) => !self.circuit.names[node as usize].is_empty(),
            Site::Branch { pin, .. } => self.branch_size(pin as usize) > 0,
        }
    }

    /// The pins of cells that the fault holds, and how.
    pub fn held_pins(&self, fault: &Fault) -> (Vec<usize>, FaultKind) {
        let Fault { site, kind, .. } = self.visible(fault);
        let pins = match site {
            Site::Branch { pin, .. } => vec![pin as usize],
            Site::Stem(node) => {
                let readers = self
                    .readers(node as usize)
                    .iter()
                    .flat_map(|&reader| self.circuit.pin_range(reader as usize));
                readers.filter(|&pin| self.circuit.pins[pin] == node).collect()
            }
        };
        (pins, kind)
    }

    /// As in `u7/A stuck at 0`. In a `.bench` file, `G3->G7` is the branch of G3 into G7.
    pub fn describe(&self, fault: &Fault) -> String {
        let (fault, name) = (self.visible(fault), |node: Node| &self.circuit.names[node as usize]);
        let place = match (fault.site, &self.circuit.pin_names) {
            (Site::Stem(node), _) => name(node).clone(),
            (Site::Branch { pin, .. }, Some(names)) => names[pin as usize].clone(),
            (Site::Branch { node, pin }, None) => {
                format!("{}->{}", name(self.circuit.pins[pin as usize]), name(node))
            }
        };
        format!("{place} {}", fault.kind)
    }

    /// For each node: an output that it leads to by fewest gates, if there is one.
    pub fn nearest_outputs(&self) -> Vec<Option<Node>> {
        let mut nearest = vec![None; self.circuit.gates.len()];
        for node in (0..nearest.len()).rev() {
            let onward =
                self.readers(node).iter().filter_map(|&reader| nearest[reader as usize]).min();
            nearest[node] = if node >= self.circuit.first_output() {
                Some((0, node as Node))
            } else {
                onward.map(|(gates, output)| (gates + 1, output))
            };
        }
        nearest.into_iter().map(|it: Option<(u32, Node)>| it.map(|(_, output)| output)).collect()
    }
}
