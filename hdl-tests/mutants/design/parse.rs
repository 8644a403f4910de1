//! Reads a generated Verilog core into a design.

use std::collections::BTreeMap;

use super::parse_expr::Parser;
use super::{Branch, Design, Expr, Op, Port, Register, Reset, STATE, Spelling, concat, signal};
use crate::cores::Language;

/// `native` is the same core in `language`, whose functions are kept word for word.
pub fn parse(verilog: &str, native: &str, language: Language) -> Design {
    let code: Vec<_> = verilog.lines().map(|line| line.split("//").next().unwrap()).collect();
    let mut parser = Parser::new(&code.join("\n"));
    let mut design = Design {
        language,
        inputs: vec![],
        outputs: vec![],
        reset: None,
        lockup_state: 0,
        functions: functions_of(native),
        nets: vec![],
        registers: vec![],
        spelling: Spelling::default(),
        may_race: false,
    };
    let mut parts: BTreeMap<String, BTreeMap<usize, Expr>> = BTreeMap::new();
    let mut initial = None;
    loop {
        match parser.take().as_str() {
            "input" => design.inputs.push(port(&mut parser)),
            "output" => design.outputs.push(port(&mut parser)),
            "wire" | "reg" => drop(declaration(&mut parser)),
            "function" => while parser.take() != "endfunction" {},
            "localparam" => {
                let name = declaration(&mut parser).name;
                let value = assigned(&mut parser, "=");
                parser.scope.insert(name, value);
            }
            "assign" => {
                let name = parser.take();
                let low = parser.range().map_or(0, |(low, _)| low);
                parts.entry(name).or_default().insert(low, assigned(&mut parser, "="));
            }
            "initial" => {
                parser.expect(STATE);
                initial = Some(value_of(&assigned(&mut parser, "=")));
            }
            "always" => register(&mut parser, &mut design),
            "endmodule" => break,
            _ => {}
        }
    }
    design.inputs.retain(|port| port.name != "clk");
    design.registers[0].initial = initial;
    design.lockup_state = parser.scope.get("LOCKUP_STATE").map_or(0, value_of);
    for (name, parts) in parts {
        design.add_net(&name, concat(parts.into_values().rev().collect()));
    }
    if language == Language::Vhdl {
        let ports = design.outputs.iter_mut().map(|port| &mut port.name);
        let names = ports.chain(design.nets.iter_mut().map(|net| &mut net.name));
        // `out` is a keyword there.
        names.filter(|name| *name == "out").for_each(|name| name.push_str("_bits"));
    }
    design
}

fn port(parser: &mut Parser) -> Port {
    parser.expect("wire");
    declaration(parser)
}

fn declaration(parser: &mut Parser) -> Port {
    let width = parser.range().map_or(1, |(_, width)| width);
    let name = parser.take();
    parser.scope.insert(name.clone(), signal(&name, width));
    Port { name, width }
}

fn assigned(parser: &mut Parser, operator: &str) -> Expr {
    parser.expect(operator);
    let value = parser.expression();
    parser.expect(";");
    value
}

fn value_of(expr: &Expr) -> u64 {
    let Op::Constant(value) = expr.op else { panic!("{expr:?} is not a constant") };
    value
}

fn register(parser: &mut Parser, design: &mut Design) {
    let mut is_async = false;
    while !parser.accept("begin") {
        is_async |= parser.take() == "or";
    }
    let port = ["rst", "rst_n"].into_iter().find(|port| design.is_input(port));
    design.reset = port.map(|port| Reset { port: port.into(), level: port == "rst", is_async });

    let mut register = Register::new(STATE, parser.scope[STATE].clone());
    register.branches.clear();
    loop {
        let condition = parser.accept("if").then(|| parser.expression());
        parser.accept("begin");
        parser.expect(STATE);
        register.branches.push(Branch { condition, value: assigned(parser, "<=") });
        parser.expect("end");
        if !parser.accept("else") {
            break;
        }
    }
    if let Some(reset) = design.reset.as_ref().filter(|reset| reset.is_async) {
        register.clear = Some(reset.clear_to(value_of(&register.branches.remove(0).value)));
    }
    design.registers.push(register);
}

fn functions_of(rtl: &str) -> String {
    let mut kept = String::new();
    let mut is_inside = false;
    for line in rtl.lines() {
        let code = line.trim();
        is_inside |= code.starts_with("function ");
        if is_inside || code.starts_with("subtype ") {
            kept += &format!("{line}\n");
        }
        is_inside &= code != "endfunction" && code != "end function;";
    }
    kept
}
