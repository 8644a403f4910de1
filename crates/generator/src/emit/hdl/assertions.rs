//! The SystemVerilog properties that `--assertions` adds.

use mlca_base::text::joined;

use super::description::{LOCKUP, SEED};
use super::layout::{COLUMNS, wrap};
use crate::design::{Design, port};

/// Each is a labelled `assert property`. The reset's own also holds while the others are disabled.
pub fn assertions(design: &Design) -> Vec<String> {
    let not = if design.reset.is_low() { "!" } else { "" };
    let reset = design.reset.port().map(|name| format!("{not}{name}"));
    let ports = design.ports();
    let has = |name: &&str| ports.iter().any(|port| port.name == *name);
    let overrides =
        [port::LOAD, port::SHIFT].into_iter().filter(has).map(|name| format!("!{name}"));
    let when =
        |first: &str| joined([first.to_owned()].into_iter().chain(overrides.clone()), " && ");

    let mut properties = vec![("a_holds", format!("{} |=> $stable(state)", when("!en")))];
    if has(&port::SEED) {
        properties.push(("a_loads", "load |=> state == $past(seed)".to_owned()));
    }
    if design.never_entered_lockup().is_some() {
        let from_any_other = when(&format!("state != {LOCKUP}"));
        properties.push(("a_avoids_lockup", format!("{from_any_other} |=> state != {LOCKUP}")));
    }
    let guard = reset.as_ref().map_or(String::new(), |reset| format!("disable iff ({reset}) "));
    let guarded =
        properties.into_iter().map(|(label, property)| (label, format!("{guard}{property}")));
    let resets = reset.map(|reset| ("a_resets", format!("{reset} |=> state == {SEED}")));
    let spell = |(label, property): (&str, String)| {
        wrap(
            &format!("{label}: assert property (@(posedge clk) {property});"),
            COLUMNS,
            "  ",
            "      ",
        )
    };
    resets.into_iter().chain(guarded).map(spell).collect()
}
