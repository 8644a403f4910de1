//! Where somebody's design is, and how to read it: the options that every command shares.

use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_RTL_BYTES;
use mlca_generator::design::check_identifier;
use mlca_tools::files::read_text;
use mlca_tools::rtl_text::Parameter;
use mlca_tools::rtl_text::file_list::{self, Entry};

const MAX_LIST_DEPTH: usize = 16;
/// How many lists one may bring in, with every repetition.
const MAX_LISTS: usize = 2000;

#[derive(Clone, Debug, Default)]
pub struct RtlInput {
    pub files: Vec<PathBuf>,
    /// Files whose modules are never the top.
    pub libraries: Vec<PathBuf>,
    pub top: Option<String>,
    /// Where includes, modules and packages are looked for, after the folders of the files.
    pub folders: Vec<PathBuf>,
    /// How the file of a module may end, besides `.v` and `.sv`.
    pub extensions: Vec<String>,
    pub macros: Vec<Macro>,
    pub parameters: Vec<Parameter>,
    /// The standard cells of a netlist.
    pub liberty: Option<PathBuf>,
    /// Patterns for the modules that are meant to have no definition.
    pub black_boxes: Vec<String>,
    /// Read Verilog through slang even if Yosys's own parser would do.
    pub needs_slang: bool,
    pub netlist_reader: NetlistReader,
}

/// Who turns BLIF and AIGER into Verilog.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum NetlistReader {
    #[default]
    Mlca,
    /// Only for a self-test that was made with it.
    Yosys,
}

/// The lists that are being read, outermost first, and a count of all that have been.
#[derive(Default)]
struct Nesting {
    open: Vec<PathBuf>,
    count: usize,
}

#[derive(Clone, Debug)]
pub struct Macro {
    pub name: String,
    pub value: String,
}

impl Macro {
    /// `NAME` alone is 1, as in a simulator.
    pub fn parse(text: &str) -> Result<Self> {
        let (name, value) = text.split_once('=').unwrap_or((text, "1"));
        let cure = "write it as -D NAME or -D NAME=VALUE";
        check_identifier(name).map_err(|error| error.with_help(cure))?;
        if value.contains(char::is_control) || value.ends_with('\\') || value.contains("/*") {
            return Err(Error::input(
                format!("the value of the macro `{name}` is not one line"),
                cure,
            ));
        }
        Ok(Self { name: name.to_owned(), value: value.to_owned() })
    }
}

impl RtlInput {
    pub fn of_files(files: Vec<PathBuf>) -> Self {
        Self { files, ..Self::default() }
    }

    pub fn has_verilog_options(&self) -> bool {
        self.needs_slang
            || !(self.folders.is_empty() && self.macros.is_empty() && self.parameters.is_empty())
    }

    /// Adds what a simulator-style list says. Options that are already set win over its own.
    pub fn add_list(&mut self, list: &Path) -> Result<()> {
        let macros = std::mem::take(&mut self.macros);
        let parameters = std::mem::take(&mut self.parameters);
        self.add_nested_list(list, &mut Nesting::default())?;
        self.macros.extend(macros);
        self.parameters.extend(parameters);
        Ok(())
    }

    fn add_nested_list(&mut self, list: &Path, nesting: &mut Nesting) -> Result<()> {
        let name = list.display().to_string();
        nesting.enter(list)?;
        let entries =
            file_list::parse(&read_text(list, MAX_RTL_BYTES)?, |name| std::env::var(name).ok());
        let place = |written: &str| place(written, list);
        for entry in entries.map_err(|error| error.in_file(&name))? {
            match entry {
                Entry::File(file) => self.files.push(place(&file)?),
                Entry::Library(file) => self.libraries.push(place(&file)?),
                Entry::List(inner) => self.add_nested_list(&place(&inner)?, nesting)?,
                Entry::Folder(folder) => {
                    // Simulators pass over a folder that is not there.
                    let folder = place(&folder)?;
                    if folder.is_dir() {
                        self.folders.push(folder);
                    }
                }
                Entry::Extension(extension) => self.extensions.push(extension),
                Entry::Macro(text) => self.macros.push(Macro::parse(&text)?),
                Entry::Parameter(text) => self.parameters.push(Parameter::parse(&text)?),
                Entry::Top(top) => drop(self.top.get_or_insert(top)),
            }
        }
        nesting.open.pop();
        Ok(())
    }
}

impl Nesting {
    fn enter(&mut self, list: &Path) -> Result<()> {
        let whole = list.canonicalize().unwrap_or_else(|_| list.to_owned());
        self.count += 1;
        let fault = if self.open.contains(&whole) {
            "includes itself".to_owned()
        } else if self.open.len() > MAX_LIST_DEPTH {
            format!("lies more than {MAX_LIST_DEPTH} lists deep")
        } else if self.count > MAX_LISTS {
            format!("is one of lists that name each other more than {MAX_LISTS} times")
        } else {
            self.open.push(whole);
            return Ok(());
        };
        Err(Error::input(format!("the list {} {fault}", list.display()), "name each list once"))
    }
}

/// Simulators differ on whether a name starts at the list or at the working folder, so both are
/// tried, and must not lead to two files or folders.
fn place(written: &str, list: &Path) -> Result<PathBuf> {
    let here = PathBuf::from(written);
    let beside = list.with_file_name(written);
    if !beside.exists() {
        return Ok(if here.exists() { here } else { beside });
    }
    if here.exists() && !mlca_tools::files::is_same_file(&here, &beside) {
        return Err(Error::input(
            format!(
                "{} names {written}, which may be {} or ./{written}",
                list.display(),
                beside.display()
            ),
            "run mlca in the folder of the list, or give the whole path",
        ));
    }
    Ok(beside)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(lists: &[(String, String)]) -> Result<RtlInput> {
        let workspace = mlca_tools::Workspace::new(std::time::Duration::MAX)?;
        // Tests run in the crate's folder, which has a `src` too.
        std::fs::create_dir(workspace.path("src")).unwrap();
        for (name, text) in lists {
            workspace.write(name, text)?;
        }
        let mut input = RtlInput::default();
        input.add_list(&workspace.path(&lists[0].0)).map(|()| input)
    }

    #[test]
    fn lists_that_never_end_or_are_ambiguous_are_refused() {
        let chain = |last: &str| {
            let list = |n| (format!("{n}.f"), format!("-f {}.f\n", n + 1).repeat(6));
            Vec::from_iter((0..14).map(list).chain([("14.f".to_owned(), last.to_owned())]))
        };
        assert_eq!(read(&chain("a.v")[12..]).unwrap().files.len(), 36);
        for (last, expected) in [
            ("a.v", "name each other"),
            ("-f 0.f", "0.f includes itself"),
            ("+incdir+src", "or ./src"),
            ("a.v /* b.v", "never ends"),
        ] {
            let message = read(&chain(last)).unwrap_err().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
