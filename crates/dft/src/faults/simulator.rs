//! One thread's share of the simulation.

use mlca_generator::math::algebra::words::mask;
use mlca_generator::math::simd::{Lanes, Vector};
use mlca_netlist::circuit::{Circuit, Function, Node};

use super::{Block, FaultList, Site};

/// What is done with the differences that reach the outputs. `flips` lists a region's faults,
/// each with the patterns on which it flips the root.
pub trait Observer {
    /// Flipping the root changes this output on the patterns in `difference`. Returns the patterns
    /// that are still worth following.
    fn at_output<V: Vector>(
        &mut self,
        output: usize,
        difference: V,
        flips: &[(u32, Lanes)],
        wanted: V,
    ) -> V;
    fn end_region<V: Vector>(&mut self, block: &Block, flips: &[(u32, Lanes)]);
    fn end_block(&mut self) {}
    fn is_dropped(&self, fault: u32) -> bool;
}

pub struct FaultSimulator<'a> {
    faults: &'a FaultList<'a>,
    /// The regions of this thread that still have faults to find.
    pub regions: Vec<usize>,
    pub values: Vec<Lanes>,
    /// For each member of the region in hand: the patterns on which its value reaches the root.
    reaches_root: Vec<Lanes>,
    flips: Vec<(u32, Lanes)>,
    undo: Vec<(Node, Lanes)>,
    pending: Pending,
}

/// A set of nodes that yields its lowest, in two levels of bits.
struct Pending {
    nodes: Vec<u64>,
    words: Vec<u64>,
    count: usize,
}

impl Pending {
    #[inline(always)]
    fn insert(&mut self, node: usize) {
        self.count += usize::from(self.nodes[node / 64] >> (node % 64) & 1 == 0);
        self.nodes[node / 64] |= 1 << (node % 64);
        self.words[node / 4096] |= 1 << (node / 64 % 64);
    }

    /// No node below `from` is in the set.
    #[inline(always)]
    fn pop(&mut self, from: usize) -> Option<usize> {
        self.count = self.count.checked_sub(1)?;
        let group = from / 4096 + self.words[from / 4096..].iter().position(|&word| word != 0)?;
        let word = 64 * group + self.words[group].trailing_zeros() as usize;
        let node = 64 * word + self.nodes[word].trailing_zeros() as usize;
        self.nodes[word] &= self.nodes[word] - 1;
        self.words[group] ^= u64::from(self.nodes[word] == 0) << (word % 64);
        Some(node)
    }
}

/// An OR is an AND of inverted inputs, inverted. That leaves one branch to mispredict.
#[inline(always)]
fn evaluate<V: Vector>(circuit: &Circuit, values: &[Lanes], node: usize) -> V {
    let gate = circuit.gates[node];
    if gate.function == Function::Xor {
        let mut sum = V::splat(mask(gate.is_inverted));
        for &driver in circuit.drivers(node) {
            sum = sum ^ V::load(&values[driver as usize]);
        }
        return sum;
    }
    let is_or = gate.function == Function::Or;
    let mut all = V::splat(!0);
    let flip = V::splat(mask(is_or));
    for &driver in circuit.drivers(node) {
        all = all & (V::load(&values[driver as usize]) ^ flip);
    }
    all ^ V::splat(mask(is_or != gate.is_inverted))
}

/// Stable Rust allows an attribute on a closure only where it is an argument.
fn inlined<F>(closure: F) -> F {
    closure
}

impl<'a> FaultSimulator<'a> {
    pub fn new(faults: &'a FaultList<'a>, regions: Vec<usize>) -> Self {
        let nodes = faults.circuit.gates.len();
        Self {
            faults,
            regions,
            values: vec![Lanes::ZERO; nodes],
            reaches_root: Vec::new(),
            flips: Vec::new(),
            undo: Vec::new(),
            pending: Pending {
                nodes: vec![0; nodes.div_ceil(64)],
                words: vec![0; nodes.div_ceil(4096)],
                count: 0,
            },
        }
    }

    #[inline(always)]
    pub fn run<V: Vector>(&mut self, block: &Block, observer: &mut impl Observer) {
        let circuit = self.faults.circuit;
        if self.regions.is_empty() {
            return;
        }
        self.values[..circuit.inputs].copy_from_slice(&block.inputs[..circuit.inputs]);
        self.run_gates::<V>(circuit.inputs..circuit.gates.len(), block, observer);
    }

