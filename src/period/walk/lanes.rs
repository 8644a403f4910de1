//! Walking all the states of a narrow machine at once, 512 stretches to a thread.
//!
//! A state is a post if its lowest bits are the start's. Every post is run to the next one, in any
//! order, and the run from the start is then pieced together from those stretches.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use foldhash::HashMap;
use mlca_base::error::Result;
use mlca_base::progress::{Progress, Task};
use mlca_generator::math::algebra::Bits;
use mlca_generator::math::logic::Sliced;
use mlca_generator::math::simd::{Backend, LANES, Lanes};
use rayon::prelude::*;

use super::{Budget, Lasso};
use crate::period::machine::Machine;

const MAX_POSTS_LOG2: usize = 18;
const MIN_STRETCH_LOG2: usize = 4;
/// A stretch this many times the mean length is given up. By chance, one in e^40 is as long.
const PATIENCE: u64 = 40;
const STEPS_PER_CHECK: u64 = 256;

/// A post, the post that it leads to, and in how many steps.
type Stretch = (u64, (u64, u64));

struct Job<'a> {
    machine: &'a Machine,
    start: u64,
    /// How many bits make a post.
    low_bits: usize,
    next_post: AtomicU64,
    steps: AtomicU64,
    budget: &'a Budget,
    task: Task<'a>,
}

/// `None` if the run from the start goes too long without a post.
pub fn walk(
    machine: &Machine,
    start: &Bits,
    budget: &Budget,
    progress: &dyn Progress,
) -> Result<Option<Lasso>> {
    let width = machine.flops();
    let low_bits = width.saturating_sub(MAX_POSTS_LOG2).max(MIN_STRETCH_LOG2).min(width);
    let start = start.words()[0];
    let task = Task::start(progress, "walking every state", 1 << width);
    let job = Job { machine, start, low_bits, next_post: 0.into(), steps: 0.into(), budget, task };
    let run = |_| {
        Backend::current().vectorize(
            #[inline(always)]
            || job.run(),
        )
    };
    let stretches =
        (0..rayon::current_num_threads()).into_par_iter().map(run).collect::<Result<Vec<_>>>()?;
    let stretches: HashMap<_, _> = stretches.into_iter().flatten().collect();

    let mut marks = Vec::new();
    let mut times = HashMap::default();
    let mut time = 0;
    let mut post = start >> low_bits;
    loop {
        marks.push((time, Bits::from_words(width, vec![job.state_of(post)])));
        if let Some(first) = times.insert(post, time) {
            return Ok(Some(Lasso { marks, first }));
        }
        let Some(&(next, steps)) = stretches.get(&post) else { return Ok(None) };
        (post, time) = (next, time + steps);
    }
}

impl Job<'_> {
    fn state_of(&self, post: u64) -> u64 {
        post << self.low_bits | self.start & ((1 << self.low_bits) - 1)
    }

    #[inline(always)]
    fn run(&self) -> Result<Vec<Stretch>> {
        let machine = self.machine;
        let width = self.machine.flops();
        let mut nodes = vec![Lanes::ZERO; machine.xag.nodes().len()];
        let mut next = vec![Lanes::ZERO; width];
        // Each lane's post, and the step at which it left.
        let mut origins = [(0, 0); LANES];
        let mut stretches = Vec::new();
        let mut busy = Lanes::ZERO;
        let mut free = Lanes::ONES;
        for step in 0.. {
            for lane in free.set_lanes() {
                let post = self.next_post.fetch_add(1, Relaxed);
                busy.set(lane, post >> (width - self.low_bits) == 0);
                (0..width)
                    .for_each(|bit| nodes[1 + bit].set(lane, self.state_of(post) >> bit & 1 == 1));
                origins[lane] = (post, step);
            }
            if busy == Lanes::ZERO {
                break;
            }
            advance(machine, &mut nodes, &mut next);
            free = busy;
            for (bit, &value) in next[..self.low_bits].iter().enumerate() {
                free = free & (value ^ Lanes::all(self.start >> bit & 1 == 0));
            }
            for lane in free.set_lanes() {
                let post = next[self.low_bits..]
                    .iter()
                    .rev()
                    .fold(0, |post, bit| post << 1 | u64::from(bit.get(lane)));
                stretches.push((origins[lane].0, (post, step + 1 - origins[lane].1)));
            }
            if step % STEPS_PER_CHECK == 0 {
                self.budget.check()?;
                let done = STEPS_PER_CHECK * busy.set_lanes().count() as u64;
                self.task.advance(done);
                // Stretches that share states, or never end, are not worth the wait.
                if self.steps.fetch_add(done, Relaxed) > (2 << width) + (1 << 24) {
                    break;
                }
                busy.set_lanes()
                    .filter(|&lane| step - origins[lane].1 > PATIENCE << self.low_bits)
                    .for_each(|lane| free.set(lane, true));
            }
        }
        Ok(stretches)
    }
}

#[inline(always)]
fn advance(machine: &Machine, nodes: &mut [Lanes], next: &mut [Lanes]) {
    machine.xag.evaluate_gates(&mut Sliced, &machine.cone, nodes);
    for (bit, literal) in next.iter_mut().zip(&machine.next) {
        *bit = literal.read(&mut Sliced, nodes);
    }
    nodes[1..=next.len()].copy_from_slice(next);
}
