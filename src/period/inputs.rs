//! The value at which each input is held, so that the generator runs.

use mlca_base::error::{Error, Result};
use mlca_base::text::joined;
use mlca_generator::design::port;
use mlca_generator::math::algebra::Bits;
use mlca_generator::math::random::SplitMix64;
use mlca_netlist::names::{Hint, Purpose};
use mlca_netlist::{PortOptions, Tie};

use super::hardware::Hardware;
use super::machine::Level;
use super::motion::{Effect, Motion};

/// The search for a setting that runs stops after simulating about this many gates.
const SEARCH_GATES: usize = 1 << 24;
const MAX_FLIPS: usize = 3;
/// A bus this narrow is tried with every value.
const ENUMERATED_BITS: usize = 4;

/// An input, or those bits of it that have one reason for their value.
pub struct Input {
    pub name: String,
    pub bits: Vec<usize>,
    pub hint: Option<Hint>,
    /// `None` if the user gave the value.
    pub effect: Option<Effect>,
}

impl Input {
    /// Whether its name tells the value at which a generator runs freely.
    pub fn is_settled_by_name(&self) -> bool {
        self.hint.is_some_and(|hint| self.bits.len() == 1 || hint.purpose == Purpose::Off)
    }
}

pub struct Held {
    /// Without the clock, and without a reset that the user named.
    pub inputs: Vec<Input>,
    /// For every input bit, while the generator runs.
    pub levels: Vec<bool>,
    /// Those that the user named, each with the level at which it acts.
    pub resets: Vec<(usize, bool)>,
    /// The input that loads the seed, if the user named one.
    pub load: Option<usize>,
    /// Whether each flip-flop runs.
    pub running: Vec<bool>,
}

impl Held {
    pub fn new(hardware: &Hardware, options: &PortOptions) -> Result<Self> {
        let mut held = Self::as_given(hardware, options)?;
        let after_reset = held.likely_reset_state(hardware);
        let motion = |levels: &[bool]| Motion::new(&hardware.machine, levels, &after_reset);
        let mut current = motion(&held.levels);
        if !current.runs() {
            current = held.find_a_running_setting(hardware, &motion)?.unwrap_or(current);
        }
        while let Some(bit) = held.judge_each(&current, &motion) {
            held.levels[bit] ^= true;
            current = motion(&held.levels);
        }
        let is_open = |input: &&Input| {
            let is_choice = input.effect == Some(Effect::Changes)
                || input.bits.len() > 1 && input.effect == Some(Effect::Starts);
            is_choice && !input.is_settled_by_name()
        };
        let open = Vec::from_iter(held.inputs.iter().filter(is_open));
        if !open.is_empty() {
            return Err(ask("the generator is not the same for each value of", &open));
        }
        held.running = current.running.iter().map(Option::is_some).collect();
        Ok(held)
    }

    /// The user's ties and roles, and for every other input the level that its name suggests.
    fn as_given(hardware: &Hardware, options: &PortOptions) -> Result<Self> {
        let pins = &hardware.pins;
        let mut levels = vec![None; pins.input_bits()];
        let mut inputs = Vec::new();
        levels[hardware.clock] = Some(false);
        let mut give = |bit: usize, level| match levels[bit].replace(level) {
            None => Ok(()),
            Some(_) => Err(Error::input(
                format!("`{}` is the clock, or is given twice", pins.name(&[bit])),
                "give each input one role or one value",
            )),
        };
        let player =
            |role| options.player(role).flatten().map(|name| pins.select_one(name)).transpose();
        let resets =
            [player("rst")?.map(|bit| (bit, true)), player("rst_n")?.map(|bit| (bit, false))];
        let resets = Vec::from_iter(resets.into_iter().flatten());
        let load = player(port::LOAD)?;
        resets.iter().try_for_each(|&(bit, level)| give(bit, !level))?;
        load.map(|bit| give(bit, false)).transpose()?;
        let enable = options
            .player(port::ENABLE)
            .flatten()
            .map(|name| Tie { name: name.to_owned(), value: 1u8.into() });
        for Tie { name, value } in enable.iter().chain(&options.ties) {
            let bits = pins.select(name)?;
            let value = Bits::from_number(bits.len(), value).ok_or_else(|| {
                Error::input(
                    format!("{value} does not fit the {}-bit input `{name}`", bits.len()),
                    "correct --tie",
                )
            })?;
            bits.iter().zip(value.iter()).try_for_each(|(&bit, level)| give(bit, level))?;
            inputs.push(Input { name: pins.name(&bits), bits, hint: None, effect: None });
        }
        for port in &pins.inputs {
            let free = Vec::from_iter(port.bits.clone().filter(|&bit| levels[bit].is_none()));
            for bits in free.chunk_by(|a, b| a + 1 == *b) {
                let hint = Hint::of(&port.name);
                for &bit in bits {
                    levels[bit] = if bits.len() == 1 { hint.map(Hint::level) } else { None };
                }
                inputs.push(Input {
                    name: pins.name(bits),
                    bits: bits.to_vec(),
                    hint,
                    effect: Some(Effect::None),
                });
            }
        }
        inputs.sort_by_key(|input| input.bits[0]);
        let levels = levels.into_iter().map(Option::unwrap_or_default).collect();
        Ok(Self { inputs, levels, resets, load, running: Vec::new() })
    }

