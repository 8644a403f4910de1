//! The modules of the test's own parts: as RTL, or mapped to the circuit's library.

use std::path::Path;
use std::time::Duration;

use askama::Template;
use indexmap::IndexMap;
use mlca_base::error::Result;
use mlca_base::text::joined;
use mlca_generator::emit::hdl::{self, render, verilog_literal, verilog_statement};
use mlca_generator::math::algebra::Bits;
use mlca_netlist::library::{Liberty, Library};
use mlca_netlist::netlist::{Netlist, Signal};
use mlca_tools::{Workspace, yosys};

use super::controller::Controller;
use super::{PREFIX, Wrapper};
use crate::{SEED_BITS, SeedRom};

#[derive(Template)]
#[template(path = "bist/parts.v", escape = "none")]
struct Parts<'a> {
    wrapper: &'a Wrapper<'a>,
    golden: &'a Bits,
    controller: String,
    cores: [String; 2],
}

pub struct Modules {
    pub text: String,
    /// Of each part, if there is a library.
    pub areas: IndexMap<String, f64>,
    /// For each output of the controller, the pin that drives it.
    pub(super) controls: IndexMap<String, String>,
}

impl Parts<'_> {
    /// The generator's data, with each bit of the seed at its cell.
    fn flips(&self) -> String {
        let cells = self.wrapper.plan.generator.width();
        let mut pieces = Vec::new();
        let mut next = 0;
        for bit in 0..=SEED_BITS {
            let cell = SeedRom::cell(bit, cells).min(cells);
            if cell > next {
                pieces.push(format!("{}'d0", cell - next));
            }
            if bit < SEED_BITS {
                pieces.push(format!("seed[{bit}]"));
            }
            next = cell + 1;
        }
        let pieces = joined(pieces.iter().rev(), ", ");
        verilog_statement(&format!("wire [{}:0] flips = {{{pieces}}};", cells - 1), None)
    }

    /// For each cell of the compactor that takes data: the sum of the bits of `bus` that go to it,
    /// where the bus starts at data bit `first`. Summing before the gate saves a gate for each bit.
    fn folded(&self, bus: &str, first: usize, width: usize) -> Vec<String> {
        let cells = self.golden.width();
        let sum = |cell: usize| {
            let terms = Vec::from_iter(
                (0..width)
                    .filter(|bit| (first + bit) % cells == cell)
                    .map(|bit| format!("{bus}[{bit}]")),
            );
            let sum = if terms.is_empty() { "1'b0".to_owned() } else { terms.join(" ^ ") };
            verilog_statement(&format!("assign {bus}_sums[{cell}] = {sum};"), None)
        };
        (0..self.sums()).map(sum).collect()
    }

    fn input_channels(&self) -> impl Iterator<Item = String> {
        self.wrapper.plan.input_taps.iter().enumerate().map(|(channel, taps)| {
            format!(
                "  assign sums[{channel}] = {};",
                joined(taps.iter().map(|cell| format!("cells[{cell}]")), " ^ ")
            )
        })
    }

    fn data_width(&self) -> usize {
        self.wrapper.plan.design.circuit.primary_outputs() + self.wrapper.plan.chains()
    }

    fn sums(&self) -> usize {
        self.data_width().min(self.golden.width())
    }
}

impl Wrapper<'_> {
    pub(crate) fn module_name(&self, part: &str) -> String {
        format!("{}_{part}", self.plan.options.name)
    }

    pub fn modules(
        &self,
        golden: &Bits,
        liberty: Option<&Path>,
        time_limit: Duration,
    ) -> Result<Modules> {
        let cores = [hdl::embedded(&self.plan.generator)?, hdl::embedded(&self.plan.compactor)?];
        let name = self.module_name("controller");
        let controller = render(&Controller { name, plan: self.plan, golden })?;
        let text = render(&Parts { wrapper: self, golden, controller, cores })?;
        match liberty.zip(self.plan.design.library.as_ref()) {
            Some((path, library)) => {
                self.mapped(&text, path, library, &Workspace::new(time_limit)?)
            }
            None => Ok(Modules { text, areas: IndexMap::new(), controls: IndexMap::new() }),
        }
    }

    fn mapped(
        &self,
        text: &str,
        liberty: &Path,
        library: &Library,
        workspace: &Workspace,
    ) -> Result<Modules> {
        Liberty::read(workspace, liberty)?;
        let cores = [self.plan.generator.name.as_str(), self.plan.compactor.name.as_str()];
        let mapped = yosys::map_modules(workspace, text, &cores)?;
        let modules = Netlist::modules_from_json(&mapped.json)?;
        let circuit = &self.plan.design.netlist;
        let (kept, parts) = self.top.instances.split_at(circuit.instances.len());
        let area = |module: &Netlist| {
            let areas = module
                .instances
                .iter()
                .filter_map(|it| Some(library.cells.get(&it.cell.name)?.area));
            // An empty sum would be -0.
            areas.fold(0.0, |sum, area| sum + area)
        };
        let parts = parts.iter().filter_map(|it| {
            Some((it.name[PREFIX.len()..].to_owned(), area(modules.get(&it.cell.name)?)))
        });
        let growth: f64 = kept
            .iter()
            .zip(&circuit.instances)
            .map(|(new, old)| new.cell.area - old.cell.area)
            .sum();
        let areas =
            parts.chain((growth != 0.0).then(|| ("scan flip-flops".to_owned(), growth))).collect();

        let controller = &modules[&self.module_name("controller")];
        let driver = |bits: &[Signal]| {
            controller.instances.iter().find_map(|instance| {
                let (pin, _) = instance.driven().find(|&(_, net)| bits == [Signal::Net(net)])?;
                Some(instance.label(pin))
            })
        };
        let controls = controller
            .ports
            .iter()
            .filter_map(|port| Some((port.vector.name.clone(), driver(&port.vector.bits)?)))
            .collect();

        Ok(Modules { text: mapped.verilog, areas, controls })
    }
}
