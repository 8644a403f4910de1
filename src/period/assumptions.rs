//! Everything that the period is conditional on, in words.

use mlca_base::text::joined;
use mlca_generator::design::Reset;
use mlca_generator::math::algebra::Bits;
use mlca_netlist::registers;

use super::hardware::Hardware;
use super::inputs::Held;
use super::machine::constant;
use super::motion::Effect;
use super::report::Findings;
use super::start::Start;
use super::state::State;

impl Findings {
    pub fn assumes(&self) -> Vec<String> {
        self.assumptions.iter().map(|(label, text)| format!("{label}: {text}")).collect()
    }

    pub(super) fn assume_inputs(&mut self, hardware: &Hardware, held: &Held, start: &Start) {
        let name = |bit: usize| hardware.pins.name(&[bit]);
        self.clock = Some(name(hardware.clock));
        self.assumptions.push(("clock", name(hardware.clock)));
        for &(bit, level) in &start.resets {
            self.resets.insert(name(bit), level.into());
            let text =
                format!("{}={} for {} clocks", name(bit), u8::from(level), start.reset_clocks);
            self.assumptions.push(("reset", text));
        }
        if start.resets.is_empty() {
            self.assumptions.push(("reset", "none".to_owned()));
        }
        self.assumptions
            .extend(held.load.map(|bit| ("load", format!("{}=1 for one clock", name(bit)))));
        self.reset_style = match start.resets.first() {
            None => Reset::None,
            Some(&(bit, level)) => match (hardware.async_inputs.contains(&bit), level) {
                (false, true) => Reset::Sync,
                (false, false) => Reset::SyncLow,
                (true, true) => Reset::Async,
                (true, false) => Reset::AsyncLow,
            },
        };
        for input in held.inputs.iter().filter(|input| !start.is_reset(input)) {
            let why = match input.effect {
                None => "as given",
                Some(Effect::None) => "by default",
                Some(Effect::Unread) => "on its own, it cannot affect the feedback",
                Some(Effect::Momentary) => "at the other level, the feedback settles to the same",
                Some(Effect::Reaches) => "by its name; it can affect the feedback",
                Some(Effect::Pauses) => "otherwise the state waits",
                Some(Effect::Overwrites) => "otherwise the state is overwritten",
                Some(Effect::Adds) => "it is XORed into the state",
                Some(Effect::Starts | Effect::Changes) => "by its name; it changes the generator",
            };
            let value = held.value(input).to_number();
            self.assumptions.push(("held", format!("{}={value} ({why})", input.name)));
            self.ties.insert(input.name.clone(), value.to_string());
        }
    }

    pub(super) fn assume_reading(&mut self, difference: &str) {
        self.assumptions.push(("reading", format!("that of synthesis; {difference}")));
    }

    pub(super) fn assume_state(&mut self, hardware: &Hardware, start: &Start, state: &State) {
        let used = state.parts.iter().flatten().chain(&state.settings).copied();
        let powered = Vec::from_iter(used.filter(|&flop| start.needs_power_up[flop]));
        if !powered.is_empty() {
            self.assumptions.push((
                "power-up",
                format!("the first value of {}, which no reset sets", hardware.names(powered)),
            ));
        }
    }
}

/// The flip-flops that the state depends on, and that were proved to be constant or copies.
pub fn settled(hardware: &Hardware, state: &State) -> Vec<String> {
    let (constants, copies): (Vec<usize>, Vec<usize>) =
        state.settings.iter().partition(|&&flop| state.settling.is_constant(flop));
    let value = |(name, places): (&str, Vec<usize>)| {
        let bits = Bits::from_fn(places.len(), |at| {
            state.settling.images[constants[places[at]]] == Some(constant(true))
        });
        format!("{name}={bits}")
    };
    let values = registers::grouped(constants.iter().map(|&flop| &hardware.flops[flop]))
        .into_iter()
        .map(value);
    let constants = (!constants.is_empty())
        .then(|| format!("constant from clock {}: {}", state.lead_in, joined(values, ", ")));
    let copies = (!copies.is_empty())
        .then(|| format!("always copies of the state: {}", hardware.names(copies)));
    constants.into_iter().chain(copies).collect()
}
