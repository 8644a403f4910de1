//! The files of a design, completed and put in order, and the search for its top.

use std::collections::HashSet;
use std::path::Path;

use mlca_base::error::{Error, Result};
use mlca_base::text::{closest, joined};
use mlca_generator::design::check_identifier;
use mlca_tools::rtl_text::{Format, Outline};
use mlca_tools::{Loaded, SourceFile, Workspace};

use super::{RtlInput, translate};

/// How many names a message lists.
const MAX_LISTED: usize = 12;

/// One file of Verilog or VHDL in the workspace.
pub struct Unit {
    pub source: SourceFile,
    pub format: Format,
    pub outline: Outline,
    may_be_top: bool,
}

pub struct Units(pub Vec<Unit>);

impl Units {
    /// `files` are those of the input, already loaded.
    pub fn read(workspace: &Workspace, input: &RtlInput, files: Vec<Loaded>) -> Result<Self> {
        if let Some(folder) = input.folders.iter().find(|folder| !folder.is_dir()) {
            return Err(Error::input(
                format!("{} is not a folder", folder.display()),
                "correct -I",
            ));
        }
        workspace.sources().search_also(&input.folders, &input.extensions);
        let mut units = Self(Vec::new());
        units.add(workspace, input, files, true)?;
        let libraries = input.libraries.iter().map(|path| Loaded::read(path));
        units.add(workspace, input, libraries.collect::<Result<_>>()?, false)?;
        if units.0.iter().any(|unit| (unit.format == Format::Vhdl) != units.is_vhdl()) {
            return Err(Error::input(
                "the files mix VHDL and Verilog",
                "give files of one language",
            ));
        }
        units.add_those_needed(workspace, input)?;
        Ok(units)
    }

    pub fn is_vhdl(&self) -> bool {
        self.0.first().is_some_and(|unit| unit.format == Format::Vhdl)
    }

    fn add(
        &mut self,
        workspace: &Workspace,
        input: &RtlInput,
        files: Vec<Loaded>,
        may_be_top: bool,
    ) -> Result<()> {
        let formats = files.iter().map(|file| Format::of(&file.path, &file.bytes));
        let formats = formats.collect::<Result<Vec<_>>>()?;
        let sources = workspace.sources().add(files.into_iter().zip(formats.clone()).collect())?;
        for (source, format) in sources.into_iter().zip(formats) {
            let source = translate::to_text(workspace, source, format, input)?;
            let text = workspace.read_text(&source.copy)?;
            let outline =
                if format == Format::Vhdl { Outline::vhdl(&text) } else { Outline::verilog(&text) };
            self.0.push(Unit { source, format, outline, may_be_top });
        }
        Ok(())
    }

    /// Packages, and VHDL's entities, from files of their own names. The tools say which Verilog
    /// modules they lack, so those are brought in later.
    fn add_those_needed(&mut self, workspace: &Workspace, input: &RtlInput) -> Result<()> {
        let extensions: &[_] = if self.is_vhdl() { &["vhd", "vhdl"] } else { &["sv"] };
        let mut next = 0;
        let mut tried = HashSet::new();
        while let Some(Unit { outline, .. }) = self.0.get(next) {
            let mut names = outline.needs.clone();
            if self.is_vhdl() {
                names.extend(outline.instantiated.iter().cloned());
            }
            names.sort();
            for name in names.into_iter().filter(|name| tried.insert(name.clone())) {
                let is_known = self.0.iter().any(|unit| unit.outline.defines(&name));
                let path = (!is_known).then(|| workspace.sources().file_of(&name, extensions));
                if let Some(path) = path.flatten() {
                    self.add(workspace, input, vec![Loaded::read(&path)?], false)?;
                }
            }
            next += 1;
        }
        Ok(())
    }

    /// As given, except that a package comes before the first file that needs it.
    pub fn in_order(&self) -> Vec<SourceFile> {
        let mut order = Vec::new();
        let mut entered = HashSet::new();
        let mut pending = Vec::from_iter((0..self.0.len()).rev().map(|index| (index, false)));
        while let Some((index, is_ready)) = pending.pop() {
            if is_ready {
                order.push(self.0[index].source.clone());
            } else if entered.insert(index) {
                let needs: HashSet<_> = self.0[index].outline.needs.iter().collect();
                let is_needed = |&other: &usize| {
                    self.0[other].outline.packages.iter().any(|it| needs.contains(it))
                };
                pending.push((index, true));
                pending
                    .extend((0..self.0.len()).rev().filter(is_needed).map(|other| (other, false)));
            }
        }
        order
    }

    fn spelt(&self, name: &str) -> String {
        if self.is_vhdl() { name.to_ascii_lowercase() } else { name.to_owned() }
    }

    pub fn defining(&self, module: &str) -> Option<&Unit> {
        self.0.iter().find(|unit| unit.outline.defines(&self.spelt(module)))
    }

    /// The modules with ports that no other instantiates.
    pub fn roots(&self) -> Vec<&str> {
        let is_used =
            |name: &str| self.0.iter().any(|unit| unit.outline.instantiated.contains(name));
        let modules =
            self.0.iter().filter(|unit| unit.may_be_top).flat_map(|unit| &unit.outline.modules);
        let roots = modules.filter(|(name, has_ports)| *has_ports && !is_used(name));
        indexmap::IndexSet::<_>::from_iter(roots.map(|(name, _)| name.as_str()))
            .into_iter()
            .collect()
    }

    /// The module that was asked for; else the `usual` one if it is there; else the only root.
    pub fn top(&self, asked: Option<&str>, usual: Option<&str>) -> Result<String> {
        let roots = self.roots();
        let top = match (asked.or(usual.filter(|name| self.defining(name).is_some())), &roots[..]) {
            (Some(top), _) | (None, &[top]) => top,
            // It may be in an include, or come from a macro.
            (None, []) => usual.ok_or_else(|| {
                Error::input(
                    "the files define no module with ports",
                    "check that these are the files you meant",
                )
            })?,
            (None, _) => {
                let cause = match usual {
                    Some(usual) => {
                        format!("there is no module `{usual}`, and several could be the top")
                    }
                    None => "several modules could be the top".to_owned(),
                };
                return Err(Error::input(
                    format!("{cause}: {}", listed(&roots)),
                    "choose one with --top",
                ));
            }
        };
        check_identifier(top).map(|()| top.to_owned())
    }

    pub fn no_such_top(&self, top: &str) -> Error {
        let roots = self.roots();
        let cure = match closest(top, roots.iter().copied()) {
            Some(near) => format!("did you mean --top {near}?"),
            None => format!("choose one with --top: {}", listed(&roots)),
        };
        Error::input(format!("the files define no module `{top}`"), cure)
    }
}

fn listed(names: &[&str]) -> String {
    joined(names.iter().take(MAX_LISTED), ", ")
        + if names.len() > MAX_LISTED { " and others" } else { "" }
}

/// A module's name from a file's, without its extensions.
pub fn module_name(path: &Path) -> String {
    let file = path.file_name().unwrap_or_default().to_string_lossy();
    let name = file
        .split('.')
        .next()
        .unwrap_or_default()
        .replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if is_plain(&name) { name } else { format!("m_{name}") }
}

/// Whether a module can have this name without a backslash.
pub fn is_plain(name: &str) -> bool {
    check_identifier(name).is_ok() && !mlca_generator::design::is_verilog_word(name)
}
