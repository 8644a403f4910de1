//! The next-state equations of a design.

use super::description::Operator::{And, Or};
use super::description::{Assignment, Block, Core, Expr, STATE_Q, Update, Value};
use crate::ca::{Anf, Automaton};
use crate::spec::{Design, Enable, port};

pub const SEED: &str = "SEED_STATE";
pub const LOCKUP: &str = "LOCKUP_STATE";
const STEP: &str = "step";

pub fn describe(design: &Design) -> Core {
    let mut core = Core { ports: design.ports(), ..Core::default() };
    let (width, state) = (design.width(), Expr::name(STATE_Q));
    let seed = core.constant(SEED, &design.seed);
    let mut outputs = vec![Assignment::plain(&Expr::name(port::STATE), state.clone())];

    let mut next = automaton_step(&mut core, design.automaton(), design.programmable);
    if let Some(lockup) = &design.recover {
        let lockup = core.constant(LOCKUP, lockup);
        let (at_lockup, stepped) = (core.net("at_lockup", None), core.net("stepped", Some(width)));
        let assignments = vec![
            Assignment::new(&at_lockup, Value::Equal(state.clone(), lockup)),
            Assignment::new(&stepped, Value::Select(at_lockup.clone(), seed, next)),
        ];
        core.block("Recovery: a step from the lock-up state goes to the seed.", assignments);
        outputs.push(Assignment::plain(&Expr::name(port::LOCKUP), at_lockup));
        next = stepped;
    }

    if design.assertions
        && design.recover.is_none()
        && let Some(lockup) = design.never_entered_lockup()
    {
        core.assertion_constants.push((LOCKUP, lockup));
    }
    register(&mut core, design, next);
    core.outputs.push(Block { comment: String::new(), assignments: outputs });
    core
}

/// The updates of the register, given the state after a step.
fn register(core: &mut Core, design: &Design, mut next: Expr) {
    let (width, state) = (design.width(), Expr::name(STATE_Q));
    if design.load {
        let load = Some(Expr::name(port::LOAD));
        core.updates.push(Update { condition: load, value: Expr::name(port::SEED) });
    }
    let mut enable = Expr::name(port::ENABLE);
    if design.serial_seed {
        let shifted = Expr::Concat(vec![
            Expr::Slice(STATE_Q.to_owned(), width - 2, 0),
            Expr::name(port::SCAN_IN),
        ]);
        let (shift, advance) = (Expr::name(port::SHIFT), core.net("advance", Some(width)));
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

fn from_anf(function: &Anf, cell: impl Fn(usize) -> Expr) -> Expr {
    Expr::xor(function.terms().map(|term| Expr::apply(And, term.iter().map(|&input| cell(input)))))
}

/// Declares `step`, the state after one step of the automaton.
fn automaton_step(core: &mut Core, automaton: &Automaton, programmable: bool) -> Expr {
    let width = automaton.width();
    // What the rules read for each cell.
    let mut inputs: Vec<_> = (0..width).map(|cell| Expr::index(STATE_Q, cell)).collect();
    if let Some(lockup) = automaton.spliced() {
        core.constant(LOCKUP, lockup);
        let upper = |name: &str| Expr::Slice(name.to_owned(), width - 1, 1);
        let (at_lockup, spliced) = (core.net("at_lockup", None), core.net("spliced", None));
        let flipped = Expr::xor([inputs[0].clone(), at_lockup.clone()]);
        core.block(
            "The splice: LOCKUP_STATE and its twin with cell 0 inverted swap successors.",
            vec![
                Assignment::new(&at_lockup, Value::Equal(upper(STATE_Q), upper(LOCKUP))),
                Assignment::plain(&spliced, flipped),
            ],
        );
        inputs[0] = spliced;
    }

    let mut undone = Vec::new();
    for injection in automaton.injections() {
        let term = from_anf(&injection.function, |cell| inputs[cell].clone());
        let net = core.net(&format!("plain_{}_q", injection.cell), None);
        undone.push(Assignment::plain(&net, Expr::xor([inputs[injection.cell].clone(), term])));
        inputs[injection.cell] = net;
    }
    core.block("Remove the injected terms from the present state.", undone);

    let rule = |cell: usize| {
        let mut function = automaton.rule_function(cell);
        if !programmable {
            return from_anf(&function, |input| inputs[input].clone());
        }
        if function.support().contains(&cell) {
            function ^= Anf::term([cell]);
        }
        let chosen = Expr::apply(And, [Expr::index(port::RULE, cell), inputs[cell].clone()]);
        Expr::xor([from_anf(&function, |input| inputs[input].clone()), chosen])
    };
    let cell_equation = |cell: usize| {
        let mut note = match (programmable, automaton.rules()[cell]) {
            (true, 90 | 150) => "rule 90 or 150".to_owned(),
            (true, _) => "rule 165 or 105".to_owned(),
            (false, number) => format!("rule {number}"),
        };
        let mut value = rule(cell);
        if let Some(function) = automaton.injection_at(cell) {
            value = Expr::xor([value, from_anf(function, rule)]);
            note += ", injected";
        }
        Assignment { note: Some(note), ..Assignment::plain(&Expr::index(STEP, cell), value) }
    };
    let step = core.net(STEP, Some(width));
    core.block("One step of each cell.", (0..width).map(cell_equation).collect());
    step
}
