//! Puts the path to a difference into words.

use super::bench::{places, total_width};
use super::search::State;
use crate::design::{Design, Port};
use crate::print::joined;

pub fn describe(design: &Design, path: &[&State], expected: &str, actual: &str) -> String {
    let width = total_width(&design.inputs);
    let inputs = |state: &State| named(&design.inputs, &format!("{:0width$b}", state.inputs));
    let registers = design.registers.iter();
    let registers: Vec<_> =
        registers.map(|it| Port { name: it.name.clone(), width: it.width }).collect();
    let held = &path[0].storage[path[0].storage.len() - total_width(&registers)..];

    let mut text = format!("power up  {} with {}\n", named(&registers, held), inputs(path[0]));
    for (before, after) in path.iter().zip(&path[1..]) {
        if before.inputs != after.inputs {
            text += &format!("inputs    {}\n", inputs(after));
        }
        if before.clock != after.clock {
            text += if after.clock { "clock     rises\n" } else { "clock     falls\n" };
        }
    }
    let (expected, actual) = (named(&design.outputs, expected), named(&design.outputs, actual));
    text + &format!("original  {expected}\nmutant    {actual}\n")
}

fn named(ports: &[Port], bits: &str) -> String {
    joined(places(ports, 0).map(|(name, place)| format!("{name}={}", &bits[place])), " ")
}
