//! A simulator's list of files and options.

use mlca_base::error::{Error, Result};

#[derive(Debug, PartialEq, Eq)]
pub enum Entry {
    File(String),
    /// A file whose modules are used only where they are instantiated.
    Library(String),
    List(String),
    /// For includes and for modules alike.
    Folder(String),
    /// How the file of a module may end, with its dot.
    Extension(String),
    Macro(String),
    Parameter(String),
    Top(String),
}

type Constructor = fn(String) -> Entry;

/// Options whose value is the next word or, for those of one letter, may be joined on.
const WITH_VALUE: [(&str, Constructor); 11] = [
    ("--top-module", Entry::Top),
    ("--top", Entry::Top),
    ("-top", Entry::Top),
    ("-incdir", Entry::Folder),
    ("-f", Entry::List),
    ("-F", Entry::List),
    ("-v", Entry::Library),
    ("-y", Entry::Folder),
    ("-I", Entry::Folder),
    ("-D", Entry::Macro),
    ("-G", Entry::Parameter),
];
/// How options start that do not change the design.
const HARMLESS: [&str; 7] =
    ["-sv", "+v2k", "-W", "-timescale=", "+timescale+", "+lint", "+notimingcheck"];

/// `variable` gives the value of `$NAME`, `${NAME}` and `$(NAME)`.
pub fn parse(text: &str, variable: impl Fn(&str) -> Option<String>) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut words = words(text)?.into_iter();
    while let Some((start, written)) = words.next() {
        let refuse = |cause: String, cure: &str| {
            Error::input(cause, cure).at(text, start..start + written.len())
        };
        let expand = |word: &str| {
            expanded(word, &variable).map_err(|name| {
                refuse(format!("the variable `{name}` is not set"), "set it in the environment")
            })
        };
        let word = expand(written)?;
        let joined = |&(flag, entry): &(&str, Constructor)| {
            if !["-I", "-D", "-G"].contains(&flag) {
                return None;
            }
            word.strip_prefix(flag).map(|it| entry(it.into()))
        };
        let parts = |rest: &str| {
            Vec::from_iter(rest.split('+').filter(|it| !it.is_empty()).map(str::to_owned))
        };
        if let Some((flag, entry)) = WITH_VALUE.iter().find(|(flag, _)| *flag == word) {
            let value =
                words.next().ok_or_else(|| refuse(format!("{flag} has no value"), "add one"))?;
            entries.push(entry(expand(value.1)?));
        } else if let Some(entry) = WITH_VALUE.iter().find_map(joined) {
            entries.push(entry);
        } else if let Some(folders) = word.strip_prefix("+incdir+") {
            entries.extend(parts(folders).into_iter().map(Entry::Folder));
        } else if let Some(extensions) = word.strip_prefix("+libext+") {
            entries.extend(parts(extensions).into_iter().map(Entry::Extension));
        } else if let Some(macros) = word.strip_prefix("+define+") {
            entries.extend(parts(macros).into_iter().map(Entry::Macro));
        } else if !word.starts_with(['-', '+']) {
            entries.push(Entry::File(word));
        } else if !HARMLESS.iter().any(|start| word.starts_with(start)) {
            return Err(refuse(
                "this option of a file list is unknown".to_owned(),
                "a list holds files, +incdir+, +libext+, +define+, -I, -D, -G, -f, -F, -v, -y and --top",
            ));
        }
    }
    Ok(entries)
}

/// Each word with its place. Quotes round a whole word are dropped, and keep its spaces.
fn words(text: &str) -> Result<Vec<(usize, &str)>> {
    let mut words = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let enclosed = |opening: &str, closing: &str| {
            let inside = rest[opening.len()..].find(closing).ok_or_else(|| {
                Error::input(format!("this `{opening}` never ends"), format!("add `{closing}`"))
                    .at(text, start..start + opening.len())
            });
            inside.map(|length| opening.len() + length + closing.len())
        };
        let length = if rest.starts_with("//") || rest.starts_with('#') {
            rest.find('\n').unwrap_or(rest.len())
        } else if rest.starts_with("/*") {
            enclosed("/*", "*/")?
        } else if rest.starts_with('"') {
            let length = enclosed("\"", "\"")?;
            words.push((start + 1, &rest[1..length - 1]));
            length
        } else {
            let word = rest.split(char::is_whitespace).next().unwrap_or(rest);
            if word != "\\" {
                words.push((start, word));
            }
            word.len()
        };
        rest = rest[length..].trim_start();
    }
    Ok(words)
}

/// The error is the name of a variable that is not set.
fn expanded(word: &str, variable: impl Fn(&str) -> Option<String>) -> Result<String, String> {
    let mut parts = word.split('$');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let inside = part.strip_prefix(['{', '(']);
        let body = inside.unwrap_or(part);
        let end = body.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(body.len());
        let (name, rest) = body.split_at(end);
        text += &variable(name).ok_or(name)?;
        text += inside.and(rest.strip_prefix(['}', ')'])).unwrap_or(rest);
    }
    Ok(text)
}
