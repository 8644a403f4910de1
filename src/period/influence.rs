//! Whether an input that random states showed no effect of can reach the feedback after all, in
//! a rare state or while the run starts.

use mlca_base::error::Result;
use mlca_netlist::xag::Substitution;

use super::hardware::Hardware;
use super::inputs::{Held, Input, ask};
use super::machine::{Level, Machine, constant, variable};
use super::motion::Effect;
use super::settling::{MIN_GENERATOR_BITS, Settling};
use super::start::{Start, exact_step};
use super::state::State;

enum Reach {
    /// Proved, whatever the input does while the others are held.
    Never,
    /// It can change the state before everything has settled.
    AtStart,
    /// It can change the next state, or the solver gave up.
    InRun,
}

struct Influence<'a> {
    machine: &'a Machine,
    levels: &'a [bool],
    start: &'a Start,
    state: &'a State,
    /// The state without its spare bits.
    feedback: Vec<usize>,
}

/// Gives each such input its true effect, and asks for those whose names do not settle it.
pub fn examine(hardware: &Hardware, held: &mut Held, start: &Start, state: &State) -> Result<()> {
    let feedback = state.parts.iter().flatten().copied().filter(|it| !state.spare.contains(it));
    let influence = Influence {
        machine: &hardware.machine,
        levels: &held.levels,
        start,
        state,
        feedback: feedback.collect(),
    };
    let mut seeds = Vec::new();
    let mut choices = Vec::new();
    for input in &mut held.inputs {
        if input.effect != Some(Effect::None) || start.is_reset(input) {
            continue;
        }
        let is_bus = input.bits.len() > 1;
        match influence.reach(input) {
            Reach::Never => input.effect = Some(Effect::Unread),
            _ if !is_bus && influence.runs_alike_with_the_other_level(hardware, input.bits[0]) => {
                input.effect = Some(Effect::Momentary)
            }
            Reach::AtStart if is_bus => seeds.push(&*input),
            _ if input.is_settled_by_name() => input.effect = Some(Effect::Reaches),
            _ => choices.push(&*input),
        }
    }
    if !choices.is_empty() {
        choices.extend(seeds);
        return Err(ask("the generator can depend on", &choices));
    }
    if !seeds.is_empty() {
        return Err(ask("the state that it starts in depends on", &seeds));
    }
    Ok(())
}

impl Influence<'_> {
    /// By induction on two runs, one with the input held and one with it free: the flip-flops that
    /// are not marked agree in both, and so keep what `Settling` proved of them.
    fn reach(&self, input: &Input) -> Reach {
        let freed = |levels: &[bool]| {
            let mut levels = Vec::from_iter(levels.iter().copied().map(Some));
            input.bits.iter().for_each(|&bit| levels[bit] = None);
            levels
        };
        let free = self.machine.with_inputs(&freed(self.levels));
        let mut targets = self.feedback.clone();
        if input.bits.len() > 1 {
            // A seed or a key may wake a generator that lies still with 0 on it.
            let loops = free.visible_loops().into_iter();
            targets.extend(loops.filter(|it| it.len() >= MIN_GENERATOR_BITS).flatten());
        }
        let is_read = free.upstream(targets.iter().copied().map(variable));
        let read = Vec::from_iter((0..free.flops()).filter(|&flop| is_read[flop]));

        let settling = &self.state.settling;
        let constants = read.iter().filter(|&&flop| settling.is_constant(flop));
        let lead_in = constants.map(|&flop| settling.since[flop]).max().unwrap_or(0);
        let mut first = self.start.power_up.clone();
        for levels in &self.start.clocks {
            first = exact_step(self.machine, &first, &freed(levels));
        }
        let mut usual = self.start.state.clone();
        let is_lost = |first: &[Level], usual: &[Level]| {
            targets.iter().any(|&flop| first[flop] != usual[flop] && first[flop].is_none())
        };
        for _ in 0..lead_in {
            if is_lost(&first, &usual) {
                break;
            }
            usual = self.state.held.step(&usual, &[]).0;
            let next = free.step(&first, &[]).0;
            first = if is_lost(&next, &usual) { exact_step(&free, &first, &[]) } else { next };
        }
        if is_lost(&first, &usual) {
            return Reach::AtStart;
        }

        // A target that is unknown in both runs is marked only if the input is shown to reach it.
        let mut may_differ = Vec::from_iter(first.iter().map(Option::is_none));
        targets.iter().for_each(|&flop| may_differ[flop] = false);
        loop {
            let more = self.newly_differing(&free, input, &read, &may_differ);
            if more.is_empty() {
                return Reach::Never;
            }
            more.into_iter().for_each(|flop| may_differ[flop] = true);
            if targets.iter().any(|&flop| may_differ[flop]) {
                return Reach::InRun;
            }
        }
    }

    /// Those of `flops` whose next value is not proved independent of the input, and of the
    /// flip-flops that may differ.
    fn newly_differing(
        &self,
        free: &Machine,
        input: &Input,
        flops: &[usize],
        may_differ: &[bool],
    ) -> Vec<usize> {
        let images = &self.state.settling.images;
        let settled = free.with(|index| match may_differ.get(index) {
            Some(false) => images[index],
            _ => None,
        });
        let differing = (0..free.flops()).filter(|&flop| may_differ[flop]);
        let sources = differing.chain(input.bits.iter().map(|bit| free.inputs.start + bit));
        let mut zeroed = Substitution::new(sources.map(|index| (variable(index), constant(false))));
        let agreeing = Vec::from_iter(flops.iter().copied().filter(|&flop| !may_differ[flop]));
        let next = Vec::from_iter(agreeing.iter().map(|&flop| settled.next[flop]));
        let mut xag = settled.xag;
        let without = zeroed.apply_all(&mut xag, &next);
        let pairs = Vec::from_iter(next.iter().copied().zip(without.iter().copied()));
        let both = Machine::new(xag, settled.inputs, settled.variables, next, without);
        let verdicts = agreeing.into_iter().zip(both.are_equal(&pairs));
        verdicts.filter(|(_, is_equal)| !is_equal).map(|(flop, _)| flop).collect()
    }

    /// Whether the feedback is proved the same once everything has settled, as behind a detector
    /// of the input's edges.
    fn runs_alike_with_the_other_level(&self, hardware: &Hardware, bit: usize) -> bool {
        let mut levels = Vec::from_iter(self.levels.iter().copied().map(Some));
        levels[bit] = Some(!self.levels[bit]);
        let other = self.machine.with_inputs(&levels);
        let other = Settling::new(&other, &hardware.flops, &self.start.state).applied(&other);
        let next = |machine: &Machine| {
            Vec::from_iter(self.feedback.iter().map(|&flop| machine.next[flop]))
        };
        let usual = &self.state.reduced;
        usual.matches(&next(usual), &other, &next(&other))
    }
}
