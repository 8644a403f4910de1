//! A SystemVerilog checker that calls the C model, and the C function between the two.

use askama::Template;
use mlca_base::stamp::STAMP;

use super::layout::{COLUMNS, wrap};
use super::verilog::literal;
use crate::design::{Design, Port, port};

#[derive(Template)]
#[template(path = "companion/checker.sv", escape = "none")]
pub struct Checker<'a> {
    pub design: &'a Design,
}

#[derive(Template)]
#[template(path = "companion/dpi.c", escape = "none")]
pub struct Bridge<'a> {
    pub design: &'a Design,
}

fn inputs(design: &Design) -> Vec<Port> {
    design.ports().into_iter().filter(|it| !it.is_output && it.name != port::CLOCK).collect()
}

fn outputs(design: &Design) -> Vec<Port> {
    design.ports().into_iter().filter(|it| it.is_output).collect()
}

impl Checker<'_> {
    /// The condition under which the reset is asserted.
    fn in_reset(&self) -> Option<String> {
        let level = u8::from(!self.design.reset.is_low());
        self.design.reset.port().map(|name| format!("{name} === 1'b{level}"))
    }

    fn call(&self) -> String {
        let inputs = inputs(self.design).into_iter().map(|it| format!("{}, ", it.name));
        let outputs = outputs(self.design).into_iter().map(|it| format!("model_{}, ", it.name));
        let arguments = String::from_iter(inputs.chain(outputs));
        wrap(
            &format!("model_clock(SEED, model_q, {arguments}model_d);"),
            COLUMNS,
            "    ",
            "        ",
        )
    }
}
