//! Folding the constants that elaboration leaves in RTL. No synthesis tool would build those
//! gates, and their faults could never be detected.

use super::builder::Builder;
use super::{Circuit, Function, Gate, Node};
use crate::error::Result;

#[derive(Clone, Copy)]
enum Value {
    Constant(bool),
    Net(Node),
}

pub fn without_constants(circuit: Circuit) -> Result<Circuit> {
    let mut builder = Builder::default();
    let nets: Vec<_> = circuit.names.iter().map(|name| builder.net(name.clone())).collect();
    let mut values: Vec<_> = nets[..circuit.inputs].iter().map(|&net| Value::Net(net)).collect();
    for (node, gate) in
        circuit.gates[..circuit.first_output()].iter().enumerate().skip(circuit.inputs)
    {
        let Gate { function, mut is_inverted } = *gate;
        let (mut pins, mut is_decided) = (Vec::new(), false);
        for &driver in circuit.drivers(node) {
            match values[driver as usize] {
                Value::Net(net) => pins.push(net),
                Value::Constant(value) if function == Function::Xor => is_inverted ^= value,
                Value::Constant(value) => is_decided |= value == (function == Function::Or),
            }
        }
        values.push(match pins.as_slice() {
            _ if is_decided => Value::Constant((function == Function::Or) != is_inverted),
            [] => Value::Constant((function == Function::And) != is_inverted),
            &[only] if !is_inverted => Value::Net(only),
            _ => builder
                .gate(nets[node], Gate { function, is_inverted }, pins)
                .map(|()| Value::Net(nets[node]))?,
        });
    }
    let observed = |node: usize| match values[circuit.drivers(node)[0] as usize] {
        Value::Net(net) => Ok(net),
        Value::Constant(value) => builder
            .gate(nets[node], Gate { function: Function::And, is_inverted: !value }, [])
            .map(|()| nets[node]),
    };
    let outputs =
        (circuit.first_output()..circuit.gates.len()).map(observed).collect::<Result<Vec<_>>>()?;
    let (inputs, scanned) = nets[..circuit.inputs].split_at(circuit.primary_inputs());
    let (outputs, captured) = outputs.split_at(circuit.primary_outputs());
    inputs.iter().try_for_each(|&net| builder.input(net).map(drop))?;
    outputs.iter().for_each(|&net| _ = builder.output(net, "output".to_owned()));
    for ((&output, &input), details) in scanned.iter().zip(captured).zip(circuit.flip_flops) {
        builder.flip_flop(output, input, details)?;
    }
    builder.ports = circuit.ports;
    builder.finish(&circuit.name, false).map_err(|(_, error)| error)
}
