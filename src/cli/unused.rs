//! Flags that a command takes along with their group, but that would do nothing there.
//!
//! Only the command line is judged. One spec file serves every command, so its keys always pass.

use clap::ArgMatches;
use clap::parser::ValueSource;
use mlca_base::error::Result;

use super::output::note;
use crate::Error;

const FILES: &[&str] = &["testbench", "c_header", "dpi", "fusesoc"];
const RTL_ONLY: &[&str] = &[
    "name",
    "lang",
    "reset",
    "load",
    "serial_seed",
    "seed_parameter",
    "enable",
    "mask",
    "streams",
    "assertions",
    "timescale",
];
/// These add ports, and leave the run from the seed as it is.
const PORTS: &[&str] = &["recover", "programmable"];

/// Flags that ask for a file or for hardware which the commands do not give: the commands, the
/// flags, and why.
const REFUSED: [(&[&str], &[&str], &str); 2] = [
    (&["stream", "signature", "analyze"], FILES, "only `mlca gen` writes that file"),
    (&["bist"], PORTS, "the wrapper decides the generator's ports"),
];

/// Flags with which the result is still true, so that a script may give every command the same.
const NOTED: [(&[&str], &[&str], &str); 8] = [
    (&["fit", "verify"], FILES, "only `mlca gen` writes that file"),
    (
        &["stream", "signature", "analyze"],
        RTL_ONLY,
        "it describes RTL, and this runs the model alone",
    ),
    (&["stream", "analyze"], &["data_width"], "no data is compacted"),
    (
        &["signature"],
        &["channels", "separation", "taps"],
        "a phase shifter does not feed the signature",
    ),
    (
        &["synth", "analyze", "run", "phase", "plot", "stream", "signature", "grade"],
        PORTS,
        "it adds logic to the RTL, and this shows the automaton alone",
    ),
    (&["phase"], &["seed"], "the delays are the same from every seed"),
    (&["verify"], &["enable", "assertions", "timescale"], "the RTL is checked at its ports"),
    (&["search nonlinear"], &["factors"], "each find is walked"),
];

pub fn check(matches: &ArgMatches) -> Result<()> {
    let mut names = Vec::new();
    let mut matches = matches;
    while let Some((name, inner)) = matches.subcommand() {
        names.push(name);
        matches = inner;
    }
    let command = names.join(" ");
    let is_given = |id: &&&str| {
        let is_turned_off = matches!(matches.try_get_one::<bool>(id), Ok(Some(false)));
        matches.value_source(id) == Some(ValueSource::CommandLine) && !is_turned_off
    };
    let given = |rows: &[(&[&str], &'static [&'static str], &'static str)]| {
        let rows = rows.iter().filter(|(commands, ..)| commands.contains(&command.as_str()));
        let flags =
            rows.flat_map(|&(_, ids, why)| ids.iter().filter(is_given).map(move |id| (id, why)));
        Vec::from_iter(flags.map(|(id, why)| (format!("--{}", id.replace('_', "-")), why)))
    };
    if let Some((flag, why)) = given(&REFUSED).first() {
        return Err(Error::input(
            format!("{flag} has no effect here: {why}"),
            format!("drop {flag}"),
        ));
    }
    given(&NOTED).iter().for_each(|(flag, why)| remark(flag, why));
    Ok(())
}

/// The spec of a self-test says all about it. `allowed` has the flags that say something else.
pub fn refuse_beside_self_test(matches: &ArgMatches, allowed: &[&str]) -> Result<()> {
    let Some((name, matches)) = matches.subcommand() else { return Ok(()) };
    let command = <super::Cli as clap::CommandFactory>::command();
    let arguments = command.find_subcommand(name).into_iter().flat_map(|it| it.get_arguments());
    let given = arguments
        .filter(|it| matches.value_source(it.get_id().as_str()) == Some(ValueSource::CommandLine));
    match given.filter_map(|it| it.get_long()).find(|flag| !allowed.contains(flag)) {
        None => Ok(()),
        Some(flag) => Err(Error::input(
            format!(
                "this is the spec of a self-test, which says all about it, so --{flag} has no effect"
            ),
            format!("give only --{}", allowed.join(", --")),
        )),
    }
}

pub fn remark(flag: &str, why: &str) {
    note(&format!("{flag} has no effect here: {why}"));
}
