//! Copies of the user's files. Each is read once, so every tool sees the same bytes, and a tool
//! can read nothing that is not in the report.

use std::fs;
use std::path::{Component, Path, PathBuf};

use mlca_base::decode::decode;
use mlca_base::error::{Error, Result};

use crate::Loaded;
use crate::files::Staged;
use crate::rtl_text::{Edits, Format, keywords, port_expressions, verilog};

/// Includes the files of the modules that were found by name. Tools read it after the sources.
pub const FOUND_MODULES: &str = "found-modules.v";
const MACROS: &str = "macros.v";
/// The folder for copies that were changed for one tool's sake. They keep their names and lines.
pub const ADAPTED: &str = "adapted";
/// The tools' folder lies this deep in the scratch folder, so that `../` names stay inside.
pub const DEPTH: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Missing {
    Module,
    Text,
    Bytes,
}

/// How the tools say that they lack something: the text before its name, and after.
const COMPLAINTS: [(&str, &str, Missing); 10] = [
    ("ERROR: unknown module '", "'", Missing::Module),
    ("ERROR: '", "': No such file or directory", Missing::Text),
    ("Cannot find file containing module: '", "'", Missing::Module),
    ("Module `\\", "' referenced in module", Missing::Module),
    ("Cannot find include file: ", "\n", Missing::Text),
    ("Can't open include file `", "'!", Missing::Text),
    ("%Warning: ", ":0: $readmem file not found", Missing::Text),
    ("Can not open file `", "` for", Missing::Text),
    ("cannot open file \"", "\"", Missing::Bytes),
    ("cannot open file: ", "\n", Missing::Bytes),
];

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub sha256: String,
    /// The name of the copy in the workspace.
    pub copy: String,
}

impl SourceFile {
    /// A file that we or a tool made in the workspace.
    pub fn derived(name: &str) -> Self {
        Self { path: name.into(), sha256: String::new(), copy: name.to_owned() }
    }
}

pub struct Sources {
    folder: PathBuf,
    /// Those of `-I`.
    include_folders: Vec<PathBuf>,
    /// Those of `+libext+`, with their dots.
    extensions: Vec<String>,
    named: Vec<SourceFile>,
    /// What the named files include, instantiate or load.
    found: Vec<SourceFile>,
    /// The copies that [`FOUND_MODULES`] includes.
    modules: Vec<String>,
}

impl Sources {
    pub fn new(folder: PathBuf) -> Result<Self> {
        let sources = Self {
            folder,
            include_folders: Vec::new(),
            extensions: Vec::new(),
            named: Vec::new(),
            found: Vec::new(),
            modules: Vec::new(),
        };
        sources.write(FOUND_MODULES, b"").map(|()| sources)
    }

    /// The named files in order, and then the others by path.
    pub fn all(&self) -> Vec<SourceFile> {
        let mut found = self.found.clone();
        found.sort_by(|a, b| a.path.cmp(&b.path));
        [self.named.clone(), found].concat()
    }

    /// Grows whenever the tools get something more to read.
    pub fn count(&self) -> usize {
        self.named.len() + self.found.len() + self.modules.len()
    }

    pub fn search_also(&mut self, folders: &[PathBuf], extensions: &[String]) {
        self.include_folders.extend_from_slice(folders);
        self.extensions.extend_from_slice(extensions);
    }

    /// Copies files in, under names that are safe in any tool's script.
    pub fn add(&mut self, files: Vec<(Loaded, Format)>) -> Result<Vec<SourceFile>> {
        let first = self.named.len();
        for (Loaded { path, sha256, .. }, format) in &files {
            let copy = format!("source{}.{}", self.named.len(), format.extension());
            self.named.push(SourceFile { path: path.clone(), sha256: sha256.clone(), copy });
        }
        let added = self.named[first..].to_vec();
        for (source, (file, format)) in added.iter().zip(files) {
            match format {
                Format::Aiger => self.write(&source.copy, &file.bytes)?,
                Format::Verilog | Format::SystemVerilog => self.copy_text(source, &file.bytes)?,
                Format::Vhdl | Format::Blif | Format::Bench => {
                    self.write(&source.copy, decode(&file.bytes).as_bytes())?;
                }
            }
        }
        Ok(added)
    }

    /// A file of definitions, which may name files as any other does.
    pub fn add_macros(&mut self, text: &str) -> Result<SourceFile> {
        let source = SourceFile::derived(MACROS);
        self.copy_text(&source, text.as_bytes()).map(|()| source)
    }

    /// The file that is named after a module, package or entity.
    pub fn file_of(&self, unit: &str, extensions: &[&str]) -> Option<PathBuf> {
        let listed = self.extensions.iter().map(|extension| format!("{unit}{extension}"));
        let mut names = listed.chain(extensions.iter().map(|it| format!("{unit}.{it}")));
        names.find_map(|name| self.beside(&name, None).into_iter().next())
    }

    /// Copies a file that is not RTL, byte for byte.
    pub fn add_data(&mut self, path: &Path, copy: &str) -> Result<()> {
        let (source, bytes) = read(path, copy.to_owned())?;
        self.found.retain(|known| known.copy != copy);
        self.found.push(source);
        self.write(copy, &bytes)
    }

