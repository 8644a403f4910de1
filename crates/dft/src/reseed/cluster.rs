//! One test for a hard fault and for those that need much the same inputs.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};
use mlca_generator::math::random::SplitMix64;
use mlca_generator::math::simd::Lanes;

use super::SPARE_CELLS;
use super::equation::{Sampler, equations_of};
use super::linear::{LinearMap, System};
use crate::atpg::{Builder, Cube, Effort};
use crate::faults::Probe;

/// The other tests that are tried for a fault whose first cannot be used.
pub const VARIANTS: u64 = 8;
/// How often a cluster looks for relatives, and how many it tries each time.
const ROUNDS: usize = 2;
const MAX_RELATIVES: usize = 128;
/// What a relative may add, in percent of its own care bits. A dearer one does better in another cluster.
const ALLOWANCES: [usize; 4] = [10, 20, 30, 40];

pub struct Cluster {
    /// The fault that it was built for comes first.
    pub faults: Vec<u32>,
    pub system: System,
}

/// The faults that need a seed.
pub struct Targets {
    pub tests: HashMap<u32, Cube>,
    /// For each input: the faults whose tests set it.
    by_input: Vec<Vec<u32>>,
}

impl Targets {
    pub fn new(inputs: usize, tests: Vec<(u32, Cube)>) -> Self {
        let mut by_input = vec![Vec::new(); inputs];
        for (fault, cube) in &tests {
            cube.0.iter().for_each(|&(input, _)| by_input[input as usize].push(*fault));
        }
        Self { tests: tests.into_iter().collect(), by_input }
    }

    /// The faults whose tests have the greatest share of their inputs in this cube, and half at least.
    /// `shared` has a zero for each fault, and is left so.
    fn relatives(&self, cube: &Cube, is_free: &[bool], shared: &mut [u32]) -> Vec<u32> {
        let mut met = Vec::new();
        for &fault in cube.0.iter().flat_map(|&(input, _)| &self.by_input[input as usize]) {
            if is_free[fault as usize] {
                if shared[fault as usize] == 0 {
                    met.push(fault);
                }
                shared[fault as usize] += 1;
            }
        }
        let percent = |fault: u32| {
            let shared = std::mem::take(&mut shared[fault as usize]) as usize;
            (Reverse(100 * shared / self.tests[&fault].care_bits()), fault)
        };
        let mut relatives = Vec::from_iter(met.into_iter().map(percent).filter(|it| it.0.0 >= 50));
        relatives.sort_unstable();
        relatives.into_iter().map(|it| it.1).collect()
    }
}

pub struct Gatherer<'a> {
    builder: Builder<'a>,
    probe: Probe<'a>,
    targets: &'a Targets,
    map: &'a LinearMap,
    shared: Vec<u32>,
}

impl<'a> Gatherer<'a> {
    pub fn new(
        builder: Builder<'a>,
        probe: Probe<'a>,
        targets: &'a Targets,
        map: &'a LinearMap,
    ) -> Self {
        let shared = vec![0; targets.tests.keys().max().map_or(0, |&last| last as usize + 1)];
        Self { builder, probe, targets, map, shared }
    }

    /// `None` if the generator cannot make a test of it, or the compactor would lose its effect.
    pub fn gather(&mut self, first: u32, attempt: u64, is_free: &[bool]) -> Option<Cluster> {
        let variants = (attempt * VARIANTS..).take(VARIANTS as usize);
        let mut doubtful = None;
        for variant in variants {
            let test = match variant {
                0 => Some(self.targets.tests[&first].clone()),
                _ => self.builder.extension(first, Effort::alone(variant)),
            };
            let Some(test) = test else { continue };
            let alone = equations_of(&test);
            self.probe.watch(&[first]);
            match self.sampler(first).sample(&alone)[0] {
                Lanes::ONES => {}
                Lanes::ZERO => continue,
                _ => {
                    doubtful = doubtful.or_else(|| self.map.system(&alone));
                    continue;
                }
            }
            let (faults, cube) = self.grow(first, &test, is_free);
            if let Some(cluster) =
                self.settle(faults, &cube).or_else(|| self.settle(vec![first], &test))
            {
                return Some(cluster);
            }
        }
        doubtful.map(|system| Cluster { faults: vec![first], system })
    }

    fn sampler(&mut self, seed: u32) -> Sampler<'_, 'a> {
        Sampler { probe: &mut self.probe, random: SplitMix64::new(seed.into()) }
    }

    /// Adds faults that cost much less here than alone, the cheapest first.
    fn grow(&mut self, first: u32, test: &Cube, is_free: &[bool]) -> (Vec<u32>, Cube) {
        let mut faults = vec![first];
        let mut tried = HashSet::from_iter([first]);
        self.builder.add(test);
        for _ in 0..ROUNDS {
            let mut relatives =
                self.targets.relatives(self.builder.cube(), is_free, &mut self.shared);
            relatives.retain(|fault| !tried.contains(fault));
            relatives.truncate(MAX_RELATIVES);
            for allowance in ALLOWANCES {
                relatives.retain(|&fault| {
                    let Some(more) = self.extension(fault) else {
                        return !tried.insert(fault);
                    };
                    let is_cheap = 100 * more.care_bits()
                        <= allowance * self.targets.tests[&fault].care_bits();
                    let fits = self.builder.cube().care_bits() + more.care_bits() + SPARE_CELLS
                        <= self.map.cells;
                    if is_cheap && (fits || more.care_bits() == 0) {
                        self.builder.add(&more);
                        faults.push(fault);
                        return !tried.insert(fault);
                    }
                    true
                });
            }
        }
        (faults, self.builder.finish())
    }

    fn extension(&mut self, fault: u32) -> Option<Cube> {
        let known = self.builder.lacking(&self.targets.tests[&fault]);
        let found = self.builder.extension(fault, Effort::beside_others(0));
        found.into_iter().chain(known).min_by_key(Cube::care_bits)
    }

    /// Leaves out the faults whose effects cancel, and asks for no more than the others need.
    fn settle(&mut self, mut faults: Vec<u32>, cube: &Cube) -> Option<Cluster> {
        let first = faults[0];
        let equations = equations_of(cube);
        self.probe.watch(&faults);
        let mut seen = self.sampler(first).sample(&equations).to_vec().into_iter();
        let all = faults.len();
        faults.retain(|&fault| seen.next() == Some(Lanes::ONES) || fault == first);
        if faults.len() < all {
            self.probe.watch(&faults);
        }
        let equations = self.sampler(first).relaxed(equations);
        Some(Cluster { faults, system: self.map.system(&equations)? })
    }
}