    /// The one-bit inputs whose level is ours to choose.
    pub fn controls(&self) -> impl Iterator<Item = &Input> {
        self.inputs.iter().filter(|input| input.effect.is_some() && input.bits.len() == 1)
    }

    /// The levels that the user gave, and no others.
    fn given(&self) -> Vec<Level> {
        let mut levels = Vec::from_iter(self.levels.iter().copied().map(Some));
        let ours = self.inputs.iter().filter(|input| input.effect.is_some());
        ours.flat_map(|input| &input.bits).for_each(|&bit| levels[bit] = None);
        levels
    }

    /// What the input that forces most flip-flops leaves in them, which tells the value of a
    /// register that is never written again.
    fn likely_reset_state(&self, hardware: &Hardware) -> Vec<Level> {
        let either =
            self.controls().flat_map(|input| [(input.bits[0], false), (input.bits[0], true)]);
        let forced = |(bit, level): (usize, bool)| {
            let mut levels = self.given();
            levels[bit] = Some(level);
            hardware.machine.forced(&levels).0
        };
        let best = either
            .chain(self.resets.iter().copied())
            .map(forced)
            .max_by_key(|state| state.iter().flatten().count());
        let level = |(flop, initial): (usize, &Level)| {
            best.as_ref().and_then(|state| state[flop]).or(*initial)
        };
        hardware.power_up.iter().enumerate().map(level).collect()
    }

    /// Flips as few controls as will do. Several ways to do that must agree.
    fn find_a_running_setting(
        &mut self,
        hardware: &Hardware,
        motion: &impl Fn(&[bool]) -> Motion,
    ) -> Result<Option<Motion>> {
        let controls = Vec::from_iter(self.controls().map(|input| input.bits[0]));
        let mut flips = vec![Vec::new()];
        let most = (SEARCH_GATES / hardware.machine.cone.len()).max(controls.len());
        for _ in 0..MAX_FLIPS {
            let longer = flips.iter().flat_map(|set: &Vec<usize>| {
                let later = controls.iter().filter(move |bit| Some(*bit) > set.last());
                later.map(move |&bit| [&set[..], &[bit]].concat())
            });
            flips = longer.take(most).collect();
            let flipped = |set: &[usize]| {
                Vec::from_iter(
                    self.levels.iter().enumerate().map(|(bit, level)| level ^ set.contains(&bit)),
                )
            };
            let mut running = Vec::from_iter(
                flips.iter().map(|set| (set, motion(&flipped(set)))).filter(|(_, it)| it.runs()),
            );
            if running.iter().any(|(_, other)| running[0].1.conflicts_with(other)) {
                let is_involved =
                    |input: &&Input| running.iter().any(|(set, _)| set.contains(&input.bits[0]));
                return Err(ask(
                    "it runs in several ways, depending on",
                    &Vec::from_iter(self.controls().filter(is_involved)),
                ));
            }
            if let Some((set, found)) = running.pop() {
                self.levels = flipped(set);
                return Ok(Some(found));
            }
        }
        let is_read = hardware.machine.upstream(hardware.machine.next.iter().copied());
        let is_bus = |input: &&Input| {
            input.effect.is_some()
                && input.bits.len() > 1
                && input.bits.iter().any(|bit| is_read[hardware.machine.inputs.start + bit])
        };
        match Vec::from_iter(self.inputs.iter().filter(is_bus)) {
            buses if buses.is_empty() => Ok(None),
            buses => Err(ask("nothing feeds back with 0 on", &buses)),
        }
    }

    /// Notes what each input does. Returns a control that would start more of the design.
    fn judge_each(
        &mut self,
        current: &Motion,
        motion: &impl Fn(&[bool]) -> Motion,
    ) -> Option<usize> {
        let mut random = SplitMix64::new(1);
        for input in self.inputs.iter_mut().filter(|input| input.effect.is_some()) {
            let width = input.bits.len();
            let changes = match width {
                ..=ENUMERATED_BITS => Vec::from_iter(
                    (1..1 << width).map(|value| Bits::from_words(width, vec![value])),
                ),
                _ => vec![
                    Bits::from_fn(width, |_| true),
                    Bits::unit(width, 0),
                    Bits::from_words(width, random.words(width)),
                ],
            };
            let effect = |change: &Bits| {
                let mut levels = self.levels.clone();
                change.ones().for_each(|bit| levels[input.bits[bit]] ^= true);
                current.effect_of(&motion(&levels))
            };
            input.effect = changes.iter().map(effect).max();
            let is_off = input.hint.is_some_and(|hint| hint.purpose == Purpose::Off);
            if width == 1 && input.effect == Some(Effect::Starts) && !is_off {
                return Some(input.bits[0]);
            }
        }
        None
    }

    pub fn value(&self, input: &Input) -> Bits {
        Bits::from_fn(input.bits.len(), |bit| self.levels[input.bits[bit]])
    }
}

/// `cause` ends where the inputs are to be named.
pub fn ask(cause: &str, inputs: &[&Input]) -> Error {
    let with_width = |input: &&Input| match input.bits.len() {
        1 => format!("`{}`", input.name),
        width => format!("`{}` ({width} bits)", input.name),
    };
    Error::input(
        format!("{cause} {}", joined(inputs.iter().map(with_width), ", ")),
        format!(
            "say what your design has there: {}",
            joined(inputs.iter().map(|input| format!("--tie {}=VALUE", input.name)), " ")
        ),
    )
}
