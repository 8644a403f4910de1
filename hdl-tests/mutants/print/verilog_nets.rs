//! Verilog and SystemVerilog: the constructs that a net can be written with.

use super::verilog::{expr, range};
use super::{Abstraction, case_arms, joined, parts};
use crate::cores::Language;
use crate::design::{Design, Form, Net, Op};

pub fn statement(design: &Design, net: &Net) -> String {
    let (name, width) = (&net.name, net.value.width);
    let always = if design.language == Language::Verilog { "always @*" } else { "always_comb" };
    let assignments = |prefix: &str| -> String {
        let line = |(target, value)| format!("  {prefix} {} = {};\n", expr(&target), expr(&value));
        parts(design, net).into_iter().map(line).collect()
    };
    match &net.form {
        Form::Assignment => assignments("assign"),
        Form::Process { is_list_written } => {
            let listed = format!("always @({})", joined(net.value.reads(), " or "));
            let body = if net.value.op == Op::Mux {
                let [test, high, low] = [0, 1, 2].map(|index| expr(&net.value.args[index]));
                format!("    {name} = {low};\n    if ({test}) {name} = {high};\n")
            } else {
                assignments(" ")
            };
            format!("  {} begin\n{body}  end\n", if *is_list_written { &listed } else { always })
        }
        Form::Case { selector } => {
            let arms = case_arms(design, net, selector).into_iter().map(|(label, value)| {
                let label = label.as_ref().map_or("default".into(), expr);
                format!("    {label}: {name} = {};\n", expr(&value))
            });
            format!("  {always} case ({selector})\n{}  endcase\n", joined(arms, ""))
        }
        Form::Function => {
            let function = Abstraction::of(design, net);
            format!(
                "  function {}{name}_of({});\n    {name}_of = {};\n  endfunction
  assign {name} = {name}_of({});\n",
                range(width),
                inputs(&function),
                expr(&function.body),
                function.arguments
            )
        }
        Form::GenerateLoop => format!(
            "  wire {}{name}_all = {};
  genvar {name}_i;
  generate for ({name}_i = 0; {name}_i < {width}; {name}_i = {name}_i + 1) begin : {name}_bits
    assign {name}[{name}_i] = {name}_all[{name}_i];
  end endgenerate\n",
            range(width),
            expr(&net.value)
        ),
        Form::Submodule => {
            let arguments = Abstraction::of(design, net).arguments;
            format!("  {name}_logic {name}_unit ({arguments}, {name});\n")
        }
    }
}

/// The module that [`statement`] instantiates, if any.
pub fn submodule(design: &Design, net: &Net) -> String {
    if net.form != Form::Submodule {
        return String::new();
    }
    let logic = Abstraction::of(design, net);
    format!(
        "module {}_logic ({}, output {}result);\n  assign result = {};\nendmodule\n",
        net.name,
        inputs(&logic),
        range(net.value.width),
        expr(&logic.body)
    )
}

fn inputs(abstraction: &Abstraction) -> String {
    let parameters = abstraction.parameters.iter();
    joined(parameters.map(|(name, width)| format!("input {}{name}", range(*width))), ", ")
}
