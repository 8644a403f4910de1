//! The wrapper as one Verilog file.

use askama::Template;
use mlca_base::error::Result;
use mlca_base::stamp::{GeneratedFile, STAMP};
use mlca_base::text::abridged_to;
use mlca_generator::emit::hdl::{self, render};
use mlca_generator::math::algebra::Bits;
use mlca_netlist::netlist::{Instance, MEMORIES, NetNames};

use super::{Modules, Wrapper};

#[derive(Template)]
#[template(path = "bist/wrapper.v", escape = "none")]
struct File<'a> {
    wrapper: &'a Wrapper<'a>,
    nets: NetNames<'a>,
    golden: &'a Bits,
    modules: &'a Modules,
}

/// Users' names in a comment, where nothing can end it or be taken for a directive.
pub(super) fn quoted(name: &str) -> String {
    format!(
        "'{}'",
        abridged_to(name, 40).replace(|c: char| !c.is_ascii_graphic() || "\\`*".contains(c), "?")
    )
}

/// The name and the text of the module that holds the large memories, if there are any.
pub fn memory_module(wrapper: &Wrapper) -> (String, Option<String>) {
    let name = wrapper.module_name("memories");
    let text = wrapper.top.memories.as_ref().map(|it| it.module.replacen(MEMORIES, &name, 1));
    (name, text)
}

impl File<'_> {
    /// The circuit's instances, and then our parts.
    fn instances(&self) -> (&[Instance], &[Instance]) {
        self.wrapper.top.instances.split_at(self.wrapper.plan.design.netlist.instances.len())
    }
}

impl Wrapper<'_> {
    /// The wrapper, the specs of its two cores, and what sign-off needs.
    pub fn files(&self, golden: &Bits, modules: &Modules) -> Result<Vec<GeneratedFile>> {
        let text =
            render(&File { wrapper: self, nets: NetNames::new(&self.top), golden, modules })?;
        let mut files = vec![GeneratedFile::stamped(format!("{}.v", self.top.name), &text)];
        files.extend([
            hdl::resolved_spec(&self.plan.generator)?,
            hdl::resolved_spec(&self.plan.compactor)?,
        ]);
        files.extend(self.companions(golden, modules)?);
        Ok(files)
    }
}