    /// Copies in what a tool's log says it lacks. This serves the names that only a tool can work
    /// out: those of modules, and those made by macros and parameters. Returns whether
    /// another run is worthwhile, given the `count` of files that this one had.
    pub fn supply(&mut self, log: &str, count: usize) -> Result<bool> {
        for (name, missing) in complaints(log) {
            if missing == Missing::Module {
                self.add_module(name)?;
            } else if stays_inside(name) && !self.folder.join(name).exists() {
                match &self.places(name, None)[..] {
                    [] => {}
                    [path] if missing == Missing::Bytes => self.add_data(path, name)?,
                    [path] => drop(self.add_found(path, Some(name))?),
                    [one, other, ..] => {
                        let one = one.display();
                        let other = other.display();
                        let cause =
                            format!("the RTL reads `{name}`, which may be {one} or {other}");
                        return Err(Error::input(cause, "rename one of them"));
                    }
                }
            }
        }
        Ok(self.count() > count && complaints(log).next().is_some())
    }

    /// Copies in the file that is named after a module, if there is one.
    pub fn add_module(&mut self, name: &str) -> Result<()> {
        let Some(path) = &self.file_of(name, &["v", "sv"]) else { return Ok(()) };
        let copy = self.copy_of(path).map_or_else(|| self.add_found(path, None), Ok)?;
        if self.modules.contains(&copy) || self.named.iter().any(|source| source.copy == copy) {
            return Ok(());
        }
        self.modules.push(copy);
        let includes = self.modules.iter().map(|copy| format!("`include \"{copy}\"\n"));
        self.write(FOUND_MODULES, String::from_iter(includes).as_bytes())
    }

    /// Lists a file that a tool has read where it lies.
    pub fn note(&mut self, path: &Path) -> Result<()> {
        if self.copy_of(path).is_none() {
            self.found.push(read(path, path.display().to_string())?.0);
        }
        Ok(())
    }

    /// Copies a text file, with the names of the files that it reads changed to their copies'.
    fn copy_text(&mut self, source: &SourceFile, bytes: &[u8]) -> Result<()> {
        let mut text = decode(bytes);
        if Format::of_name(&source.path) == Some(Format::Verilog) {
            text = port_expressions::as_plain_ports(&keywords::with_names_escaped(&text));
        }
        let mut edits = Edits::default();
        for span in verilog::file_names(&text) {
            // A name that leads nowhere may be in code that is switched off. If not, a tool objects.
            if let Some(path) = self.places(&text[span.clone()], Some(&source.path)).first() {
                let copy = self.copy_of(path).map_or_else(|| self.add_found(path, None), Ok)?;
                edits.replace(span, copy);
            }
        }
        self.write(&source.copy, edits.apply(&text).as_bytes())
    }

    fn add_found(&mut self, path: &Path, copy: Option<&str>) -> Result<String> {
        let copy = copy.map_or_else(|| format!("f{}.in", self.found.len()), str::to_owned);
        let (source, bytes) = read(path, copy)?;
        self.found.push(source.clone());
        self.copy_text(&source, &bytes).map(|()| source.copy)
    }

    fn copy_of(&self, path: &Path) -> Option<String> {
        let mut all = self.named.iter().chain(&self.found);
        Some(all.find(|source| is_same_file(&source.path, path))?.copy.clone())
    }

    /// The files of this name, best first: beside `reader`, in the include folders, and beside the
    /// named files.
    fn beside(&self, name: &str, reader: Option<&Path>) -> Vec<PathBuf> {
        let files = reader.into_iter().chain(self.named.iter().map(|source| source.path.as_path()));
        let mut places = Vec::<PathBuf>::new();
        let mut folders = Vec::from_iter(files.map(|file| file.parent().unwrap_or(file)));
        let rank = folders.len().min(reader.iter().count());
        folders.splice(rank..rank, self.include_folders.iter().map(PathBuf::as_path));
        for path in folders.iter().map(|folder| folder.join(name)) {
            if path.is_file() && !places.iter().any(|known| is_same_file(known, &path)) {
                places.push(path);
            }
        }
        places
    }

    /// Failing those, the one in the working folder, where simulators look.
    fn places(&self, name: &str, reader: Option<&Path>) -> Vec<PathBuf> {
        let mut places = self.beside(name, reader);
        places.extend(Some(PathBuf::from(name)).filter(|path| places.is_empty() && path.is_file()));
        places
    }

    /// Atomically, since another tool may be running.
    fn write(&self, name: &str, contents: &[u8]) -> Result<()> {
        let path = self.folder.join(name);
        let folder = path.parent().unwrap_or(&path);
        fs::create_dir_all(folder)
            .map_err(|error| Error::io("create the folder", folder, &error))?;
        Staged::write(&path, contents)
    }
}

/// The first file that a log says is missing.
pub fn missing_file(log: &str) -> Option<&str> {
    complaints(log).find(|&(_, missing)| missing != Missing::Module).map(|(name, _)| name)
}

fn complaints(log: &str) -> impl Iterator<Item = (&str, Missing)> {
    log.split_inclusive('\n').flat_map(|line| {
        COMPLAINTS.iter().filter_map(move |&(before, after, missing)| {
            let (name, _) = line.split_once(before)?.1.split_once(after)?;
            Some((name.trim_matches('\''), missing))
        })
    })
}

fn read(path: &Path, copy: String) -> Result<(SourceFile, Vec<u8>)> {
    let Loaded { path, sha256, bytes } = Loaded::read(path)?;
    Ok((SourceFile { path, sha256, copy }, bytes))
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

fn stays_inside(name: &str) -> bool {
    let ups = Path::new(name).components().filter(|part| *part == Component::ParentDir).count();
    Path::new(name).is_relative() && ups <= DEPTH
}
