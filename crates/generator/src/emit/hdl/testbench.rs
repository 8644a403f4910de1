//! A self-checking test bench. Its vectors come from the model, not from the equations.

use askama::Template;
use mlca_base::error::Result;
use mlca_base::stamp::STAMP;
use mlca_base::text::joined;

use super::layout::{COLUMNS, pieces, wrap};
use super::{render, vhdl};
use crate::design::reference::{GoldenVector, Layout, Slot, golden_vectors};
use crate::design::{Design, Language};

struct Bench<'a> {
    design: &'a Design,
    layout: Layout,
    /// One call of `check` for each vector.
    calls: Vec<String>,
}

#[derive(Template)]
#[template(path = "companion/testbench.v", escape = "none")]
struct VerilogBench<'a> {
    bench: Bench<'a>,
}

#[derive(Template)]
#[template(path = "companion/testbench.vhd", escape = "none")]
struct VhdlBench<'a> {
    bench: Bench<'a>,
}

impl Bench<'_> {
    fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.layout.inputs.slots.iter().chain(&self.layout.outputs.slots)
    }
}

fn verilog_range(slot: &Slot) -> String {
    slot.port.range.map_or(String::new(), |width| format!("[{}:0] ", width - 1))
}

pub fn testbench(design: &Design) -> Result<String> {
    let layout = Layout::new(design);
    let literal = |slot: &Slot, record: &[u64]| {
        let value = slot.read(record);
        let parts = pieces(&value).into_iter().map(|piece| format!("{}'h{piece:x}", piece.width()));
        match (design.language, slot.port.range) {
            (Language::Vhdl, None) => format!("'{value:x}'"),
            (Language::Vhdl, Some(_)) => vhdl::literal(&value),
            (Language::Verilog | Language::Systemverilog, _) => match parts.len() {
                0 | 1 => joined(parts, ""),
                _ => format!("{{{}}}", joined(parts, ", ")),
            },
        }
    };
    let call = |GoldenVector { clocks, inputs, outputs }: &GoldenVector| {
        let inputs = layout.inputs.slots.iter().map(|slot| literal(slot, inputs));
        let outputs = layout.outputs.slots.iter().map(|slot| literal(slot, outputs));
        wrap(
            &format!("check({clocks}, {});", joined(inputs.chain(outputs), ", ")),
            COLUMNS,
            "    ",
            "        ",
        )
    };
    let calls = golden_vectors(design, &layout).iter().map(call).collect();
    let bench = Bench { design, layout, calls };
    match design.language {
        Language::Vhdl => render(&VhdlBench { bench }),
        Language::Verilog | Language::Systemverilog => render(&VerilogBench { bench }),
    }
}
