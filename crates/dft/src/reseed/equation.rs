//! A test as linear equations, which can ask for less than its cube does.
//!
//! A comparator that needs `a = b` has two care bits and one equation. Simulation finds such pairs
//! in any logic: flipping both bits keeps the test.

use mlca_generator::math::random::SplitMix64;
use mlca_generator::math::simd::{LANES, Lanes};
use mlca_netlist::circuit::Node;

use crate::atpg::Cube;
use crate::faults::Probe;

/// More care bits have too many pairs to try.
const MAX_PAIRED_BITS: usize = 256;

/// These inputs must have this parity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    pub inputs: Vec<Node>,
    pub parity: bool,
}

pub fn equations_of(cube: &Cube) -> Vec<Equation> {
    cube.0.iter().map(|&(input, parity)| Equation { inputs: vec![input], parity }).collect()
}

/// Tries tests on the faults that the probe watches.
pub struct Sampler<'a, 'b> {
    pub probe: &'a mut Probe<'b>,
    pub random: SplitMix64,
}

impl Sampler<'_, '_> {
    /// For each fault: which of 512 random solutions detect it. No two equations share an input.
    pub fn sample(&mut self, equations: &[Equation]) -> &[Lanes] {
        self.load(equations);
        self.probe.run()
    }

    fn load(&mut self, equations: &[Equation]) {
        self.probe.fill(|| Lanes(std::array::from_fn(|_| self.random.word())));
        for Equation { inputs, parity } in equations {
            let error =
                inputs.iter().fold(Lanes::all(*parity), |sum, &it| sum ^ *self.probe.input(it));
            let first = self.probe.input(inputs[0]);
            *first = *first ^ error;
        }
    }

    fn holds(&mut self, equations: &[Equation]) -> bool {
        self.sample(equations).iter().all(|&seen| seen == Lanes::ONES)
    }

    /// Those of `flips` after which a solution still detects every fault. Each breaks one equation or two.
    fn harmless(&mut self, equations: &[Equation], flips: &[Vec<usize>]) -> Vec<Vec<Node>> {
        let mut harmless = Vec::new();
        for flips in flips.chunks(LANES) {
            self.load(equations);
            for (lane, flip) in (0..LANES).zip(flips.iter().cycle()) {
                for &equation in flip {
                    let input = self.probe.input(equations[equation].inputs[0]);
                    input.set(lane, !input.get(lane));
                }
            }
            let all = self.probe.run().iter().fold(Lanes::ONES, |all, &seen| all & seen);
            let kept = (0..flips.len())
                .filter(|&it| (it..LANES).step_by(flips.len()).all(|it| all.get(it)));
            harmless.extend(
                kept.map(|it| flips[it].iter().map(|&it| equations[it].inputs[0]).collect()),
            );
        }
        harmless
    }

    /// Fewer equations whose solutions still detect every fault, as far as samples show.
    pub fn relaxed(&mut self, mut equations: Vec<Equation>) -> Vec<Equation> {
        let singles = Vec::from_iter((0..equations.len()).map(|it| vec![it]));
        let flips = self.harmless(&equations, &singles);
        self.allow(&mut equations, &flips);
        let count = equations.len().min(MAX_PAIRED_BITS);
        let pairs = Vec::from_iter((0..count).flat_map(|a| (0..a).map(move |b| vec![a, b])));
        let flips = self.harmless(&equations, &pairs);
        self.allow(&mut equations, &flips);
        equations
    }

    /// Allows as many of the flips as hold together, by halves.
    fn allow(&mut self, equations: &mut Vec<Equation>, flips: &[Vec<Node>]) {
        let mut fewer = equations.clone();
        for flip in flips {
            let place = |input: &Node| fewer.iter().position(|it| it.inputs.contains(input));
            match Vec::from_iter(flip.iter().filter_map(place))[..] {
                [only] if flip.len() == 1 => drop(fewer.remove(only)),
                [a, b] if a != b => {
                    let merged = fewer.remove(a.max(b));
                    let kept = &mut fewer[a.min(b)];
                    kept.inputs.extend(merged.inputs);
                    kept.parity ^= merged.parity;
                }
                _ => {}
            }
        }
        if fewer.len() == equations.len() || self.holds(&fewer) {
            *equations = fewer;
        } else if flips.len() > 1 {
            flips.chunks(flips.len().div_ceil(2)).for_each(|half| self.allow(equations, half));
        }
    }
}
