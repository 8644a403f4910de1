//! Writes a design as RTL.

pub mod verilog;
mod verilog_nets;
pub mod vhdl;
mod vhdl_nets;

use std::ops::Range;

use crate::cores::Language;
use crate::design::{Design, Expr, Net, Op, constant, signal};

/// Who the RTL is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    Verifier,
    /// Gets no delays, and registers that it can load, from this position of its storage on.
    Bench(usize),
}

pub fn rtl(design: &Design, reader: Reader) -> String {
    match design.language {
        Language::Vhdl => vhdl::file(design, reader),
        _ => verilog::file(design, reader),
    }
}

/// Where the bench keeps each register, if it is the reader.
fn slots(design: &Design, reader: Reader) -> Vec<Option<Range<usize>>> {
    let Reader::Bench(mut end) = reader else { return vec![None; design.registers.len()] };
    let slots = design.registers.iter().map(|register| {
        end += register.width;
        Some(end - register.width..end)
    });
    slots.collect()
}

/// A net as pairs of target and value, one for each part as in a generated core.
fn parts(design: &Design, net: &Net) -> Vec<(Expr, Expr)> {
    let whole = design.signal(&net.name);
    if net.value.op != Op::Concat {
        return vec![(whole, net.value.clone())];
    }
    let mut low = 0;
    let parts = net.value.args.iter().rev().map(|part| {
        low += part.width;
        (whole.slice(low - part.width, part.width), part.clone())
    });
    parts.collect()
}

/// The value of a net for each value of `selector`. The last is the default, and has no label.
fn case_arms(design: &Design, net: &Net, selector: &str) -> Vec<(Option<Expr>, Expr)> {
    let width = design.signal(selector).width;
    let arm = |code: u64| {
        let (label, mut value) = (constant(width, code), net.value.clone());
        value.substitute(selector, &label);
        ((code + 1 < 1 << width).then_some(label), value)
    };
    (0..1 << width).map(arm).collect()
}

/// A net as a function of parameters.
struct Abstraction {
    arguments: String,
    parameters: Vec<(String, usize)>,
    body: Expr,
}

impl Abstraction {
    fn of(design: &Design, net: &Net) -> Self {
        let (mut body, mut parameters) = (net.value.clone(), vec![]);
        for name in net.value.reads() {
            let (parameter, width) = (format!("given_{name}"), design.signal(&name).width);
            body.substitute(&name, &signal(&parameter, width));
            parameters.push((parameter, width));
        }
        Self { arguments: joined(net.value.reads(), ", "), parameters, body }
    }
}

pub fn joined(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    items.into_iter().collect::<Vec<_>>().join(separator)
}

fn port_names(design: &Design) -> impl Iterator<Item = String> {
    let ports = design.inputs.iter().chain(&design.outputs).map(|port| port.name.clone());
    ["clk".to_string()].into_iter().chain(ports)
}
