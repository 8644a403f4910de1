//! How much of a design lies outside its fault count.

use mlca_base::text::joined;
use mlca_dft::percent;
use mlca_netlist::library::Behaviour;
use mlca_netlist::names::is_supply;
use mlca_netlist::netlist::{MEMORIES, Netlist};
use serde::Serialize;

/// From this share on, the coverage is not that of the design.
const MOSTLY_PERCENT: f64 = 50.0;
const MAX_NAMED: usize = 4;

#[derive(Default, Serialize)]
pub struct LeftOut {
    pub memory_bits: usize,
    pub black_box_pins: usize,
    pub latches: usize,
    /// Those three, of all cells. The size of a black box is unknown, so a pin counts as a cell.
    pub untested_percent: f64,
    /// Each memory and black box, and the latches together, the largest first.
    #[serde(skip)]
    parts: Vec<String>,
}

impl LeftOut {
    /// `tested` counts the gates and the flip-flops.
    pub(super) fn new(netlist: &Netlist, tested: usize) -> Self {
        let mut left_out = Self::default();
        let mut parts = Vec::new();
        for memory in netlist.memories.iter().flat_map(|it| &it.arrays) {
            let bits = (memory.words * memory.width) as usize;
            left_out.memory_bits += bits;
            let shape = format!("{} x {}", memory.words, memory.width);
            parts.push((bits, format!("the memory `{}` ({shape})", memory.name)));
        }
        for instance in &netlist.instances {
            let cell = &instance.cell;
            match cell.behaviour {
                Behaviour::Latch(_) => left_out.latches += 1,
                Behaviour::Unknown if cell.name != MEMORIES => {
                    let pins = cell.pins.iter().filter(|pin| !is_supply(&pin.port)).count();
                    left_out.black_box_pins += pins;
                    parts
                        .push((pins, format!("the black box `{}` ({})", instance.name, cell.name)));
                }
                _ => {}
            }
        }
        parts.push((left_out.latches, "the latches".to_owned()));
        parts.retain(|(size, _)| *size > 0);
        parts.sort_by_key(|(size, _)| std::cmp::Reverse(*size));
        let untested = parts.iter().map(|(size, _)| size).sum::<usize>();
        left_out.untested_percent = percent(untested, untested + tested);
        left_out.parts = parts.into_iter().map(|(_, name)| name).collect();
        left_out
    }

    /// What must be said beside a coverage or a pass. `None` if nothing is left out.
    pub fn caveat(&self) -> Option<String> {
        if self.parts.is_empty() {
            return None;
        }
        let bound = if self.black_box_pins > 0 { "an estimated " } else { "" };
        Some(format!("{bound}{}% of the design is untested", self.untested_percent))
    }

    /// The caveat with its causes.
    pub(super) fn explained(&self) -> Option<String> {
        let mut parts = joined(self.parts.iter().take(MAX_NAMED), ", ");
        if self.parts.len() > MAX_NAMED {
            parts += &format!(" and {} more", self.parts.len() - MAX_NAMED);
        }
        Some(format!("{}: the coverage leaves out {parts}", self.caveat()?))
    }

    pub(super) fn is_most(&self) -> bool {
        self.untested_percent >= MOSTLY_PERCENT
    }
}
