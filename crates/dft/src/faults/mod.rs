//! Single stuck-at fault simulation, 512 patterns at a time.
//!
//! The circuit splits into fan-out-free regions. Inside one, a backward pass finds the patterns on
//! which each fault flips the region's root. Only roots are then simulated forward, event by event.

mod aliasing;
mod cone;
mod list;
mod probe;
mod simulator;

pub use aliasing::{Weights, signature_errors};
pub use cone::Cone;
pub use list::{Fault, FaultList, Site};
use mlca_base::error::Result;
use mlca_base::progress::{Progress, Task};
use mlca_generator::math::simd::{Backend, Kernel, LANES, Lanes, Vector};
pub use probe::Probe;
use rayon::prelude::*;
use simulator::{FaultSimulator, Observer};

use super::Patterns;

/// Bounds the patterns that are held at once, in vectors.
const ROUND_VECTORS: usize = 1 << 14;

#[derive(Clone)]
pub struct Coverage {
    pub patterns: u64,
    /// For each collapsed fault: the first pattern that detects it, counting from 0.
    pub first_detection: Vec<Option<u64>>,
}

impl Coverage {
    pub fn detected(&self) -> usize {
        self.first_detection.iter().flatten().count()
    }

    pub fn undetected(&self) -> Vec<u32> {
        (0..).zip(&self.first_detection).filter(|it| it.1.is_none()).map(|it| it.0).collect()
    }

    /// The coverage if `later` is applied after this.
    pub fn followed_by(&self, later: &Self) -> Self {
        let times = self.first_detection.iter().zip(&later.first_detection);
        Self {
            patterns: self.patterns + later.patterns,
            first_detection: times.map(|(a, b)| a.or(b.map(|it| it + self.patterns))).collect(),
        }
    }

    /// Each count of patterns at which the detected faults rise, and the last.
    pub fn curve(&self) -> Vec<(u64, usize)> {
        let mut times: Vec<_> =
            self.first_detection.iter().flatten().map(|time| time + 1).collect();
        times.sort_unstable();
        let mut detected = 0;
        let rise = |run: &[u64]| {
            detected += run.len();
            (run[0], detected)
        };
        let mut curve: Vec<_> = times.chunk_by(u64::eq).map(rise).collect();
        if times.last() != Some(&self.patterns) {
            curve.push((self.patterns, times.len()));
        }
        curve
    }
}

/// Up to 512 patterns: one vector for each input.
pub struct Block {
    pub first: u64,
    pub count: usize,
    pub inputs: Vec<Lanes>,
}

/// The faults that a simulation is about.
struct Sought {
    is_sought: Vec<bool>,
    regions: Vec<usize>,
}

impl Sought {
    fn new(faults: &FaultList, sought: &[u32]) -> Self {
        let mut is_sought = vec![false; faults.collapsed.len()];
        sought.iter().for_each(|&fault| is_sought[fault as usize] = true);
        let has_one =
            |&region: &usize| is_sought[faults.regions[region].faults.clone()].contains(&true);
        Self { regions: (0..faults.regions.len()).filter(has_one).collect(), is_sought }
    }
}

/// Each thread takes every k-th region, and simulates the good circuit for itself, which is cheap
/// and needs no locks.
fn simulate<O: Observer + Send>(
    faults: &FaultList,
    sought: &Sought,
    patterns: &mut Patterns,
    observer: impl Fn() -> O,
    task: &Task,
) -> Result<Vec<O>> {
    let threads = rayon::current_num_threads().min(faults.circuit.gates.len() / 500 + 1).min(16);
    let share = |index| sought.regions.iter().skip(index).step_by(threads).copied().collect();
    let mut workers: Vec<_> =
        (0..threads).map(|index| (FaultSimulator::new(faults, share(index)), observer())).collect();
    loop {
        let round = std::iter::from_fn(|| patterns.next_block().transpose());
        let blocks = round
            .take((ROUND_VECTORS / faults.circuit.inputs).clamp(1, 64))
            .collect::<Result<Vec<_>>>()?;
        if blocks.is_empty() {
            return Ok(workers.into_iter().map(|worker| worker.1).collect());
        }
        let work = |(simulator, observer): &mut (FaultSimulator, O)| {
            Backend::current().run(Round { simulator, observer, blocks: &blocks })
        };
        if let [only] = &mut workers[..] {
            work(only)
        } else {
            workers.par_iter_mut().for_each(work)
        }
        task.advance((blocks.len() * LANES) as u64);
    }
}

struct Round<'a, 'b, O> {
    simulator: &'a mut FaultSimulator<'b>,
    observer: &'a mut O,
    blocks: &'a [Block],
}

impl<O: Observer> Kernel for Round<'_, '_, O> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        for block in self.blocks {
            self.simulator.run::<V>(block, self.observer);
        }
    }
}

/// Notes when each fault first shows, and drops it then.
struct FirstDetection {
    times: Vec<Option<u64>>,
    is_sought: Vec<bool>,
    seen: Lanes,
}

impl Observer for FirstDetection {
    /// Once every fault has shown, only earlier patterns can still matter.
    #[inline(always)]
    fn at_output<V: Vector>(
        &mut self,
        _: usize,
        difference: V,
        flips: &[(u32, Lanes)],
        wanted: V,
    ) -> V {
        let before = V::load(&self.seen);
        let mut last_bit = 0;
        let seen = before | difference;
        self.seen = seen.store();
        if (seen ^ before).is_zero() {
            return wanted;
        }
        for (_, flip) in flips {
            last_bit = last_bit.max(
                (V::load(flip) & seen)
                    .store()
                    .0
                    .iter()
                    .fold(0, |any, word| any | word)
                    .trailing_zeros(),
            );
            if last_bit >= 63 {
                return wanted & seen.inverted();
            }
        }
        wanted & seen.inverted() & V::splat((2 << last_bit) - 1)
    }

    #[inline(always)]
    fn end_region<V: Vector>(&mut self, block: &Block, flips: &[(u32, Lanes)]) {
        let seen = V::load(&std::mem::replace(&mut self.seen, Lanes::ZERO));
        for (fault, flip) in flips {
            if let Some(lane) = (V::load(flip) & seen).store().first() {
                self.times[*fault as usize] = Some(block.first + lane as u64);
                self.is_sought[*fault as usize] = false;
            }
        }
    }

    fn is_dropped(&self, fault: u32) -> bool {
        !self.is_sought[fault as usize]
    }
}

pub fn grade(faults: &FaultList, patterns: Patterns, progress: &dyn Progress) -> Result<Coverage> {
    grade_some(faults, &faults.all(), patterns, progress)
}

/// The other faults count as undetected.
pub fn grade_some(
    faults: &FaultList,
    sought: &[u32],
    mut patterns: Patterns,
    progress: &dyn Progress,
) -> Result<Coverage> {
    let task = Task::start(progress, "simulating faults", patterns.expected());
    let sought = Sought::new(faults, sought);
    let observer = || FirstDetection {
        times: vec![None; faults.collapsed.len()],
        is_sought: sought.is_sought.clone(),
        seen: Lanes::ZERO,
    };
    let parts = simulate(faults, &sought, &mut patterns, observer, &task)?;
    let first_detection = (0..faults.collapsed.len())
        .map(|fault| parts.iter().find_map(|part| part.times[fault]))
        .collect();
    Ok(Coverage { patterns: patterns.given(), first_detection })
}
