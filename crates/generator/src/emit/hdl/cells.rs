//! The equations of the cells: the net `step`, the state after one step of the automaton.

use std::collections::BTreeSet;

use mlca_base::text::joined;

use super::description::Operator::And;
use super::description::{Assignment, Expr, FieldCode, LOCKUP, Module, STATE_Q, Value};
use super::wiring::{rule_products, weighted_inputs};
use crate::automaton::binary::Automaton;
use crate::automaton::gfq::FieldAutomaton;
use crate::design::{Design, port};
use crate::math::algebra::Bits;

const STEP: &str = "step";

fn sum_of<'a>(products: impl Iterator<Item = &'a [usize]>, cell: impl Fn(usize) -> Expr) -> Expr {
    Expr::xor(products.map(|product| Expr::apply(And, product.iter().map(|&input| cell(input)))))
}

pub fn binary_step(core: &mut Module, design: &Design, automaton: &Automaton) -> Expr {
    let programmable = design.programmable;
    let width = automaton.rules().len();
    // What the rules read for each cell.
    let mut inputs: Vec<_> = (0..width).map(|cell| Expr::index(STATE_Q, cell)).collect();
    if let Some(lockup) = automaton.spliced() {
        core.constant(LOCKUP, lockup);
        let upper = |name: &str| Expr::Slice(name.to_owned(), width - 1, 1);
        let at_lockup = core.net("at_lockup", None);
        let spliced = core.net("spliced", None);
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
        let term = sum_of(injection.function.terms(), |cell| inputs[cell].clone());
        let net = core.net(&format!("plain_{}_q", injection.cell), None);
        undone.push(Assignment::plain(&net, Expr::xor([inputs[injection.cell].clone(), term])));
        inputs[injection.cell] = net;
    }
    core.block("Remove the injected terms from the present state.", undone);

    let rule = |cell: usize| {
        let mut products = rule_products(automaton.rules(), automaton.boundary(), cell);
        let chosen = programmable.then(|| {
            products.remove(&vec![cell]);
            Expr::apply(And, [Expr::index(port::RULE, cell), inputs[cell].clone()])
        });
        let fixed = sum_of(products.iter().map(Vec::as_slice), |input| inputs[input].clone());
        Expr::xor([fixed].into_iter().chain(chosen))
    };
    let cell_equation = |cell: usize| {
        let mut note = match (programmable, automaton.rules()[cell]) {
            (true, 90 | 150) => "rule 90 or 150".to_owned(),
            (true, _) => "rule 165 or 105".to_owned(),
            (false, number) => format!("rule {number}"),
        };
        let mut value = rule(cell);
        if let Some(injection) = automaton.injections().iter().find(|it| it.cell == cell) {
            value = Expr::xor([value, sum_of(injection.function.terms(), rule)]);
            note += ", injected";
        }
        Assignment { note: Some(note), ..Assignment::plain(&Expr::index(STEP, cell), value) }
    };
    let step = core.net(STEP, Some(width));
    core.block("One step of each cell.", (0..width).map(cell_equation).collect());
    step
}

pub fn xor_step(core: &mut Module, rows: &[Vec<usize>]) -> Expr {
    let equation = |(cell, row): (usize, &Vec<usize>)| {
        let sum = Expr::xor(row.iter().map(|&input| Expr::index(STATE_Q, input)));
        Assignment::plain(&Expr::index(STEP, cell), sum)
    };
    core.block("One step of each cell.", rows.iter().enumerate().map(equation).collect());
    core.net(STEP, Some(rows.len()))
}

pub fn field_step(core: &mut Module, automaton: &FieldAutomaton) -> Expr {
    let q = usize::from(automaton.field.order());
    let n = automaton.rules.len();
    let bits = q.next_power_of_two().trailing_zeros() as usize;
    let inputs = |cell: usize| weighted_inputs(&automaton.rules, cell).into_iter();
    for factor in (0..n).flat_map(inputs).map(|(factor, _)| factor).collect::<BTreeSet<_>>() {
        let product = |code: usize| code * usize::from(factor) % q;
        core.tables.push((
            factor,
            Bits::from_fn(bits << bits, |at| product(at % (1 << bits)) >> (at >> bits) & 1 == 1),
        ));
    }
    let slice =
        |name: &str, cell: usize| Expr::Slice(name.to_owned(), bits * cell + bits - 1, bits * cell);
    let equation = |cell: usize| {
        let terms: Vec<_> =
            inputs(cell).map(|(factor, input)| (factor, slice(STATE_Q, input))).collect();
        let value = if terms.is_empty() {
            Value::Plain(Expr::Bit(false).repeated(bits))
        } else {
            Value::FieldSum(terms)
        };
        let note = Some(format!("cell {cell}: rule ({})", joined(automaton.rules[cell], ",")));
        Assignment { target: slice(STEP, cell), value, note }
    };
    core.field = Some(FieldCode { q, bits });
    let step = core.net(STEP, Some(bits * n));
    core.block("One step of each cell.", (0..n).map(equation).collect());
    step
}
