//! A few faults on many blocks of patterns. Only their cone is simulated.

use mlca_generator::math::algebra::words;
use mlca_generator::math::simd::{Backend, Kernel, LANES, Lanes, Vector};
use mlca_netlist::circuit::Node;

use super::simulator::{FaultSimulator, Observer};
use super::{Block, Cone, FaultList};
use crate::marks::Marks;

pub struct Probe<'a> {
    list: &'a FaultList<'a>,
    simulator: FaultSimulator<'a>,
    cone: Cone,
    watch: Watch<'a>,
}

/// A fault counts as seen only if its wrong bits do not cancel in the compactor.
struct Watch<'a> {
    weights: &'a [u64],
    faults: Vec<u32>,
    is_watched: Marks,
    of_root: [Lanes; 64],
    flipped_cells: u64,
    seen: Vec<Lanes>,
}

impl<'a> Probe<'a> {
    /// `weights` has, for each output, the cells of the compactor that it flips.
    pub fn new(list: &'a FaultList<'a>, weights: &'a [u64]) -> Self {
        let watch = Watch {
            weights,
            faults: Vec::new(),
            is_watched: Marks::new(list.collapsed.len()),
            of_root: [Lanes::ZERO; 64],
            flipped_cells: 0,
            seen: Vec::new(),
        };
        Self {
            list,
            simulator: FaultSimulator::new(list, Vec::new()),
            cone: Cone::new(list.circuit),
            watch,
        }
    }

    pub fn watch(&mut self, faults: &[u32]) {
        self.cone.span(self.list, faults.iter().map(|&it| self.list.collapsed[it as usize]));
        self.watch.is_watched.clear();
        self.watch.faults =
            faults.iter().copied().filter(|&it| self.watch.is_watched.insert(it)).collect();
        let regions = &mut self.simulator.regions;
        *regions = faults.iter().map(|&fault| self.list.region_of(fault)).collect();
        regions.sort_unstable();
        regions.dedup();
    }

    /// Gives a value to each input that matters.
    pub fn fill(&mut self, mut lanes: impl FnMut() -> Lanes) {
        for &input in
            self.cone.read.iter().take_while(|&&it| (it as usize) < self.list.circuit.inputs)
        {
            self.simulator.values[input as usize] = lanes();
        }
    }

    pub fn input(&mut self, input: Node) -> &mut Lanes {
        &mut self.simulator.values[input as usize]
    }

    /// For each watched fault, the patterns on which it is seen.
    pub fn run(&mut self) -> &[Lanes] {
        self.watch.seen.clear();
        self.watch.seen.resize(self.watch.faults.len(), Lanes::ZERO);
        Backend::current().run(&mut *self);
        &self.watch.seen
    }
}

impl Kernel for &mut Probe<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let first_gate =
            self.cone.read.partition_point(|&it| (it as usize) < self.list.circuit.inputs);
        let gates = self.cone.read[first_gate..].iter().map(|&node| node as usize);
        let block = Block { first: 0, count: LANES, inputs: Vec::new() };
        self.simulator.run_gates::<V>(gates, &block, &mut self.watch);
    }
}

impl Observer for Watch<'_> {
    #[inline(always)]
    fn at_output<V: Vector>(
        &mut self,
        output: usize,
        difference: V,
        _: &[(u32, Lanes)],
        wanted: V,
    ) -> V {
        self.flipped_cells |= self.weights[output];
        for cell in words::ones(&[self.weights[output]]) {
            self.of_root[cell] = (V::load(&self.of_root[cell]) ^ difference).store();
        }
        wanted
    }

    #[inline(always)]
    fn end_region<V: Vector>(&mut self, _: &Block, flips: &[(u32, Lanes)]) {
        let mut any = V::splat(0);
        for cell in words::ones(&[std::mem::take(&mut self.flipped_cells)]) {
            any = any | V::load(&std::mem::replace(&mut self.of_root[cell], Lanes::ZERO));
        }
        for (fault, flip) in flips {
            if let Some(place) = self.faults.iter().position(|it| it == fault) {
                self.seen[place] = (V::load(flip) & any).store();
            }
        }
    }

    fn is_dropped(&self, fault: u32) -> bool {
        !self.is_watched.contains(fault)
    }
}
