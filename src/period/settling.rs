//! Flip-flops that stop changing soon after reset, or that always equal another: settings,
//! start-up counters and redundant copies. A run suggests them, and induction proves them.

use foldhash::HashMap;
use mlca_netlist::registers::Flop;
use mlca_netlist::xag::Literal;

use super::machine::{Level, Machine, constant, variable};

/// The run is this many clocks and four for each flip-flop, unless the gates make that too slow.
const RUN_CLOCKS: usize = 2048;
const RUN_GATES: usize = 1 << 27;
const MIN_RUN_CLOCKS: usize = 64;
/// A shorter loop that is stuck is likelier an idle state machine than a generator.
pub const MIN_GENERATOR_BITS: usize = 3;

pub struct Settling {
    /// What each flip-flop is replaced by, for good.
    pub images: Vec<Option<Literal>>,
    /// The clock from which each has its last value.
    pub since: Vec<usize>,
    last: Vec<Level>,
    /// A hash of each one's values, which equal ones share.
    histories: Vec<u64>,
}

impl Settling {
    /// `machine` has its inputs held.
    pub fn new(machine: &Machine, flops: &[Flop], start: &[Level]) -> Self {
        let clocks = (RUN_CLOCKS + 4 * flops.len())
            .min(RUN_GATES / machine.cone.len().max(1))
            .max(MIN_RUN_CLOCKS);
        let mut last = start.to_vec();
        let mut since = vec![0; flops.len()];
        let mut histories = vec![0u64; flops.len()];
        for clock in 1..=clocks {
            let next = machine.step(&last, &[]).0;
            for flop in (0..flops.len()).filter(|&flop| next[flop] != last[flop]) {
                since[flop] = clock;
                histories[flop] = (histories[flop] ^ clock as u64)
                    .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                    .rotate_left(29);
            }
            last = next;
        }
        let images = (0..flops.len())
            .map(|flop| if 2 * since[flop] < clocks { last[flop].map(constant) } else { None });
        let mut settling = Self { images: images.collect(), since, last, histories };
        settling.keep_inductive(machine);
        settling.release_generators(machine, flops);
        settling.merge_copies(machine, flops);
        settling
    }

    pub fn is_constant(&self, flop: usize) -> bool {
        self.images[flop].is_some_and(|image| image.node() == 0)
    }

    pub fn applied(&self, machine: &Machine) -> Machine {
        machine.with(|index| self.images.get(index).copied().flatten())
    }

    /// Drops claims until those that remain keep each other true.
    fn keep_inductive(&mut self, machine: &Machine) {
        loop {
            let claims = Vec::from_iter(
                (0..machine.flops()).filter_map(|flop| Some((flop, self.images[flop]?))),
            );
            let reduced = self.applied(machine);
            let later = |image: Literal| {
                image.node().checked_sub(1).map_or(image, |flop| reduced.next[flop])
            };
            let pairs = Vec::from_iter(
                claims.iter().map(|&(flop, image)| (reduced.next[flop], later(image))),
            );
            let holds = reduced.are_equal(&pairs);
            if holds.iter().all(|&holds| holds) {
                return;
            }
            claims
                .iter()
                .zip(holds)
                .filter(|(_, holds)| !holds)
                .for_each(|(&(flop, _), _)| self.images[flop] = None);
        }
    }

    /// A generator that is locked up, in whole or in part, is constant too. It must count as state,
    /// or what is left would pass for maximal.
    fn release_generators(&mut self, machine: &Machine, flops: &[Flop]) {
        let forced = machine.forced(&[]).0;
        let is_setting = |flop: usize| machine.holds(flop) || forced[flop].is_some();
        let with_settings = machine.with(|index| {
            let image = (*self.images.get(index)?)?;
            is_setting(index).then_some(image)
        });
        let loops = with_settings.visible_loops();
        let is_all_still = loops.iter().flatten().all(|&flop| self.images[flop].is_some());
        let settled = self.images.clone();
        for members in
            loops.iter().filter(|members| members.iter().any(|&flop| settled[flop].is_some()))
        {
            let has_stopped = members.iter().all(|&flop| settled[flop].is_some())
                && members.iter().any(|&flop| self.since[flop] > 0);
            let is_affine = || {
                let mut others = settled.clone();
                members.iter().for_each(|&flop| others[flop] = None);
                looks_affine(&machine.with(|index| others.get(index).copied().flatten()), members)
            };
            let is_small = members.len() < MIN_GENERATOR_BITS;
            if is_all_still && loops.len() == 1
                || !is_small && is_affine()
                || is_all_still && !has_stopped
            {
                members.iter().for_each(|&flop| self.images[flop] = None);
            }
        }
        // An output register that a locked generator keeps constant would hide it.
        if self.images != settled {
            self.keep_inductive(machine);
        }
        let running = self.applied(machine).visible_loops().concat();
        let registers =
            foldhash::HashSet::from_iter(running.iter().filter_map(|&flop| flops[flop].declared));
        for (image, flop) in self.images.iter_mut().zip(flops) {
            image.take_if(|_| flop.declared.is_some_and(|register| registers.contains(&register)));
        }
    }

    /// Copies that vote on their next state make a linear machine look non-linear.
    fn merge_copies(&mut self, machine: &Machine, flops: &[Flop]) {
        let reduced = self.applied(machine);
        let constants = std::mem::take(&mut self.images);
        self.images = vec![None; flops.len()];
        for mut members in
            reduced.visible_loops().into_iter().filter(|members| !looks_affine(&reduced, members))
        {
            members.sort_unstable();
            let mut firsts = HashMap::default();
            for flop in members.into_iter().filter(|&flop| self.last[flop].is_some()) {
                let first = *firsts.entry((self.histories[flop], self.last[flop])).or_insert(flop);
                self.images[flop] =
                    (flops[first].register != flops[flop].register).then(|| variable(first));
            }
        }
        self.keep_inductive(&reduced);
        self.images
            .iter_mut()
            .zip(constants)
            .for_each(|(image, constant)| *image = image.or(constant));
    }

    /// Whether a flip-flop is claimed to be a copy, and `state` belies that.
    pub fn copies_differ(&self, state: &[Level]) -> bool {
        let original =
            |image: &Option<Literal>| image.and_then(|literal| literal.node().checked_sub(1));
        self.images.iter().zip(state).any(|(image, level)| {
            original(image).is_some_and(|flop| level.is_none() || state[flop] != *level)
        })
    }
}

pub fn looks_affine(machine: &Machine, flops: &[usize]) -> bool {
    let faults = machine.affinity_faults();
    flops.iter().all(|&flop| faults[machine.next[flop].node()] == 0)
}
