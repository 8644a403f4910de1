//! The equations of a design, around those of its cells.

use super::cells::{binary_step, field_step, xor_step};
use super::description::Operator::{And, Or, Xor};
use super::description::{
    Assignment, Block, Expr, LOCKUP, Module, ResetInput, SEED, STATE_Q, Update, Value,
};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::prng::{Join, OutputBit, Term};
use crate::design::{Data, Design, Enable, Kind, Reset, port};

const MIXED: &str = "mixed";

pub fn describe(design: &Design) -> Module {
    around(design, |core| match &design.automaton {
        AnyAutomaton::Binary(analysis) => binary_step(core, design, analysis.automaton()),
        AnyAutomaton::Gfq(analysis) => field_step(core, &analysis.automaton),
    })
}

/// The design with other cells: a step makes cell i the XOR of the cells in `rows[i]`.
pub fn describe_with_cells(design: &Design, rows: &[Vec<usize>]) -> Module {
    around(design, |core| xor_step(core, rows))
}

fn around(design: &Design, step: impl FnOnce(&mut Module) -> Expr) -> Module {
    let mut core =
        Module { ports: design.ports(), reset: reset_input(design.reset), ..Module::default() };
    let width = design.width();
    let state = Expr::name(STATE_Q);
    core.seed_parameter = design.seed_parameter.as_ref().map(|it| it.name);
    let seed = core.constant(SEED, &design.seed);
    let mut outputs = vec![Assignment::plain(&Expr::name(port::STATE), state.clone())];

    let mut next = step(&mut core);
    if let Some(lockup) = &design.recover {
        let lockup = core.constant(LOCKUP, lockup);
        let at_lockup = core.net("at_lockup", None);
        let stepped = core.net("stepped", Some(width));
        let assignments = vec![
            Assignment::new(&at_lockup, Value::Equal(state, lockup)),
            Assignment::new(&stepped, Value::Select(at_lockup.clone(), seed, next)),
        ];
        core.block("Recovery: a step from the lock-up state goes to the seed.", assignments);
        outputs.push(Assignment::plain(&Expr::name(port::LOCKUP), at_lockup));
        next = stepped;
    } else if design.assertions
        && let Some(lockup) = design.never_entered_lockup()
    {
        core.assertion_constants.push((LOCKUP, lockup));
    }
    let mut loaded = Expr::name(port::SEED);
    let is_bilbo = match design.kind() {
        Kind::Bilbo => true,
        Kind::Generator | Kind::Misr | Kind::Sisr | Kind::Prng => false,
    };
    if let Some(data) = design.data() {
        let mut response = response(&mut core, design, data);
        if is_bilbo {
            loaded = response.clone();
            response = Expr::apply(And, [response, Expr::name(port::COMPACT).repeated(width)]);
            outputs.push(Assignment::plain(
                &Expr::name(port::SCAN_OUT),
                Expr::index(STATE_Q, width - 1),
            ));
        }
        next = Expr::apply(Xor, [next, response]);
    }
    if design.load {
        core.updates.push(Update { condition: Some(Expr::name(port::LOAD)), value: loaded });
    }
    register(&mut core, design, next);

    core.outputs.push(Block { comment: String::new(), assignments: outputs });
    if let Some(shifter) = design.shifter() {
        let channel = |taps: &Vec<usize>| OutputBit { taps: taps.clone(), ..OutputBit::default() };
        let channels = Vec::from_iter(shifter.network.taps.iter().map(channel));
        output_stage(&mut core, port::CHANNELS, &[], &channels, "The phase shifter.");
    }
    if let Some(stage) = design.output() {
        output_stage(&mut core, design.out_port(), &stage.terms, &stage.bits, "The output bits.");
    }
    core
}

/// Spelled out here, since the checker reads the style through the methods of [`Reset`].
fn reset_input(style: Reset) -> Option<ResetInput> {
    let (name, is_active_low, is_asynchronous) = match style {
        Reset::Sync => ("rst", false, false),
        Reset::Async => ("rst", false, true),
        Reset::SyncLow => ("rst_n", true, false),
        Reset::AsyncLow => ("rst_n", true, true),
        Reset::None => return None,
    };
    Some(ResetInput { name, is_active_low, is_asynchronous })
}