    /// The inputs have their values, and the regions depend on no other gates than these.
    #[inline(always)]
    pub fn run_gates<V: Vector>(
        &mut self,
        gates: impl Iterator<Item = usize>,
        block: &Block,
        observer: &mut impl Observer,
    ) {
        let faults = self.faults;
        for node in gates {
            self.values[node] = evaluate::<V>(faults.circuit, &self.values, node).store();
        }
        let mut regions = std::mem::take(&mut self.regions);
        let applied = Lanes::below(block.count);
        for &region in &regions {
            let flipping = self.trace_region::<V>(region, applied, observer);
            if !flipping.is_zero() {
                self.propagate(
                    faults.members[faults.regions[region].members.start] as usize,
                    flipping,
                    observer,
                );
                observer.end_region::<V>(block, &self.flips);
            }
        }
        observer.end_block();
        regions.retain(|&region| {
            faults.regions[region].faults.clone().any(|fault| !observer.is_dropped(fault as u32))
        });
        self.regions = regions;
    }

    /// Fills `flips`, and returns the patterns on which some fault flips the root. It meets the
    /// members and their faults in the order in which the list made them.
    #[inline(always)]
    fn trace_region<V: Vector>(
        &mut self,
        region: usize,
        applied: Lanes,
        observer: &impl Observer,
    ) -> V {
        let Self { faults: list, values, reaches_root, flips, .. } = self;
        let circuit = list.circuit;
        let region = &list.regions[region];
        let members = &list.members[region.members.clone()];
        // Nothing behind the last fault that is still sought needs tracing.
        let end = region
            .faults
            .clone()
            .rfind(|&fault| !observer.is_dropped(fault as u32))
            .map_or(0, |last| last + 1);
        let mut next_fault = region.faults.start;
        let mut flipping = V::splat(0);
        flips.clear();
        let mut visit = inlined(
            #[inline(always)]
            |site: Site, driver: Node, reaches: V| {
                while let Some(fault) =
                    list.collapsed[..end].get(next_fault).filter(|fault| fault.site == site)
                {
                    let flip = reaches
                        & (V::load(&values[driver as usize]) ^ V::splat(mask(fault.kind.value())));
                    if !observer.is_dropped(next_fault as u32) && !flip.is_zero() {
                        flips.push((next_fault as u32, flip.store()));
                        flipping = flipping | flip;
                    }
                    next_fault += 1;
                }
                next_fault >= end
            },
        );
        reaches_root.clear();
        reaches_root.push(applied);
        let mut is_done = visit(Site::Stem(members[0]), members[0], V::load(&applied));
        for (index, &node) in members.iter().enumerate() {
            if is_done {
                break;
            }
            let function = circuit.gates[node as usize].function;
            let own = V::load(&reaches_root[index]);
            // A pin matters where no other pin holds the gate's controlling value.
            let is_gating = V::splat(mask(function != Function::Xor));
            let to_controlling = V::splat(mask(function != Function::Or));
            let mut one_or_more = V::splat(0);
            let mut two_or_more = V::splat(0);
            for &driver in circuit.drivers(node as usize) {
                let controls = (V::load(&values[driver as usize]) ^ to_controlling) & is_gating;
                (one_or_more, two_or_more) =
                    (one_or_more | controls, two_or_more | (one_or_more & controls));
            }
            for pin in circuit.pin_range(node as usize) {
                let driver = circuit.pins[pin];
                let controls = (V::load(&values[driver as usize]) ^ to_controlling) & is_gating;
                let reaches = own & (two_or_more | (one_or_more ^ controls)).inverted();
                let is_member = members.get(reaches_root.len()) == Some(&driver);
                if is_member {
                    reaches_root.push(reaches.store());
                }
                is_done = visit(
                    if is_member {
                        Site::Stem(driver)
                    } else {
                        Site::Branch { node, pin: pin as u32 }
                    },
                    driver,
                    reaches,
                );
            }
        }
        flipping
    }

    /// Flips the root on the `wanted` patterns, follows the changes, and undoes them.
    #[inline(always)]
    fn propagate<V: Vector>(&mut self, root: usize, mut wanted: V, observer: &mut impl Observer) {
        let circuit = self.faults.circuit;
        let first_output = self.faults.circuit.first_output();
        let mut node = root;
        let mut difference = wanted;
        if root >= first_output {
            observer.at_output(root - first_output, difference, &self.flips, wanted);
            return;
        }
        loop {
            if !difference.is_zero() {
                self.undo.push((node as Node, self.values[node]));
                self.values[node] = (V::load(&self.values[node]) ^ difference).store();
                for &reader in self.faults.readers(node) {
                    match (reader as usize).checked_sub(first_output) {
                        Some(output) => {
                            wanted = observer.at_output(output, difference, &self.flips, wanted)
                        }
                        None => self.pending.insert(reader as usize),
                    }
                }
            }
            let Some(next) = self.pending.pop(node) else { break };
            node = next;
            difference =
                (evaluate::<V>(circuit, &self.values, node) ^ V::load(&self.values[node])) & wanted;
        }
        for (node, value) in self.undo.drain(..) {
            self.values[node as usize] = value;
        }
    }
}
