//! What sign-off needs beside the wrapper: a test bench, the scan map, timing constraints, and
//! any image of the seeds.

use askama::Template;
use mlca_base::error::Result;
use mlca_base::stamp::{GeneratedFile, STAMP};
use mlca_base::text::joined;
use mlca_generator::emit::hdl::{render, verilog_literal, verilog_statement};
use mlca_generator::math::algebra::Bits;
use mlca_netlist::library::{Direction, Spelling};
use mlca_netlist::netlist::{NetNames, Port, Signal, identifier};

use super::text::quoted;
use super::{Modules, PREFIX, Wrapper};
use crate::architecture::Control;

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
    mode: Mode,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Functional,
    Test,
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
                render(&Constraints { wrapper: self, modules, mode: Mode::Functional })?,
            ),
            file("test.sdc", render(&Constraints { wrapper: self, modules, mode: Mode::Test })?),
        ];
        if self.plan.external_rom().is_some() {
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
        if self.wrapper.plan.external_rom().is_some() {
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
        self.wrapper.plan.clock_inputs().iter().skip(1).map(|(_, label)| label)
    }

    /// A mapped controller's output is named by the cell's pin, since tools need a leaf.
    fn pin(&self, control: Control) -> Option<String> {
        let mut pin = control.name();
        if !self.modules.controls.is_empty() {
            pin = self.modules.controls.get(pin)?;
        }
        Some(braced(&format!("{PREFIX}controller/{pin}")))
    }

    fn idle_pins(&self) -> indexmap::IndexSet<String> {
        Control::MODES.into_iter().filter_map(|control| self.pin(control)).collect()
    }
}

impl ScanMap<'_> {
    fn rows(&self) -> Vec<String> {
        let plan = self.wrapper.plan;
        let nets = NetNames::new(&self.wrapper.top);
        let mut rows = Vec::new();
        for (index, chain) in plan.scan.chains.iter().enumerate() {
            for (place, link) in plan.scan.links_of(chain).iter().enumerate() {
                let old = &plan.design.netlist.instances[link.instance];
                let new = &self.wrapper.top.instances[link.instance];
                let Some(clock) = old.cell.flip_flop().map(|it| it.clock) else { continue };
                let name = match new.cell.spelling {
                    Spelling::Register => nets.label(new.nets[0]),
                    _ => new.name.clone(),
                };
                rows.push(format!(
                    "{index}\t{place}\t{name}\t{}\t{}\t{}\t{}",
                    new.cell.name,
                    nets.label(old.nets[clock.pin]),
                    if clock.is_low { "falling" } else { "rising" },
                    u8::from(link.is_inverted)
                ));
            }
        }
        rows
    }
}