/// What a compactor XORs into its cells.
fn response(core: &mut Module, design: &Design, data: Data) -> Expr {
    let width = design.width();
    if data.width == width && !data.has_mask {
        return Expr::name(port::DATA);
    }
    let bit_of = |name, bit| match design.kind() {
        Kind::Sisr => Expr::name(name),
        Kind::Generator | Kind::Misr | Kind::Bilbo | Kind::Prng => Expr::index(name, bit),
    };
    let unmasked = |bit| {
        let mask = data.has_mask.then(|| bit_of(port::MASK, bit).inverted());
        Expr::apply(And, [bit_of(port::DATA, bit)].into_iter().chain(mask))
    };
    let fold = |cell| {
        Assignment::plain(
            &Expr::index("response", cell),
            Expr::xor((cell..data.width).step_by(width).map(unmasked)),
        )
    };
    let mut assignments: Vec<_> = (0..width.min(data.width)).map(fold).collect();
    if data.width < width {
        let rest = Expr::Slice("response".to_owned(), width - 1, data.width);
        assignments.push(Assignment::plain(&rest, Expr::Bit(false).repeated(width - data.width)));
    }
    core.block("Data bit j goes to cell j modulo the number of cells.", assignments);
    core.net("response", Some(width))
}

/// The updates of the register, given the state after a step.
fn register(core: &mut Module, design: &Design, mut next: Expr) {
    let width = design.width();
    let state = Expr::name(STATE_Q);
    let mut enable = Expr::name(port::ENABLE);
    if design.serial_seed {
        let shifted = Expr::Concat(vec![
            Expr::Slice(STATE_Q.to_owned(), width - 2, 0),
            Expr::name(port::SCAN_IN),
        ]);
        let shift = Expr::name(port::SHIFT);
        let advance = core.net("advance", Some(width));
        core.block(
            "A shift or a step.",
            vec![Assignment::new(&advance, Value::Select(shift.clone(), shifted, next))],
        );
        (next, enable) = (advance, Expr::apply(Or, [shift, enable]));
    }
    if design.enable == Enable::Plain {
        core.register_comment =
            "The enable is a plain condition, which synthesis can turn into a gated clock.";
        return core.updates.push(Update { condition: Some(enable), value: next });
    }
    core.register_comment =
        "The enable is written as gates, so that it shares each cell's LUT on an FPGA.";
    let enable = enable.repeated(width);
    let gated =
        [Expr::apply(And, [next, enable.clone()]), Expr::apply(And, [state, enable.inverted()])];
    // A net for this would make simulators evaluate every cell again whenever an input moves.
    core.updates.push(Update { condition: None, value: Expr::apply(Or, gated) });
}

fn output_stage(core: &mut Module, port: &str, terms: &[Term], bits: &[OutputBit], comment: &str) {
    let bits_per_cell = core.field.map_or(1, |field| field.bits);
    let low_bit = |cell: usize| Expr::index(STATE_Q, cell * bits_per_cell);
    let mixed = |index: usize| Expr::index(MIXED, index);
    let term = |(index, term): (usize, &Term)| {
        let input = |at: usize| match low_bit(term.cells[at]) {
            bit if term.is_inverted[at] => bit.inverted(),
            bit => bit,
        };
        let products = [[0, 1], [2, 3]].map(|pair| Expr::apply(And, pair.map(input)));
        let join = if term.join == Join::Xor { Xor } else { Or };
        Assignment::plain(&mixed(index), Expr::apply(join, products))
    };
    let terms = Vec::from_iter(terms.iter().enumerate().map(term));
    let mut sums = Vec::new();
    let mut outputs = Vec::new();
    for (index, bit) in bits.iter().enumerate() {
        let mut operands: Vec<_> = bit.taps.iter().map(|&cell| low_bit(cell)).collect();
        if bit.either.is_some() && operands.len() > 1 {
            let sum = mixed(terms.len() + sums.len());
            sums.push(Assignment::plain(&sum, Expr::xor(operands)));
            operands = vec![sum];
        }
        operands.extend(bit.terms.iter().copied().map(mixed));
        operands.extend(bit.either.map(|pair| Expr::apply(Or, pair.map(mixed))));
        outputs.push(Assignment::plain(&Expr::index(port, index), Expr::xor(operands)));
    }
    if !terms.is_empty() {
        core.kept_net(MIXED, terms.len() + sums.len());
        core.block(
            "The non-linear terms of the output bits. Each is kept, so that it maps to one LUT4.",
            terms,
        );
    }
    if !sums.is_empty() {
        core.block("The linear part of each output bit, which starts with its site.", sums);
    }
    core.outputs.push(Block { comment: comment.to_owned(), assignments: outputs });
}
