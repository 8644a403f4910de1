//! What sign-off needs beside the wrapper: a test bench, the scan map, timing constraints, and
//! any image of the seeds.

use askama::Template;
use mlca_base::error::Result;
use mlca_base::stamp::{GeneratedFile, STAMP};
use mlca_base::text::joined;
use mlca_generator::emit::hdl::{render, verilog_literal, verilog_statement};
use mlca_generator::math::algebra::Bits;
use mlca_netlist::json::Signal;
use mlca_netlist::library::{Direction, Spelling};
use mlca_netlist::schematic::{NetNames, Port, identifier};

use super::text::quoted;
use super::{Modules, PREFIX, Wrapper};

#[derive(Template)]
#[template(path = "bist/testbench.v", escape = "none")]
struct Bench<'a> {
    wrapper: &'a Wrapper<'a>,
    golden: &'a Bits,
}

#[derive(Template)]
#[template(path = "bist/constraints.sdc", escape = "none")]
struct Constraints<'a> {
    wrapper: &'a Wrapper<'a>,
    modules: &'a Modules,
    is_test: bool,
}

#[derive(Template)]
#[template(path = "bist/scan_map.txt", escape = "none")]
struct ScanMap<'a> {
    wrapper: &'a Wrapper<'a>,
}

#[derive(Template)]
#[template(path = "bist/seeds.hex", escape = "none")]
struct Image<'a> {
    wrapper: &'a Wrapper<'a>,
}

impl Wrapper<'_> {
    pub(super) fn companions(
        &self,
        golden: &Bits,
        modules: &Modules,
    ) -> Result<Vec<GeneratedFile>> {
        let file = |ending: &str, text: String| {
            GeneratedFile::stamped(format!("{}_{ending}", self.top.name), &text)
        };
        let mut files = vec![
            file("tb.v", render(&Bench { wrapper: self, golden })?),
            file("scan.txt", render(&ScanMap { wrapper: self })?),
            file(
                "functional.sdc",
                render(&Constraints { wrapper: self, modules, is_test: false })?,
            ),
            file("test.sdc", render(&Constraints { wrapper: self, modules, is_test: true })?),
        ];
        if self.plan.external_store().is_some() {
            files.push(GeneratedFile::stamped(
                self.image_name(),
                &render(&Image { wrapper: self })?,
            ));
        }
        Ok(files)
    }
}

impl Bench<'_> {
    fn instance(&self) -> String {
        let Wrapper { top, names, clock, .. } = self.wrapper;
        let mut own = vec![
            (&names.rst, "rst"),
            (&names.start, "start"),
            (&names.done, "done"),
            (&names.pass, "pass"),
            (&names.signature, "signature"),
        ];
        if self.wrapper.plan.external_store().is_some() {
            own.extend([(&names.seed_address, "seed_address"), (&names.seed_data, "seed_data")]);
        }
        let connect = |Port { vector, direction, .. }: &Port| {
            let bit = |signal: &Signal| if signal == clock { "clk" } else { "1'bx" };
            let value = match own.iter().find(|(name, _)| **name == vector.name) {
                Some((_, net)) => (*net).to_owned(),
                None if *direction != Direction::Input => String::new(),
                None if vector.bits.contains(clock) => {
                    format!("{{{}}}", joined(vector.bits.iter().rev().map(bit), ", "))
                }
                None => format!("{}'bx", vector.bits.len()),
            };
            format!("    .{}({value})", identifier(&vector.name))
        };
        joined(top.ports.iter().map(connect), ",\n")
    }

    fn golden(&self) -> String {
        verilog_statement(
            &format!(
                "localparam [{}:0] GOLDEN = {};",
                self.golden.width() - 1,
                verilog_literal(self.golden)
            ),
            None,
        )
    }
}

/// For Tcl, where `?` matches the characters that could end the braces.
fn braced(name: &str) -> String {
    format!("{{{}}}", name.replace(|c: char| !c.is_ascii_graphic() || "{}\\*".contains(c), "?"))
}

impl Constraints<'_> {
    fn other_clocks(&self) -> impl Iterator<Item = &String> {
        self.wrapper.plan.design.view.clocks.inputs.iter().skip(1).map(|(_, label)| label)
    }

    /// A mapped controller's output is named by the cell's pin, since tools need a leaf.
    fn pin(&self, control: &str) -> Option<String> {
        let pin = if self.modules.controls.is_empty() {
            control
        } else {
            self.modules.controls.get(control)?
        };
        Some(braced(&format!("{PREFIX}controller/{pin}")))
    }

    fn idle_pins(&self) -> indexmap::IndexSet<String> {
        ["running", "testing", "shifting", "holding", "ending"]
            .into_iter()
            .filter_map(|control| self.pin(control))
            .collect()
    }
}

impl ScanMap<'_> {
    fn rows(&self) -> Vec<String> {
        let (plan, nets) = (self.wrapper.plan, NetNames::new(&self.wrapper.top));
        let mut rows = Vec::new();
        for (chain, place, flop) in (0..plan.chains).flat_map(|chain| {
            plan.chain(chain).enumerate().map(move |(place, flop)| (chain, place, flop))
        }) {
            let index = plan.design.view.flip_flops[flop];
            let (old, new) =
                (&plan.design.schematic.instances[index], &self.wrapper.top.instances[index]);
            let name = if new.cell.spelling == Spelling::Register {
                nets.label(new.nets[0])
            } else {
                new.name.clone()
            };
            let Some(clock) = old.cell.flip_flop().map(|it| it.clock) else { continue };
            let (edge, clock) =
                (if clock.is_low { "falling" } else { "rising" }, nets.label(old.nets[clock.pin]));
            rows.push(format!(
                "{chain}\t{place}\t{name}\t{}\t{clock}\t{edge}\t{}",
                new.cell.name,
                u8::from(plan.is_inverted[flop])
            ));
        }
        rows
    }
}
