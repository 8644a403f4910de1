//! The RTL's ports against the spec's: which plays each role, and which further inputs are held.

use std::collections::HashMap;

use mlca_base::error::{Error, Result};
use mlca_generator::design::{Design, Reset, port};
use mlca_generator::math::algebra::Bits;
use mlca_netlist::{PortOptions, PortRole, Tie};
use mlca_tools::verilator::ModelPort;

/// A tie that fits an input of the RTL.
#[derive(Clone, Debug)]
pub struct TiedPort {
    pub name: String,
    /// Its name in Verilator's C++.
    pub member: String,
    pub value: Bits,
}

/// How the spec's core is connected to the RTL.
#[derive(Default)]
pub struct Connections {
    /// The RTL's name and Verilator's, for each role.
    players: HashMap<&'static str, (String, String)>,
    pub ties: Vec<TiedPort>,
}

/// The design with the ports that the roles call for: no enable, no reset, or the other polarity.
pub fn with_roles(design: &Design, options: &PortOptions) -> Result<Design> {
    let mut design = design.clone();
    let named = |role| options.player(role).flatten().is_some();
    design.reset = match (named("rst"), named("rst_n"), design.reset.is_async()) {
        (true, true, _) => {
            return Err(Error::input("both `rst` and `rst_n` are given", "give one reset"));
        }
        (true, _, false) => Reset::Sync,
        (true, _, true) => Reset::Async,
        (_, true, false) => Reset::SyncLow,
        (_, true, true) => Reset::AsyncLow,
        _ if options.player("rst").or(options.player("rst_n")).is_some() => Reset::None,
        _ => design.reset,
    };
    let ports = design.ports();
    let roles = ports.iter().map(|port| port.name).chain(["rst", "rst_n"]);
    options.check_roles(&Vec::from_iter(indexmap::IndexSet::<_>::from_iter(roles)))?;
    for PortRole { role, .. } in options.roles.iter().filter(|it| it.name.is_none()) {
        match role.as_str() {
            port::ENABLE => design.has_enable = false,
            "rst" | "rst_n" => {}
            _ => {
                return Err(Error::input(
                    format!("the spec's core cannot do without `{role}`"),
                    "name its port, or change the spec; `mlca period` needs no spec and no port for the state",
                ));
            }
        }
    }
    Ok(design)
}

impl Connections {
    /// The ports that the options name, before the RTL's own are known. Nothing is tied.
    pub fn by_name(design: &Design, options: &PortOptions) -> Self {
        let player = |role| options.player(role).flatten().unwrap_or(role).to_owned();
        let players =
            design.ports().into_iter().map(|port| (port.name, (player(port.name), String::new())));
        Self { players: players.collect(), ties: Vec::new() }
    }

    /// Further outputs do no harm. A further input could change anything, so it must be tied.
    pub fn new(design: &Design, found: &[ModelPort], options: &PortOptions) -> Result<Self> {
        let mut connections = Self::by_name(design, options);
        let mut unclaimed: Vec<_> = found.iter().collect();
        let describe = |is_output, width| {
            format!("a {width}-bit {}", if is_output { "output" } else { "input" })
        };
        let mut faults = Vec::new();
        let mut missing = None;
        for port in design.ports() {
            let (name, member) = connections.players.entry(port.name).or_default();
            let Some(index) = unclaimed.iter().position(|other| other.name == *name) else {
                if options.player(port.name).is_some() {
                    let names =
                        mlca_base::text::joined(unclaimed.iter().map(|port| &port.name), ", ");
                    let cause = format!(
                        "the RTL has no port `{}` to play `{}`",
                        name.escape_debug(),
                        port.name
                    );
                    return Err(Error::input(
                        cause,
                        format!("give each role a port of its own: {names}"),
                    ));
                }
                faults.push(format!("`{name}` is missing"));
                missing.get_or_insert(port.name);
                continue;
            };
            let other = unclaimed.remove(index);
            member.clone_from(&other.member);
            let actual = describe(other.is_output, other.width);
            let expected = describe(port.is_output, port.width());
            if actual != expected {
                faults.push(format!("`{name}` is {actual}, not {expected}"));
            }
        }
        unclaimed.retain(|port| !port.is_output);
        connections.ties =
            options.ties.iter().map(|it| tie(it, &mut unclaimed)).collect::<Result<_>>()?;
        let cure = match (missing, unclaimed.first()) {
            (Some(role), _) => format!(
                "name the port that plays each role, as in --port {role}=NAME; --port en= says that there is no enable"
            ),
            (None, Some(port)) if faults.is_empty() => {
                format!("hold each further input constant, as in --tie {}=0", port.name)
            }
            (None, _) => "correct the spec, or set the RTL's parameters with --param".to_owned(),
        };
        faults.extend(unclaimed.iter().map(|other| format!("`{}` is not in the spec", other.name)));
        if faults.is_empty() {
            Ok(connections)
        } else {
            Err(Error::failed(
                format!("the ports differ from the spec's: {}", faults.join("; ")),
                cure,
            ))
        }
    }

    /// The RTL's name for the port that plays a role.
    pub fn name<'a>(&'a self, role: &'a str) -> &'a str {
        self.players.get(role).map_or(role, |(name, _)| name)
    }

    pub fn member<'a>(&'a self, role: &'a str) -> &'a str {
        self.players.get(role).map_or(role, |(_, member)| member)
    }
}

fn tie(Tie { name, value }: &Tie, inputs: &mut Vec<&ModelPort>) -> Result<TiedPort> {
    let Some(index) = inputs.iter().position(|port| port.name == *name) else {
        return Err(Error::input(
            format!("`{}` cannot be tied", name.escape_debug()),
            "tie only inputs that the RTL has and the spec's core does not, once each",
        ));
    };
    let ModelPort { width, member, .. } = inputs.remove(index);
    let value = Bits::from_number(*width, value).ok_or_else(|| {
        Error::input(
            format!("{value} does not fit the {width}-bit input `{name}`"),
            "correct --tie",
        )
    })?;
    Ok(TiedPort { name: name.clone(), member: member.clone(), value })
}
