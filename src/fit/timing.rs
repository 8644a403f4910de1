//! Fmax of a mapped module, with a register on every port.

use mlca_netlist::clocks::{ClockLoads, ClockSearch};
use mlca_netlist::library::Direction;
use std::collections::HashSet;

use askama::Template;
use mlca_base::error::{Error, Result};
use mlca_generator::emit::hdl::render;
use mlca_netlist::netlist::Netlist;
use mlca_tools::yosys::{LIBERTY_WHOLE, TIMED_NETLIST};
use mlca_tools::{Tool, Workspace};
use rayon::prelude::*;

use super::Technology;

const HARNESS_TOP: &str = "mlca__harness";
const MAX_CONTROL_PINS: usize = 8;
const PLACEMENT_SEEDS: [u32; 3] = [1, 2, 3];
/// The clock that OpenSTA measures slack against.
const PERIOD_NS: f64 = 10.0;

#[derive(Template)]
#[template(path = "flow/harness.v", escape = "none")]
struct Harness<'a> {
    top: &'a str,
    /// Each port with what it connects to.
    connections: Vec<(&'a str, String)>,
    controls: usize,
    inputs: usize,
    outputs: usize,
}

pub fn fmax(
    workspace: &Workspace,
    technology: &Technology,
    netlist: &Netlist,
    top: &str,
) -> Result<Vec<f64>> {
    let clocks = clock_nets(netlist);
    let mut harness = Harness { top, connections: Vec::new(), controls: 0, inputs: 0, outputs: 0 };
    for port in &netlist.ports {
        let name = &port.vector.name;
        let (bus, count) = match port.direction {
            Direction::Input
                if port.vector.bits.len() == 1 && harness.controls < MAX_CONTROL_PINS =>
            {
                ("controls", &mut harness.controls)
            }
            Direction::Input => ("inputs", &mut harness.inputs),
            _ => ("outputs", &mut harness.outputs),
        };
        let is_clock = name == mlca_generator::design::port::CLOCK
            || port
                .vector
                .bits
                .iter()
                .all(|bit| bit.net().is_some_and(|net| clocks.contains(&net)));
        let mut connection = "clk".to_owned();
        if !is_clock {
            connection = format!("{bus}[{} +: {}]", *count, port.vector.bits.len());
            *count += port.vector.bits.len();
        }
        harness.connections.push((name, connection));
    }
    if harness.outputs == 0 {
        return Err(Error::input(format!("`{top}` has no output to time"), "check the top module"));
    }
    technology.flow().map_harness(workspace, &render(&harness)?, HARNESS_TOP)?;
    let Some((router, device)) = technology.router() else {
        return Ok(vec![static_timing(workspace)?]);
    };
    let route = |seed: &u32| place_and_route(workspace, router, &device, *seed);
    let mut figures = PLACEMENT_SEEDS.par_iter().map(route).collect::<Result<Vec<_>>>()?;
    figures.sort_by(f64::total_cmp);
    Ok(figures)
}

/// The inputs that are clocks. What a target's cells do is not known here, so a flip-flop is known
/// by the names of its pins, and no clock is followed through a gate.
fn clock_nets(netlist: &Netlist) -> HashSet<u32> {
    let mut loads = ClockLoads::new();
    for cell in netlist.instances.iter().filter(|cell| cell.pin("Q").is_some()) {
        for net in ["C", "CK", "CLK"].into_iter().filter_map(|pin| cell.pin(pin)?.net()) {
            *loads.entry(net).or_default() += 1;
        }
    }
    let inputs = netlist
        .port_bits(Direction::Input)
        .filter_map(|(signal, label)| Some((signal.net()?, label)))
        .collect();
    ClockSearch::new(&inputs, &loads, |_| Vec::new()).clocks().map(|clock| clock.net).collect()
}

fn rounded(mhz: f64) -> f64 {
    (mhz * 10.0).round() / 10.0
}

fn place_and_route(workspace: &Workspace, router: Tool, device: &[&str], seed: u32) -> Result<f64> {
    let report = format!("report{seed}.json");
    let seed = seed.to_string();
    // A goal out of reach keeps the placer working on the slowest path.
    let flags = [
        "--json",
        TIMED_NETLIST,
        "--freq",
        "500",
        "--timing-allow-fail",
        "--seed",
        &seed,
        "--report",
        &report,
    ];
    workspace.run(router, device.iter().chain(&flags))?;
    let report: serde_json::Value =
        serde_json::from_slice(&workspace.read(&report)?).unwrap_or_default();
    let clocks = report["fmax"].as_object().into_iter().flatten();
    let slowest = clocks.filter_map(|(_, clock)| clock["achieved"].as_f64()).min_by(f64::total_cmp);
    slowest
        .map(rounded)
        .ok_or_else(|| Error::unestablished("nextpnr reported no Fmax", "use nextpnr 0.4 or later"))
}

fn static_timing(workspace: &Workspace) -> Result<f64> {
    let script = format!(
        "read_liberty {LIBERTY_WHOLE}\nread_verilog {TIMED_NETLIST}\nlink_design {HARNESS_TOP}\n\
         set_cmd_units -time ns\ncreate_clock -name clk -period {PERIOD_NS} [get_ports clk]\n\
         report_worst_slack -digits 4\nexit\n"
    );
    workspace.write("timing.tcl", script)?;
    // OpenSTA exits with 0 after most errors, so the log decides.
    let log = workspace.run(Tool::OPENSTA, ["-no_init", "-no_splash", "-exit", "timing.tcl"])?;
    let line =
        log.lines().find(|line| line.starts_with("worst slack") && !log.contains("black box"));
    let slack = line.and_then(|line| line.split_whitespace().next_back()?.parse::<f64>().ok());
    slack
        .filter(|slack| *slack < PERIOD_NS)
        .map(|slack| rounded(1000.0 / (PERIOD_NS - slack)))
        .ok_or_else(|| {
            let lines = mlca_base::text::joined(log.lines().take(6), "\n");
            Error::unestablished(
                format!("OpenSTA reported no timing path\n{lines}"),
                "check that the library has timing data",
            )
        })
}
