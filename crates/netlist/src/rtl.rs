//! The one reader of other people's RTL: its files in a workspace, with their top module.

use mlca_base::error::{Error, Result};
use mlca_generator::design::{Family, Language};
use mlca_tools::rtl_text::{Format, outline, parameters};
use mlca_tools::{FOUND_MODULES, Loaded, SourceFile, Workspace};

use super::units::{Unit, Units};
use super::{RtlInput, ghdl, translate, yosys};

#[derive(Clone)]
pub struct Rtl {
    /// In the order in which the tools read them.
    pub sources: Vec<SourceFile>,
    pub top: String,
    pub language: Language,
    pub dialect: Dialect,
    /// Whether one register may hold unrelated fields, as of a record or a struct.
    pub has_records: bool,
    /// If it instantiates cells of the Liberty library: the models of those, for [`Self::with_cells`].
    pub cells: Option<SourceFile>,
}

/// How likely Yosys's own parser is to manage.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dialect {
    /// Written by us or by a tool.
    Generated,
    Verilog,
    SystemVerilog,
    WithPackages,
    /// The user asked for slang.
    Slang,
}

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

impl Rtl {
    pub fn read(workspace: &Workspace, input: &RtlInput, usual: UsualTop) -> Result<Self> {
        Self::from_loaded(workspace, input, Self::load(input)?, usual)
    }

    pub(super) fn load(input: &RtlInput) -> Result<Vec<Loaded>> {
        if input.files.is_empty() {
            return Err(Error::input("no RTL file is given", "give at least one"));
        }
        input.top.as_deref().map(mlca_generator::design::check_identifier).transpose()?;
        input.files.iter().map(|path| Loaded::read(path)).collect()
    }

    pub(super) fn from_loaded(
        workspace: &Workspace,
        input: &RtlInput,
        files: Vec<Loaded>,
        usual: UsualTop,
    ) -> Result<Self> {
        let units = Units::read(workspace, input, files)?;
        let mut rtl = Self {
            sources: units.in_order(),
            top: String::new(),
            language: if units.is_vhdl() { Language::Vhdl } else { Language::Verilog },
            dialect: units
                .0
                .iter()
                .map(|unit| dialect(unit, input))
                .max()
                .unwrap_or(Dialect::Verilog),
            has_records: units.0.iter().any(|unit| unit.outline.has_records),
            cells: None,
        };
        match rtl.language.family() {
            Family::Verilog => rtl.complete_verilog(workspace, input, &units)?,
            Family::Vhdl => rtl.complete_vhdl(workspace, input, &units)?,
        }
        rtl.top = match (units.top(input.top.as_deref(), usual.name()), usual) {
            (Err(_), UsualTop::Deepest) if !units.is_vhdl() => {
                yosys::deepest_module(workspace, &rtl)?
            }
            (top, _) => top?,
        };
        // Only Verilog can hide a module in an include or a macro.
        if !input.parameters.is_empty() || units.is_vhdl() {
            let file =
                &units.defining(&rtl.top).ok_or_else(|| units.no_such_top(&rtl.top))?.source.copy;
            let set =
                if units.is_vhdl() { parameters::set_in_vhdl } else { parameters::set_in_verilog };
            workspace
                .write(file, set(&workspace.read_text(file)?, &rtl.top, &input.parameters)?)?;
        }
        Ok(rtl)
    }

    fn complete_verilog(
        &mut self,
        workspace: &Workspace,
        input: &RtlInput,
        units: &Units,
    ) -> Result<()> {
        let macros = input.macros.iter().map(|it| format!("`define {} {}\n", it.name, it.value));
        self.sources.insert(0, workspace.sources().add_macros(&String::from_iter(macros))?);
        self.sources.push(SourceFile::derived(FOUND_MODULES));
        if let Some(liberty) = &input.liberty {
            self.cells = translate::cell_models(workspace, liberty, units)?;
        }
        Ok(())
    }

    fn complete_vhdl(
        &mut self,
        workspace: &Workspace,
        input: &RtlInput,
        units: &Units,
    ) -> Result<()> {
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
            workspace.write(
                &source.copy,
                outline::in_one_library(&workspace.read_text(&source.copy)?),
            )?;
        }
        Ok(())
    }

    /// Text of our own making.
    pub fn from_text(
        workspace: &Workspace,
        text: &str,
        language: Language,
        top: &str,
    ) -> Result<Self> {
        let name = format!("generated.{}", language.extension());
        workspace.write(&name, text)?;
        Ok(Self { language, ..Self::generated(&name, top) })
    }

    /// A Verilog file that we or a tool wrote in the workspace.
    pub fn generated(file: &str, top: &str) -> Self {
        Self {
            sources: vec![SourceFile::derived(file)],
            top: top.to_owned(),
            language: Language::Verilog,
            dialect: Dialect::Generated,
            has_records: false,
            cells: None,
        }
    }

    /// With one more file, which holds a new top module.
    pub fn inside(&self, file: &str, top: &str) -> Self {
        let sources = [&self.sources[..], &[SourceFile::derived(file)]].concat();
        Self { sources, top: top.to_owned(), ..self.clone() }
    }

    /// With the behaviour of its standard cells, which synthesis must leave as they are.
    pub fn with_cells(mut self) -> Self {
        self.sources.extend(self.cells.take());
        self
    }

    pub fn into_verilog(self, workspace: &Workspace) -> Result<Self> {
        let (source, top) = match self.language.family() {
            Family::Verilog => return Ok(self),
            Family::Vhdl => ghdl::to_verilog(workspace, &self.sources, &self.top)?,
        };
        Ok(Self { has_records: self.has_records, ..Self::generated(&source.copy, &top) })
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
