//! The groups of a Liberty file that say what its cells do. Timing and power are only checked.
//!
//! Yosys reads less of the format, so this also makes a copy of the text for it: with includes in
//! place, one pin to a group, functions in quotes and with the parentheses that ABC needs, and
//! every semicolon.

use super::function;
use std::ops::Range;
use std::path::Path;

use mlca_base::error::{Error, Result};
use mlca_base::limits::MAX_RTL_BYTES;
use mlca_base::text::{abridged, joined};

use super::scanner::{CURE, Scanner, on_one_line};

const KEPT_GROUPS: [&str; 13] = [
    "library",
    "type",
    "test_cell",
    "cell",
    "pin",
    "pg_pin",
    "bus",
    "bundle",
    "ff",
    "latch",
    "ff_bank",
    "latch_bank",
    "statetable",
];
/// The attributes whose values are Boolean functions.
pub const FUNCTIONS: [&str; 8] =
    ["function", "three_state", "clocked_on", "next_state", "clear", "preset", "enable", "data_in"];
/// Of groups and includes together.
const MAX_DEPTH: usize = 32;
const MAX_INCLUDES: usize = 10_000;

/// `kind (names) { ... }`
#[derive(Clone, Default)]
pub struct Group {
    pub kind: String,
    pub names: Vec<String>,
    /// Its file and line.
    pub place: String,
    pub attributes: Vec<(String, String)>,
    pub groups: Vec<Group>,
    /// Its bytes in the copy.
    pub span: Range<usize>,
}

/// Gives the text of a file that is included.
pub type Load<'a> = &'a mut dyn FnMut(&Path) -> Result<String>;

struct Parser<'a> {
    load: Load<'a>,
    includes: usize,
    copy: String,
}

/// One file that is being read.
struct Source<'a> {
    path: &'a Path,
    scanner: Scanner<'a>,
    /// How much of it has been copied, or replaced in the copy.
    copied: usize,
}

impl Group {
    pub fn groups<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = &'a Self> {
        self.groups.iter().filter(move |group| group.kind == kind)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// With only the attributes that give its behaviour.
    pub fn text(&self) -> String {
        let keys = FUNCTIONS.iter().chain(&["direction", "clear_preset_var1", "clear_preset_var2"]);
        let attributes =
            keys.filter_map(|key| Some(format!("{key} : \"{}\";", self.attribute(key)?)));
        let inside = joined(attributes.chain(self.groups.iter().map(Self::text)), "\n");
        let names = joined(self.names.iter().map(|name| format!("\"{name}\"")), ", ");
        format!("{} ({names}) {{\n{inside}\n}}", self.kind)
    }

    pub fn error(&self, cause: &str) -> Error {
        Error::input(format!("{}: {cause}", self.place), CURE)
    }
}

/// Returns the file as a group without a kind, and the copy. Lines must end in `\n`.
pub fn parse(path: &Path, text: &str, load: Load) -> Result<(Group, String)> {
    let mut parser = Parser { load, includes: 0, copy: String::with_capacity(text.len()) };
    let mut root = Group::default();
    parser.file(path, text, &mut root, 0)?;
    Ok((root, parser.copy))
}

