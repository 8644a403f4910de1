//! What a library offers for scan, found from the functions of its cells and not from their names.

use std::sync::Arc;

use mlca_generator::math::logic::Logic;

use super::{Active, Behaviour, CellType, Expr, Library};
use crate::xag::{Literal, Xag};

const MAX_DATA_PINS: usize = 8;

/// How to make a flip-flop take one pin, whatever it holds.
pub struct ShiftSetting {
    pub data: Active,
    /// The levels of its other data pins.
    pub others: Vec<(usize, bool)>,
}

/// A flip-flop that is another one while its `enable` is low, and takes `scan_in` while it is high.
#[derive(Clone)]
pub struct ScanCell {
    pub cell: Arc<CellType>,
    /// Its pin for each of the other's.
    pub pins: Vec<usize>,
    pub enable: usize,
    pub scan_in: usize,
}

impl CellType {
    fn data_pins(&self) -> Vec<usize> {
        let next = self.flip_flop().map(|element| &element.next);
        self.inputs()
            .filter(|&pin| next.is_some_and(|next| next.count(&Expr::Pin(pin)) > 0))
            .collect()
    }

    /// The next state, with these pins at fixed levels, as a pin if it is one.
    fn next_with(&self, levels: &[(usize, bool)]) -> Option<Active> {
        let mut xag = Xag::default();
        let mut pins = xag.variables(self.pins.len());
        let stored = xag.variable();
        levels.iter().for_each(|&(pin, level)| pins[pin] = xag.constant(level));
        let next = self.flip_flop()?.next.evaluate(&mut xag, &pins, stored);
        let pin = pins.iter().position(|literal| {
            literal.node() == next.node() && next.node() != Literal::FALSE.node()
        })?;
        Some(Active { pin, is_low: next.is_inverted() })
    }

    pub fn shift_setting(&self) -> Option<ShiftSetting> {
        let pins = Some(self.data_pins()).filter(|pins| pins.len() <= MAX_DATA_PINS)?;
        let mut settings =
            pins.iter().flat_map(|&free| (0..1u32 << pins.len()).map(move |levels| (free, levels)));
        settings.find_map(|(free, levels)| {
            let others = pins.iter().enumerate().filter(|(_, pin)| **pin != free);
            let others =
                Vec::from_iter(others.map(|(place, &pin)| (pin, levels >> place & 1 == 1)));
            Some(ShiftSetting { data: self.next_with(&others)?, others })
        })
    }
}

impl Library {
    fn offered(&self) -> impl Iterator<Item = &Arc<CellType>> {
        self.cells.values().filter(|cell| cell.is_offered)
    }

    /// The smallest that can stand in for a flip-flop with one data pin. Of those, one whose name
    /// ends alike has the same drive.
    pub fn scan_cell(&self, plain: &CellType) -> Option<ScanCell> {
        let fitting = self.offered().filter_map(|cell| as_scan_cell(plain, cell));
        let key = |it: &ScanCell| {
            (it.cell.name.chars().last() != plain.name.chars().last(), it.cell.area.to_bits())
        };
        fitting.min_by_key(key)
    }

    /// The smallest latch that is open while its enable is high.
    pub fn latch(&self) -> Option<&Arc<CellType>> {
        let is_plain = |cell: &&Arc<CellType>| {
            matches!(&cell.behaviour, Behaviour::Latch(it) if !it.clock.is_low && matches!(it.next, Expr::Pin(_)))
                && cell.inputs().count() == 2
                && cell.outputs.iter().any(|(_, value)| *value == Expr::Stored)
        };
        self.offered().filter(is_plain).min_by_key(|cell| cell.area.to_bits())
    }

    /// Whether one cell selects between two inputs without inverting them.
    pub fn has_multiplexer(&self) -> bool {
        self.offered().any(|cell| {
            let ([(_, value)], Behaviour::Gate, inputs) =
                (&cell.outputs[..], &cell.behaviour, Vec::from_iter(cell.inputs()))
            else {
                return false;
            };
            let passes = |select: usize, level| {
                let mut xag = Xag::default();
                let mut pins = xag.variables(cell.pins.len());
                pins[select] = xag.constant(level);
                let output = value.evaluate(&mut xag, &pins, Literal::FALSE);
                inputs.iter().any(|&pin| pin != select && pins[pin] == output)
            };
            inputs.len() == 3
                && inputs.iter().any(|&select| passes(select, false) && passes(select, true))
        })
    }
}

fn as_scan_cell(plain: &CellType, cell: &Arc<CellType>) -> Option<ScanCell> {
    let old = plain.flip_flop()?;
    let new = cell.flip_flop()?;
    let data = cell.data_pins();
    if data.len() != 3 || cell.inputs().count() != plain.inputs().count() + 2 {
        return None;
    }
    let (enable, normal, scan_in) = data.iter().find_map(|&pin| {
        Some((pin, cell.next_with(&[(pin, false)])?, cell.next_with(&[(pin, true)])?))
    })?;
    // The function alone cannot tell the data pin from the scan input.
    if cell.has_inverted_scan_enable || cell.scan_inputs.contains(&normal.pin) {
        return None;
    }
    let mut when_both = old.when_both.iter().zip(new.when_both);
    if old.asynchronous().count() == 2 && when_both.any(|(&old, new)| old.is_some() && old != new) {
        return None;
    }
    let mut pins = vec![None; plain.pins.len()];
    for pair in [
        (Some(old.clock), Some(new.clock)),
        (Some(old.next.as_pin()?), Some(normal)),
        (old.clear, new.clear),
        (old.preset, new.preset),
    ] {
        match pair {
            (Some(old), Some(new)) if old.is_low == new.is_low => pins[old.pin] = Some(new.pin),
            (None, None) => {}
            _ => return None,
        }
    }
    for (pin, value) in &plain.outputs {
        pins[*pin] = cell.outputs.iter().find(|(_, other)| other == value).map(|(pin, _)| *pin);
    }
    if scan_in.is_low {
        return None;
    }
    let pins = pins.into_iter().collect::<Option<_>>()?;
    Some(ScanCell { cell: cell.clone(), pins, enable, scan_in: scan_in.pin })
}
