//! The flip-flops that make up the state, apart from settings, pipelines and output registers.

use foldhash::{HashMap, HashSet};
use mlca_base::error::{Error, Result};
use mlca_generator::math::logic::Logic;
use mlca_netlist::xag::{Literal, Solver, Substitution};

use super::hardware::Hardware;
use super::inputs::Held;
use super::machine::{Level, Machine, constant, variable};
use super::settling::{Settling, looks_affine};
use super::start::{Start, known};

const MAX_CONFLICTS: u64 = 100_000;

pub struct State {
    /// With the inputs held.
    pub held: Machine,
    /// Also without the flip-flops that have settled.
    pub reduced: Machine,
    pub settling: Settling,
    /// Groups of flip-flops that do not read each other.
    pub parts: Vec<Vec<usize>>,
    /// Bits of the state's registers that do not feed back.
    pub spare: Vec<usize>,
    /// The flip-flops that settle and that the state depends on.
    pub settings: Vec<usize>,
    /// The clocks that those take to settle, and every flip-flop's value then.
    pub lead_in: usize,
    pub first: Vec<Level>,
}

impl State {
    pub fn new(hardware: &Hardware, inputs: &Held, start: &Start) -> Result<Self> {
        let held = hardware.machine.with_inputs(&known(&inputs.levels));
        let settling = Settling::new(&held, &hardware.flops, &start.state);
        let reduced = settling.applied(&held);
        let feedback = feedback_bits(hardware, &reduced);
        let spare = spare_bits(hardware, &reduced, &settling, &feedback);
        let mut flops = [feedback, spare.clone()].concat();
        flops.sort_unstable();

        let settled_before = |roots: Vec<Literal>| {
            let is_read = held.upstream(roots);
            let is_setting = |&flop: &usize| is_read[flop] && settling.images[flop].is_some();
            Vec::from_iter((0..held.flops()).filter(is_setting))
        };
        let mut settings = settled_before(flops.iter().copied().map(variable).collect());
        start.check_inputs(hardware, inputs, &[&flops[..], &settings].concat())?;
        if flops.is_empty() {
            // Nothing keeps moving, so the tail lasts until all that is seen has come to rest.
            settings = settled_before(held.outputs.clone());
        }
        let constants = settings.iter().filter(|&&flop| settling.is_constant(flop));
        let lead_in = constants.map(|&flop| settling.since[flop]).max().unwrap_or(0);
        let first = (0..lead_in).fold(start.state.clone(), |state, _| held.step(&state, &[]).0);

        let mut firsts = HashMap::default();
        let together = flops.iter().filter_map(|&flop| {
            Some((*firsts.entry(hardware.flops[flop].declared?).or_insert(flop), flop))
        });
        let parts = reduced.independent(&flops, together);
        let state = Self { held, reduced, settling, parts, spare, settings, lead_in, first };
        state.check_the_start(hardware, inputs, start, &flops)?;
        if flops.is_empty() {
            // An undefined value may be all that cuts the feedback.
            let is_visible = state.reduced.upstream(state.reduced.outputs.iter().copied());
            flops.extend((0..state.reduced.flops()).filter(|&flop| is_visible[flop]));
        }
        state.check_the_step(hardware, &flops)?;
        Ok(state)
    }

    fn check_the_start(
        &self,
        hardware: &Hardware,
        inputs: &Held,
        start: &Start,
        flops: &[usize],
    ) -> Result<()> {
        let unknown = |state: &[Level]| {
            Vec::from_iter(flops.iter().copied().filter(|&flop| state[flop].is_none()))
        };
        let at_start = unknown(&start.state);
        let later = unknown(&self.first);
        if !later.is_empty() {
            let controls =
                mlca_base::text::joined(inputs.controls().map(|input| &input.name), ", ");
            let by_an_input = format!(
                "name the input that sets it ({controls}): --port rst=NAME, or --port load=NAME with --tie for the seed\nor "
            );
            return Err(Error::input(
                format!(
                    "neither a reset nor an initial value defines {}",
                    hardware.names(if at_start.is_empty() { later } else { at_start })
                ),
                format!(
                    "{}say how such flip-flops start: --power-up 0 or 1",
                    if controls.is_empty() { "" } else { &by_an_input }
                ),
            ));
        }
        if self.settling.copies_differ(&self.first) {
            return Err(Error::internal("flip-flops that were taken for copies start apart"));
        }
        Ok(())
    }

    fn check_the_step(&self, hardware: &Hardware, flops: &[usize]) -> Result<()> {
        let mut xag = self.reduced.xag.clone();
        let machine = &self.reduced;
        let mut zeroed = Substitution::new(
            (machine.inputs.end..machine.variables).map(|index| (variable(index), constant(false))),
        );
        let mut solver = Solver::default();
        if machine.variables > machine.inputs.end {
            for &flop in flops.iter() {
                let defined = zeroed.apply(&mut xag, machine.next[flop]);
                let differs = xag.xor(machine.next[flop], defined);
                if differs != constant(false)
                    && solver.solve(&xag, &[differs], MAX_CONFLICTS) != Some(false)
                {
                    return Err(Error::unestablished(
                        format!(
                            "in some state, the next value of `{}` is an `x` or comes from an undriven net, as behind a tri-state driver that is off",
                            hardware.flops[flop].name
                        ),
                        "define it in every case, and keep each index inside its vector",
                    ));
                }
            }
        }
        Ok(())
    }
}

/// The loops that reach an output or share a register with one that counts, and all that they read.
fn feedback_bits(hardware: &Hardware, reduced: &Machine) -> Vec<usize> {
    let in_loops = reduced.loops().concat();
    let register = |flop: &usize| hardware.flops[*flop].declared;
    let mut roots = reduced.visible_loops().concat();
    loop {
        let is_read = reduced.upstream(roots.iter().copied().map(variable));
        roots = (0..reduced.flops()).filter(|&flop| is_read[flop]).collect();
        let registers = HashSet::from_iter(roots.iter().filter_map(register));
        let is_missing = |flop: &&usize| {
            !is_read[**flop] && register(flop).is_some_and(|it| registers.contains(&it))
        };
        let count = roots.len();
        roots.extend(in_loops.iter().filter(is_missing));
        if roots.len() == count {
            return roots;
        }
    }
}

/// A register counts whole, or one that lacks its top tap would pass for a maximal shorter one.
/// But bits that would only spoil the algebra, or that read other flip-flops, are left out.
fn spare_bits(
    hardware: &Hardware,
    reduced: &Machine,
    settling: &Settling,
    feedback: &[usize],
) -> Vec<usize> {
    let registers =
        HashSet::from_iter(feedback.iter().filter_map(|&flop| hardware.flops[flop].declared));
    let is_spare = |flop: &usize| {
        hardware.flops[*flop].declared.is_some_and(|register| registers.contains(&register))
            && feedback.binary_search(flop).is_err()
            && settling.images[*flop].is_none()
    };
    let spare = Vec::from_iter((0..reduced.flops()).filter(is_spare));
    if spare.is_empty() {
        return spare;
    }
    let is_read = reduced.upstream(spare.iter().copied().map(variable));
    let is_closed = (0..reduced.variables)
        .filter(|&it| is_read[it])
        .all(|it| feedback.binary_search(&it).or(spare.binary_search(&it)).is_ok());
    let spoils = looks_affine(reduced, feedback) && !looks_affine(reduced, &spare);
    if is_closed && !spoils { spare } else { Vec::new() }
}
