//! The ports of a design, which are all that the emitter and the checker share.

use super::Design;

/// Port names.
pub mod port {
    pub const CLOCK: &str = "clk";
    pub const LOAD: &str = "load";
    pub const SEED: &str = "seed";
    pub const SHIFT: &str = "shift";
    pub const SCAN_IN: &str = "scan_in";
    pub const ENABLE: &str = "en";
    pub const RULE: &str = "rule";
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
        if self.load {
            add(port::LOAD, false, None, "the state becomes `seed`");
            add(port::SEED, false, cells, "the value to load");
        }
        if self.serial_seed {
            add(port::SHIFT, false, None, "each cell takes the value of the one below it");
            add(port::SCAN_IN, false, None, "what cell 0 takes in a shift; send the top bit first");
        }
        add(port::ENABLE, false, None, "one step");
        if self.programmable {
            add(port::RULE, false, cells, "bit i chooses rule 150 (1) or 90 (0) for cell i");
        }
        add(port::STATE, true, cells, "the flip-flops; cell i is bit i");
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
