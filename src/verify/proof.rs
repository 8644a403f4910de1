//! The proof that, from any contents of its flip-flops and for any inputs, one clock of the RTL
//! does what the automaton does. By induction from reset, the two then run alike for ever.

use super::Failure;
use super::mismatch::{Clock, Mismatch, Moment};
use crate::expect::Behaviour;
use crate::expect::Layout;

use crate::algebra::Bits;
use crate::error::Error;
use crate::logic::{Circuit, Logic, Wire};
use crate::spec::{Design, port};
use crate::tools::gates::{Frame, Gates, Obstacle};
use crate::tools::{Source, Workspace, sat, yosys};

/// Outputs of the RTL beside those that they must equal, both laid out as records.
struct Claim {
    moment: Moment,
    inputs: Vec<Wire>,
    before: Vec<Wire>,
    actual: Vec<Wire>,
    expected: Vec<Wire>,
}

struct Miter<'a> {
    circuit: Circuit,
    gates: Gates<'a>,
    behaviour: Behaviour<'a>,
}

pub fn prove(
    design: &Design,
    workspace: &Workspace,
    sources: &[Source],
    top: &str,
) -> Result<(), Failure> {
    let netlist = yosys::elaborate(workspace, sources, top)?;
    let layout = Layout::new(design);
    let unprovable = |obstacle: Obstacle| {
        let cure = "change that, or walk the cycle with --exhaustive, or check lockstep alone with --quick";
        Error::unestablished(format!("the RTL cannot be proved: {obstacle}"), cure)
    };
    let gates = Gates::new(&netlist, port::CLOCK, design.reset.port().into_iter().collect())
        .map_err(unprovable)?;
    let mut miter =
        Miter { circuit: Circuit::default(), gates, behaviour: Behaviour::new(design, &layout) };
    let (step, flip_flops) = miter.step().map_err(unprovable)?;
    let power_up =
        design.reset.port().is_none().then(|| miter.power_up()).transpose().map_err(unprovable)?;
    let claims: Vec<_> = power_up.into_iter().chain([step]).collect();

    let pairs = claims.iter().flat_map(|claim| claim.actual.iter().zip(&claim.expected));
    let faults: Vec<_> = pairs.map(|(&a, &b)| miter.circuit.xor(a, b)).collect();
    let Some(values) = sat::find_fault(workspace, &miter.circuit, &faults)? else { return Ok(()) };
    let record =
        |wires: &[Wire]| Bits::from_fn(wires.len(), |i| wires[i].value(&values)).words().to_vec();
    let broken = claims.iter().find(|claim| record(&claim.actual) != record(&claim.expected));
    let claim = broken.ok_or_else(|| Error::internal("the counterexample breaks no claim"))?;
    if flip_flops > design.width() && claim.moment != Moment::PowerUp {
        // The counterexample may start from contents that the RTL never reaches.
        let hidden = flip_flops - design.width();
        return Err(unprovable(format!(
            "its outputs depend on {hidden} flip-flops that `state` does not show, and for some \
             of their values it differs from the automaton"
        ))
        .into());
    }
    let clock = Clock {
        inputs: record(&claim.inputs),
        before: record(&claim.before),
        after: record(&claim.actual),
    };
    Err(Failure::Mismatch(Mismatch::new(
        &layout,
        "proof",
        claim.moment,
        vec![clock],
        record(&claim.expected),
    )))
}

impl Miter<'_> {
    /// A frame with free inputs, and those inputs as a record.
    fn frame(&mut self) -> (Frame, Vec<Wire>) {
        let record = &self.behaviour.layout.inputs;
        let inputs = self.circuit.variables(64 * record.words);
        let ports =
            record.fields.iter().map(|field| (field.port.name, &inputs[field.bits.clone()]));
        (self.gates.frame(&mut self.circuit, ports), inputs)
    }

    fn outputs(&mut self, frame: &mut Frame) -> Result<Vec<Wire>, Obstacle> {
        let record = &self.behaviour.layout.outputs;
        let mut outputs = vec![Wire::FALSE; 64 * record.words];
        for field in &record.fields {
            let wires = self.gates.port(&mut self.circuit, frame, field.port.name)?;
            if wires.len() != field.bits.len() {
                return Err(format!("Yosys sees another width for `{}`", field.port.name));
            }
            outputs[field.bits.clone()].copy_from_slice(&wires);
        }
        Ok(outputs)
    }

    /// The claim about one clock, and the number of flip-flops that it involves. The inputs after
    /// the edge are free again, so an output that leaks an input is caught too.
    fn step(&mut self) -> Result<(Claim, usize), Obstacle> {
        let (mut first, inputs) = self.frame();
        let before = self.outputs(&mut first)?;
        let (mut second, later_inputs) = self.frame();
        let mut visible: Vec<_> = first.registers.keys().copied().collect();
        visible.sort_unstable();
        for net in visible {
            second.registers.insert(net, self.gates.next(&mut self.circuit, &mut first, net)?);
        }
        let actual = self.outputs(&mut second)?;

        let next = self.behaviour.specify(
            &mut self.circuit,
            &before[..self.behaviour.design.width()],
            &inputs,
        );
        let expected = self.behaviour.outputs(&mut self.circuit, &next, &later_inputs);
        Ok((
            Claim { moment: Moment::AnyClock, inputs, before, actual, expected },
            first.registers.len(),
        ))
    }

    fn power_up(&mut self) -> Result<Claim, Obstacle> {
        let (mut frame, inputs) = self.frame();
        self.gates.power_up(&mut frame);
        let actual = self.outputs(&mut frame)?;
        let seed = self.circuit.word(&self.behaviour.design.seed);
        let expected = self.behaviour.outputs(&mut self.circuit, &seed, &inputs);
        Ok(Claim { moment: Moment::PowerUp, inputs, before: actual.clone(), actual, expected })
    }
}
