//! Reading the wrapper on disk as synthesis does, and as a simulator does if that differs.

use indexmap::IndexSet;
use mlca_base::error::{Error, ErrorKind, Result};
use mlca_generator::design::check_identifier;
use mlca_netlist::UsualTop;
use mlca_netlist::library::{Behaviour, Spelling};
use mlca_netlist::netlist::{Netlist, with_primitives_as_modules};
use mlca_tools::rtl_text::{Outline, primitives, verilog};
use mlca_tools::yosys::LIBERTY_COPY;
use mlca_tools::{Rtl, SourceFile, Workspace, verilator};

use super::{CURE, Check, text, unmatched};
use crate::wrapper::memory_module;

const AS_SIMULATED: &str = "as-simulated.v";

impl Check<'_> {
    /// `sources` gets the files as soon as they are known.
    pub(super) fn readings(
        &self,
        workspace: &Workspace,
        sources: &mut Vec<SourceFile>,
    ) -> Result<Vec<Netlist>> {
        let top = &self.wrapper.top.name;
        let rtl = self.wrapper_input().read(workspace, UsualTop::Named(top))?.with_cells();
        *sources = workspace.sources().all();
        let mut written = String::new();
        for source in sources.iter().filter(|source| !source.copy.starts_with(LIBERTY_COPY)) {
            written += &workspace.read_text(&source.copy)?;
        }
        text::check_conditions(&written)?;
        text::check_constructs(&written, top)?;
        let opaque = self.opaque_modules(&written)?.join(" ");
        let rtl = with_primitives_as_modules(workspace, &rtl, primitives::Model::Logic)?.0;
        let mut readings = vec![Netlist::elaborate_hierarchy(workspace, &rtl, &opaque)?];
        if verilog::depends_on_the_tool(&written) || text::has_macros(&written) {
            let simulated =
                verilog::logic_of(&verilator::preprocess(workspace, &rtl.sources)?, top);
            text::check_constructs(&simulated, top)?;
            workspace.write(AS_SIMULATED, simulated)?;
            let rtl = Rtl::generated(AS_SIMULATED, top);
            readings.push(Netlist::elaborate_hierarchy(workspace, &rtl, &opaque).map_err(
                |error| match error.kind() {
                    ErrorKind::BadInput => Error::unestablished(
                        format!("the wrapper has code that only a simulator reads: {error}"),
                        CURE,
                    ),
                    _ => error,
                },
            )?);
        }
        Ok(readings)
    }

    /// The modules that are compared at their pins only. So the file must not define them, apart
    /// from the memories, whose text must be what it was.
    fn opaque_modules(&self, written: &str) -> Result<Vec<String>> {
        let (memories, module) = memory_module(self.wrapper);
        if module.is_some_and(|module| !text::has_module(written, &memories, &module)) {
            return Err(unmatched(format!("the module `{memories}` is changed")));
        }
        let outline = Outline::verilog(written);
        let mut opaque = IndexSet::from([memories.clone()]);
        let kept = self.wrapper.plan.design.netlist.instances.len();
        for cell in self.wrapper.top.instances[..kept].iter().map(|instance| &instance.cell) {
            if cell.name == memories
                || !matches!(cell.spelling, Spelling::Library | Spelling::Module)
            {
                continue;
            }
            if outline.defines(&cell.name) {
                return Err(unmatched(format!("it has a `{}` of its own", cell.name)));
            }
            if matches!(cell.behaviour, Behaviour::TriState(_) | Behaviour::Unknown)
                && check_identifier(&cell.name).is_ok()
            {
                opaque.insert(cell.name.clone());
            }
        }
        Ok(opaque.into_iter().collect())
    }
}
