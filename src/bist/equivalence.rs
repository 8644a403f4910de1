//! The proof that, while no test runs, the wrapper is the circuit.
//!
//! With `bist_running` and `start` low, and any values on the other inputs and in the flip-flops,
//! the outputs and the next states are the circuit's, and `bist_running` stays low.

use super::Plan;
use super::wrapper::Names;
use crate::error::{Error, Result};
use crate::host::Workspace;
use crate::math::logic::{Formula, Wire};
use crate::netlist::cells::Obstacle;
use crate::netlist::circuit::PortBit;
use crate::netlist::gates::{Frame, Gates};
use crate::netlist::json::Netlist;
use crate::netlist::{Rtl, sat, yosys};

pub fn prove(plan: &Plan, workspace: &Workspace, wrapper: &Rtl) -> Result<()> {
    let netlist = yosys::elaborate(workspace, wrapper)?;
    let mut formula = Formula::default();
    let faults = differences(plan, &netlist, &mut formula).map_err(|obstacle| {
        Error::unestablished(
            format!("the wrapper cannot be proved: {obstacle}"),
            "make it again with `mlca bist`",
        )
    })?;
    match sat::find_fault(workspace, &formula, &faults)? {
        None => Ok(()),
        Some(_) => Err(Error::failed(
            "outside test mode, the wrapper differs from the circuit",
            "make it again with `mlca bist`",
        )),
    }
}

/// One side of the comparison: a netlist, and its names for the circuit's ports and flip-flops.
struct Side<'a> {
    gates: Gates<'a>,
    ports: Vec<&'a str>,
    registers: Vec<u32>,
}

impl Side<'_> {
    /// The outputs, then the next states.
    fn observe(
        &self,
        plan: &Plan,
        formula: &mut Formula,
        frame: &mut Frame,
        state: &[Wire],
    ) -> Result<Vec<Wire>, Obstacle> {
        frame.registers.extend(self.registers.iter().copied().zip(state.iter().copied()));
        let mut observed = Vec::new();
        for (name, _) in
            self.ports.iter().zip(&plan.circuit.ports).filter(|(_, port)| port.is_output)
        {
            observed.extend(self.gates.port(formula, frame, name)?);
        }
        for &net in &self.registers {
            observed.push(self.gates.next(formula, frame, net)?);
        }
        Ok(observed)
    }
}

fn differences(
    plan: &Plan,
    wrapper: &Netlist,
    formula: &mut Formula,
) -> Result<Vec<Wire>, Obstacle> {
    let (original, names) = (plan.circuit, Names::new(plan));
    let nets_of = |name: &str| {
        let bits = wrapper.netnames.get(name).into_iter().flat_map(|net| &net.bits);
        Vec::from_iter(bits.filter_map(|bit| bit.net()))
    };
    let state = formula.variables(original.flip_flops.len());
    let pins: Vec<_> =
        original.ports.iter().map(|port| formula.variables(port.bits.len())).collect();
    let is_driven = |&port: &usize| {
        !original.ports[port].is_output && original.ports[port].bits != [PortBit::Clock]
    };
    let driven: Vec<_> = (0..pins.len()).filter(is_driven).collect();
    let side = |netlist, ports: Vec<_>, clock, registers| {
        let resets =
            original.flip_flops.iter().filter_map(|flop| Some(ports[flop.reset?.port])).collect();
        Ok::<_, Obstacle>(Side { gates: Gates::new(netlist, clock, resets)?, ports, registers })
    };

    let expected = if let Some(source) = &original.source {
        let clock = original
            .ports
            .iter()
            .find(|port| port.bits == [PortBit::Clock])
            .map_or("", |port| &port.name);
        let ports = original.ports.iter().map(|port| port.name.as_str()).collect();
        let side = side(
            source,
            ports,
            clock,
            original.flip_flops.iter().map(|flop| flop.source_net).collect(),
        )?;
        let mut frame = side
            .gates
            .frame(formula, driven.iter().map(|&port| (side.ports[port], &pins[port][..])));
        side.observe(plan, formula, &mut frame, &state)?
    } else {
        original.evaluate(
            formula,
            &Vec::from_iter(driven.iter().flat_map(|&port| &pins[port]).chain(&state).copied()),
        )
    };

    let side = side(
        wrapper,
        names.circuit.iter().map(String::as_str).collect(),
        &names.clk,
        nets_of("bist_cells"),
    )?;
    let inputs = driven.iter().map(|&port| (side.ports[port], &pins[port][..]));
    let mut frame =
        side.gates.frame(formula, inputs.chain([(names.start.as_str(), &[Wire::FALSE][..])]));
    let &[running] = nets_of("bist_running").as_slice() else {
        return Err("it has no `bist_running`".to_owned());
    };
    frame.registers.insert(running, Wire::FALSE);
    let actual = side.observe(plan, formula, &mut frame, &state)?;
    if actual.len() != expected.len() {
        return Err("its outputs or flip-flops are not the circuit's".to_owned());
    }
    let mut faults = vec![side.gates.next(formula, &mut frame, running)?];
    faults.extend(
        actual
            .into_iter()
            .zip(expected)
            .map(|(a, b)| crate::math::logic::Logic::xor(formula, a, b)),
    );
    Ok(faults)
}
