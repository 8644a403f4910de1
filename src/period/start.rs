//! The reset, and the state that it or the power-up leaves.

use mlca_base::error::{Error, Result};
use mlca_base::text::joined;
use mlca_netlist::PortOptions;
use mlca_netlist::names::Purpose;

use super::hardware::Hardware;
use super::inputs::{Held, Input, ask};
use super::machine::{Level, Machine, constant};
use super::motion::Effect;

const MIN_RESET_CLOCKS: usize = 2;

pub struct Start {
    /// Each input with the level at which it acts.
    pub resets: Vec<(usize, bool)>,
    /// The inputs of each clock before the run: those of the reset, and one for a load.
    pub clocks: Vec<Vec<bool>>,
    pub reset_clocks: usize,
    pub power_up: Vec<Level>,
    pub state: Vec<Level>,
    /// Whether a flip-flop's value comes from its value at power-up.
    pub needs_power_up: Vec<bool>,
}

impl Start {
    /// `fill` is the power-up value of the flip-flops that the source gives none.
    pub fn new(
        hardware: &Hardware,
        held: &Held,
        options: &PortOptions,
        fill: Level,
    ) -> Result<Self> {
        let power_up = Vec::from_iter(hardware.power_up.iter().map(|level| level.or(fill)));
        let resets = match options.player("rst").or(options.player("rst_n")) {
            Some(_) => held.resets.clone(),
            None => find_resets(hardware, held, &power_up)?,
        };
        let mut in_reset = held.levels.clone();
        let mut in_load = held.levels.clone();
        resets.iter().for_each(|&(bit, level)| in_reset[bit] = level);
        let reset_clocks = if resets.is_empty() {
            0
        } else {
            hardware.machine.forced(&known(&in_reset)).1.max(MIN_RESET_CLOCKS)
        };
        let mut clocks = vec![in_reset; reset_clocks];
        if let Some(bit) = held.load {
            in_load[bit] = true;
            clocks.push(in_load);
        }
        let run = |first: &[Level]| {
            clocks.iter().fold(first.to_vec(), |state, inputs| {
                exact_step(&hardware.machine, &state, &known(inputs))
            })
        };
        let state = run(&power_up);
        let from_anywhere = run(&vec![None; power_up.len()]);
        let needs_power_up = state.iter().zip(&from_anywhere).map(|(a, b)| a != b).collect();
        Ok(Self { resets, clocks, reset_clocks, power_up, state, needs_power_up })
    }

    pub fn is_reset(&self, input: &Input) -> bool {
        self.resets.iter().any(|reset| reset.0 == input.bits[0])
    }

    /// Refuses to choose a seed or a setting that these flip-flops take from an input.
    pub fn check_inputs(&self, hardware: &Hardware, held: &Held, flops: &[usize]) -> Result<()> {
        let power_up = Vec::from_iter(
            (0..self.state.len())
                .map(|flop| if self.needs_power_up[flop] { self.state[flop] } else { None }),
        );
        let run = |flipped: &[usize]| {
            self.clocks.iter().fold(power_up.clone(), |state, inputs| {
                let mut inputs = inputs.clone();
                flipped.iter().for_each(|&bit| inputs[bit] ^= true);
                hardware.machine.step(&state, &known(&inputs)).0
            })
        };
        let usual = run(&[]);
        let is_stored = |input: &&Input| {
            let is_data = input.effect == Some(Effect::None) && !self.is_reset(input);
            is_data
                && [&input.bits[..], &input.bits[..1]]
                    .map(run)
                    .iter()
                    .any(|state| flops.iter().any(|&flop| state[flop] != usual[flop]))
        };
        match Vec::from_iter(held.inputs.iter().filter(is_stored)) {
            stored if stored.is_empty() => Ok(()),
            stored => Err(ask("the state that it starts in depends on", &stored)),
        }
    }
}

pub fn known(levels: &[bool]) -> Vec<Level> {
    levels.iter().copied().map(Some).collect()
}

/// A step in which a solver decides what unknown values, meeting again in a netlist, would hide.
pub fn exact_step(machine: &Machine, state: &[Level], inputs: &[Level]) -> Vec<Level> {
    let mut next = machine.step(state, inputs).0;
    let unknown = Vec::from_iter((0..next.len()).filter(|&flop| next[flop].is_none()));
    if !unknown.is_empty() {
        let levels = [state, inputs].concat();
        let machine = machine.with(|index| levels.get(index).copied().flatten().map(constant));
        let words = machine.simulate_at_random(0);
        let likely =
            |&flop: &usize| (machine.next[flop], constant(machine.next[flop].word(&words) != 0));
        let pairs = Vec::from_iter(unknown.iter().map(likely));
        for ((&flop, (_, value)), _) in
            unknown.iter().zip(&pairs).zip(machine.are_equal(&pairs)).filter(|it| it.1)
        {
            next[flop] = Some(*value == constant(true));
        }
    }
    next
}

/// The inputs that are named as resets. Failing those, the one that puts the running flip-flops in
/// a fixed state, if they have no power-up value or its name suggests nothing else.
fn find_resets(hardware: &Hardware, held: &Held, power_up: &[Level]) -> Result<Vec<(usize, bool)>> {
    let machine = &hardware.machine;
    let is_read = machine.upstream(machine.next.iter().copied());
    let flipped = |input: &Input| (input.bits[0], !held.levels[input.bits[0]]);
    let is_named = |input: &&Input| {
        input.hint.is_some_and(|hint| hint.purpose == Purpose::Reset)
            && is_read[machine.inputs.start + input.bits[0]]
    };
    let named = Vec::from_iter(held.controls().filter(is_named).map(flipped));
    if !named.is_empty() {
        return Ok(named);
    }
    let running = || (0..machine.flops()).filter(|&flop| held.running[flop]);
    let forces = |input: &&Input| {
        let mut levels = known(&held.levels);
        let data =
            held.inputs.iter().filter(|it| matches!(it.effect, Some(Effect::None | Effect::Adds)));
        data.flat_map(|it| &it.bits).for_each(|&bit| levels[bit] = None);
        levels[input.bits[0]] = Some(flipped(input).1);
        let next = exact_step(machine, &vec![None; machine.flops()], &levels);
        2 * running().filter(|&flop| next[flop].is_some()).count() > running().count()
    };
    let (unnamed, others): (Vec<_>, Vec<_>) =
        held.controls().filter(forces).partition(|input| input.hint.is_none());
    let has_start = held.load.is_some() || running().all(|flop| power_up[flop].is_some());
    match &(if unnamed.is_empty() && !has_start { others } else { unnamed })[..] {
        [] => Ok(Vec::new()),
        [only] => Ok(vec![flipped(only)]),
        several @ [first, ..] => Err(Error::input(
            format!(
                "several inputs could be the reset: {}",
                joined(several.iter().map(|input| &input.name), ", ")
            ),
            format!(
                "choose one, as in --port {}={}",
                if flipped(first).1 { "rst" } else { "rst_n" },
                first.name
            ),
        )),
    }
}
