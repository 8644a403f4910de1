//! The ports of a design, which are all that the emitter and the checker share.

use super::{Design, Kind, Language};
use crate::automaton::phase::PhaseShifter;

/// Port names.
pub mod port {
    pub const CLOCK: &str = "clk";
    pub const LOAD: &str = "load";
    pub const SEED: &str = "seed";
    pub const SHIFT: &str = "shift";
    pub const SCAN_IN: &str = "scan_in";
    pub const ENABLE: &str = "en";
    pub const RULE: &str = "rule";
    pub const COMPACT: &str = "compact";
    pub const DATA: &str = "data";
    pub const MASK: &str = "mask";
    pub const SCAN_OUT: &str = "scan_out";
    pub const CHANNELS: &str = "channels";
    pub const STATE: &str = "state";
    pub const LOCKUP: &str = "lockup";
}

#[derive(Clone, Debug)]
pub struct Port {
    pub name: &'static str,
    pub is_output: bool,
    /// `None` for a scalar.
    pub range: Option<usize>,
    pub purpose: String,
}

impl Port {
    pub fn width(&self) -> usize {
        self.range.unwrap_or(1)
    }
}

impl Design {
    /// The port of a PRNG's output bits. `out` is a keyword of VHDL.
    pub fn out_port(&self) -> &'static str {
        match self.language {
            Language::Verilog | Language::Systemverilog => "out",
            Language::Vhdl => "out_bits",
        }
    }

    /// The clock first, then the inputs by priority, then the outputs, of which `state` is first.
    pub fn ports(&self) -> Vec<Port> {
        let cells = Some(self.width());
        let mut ports = Vec::new();
        let mut add = |name, is_output, range, purpose: &str| {
            ports.push(Port { name, is_output, range, purpose: purpose.to_owned() });
        };
        add(port::CLOCK, false, None, "the flip-flops use its rising edge");
        if let Some(name) = self.reset.port() {
            let timing = if self.reset.is_async() { "asynchronous" } else { "synchronous" };
            let level = if self.reset.is_low() { "low" } else { "high" };
            add(
                name,
                false,
                None,
                &format!("{timing}, active {level}: the state becomes the seed"),
            );
        }
        let (is_bilbo, is_serial) = match self.kind() {
            Kind::Bilbo => (true, false),
            Kind::Sisr => (false, true),
            Kind::Generator | Kind::Misr | Kind::Prng => (false, false),
        };
        if is_bilbo {
            add(port::LOAD, false, None, "the state becomes `data`");
        } else if self.load {
            add(port::LOAD, false, None, "the state becomes `seed`");
            add(port::SEED, false, cells, "the value to load");
        }
        if self.serial_seed {
            // Over GF(q) a cell has several bits, and a shift still moves the register by one.
            let (shift, scan_in) = match self.automaton.q() {
                2 => ("each cell takes the value of the one below it", "cell 0"),
                _ => ("each bit of `state` takes the value of the bit below it", "bit 0"),
            };
            add(port::SHIFT, false, None, shift);
            let purpose = format!("what {scan_in} takes in a shift; send the top bit first");
            add(port::SCAN_IN, false, None, &purpose);
        }
        if self.has_enable {
            add(port::ENABLE, false, None, "one step");
        }
        if self.programmable {
            add(port::RULE, false, cells, "bit i chooses rule 150 (1) or 90 (0) for cell i");
        }
        if is_bilbo {
            add(port::COMPACT, false, None, "a step compacts `data` (1) or generates (0)");
        }
        if let Some(data) = self.data() {
            let range = (!is_serial).then_some(data.width);
            add(
                port::DATA,
                false,
                range,
                "XORed into the step; bit j goes to cell j modulo the width",
            );
            if data.has_mask {
                add(port::MASK, false, range, "where it is 1, that bit of `data` counts as 0");
            }
        }
        let place = match self.automaton.bits_per_cell() {
            1 => "bit i".to_owned(),
            bits => format!("the {bits} bits from bit {bits} * i"),
        };
        add(port::STATE, true, cells, &format!("the flip-flops; cell i is {place}"));
        if is_bilbo {
            add(port::SCAN_OUT, true, None, "the last cell");
        }
        if let Some(PhaseShifter { taps, separation }) =
            self.shifter().map(|shifter| &shifter.network)
        {
            add(
                port::CHANNELS,
                true,
                Some(taps.len()),
                &format!("the cells' sequence, at least {separation} clocks apart"),
            );
        }
        if let Some(stage) = self.output() {
            add(self.out_port(), true, Some(stage.bits.len()), "fresh random bits after each step");
        }
        if self.recover.is_some() {
            add(
                port::LOCKUP,
                true,
                None,
                "high in the lock-up state; the next step goes to the seed",
            );
        }
        ports
    }
}
