//! The one reader of other people's RTL: its files in a workspace, with their top module.

use crate::netlist::Netlist;
use mlca_base::error::{Error, Result};
use mlca_generator::design::{Family, Language};
use mlca_tools::rtl_text::{Format, outline, parameters};
use mlca_tools::yosys;
use mlca_tools::{Dialect, FOUND_MODULES, Loaded, Rtl, SourceFile, Workspace};

use super::units::{Unit, Units};
use super::{RtlInput, translate};

/// The top module, if the input does not name one.
#[derive(Clone, Copy)]
pub enum UsualTop<'a> {
    /// The only module that no other instantiates.
    Root,
    /// This one if it is there, and else the root.
    Named(&'a str),
    /// Of several roots, the one with the deepest hierarchy.
    Deepest,
}

impl RtlInput {
    pub fn read(&self, workspace: &Workspace, usual: UsualTop) -> Result<Rtl> {
        self.read_loaded(workspace, self.load()?, usual)
    }

    pub(super) fn load(&self) -> Result<Vec<Loaded>> {
        if self.files.is_empty() {
            return Err(Error::input("no RTL file is given", "give at least one"));
        }
        self.top.as_deref().map(mlca_generator::design::check_identifier).transpose()?;
        self.files.iter().map(|path| Loaded::read(path)).collect()
    }

    pub(super) fn read_loaded(
        &self,
        workspace: &Workspace,
        files: Vec<Loaded>,
        usual: UsualTop,
    ) -> Result<Rtl> {
        let units = Units::read(workspace, self, files)?;
        let mut rtl = Rtl {
            sources: units.in_order(),
            top: String::new(),
            language: if units.is_vhdl() { Language::Vhdl } else { Language::Verilog },
            dialect: units
                .0
                .iter()
                .map(|unit| dialect(unit, self))
                .max()
                .unwrap_or(Dialect::Verilog),
            has_records: units.0.iter().any(|unit| unit.outline.has_records),
            cells: None,
        };
        match rtl.language.family() {
            Family::Verilog => complete_verilog(&mut rtl, workspace, self, &units)?,
            Family::Vhdl => complete_vhdl(workspace, self, &units)?,
        }
        rtl.top = match (units.top(self.top.as_deref(), usual.name()), usual) {
            (Err(_), UsualTop::Deepest) if !units.is_vhdl() => {
                let name = Netlist::from_json(&yosys::choose_top(workspace, &rtl)?)?.name;
                mlca_generator::design::check_identifier(&name)?;
                name
            }
            (top, _) => top?,
        };
        // Only Verilog can hide a module in an include or a macro.
        if !self.parameters.is_empty() || units.is_vhdl() {
            let file =
                &units.defining(&rtl.top).ok_or_else(|| units.no_such_top(&rtl.top))?.source.copy;
            let set =
                if units.is_vhdl() { parameters::set_in_vhdl } else { parameters::set_in_verilog };
            workspace.write(file, set(&workspace.read_text(file)?, &rtl.top, &self.parameters)?)?;
        }
        Ok(rtl)
    }
}

impl<'a> UsualTop<'a> {
    fn name(self) -> Option<&'a str> {
        if let Self::Named(name) = self { Some(name) } else { None }
    }
}

fn dialect(unit: &Unit, input: &RtlInput) -> Dialect {
    match unit.format {
        _ if input.needs_slang => Dialect::Slang,
        _ if !unit.outline.packages.is_empty() || !unit.outline.needs.is_empty() => {
            Dialect::WithPackages
        }
        Format::SystemVerilog => Dialect::SystemVerilog,
        Format::Verilog | Format::Vhdl => Dialect::Verilog,
        Format::Blif | Format::Aiger | Format::Bench => Dialect::Generated,
    }
}

fn complete_verilog(
    rtl: &mut Rtl,
    workspace: &Workspace,
    input: &RtlInput,
    units: &Units,
) -> Result<()> {
    let macros = input.macros.iter().map(|it| format!("`define {} {}\n", it.name, it.value));
    rtl.sources.insert(0, workspace.sources().add_macros(&String::from_iter(macros))?);
    rtl.sources.push(SourceFile::derived(FOUND_MODULES));
    if let Some(liberty) = &input.liberty {
        translate::add_cell_models(rtl, workspace, liberty, units)?;
    }
    Ok(())
}

fn complete_vhdl(workspace: &Workspace, input: &RtlInput, units: &Units) -> Result<()> {
    if !input.macros.is_empty() || input.needs_slang {
        let cure = "drop it; a generic is set with --param";
        return Err(Error::input("-D and --slang are for Verilog, and this is VHDL", cure));
    }
    for Unit { source, outline, .. } in &units.0 {
        let names = outline.packages.iter().chain(outline.modules.iter().map(|(name, _)| name));
        let mut firsts = names.filter_map(|name| Some((name, &units.defining(name)?.source)));
        if let Some((name, first)) = firsts.find(|(_, first)| first.sha256 != source.sha256) {
            return Err(Error::input(
                format!(
                    "both {} and {} define `{name}`",
                    first.path.display(),
                    source.path.display()
                ),
                "all VHDL libraries are read as one, so leave one file out",
            ));
        }
        workspace
            .write(&source.copy, outline::in_one_library(&workspace.read_text(&source.copy)?))?;
    }
    Ok(())
}