impl Parser<'_> {
    fn file(&mut self, path: &Path, text: &str, parent: &mut Group, depth: usize) -> Result<()> {
        let name = path.display().to_string();
        let mut source = Source { path, scanner: Scanner::new(&name, text), copied: 0 };
        self.statements(&mut source, parent, depth)?;
        if !source.scanner.rest().is_empty() {
            return Err(source.scanner.error("this `}` closes nothing"));
        }
        self.catch_up(&mut source);
        Ok(())
    }

    /// Copies what has been scanned, and returns the length of the copy.
    fn catch_up(&mut self, source: &mut Source) -> usize {
        self.copy += source.scanner.since(source.copied);
        source.copied = source.scanner.at;
        self.copy.len()
    }

    /// Up to a `}` or the end of the file.
    fn statements(&mut self, source: &mut Source, parent: &mut Group, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH {
            return Err(source.scanner.error("groups or includes are nested too deeply"));
        }
        loop {
            while source.scanner.eat(';')? {}
            if source.scanner.rest().is_empty() || source.scanner.rest().starts_with('}') {
                return Ok(());
            }
            let start = self.catch_up(source);
            let line = source.scanner.line();
            let name = source.scanner.name();
            if name.is_empty() {
                return Err(source.scanner.expected("an attribute or a group"));
            }
            if source.scanner.eat(':')? {
                self.attribute(source, name, parent)?;
                continue;
            }
            if !source.scanner.eat('(')? {
                return Err(source
                    .scanner
                    .expected(&format!("`:` or `(` after `{}`", abridged(name))));
            }
            let arguments = arguments(&mut source.scanner)?;
            let end = self.catch_up(source);
            if source.scanner.eat('{')? {
                let group = Group {
                    kind: name.to_owned(),
                    names: arguments.iter().map(|name| name.trim().to_owned()).collect(),
                    place: source.scanner.place_of(line),
                    span: start..end,
                    ..Group::default()
                };
                self.group(source, group, parent, depth)?;
            } else if let ("include_file", [file]) = (name, &arguments[..]) {
                self.copy.truncate(start);
                source.scanner.eat(';')?;
                source.copied = source.scanner.at;
                self.include(source, file, line, parent, depth)?;
            } else {
                if name == "members" {
                    let members = joined(arguments.iter().map(|member| member.trim()), " ");
                    parent.attributes.push((name.to_owned(), members));
                }
                self.end_statement(source)?;
            }
        }
    }

    fn attribute(&mut self, source: &mut Source, name: &str, parent: &mut Group) -> Result<()> {
        let start = self.catch_up(source);
        let value = on_one_line(source.scanner.value(b"")?);
        // Arithmetic may go on after a string, as in `"VDD" * 0.5`.
        if source.scanner.rest().trim_start_matches(' ').starts_with(['+', '-', '*']) {
            source.scanner.value(b"")?;
        }
        self.catch_up(source);
        if FUNCTIONS.contains(&name) {
            self.copy.replace_range(start.., &format!(" \"{}\"", function::unambiguous(&value)));
        }
        parent.attributes.push((name.to_owned(), value));
        self.end_statement(source)
    }

    /// All that was scanned before the semicolon has been copied.
    fn end_statement(&mut self, source: &mut Source) -> Result<()> {
        if !source.scanner.eat(';')? {
            self.copy.push(';');
        }
        Ok(())
    }

    /// After the `{` of a group, whose span has only its kind and names so far.
    fn group(
        &mut self,
        source: &mut Source,
        mut group: Group,
        parent: &mut Group,
        depth: usize,
    ) -> Result<()> {
        if group.kind == "cell" && parent.kind != "library" {
            return Err(group.error("this cell is not directly inside a library"));
        }
        self.statements(source, &mut group, depth + 1)?;
        if !source.scanner.eat('}')? {
            let name = format!("{} ({})", group.kind, group.names.join(", "));
            return Err(group.error(&format!("the file ends inside `{}`", abridged(&name))));
        }
        self.catch_up(source);
        if group.kind == "pin" && group.names.len() > 1 && parent.kind != "pin" {
            let body = self.copy.split_off(group.span.end);
            if body.len().saturating_mul(group.names.len()) + self.copy.len()
                > MAX_RTL_BYTES as usize
            {
                return Err(group.error("this group has too many pins"));
            }
            let pins = group.names.iter().map(|name| format!("pin (\"{name}\"){body}"));
            self.copy.replace_range(group.span.start.., &joined(pins, " "));
        }
        group.span.end = self.copy.len();
        if KEPT_GROUPS.contains(&group.kind.as_str()) {
            parent.groups.push(group);
        }
        Ok(())
    }

    fn include(
        &mut self,
        source: &Source,
        file: &str,
        line: usize,
        parent: &mut Group,
        depth: usize,
    ) -> Result<()> {
        let refusal = |cause: &str| {
            let cure = "correct the include_file, whose name starts at the folder of this file";
            Error::input(format!("{}: {cause}", source.scanner.place_of(line)), cure)
        };
        self.includes += 1;
        if self.includes > MAX_INCLUDES || self.copy.len() as u64 > MAX_RTL_BYTES {
            return Err(refusal("the library includes too much"));
        }
        let path = source.path.with_file_name(file);
        let text = (self.load)(&path).map_err(|error| refusal(&error.to_string()))?;
        self.file(&path, &text, parent, depth + 1)?;
        self.copy.push('\n');
        Ok(())
    }
}

/// After the `(`, and with the `)`.
fn arguments<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<&'a str>> {
    let mut arguments = Vec::new();
    while !scanner.eat(')')? {
        let start = scanner.at;
        let argument = scanner.value(b",()")?;
        if scanner.at == start {
            return Err(scanner.expected("a value or `)`"));
        }
        arguments.push(argument);
        scanner.eat(',')?;
    }
    Ok(arguments)
}
