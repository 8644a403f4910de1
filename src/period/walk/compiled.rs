//! Walking a wide machine one state after another, as a compiled program.
//!
//! The program reports the least state of each block of steps. On a cycle the same least states
//! come round again, so a repeat is noticed soon after one lap, with few states kept.

use std::io::{BufRead, BufReader};

use askama::Template;
use foldhash::HashMap;
use mlca_base::error::{Error, ErrorKind, Result};
use mlca_base::limits::MAX_PERIOD_WALK_LOG2;
use mlca_base::progress::{Progress, Task};
use mlca_generator::emit::hdl::render;
use mlca_generator::math::algebra::Bits;
use mlca_netlist::xag::{Literal, Node};
use mlca_tools::{Pipes, Tool, Workspace};

use super::{Budget, Lasso};
use crate::period::machine::Machine;

/// A block has about this many gates in all, so that it can be run again in a moment.
const BLOCK_GATES: u64 = 1 << 25;
const MIN_BLOCK_STEPS: u64 = 1 << 12;
/// Blocks past the limit, in which a cycle that just fits is noticed.
const SPARE_BLOCKS: u64 = 64;
/// The optimizer takes minutes on more gates than this.
const MAX_OPTIMIZED_GATES: usize = 10_000;

#[derive(Template)]
#[template(path = "harness/walk.cpp.in", escape = "none")]
struct Program<'a> {
    machine: &'a Machine,
    start: &'a Bits,
    block: u64,
}

impl Program<'_> {
    fn gates(&self) -> impl Iterator<Item = (usize, String)> {
        self.machine.cone.iter().filter_map(|&node| match self.machine.xag.nodes()[node] {
            Node::And(a, b) => Some((node, format!("{} & {}", spelt(&a), spelt(&b)))),
            Node::Xor(a, b) => Some((node, format!("{} ^ {}", spelt(&a), spelt(&b)))),
            Node::False | Node::Variable => None,
        })
    }
}

fn spelt(literal: &Literal) -> String {
    format!("{}n{}", if literal.is_inverted() { "~" } else { "" }, literal.node())
}

pub fn walk(
    machine: &Machine,
    start: &Bits,
    budget: &Budget,
    workspace: &Workspace,
    progress: &dyn Progress,
) -> Result<Lasso> {
    let block = (BLOCK_GATES / (machine.cone.len() + machine.flops()) as u64).max(MIN_BLOCK_STEPS);
    workspace.write("walk.cpp", render(&Program { machine, start, block })?)?;
    let level = if machine.cone.len() > MAX_OPTIMIZED_GATES { "-O0" } else { "-O1" };
    workspace.run(Tool::CXX, [level, "-w", "walk.cpp", "-o", "walk"])?;
    let mut job =
        workspace.start("the walk", &workspace.path("walk"), [""; 0], Pipes::InputAndOutput)?;
    let output =
        job.running.child.stdout.take().ok_or_else(|| Error::internal("the walk has no pipe"))?;

    let task = Task::start(
        progress,
        &format!("walking up to 2^{MAX_PERIOD_WALK_LOG2} steps, or for --budget seconds"),
        1 << MAX_PERIOD_WALK_LOG2,
    );
    let mut marks = vec![(0, start.clone())];
    let mut times = HashMap::default();
    for line in BufReader::new(output).lines().map_while(Result::ok) {
        let mut numbers =
            line.split(' ').map(|number| u64::from_str_radix(number, 16).unwrap_or(0));
        let time = numbers.next().unwrap_or(0);
        let state = Bits::from_words(start.width(), numbers.collect());
        marks.push((time, state.clone()));
        if let Some(first) = times.insert(state, time) {
            return Ok(Lasso { marks, first });
        }
        job.running.keep_alive();
        task.advance(block);
        let steps = block * times.len() as u64;
        let so_far = |error: Error| {
            Error::unestablished(
                format!("{error}, after {steps} steps"),
                error.help().unwrap_or(""),
            )
        };
        budget.check().map_err(so_far)?;
        if time > (1 << MAX_PERIOD_WALK_LOG2) + SPARE_BLOCKS * block {
            let cause =
                format!("no cycle was found within the limit of 2^{MAX_PERIOD_WALK_LOG2} steps");
            return Err(Error::unestablished(cause, "try a narrower generator"));
        }
    }
    job.finish(ErrorKind::NotEstablished)?;
    Err(Error::internal("the walk ended early"))
}
