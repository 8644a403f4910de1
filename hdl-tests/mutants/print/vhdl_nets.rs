//! VHDL-93: the constructs that a net can be written with.

use super::vhdl::{expr, type_of, unit};
use super::{Abstraction, case_arms, joined, parts};
use crate::design::{Design, Expr, Form, Net, Op};

pub fn statement(design: &Design, net: &Net) -> String {
    let name = &net.name;
    let assignments = || -> String {
        let line = |(target, value)| format!("  {} <= {};\n", expr(&target), expr(&value));
        parts(design, net).into_iter().map(line).collect()
    };
    let process = |body: String| {
        format!("  process ({})\n  begin\n{body}  end process;\n", joined(net.value.reads(), ", "))
    };
    let choice = (net.value.op == Op::Mux).then(|| [0, 1, 2].map(|at| expr(&net.value.args[at])));
    match (&net.form, choice) {
        (Form::Assignment, Some([test, high, low])) => {
            format!("  {name} <= {high} when {test} = '1' else {low};\n")
        }
        (Form::Assignment, None) => assignments(),
        (Form::Process { .. }, Some([test, high, low])) => process(format!(
            "    {name} <= {low};\n    if {test} = '1' then {name} <= {high}; end if;\n"
        )),
        (Form::Process { .. }, None) => process(assignments()),
        (Form::Case { selector }, _) => {
            let arms = case_arms(design, net, selector).into_iter().map(|(label, value)| {
                let label = label.as_ref().map_or("others".into(), bare_literal);
                format!("      when {label} => {name} <= {};\n", expr(&value))
            });
            process(format!("    case {selector} is\n{}    end case;\n", joined(arms, "")))
        }
        (Form::Function, _) => {
            format!("  {name} <= {name}_of({});\n", Abstraction::of(design, net).arguments)
        }
        (Form::GenerateLoop, _) => format!(
            "  {name}_all <= {};\n  {name}_each : for i in {name}_all'range generate
    {name}(i) <= {name}_all(i);\n  end generate;\n",
            expr(&net.value)
        ),
        (Form::Submodule, _) => {
            let arguments = Abstraction::of(design, net).arguments;
            format!("  {name}_unit : entity work.{name}_logic port map ({arguments}, {name});\n")
        }
    }
}

/// What [`statement`] needs declared, besides the net.
pub fn declaration(design: &Design, net: &Net) -> String {
    let (name, kind) = (&net.name, type_of(net.value.width));
    match net.form {
        Form::GenerateLoop => format!("  signal {name}_all : {kind};\n"),
        Form::Function => {
            let function = Abstraction::of(design, net);
            format!(
                "  function {name}_of ({}) return {} is\n  begin\n    return {};\n  end function;\n",
                inputs(&function),
                kind.split('(').next().unwrap(),
                expr(&function.body)
            )
        }
        _ => String::new(),
    }
}

/// The entity that [`statement`] instantiates, if any.
pub fn submodule(design: &Design, net: &Net) -> String {
    if net.form != Form::Submodule {
        return String::new();
    }
    let logic = Abstraction::of(design, net);
    let ports = format!("{}; result : out {}", inputs(&logic), type_of(net.value.width));
    let body = format!("  result <= {};\n", expr(&logic.body));
    unit(&format!("{}_logic", net.name), &ports, "", &body)
}

fn inputs(abstraction: &Abstraction) -> String {
    let parameters = abstraction.parameters.iter();
    joined(parameters.map(|(name, width)| format!("{name} : in {}", type_of(*width))), "; ")
}

fn bare_literal(constant: &Expr) -> String {
    expr(constant).split(['(', ')']).nth(1).unwrap().into()
}
