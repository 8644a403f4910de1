//! The source and the wrapper in Icarus, with the same inputs. Yosys reads neither.

use std::collections::HashSet;

use askama::Template;
use indexmap::{IndexMap, IndexSet};
use mlca_base::error::Result;
use mlca_base::text::joined;
use mlca_generator::emit::hdl::render;
use mlca_netlist::library::{Behaviour, Direction, Spelling};
use mlca_netlist::netlist::{Instance, Port, identifier};
use mlca_tools::{Rtl, Workspace, icarus};

use super::stimulus::Stimulus;
use crate::Wrapper;

const BENCH: &str = "mlca_trace";

#[derive(Template)]
#[template(path = "harness/trace.v", escape = "none")]
struct Bench<'a> {
    top: String,
    inputs: usize,
    outputs: usize,
    steps: usize,
    connections: Vec<String>,
    pads: Vec<String>,
    stubs: &'a [String],
}

/// The outputs of the circuit after each step, the last bit first.
pub struct Trace(String);

pub enum Agreement {
    /// So many values were compared.
    Agrees(usize),
    Differs(String),
}

/// Modules for the boxes that `is_missing`. Their outputs are unknown.
pub fn stubs(wrapper: &Wrapper, is_missing: impl Fn(&Instance) -> bool) -> Vec<String> {
    let mut boxes = IndexMap::<_, Vec<_>>::new();
    for instance in &wrapper.plan.design.netlist.instances {
        let cell = &instance.cell;
        if matches!(cell.behaviour, Behaviour::Unknown)
            && cell.spelling == Spelling::Module
            && is_missing(instance)
        {
            boxes.entry(&cell.name).or_default().push(instance);
        }
    }
    boxes.into_iter().map(|(name, instances)| stub(name, &instances)).collect()
}

fn stub(name: &str, instances: &[&Instance]) -> String {
    let mut parameters = IndexSet::new();
    let mut ports = IndexMap::<&String, (usize, Direction)>::new();
    for instance in instances {
        parameters.extend(instance.parameters.iter().map(|it| &it.name));
        for pin in &instance.cell.pins {
            let (width, direction) = ports.entry(&pin.port).or_insert((0, pin.direction));
            *width = (*width).max(pin.bit.unwrap_or(0) + 1);
            if pin.direction == Direction::Input {
                *direction = Direction::Input;
            }
        }
        for port in &instance.open_ports {
            ports.entry(port).or_insert((1, Direction::Input));
        }
    }
    // Yosys numbers those that are given by position.
    ports
        .sort_by_cached_key(|port, _| port.strip_prefix('$').and_then(|it| it.parse::<u32>().ok()));
    let mut text = format!(
        "module {} ({});\n",
        identifier(name),
        joined(ports.keys().map(|it| identifier(it)), ", ")
    );
    for parameter in parameters {
        text += &format!("  parameter {} = 0;\n", identifier(parameter));
    }
    for (port, (width, direction)) in ports {
        let port = identifier(port);
        text += &match direction {
            Direction::Input => format!("  input [{}:0] {port};\n", width - 1),
            _ => format!("  output [{}:0] {port}; assign {port} = {width}'bx;\n", width - 1),
        };
    }
    text + "endmodule"
}

/// `ports` are the wrapper's, or the first of those, which are the circuit's.
pub fn simulate(
    workspace: &Workspace,
    rtl: &Rtl,
    wrapper: &Wrapper,
    ports: &[Port],
    stimulus: &Stimulus,
    stubs: &[String],
) -> Result<Trace> {
    let mut bench = Bench {
        top: identifier(&rtl.top),
        inputs: stimulus.lines[0].len(),
        outputs: 0,
        steps: stimulus.lines.len(),
        connections: Vec::new(),
        pads: Vec::new(),
        stubs,
    };
    let mut inputs = 0;
    for (place, port) in ports.iter().enumerate() {
        let width = port.vector.bits.len();
        let input = format!("in[{inputs} +: {width}]");
        let output = format!("out[{} +: {width}]", bench.outputs);
        let net = match port.direction {
            Direction::Input => input,
            Direction::Output if place >= wrapper.plan.design.netlist.ports.len() => continue,
            Direction::Output => output,
            Direction::Both => {
                bench.pads.push(format!("{output} = {input}"));
                output
            }
        };
        bench.connections.push(format!(".{}({net})", identifier(&port.vector.name)));
        inputs += if port.direction == Direction::Output { 0 } else { width };
        bench.outputs += if port.direction == Direction::Input { 0 } else { width };
    }
    bench.outputs = bench.outputs.max(1);
    workspace.write("stimulus.txt", stimulus.lines.join("\n") + "\n")?;
    workspace.write("trace.v", render(&bench)?)?;
    icarus::compile(workspace, &rtl.inside("trace.v", BENCH))?;
    icarus::run(workspace)?;
    workspace.read_text("trace.txt").map(Trace)
}

/// An `x` on either side is no difference, since gates pass it on where RTL may not. Nor is a `z`
/// on a port that the source leaves `undefined`.
pub fn compare(
    wrapper: &Wrapper,
    stimulus: &Stimulus,
    [source, file]: [&Trace; 2],
    undefined: &HashSet<String>,
) -> Agreement {
    let outputs =
        wrapper.plan.design.netlist.ports.iter().filter(|it| it.direction != Direction::Input);
    let labels = Vec::from_iter(
        outputs.flat_map(|it| (0..it.vector.bits.len()).map(|bit| it.vector.label(bit))),
    );
    let mut compared = 0;
    for (step, (source, file)) in
        source.0.lines().zip(file.0.lines()).enumerate().skip(stimulus.warm_up)
    {
        for (label, (expected, actual)) in
            labels.iter().zip(source.chars().rev().zip(file.chars().rev()))
        {
            if expected == 'x' || actual == 'x' || (expected == 'z' && undefined.contains(label)) {
                continue;
            }
            if expected != actual {
                return Agreement::Differs(format!(
                    "`{label}` is {actual} and not {expected} in step {step} of a simulation"
                ));
            }
            compared += 1;
        }
    }
    Agreement::Agrees(compared)
}
