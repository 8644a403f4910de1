//! The units that a file defines and those that it uses, which give the order of files and the top.

use std::collections::HashSet;

use super::{Edits, Tokens};

const STANDARD_LIBRARIES: [&str; 2] = ["ieee", "std"];

/// VHDL's names are in lower case.
#[derive(Default)]
pub struct Outline {
    /// Each module or entity, and whether it has ports. A test bench has none.
    pub modules: Vec<(String, bool)>,
    pub packages: Vec<String>,
    /// What the modules with ports may instantiate.
    pub instantiated: HashSet<String>,
    /// Units that must be read first: packages, and in VHDL entities too.
    pub needs: Vec<String>,
    /// Whether one register may hold unrelated fields.
    pub has_records: bool,
}

impl Outline {
    pub fn verilog(text: &str) -> Self {
        let tokens = Tokens::verilog(text);
        let mut outline = Self::default();
        let mut module = "";
        let mut has_ports = false;
        for at in tokens.all() {
            let name = at + 1 + usize::from(matches!(&tokens[at + 1], "automatic" | "static"));
            match &tokens[at] {
                "module" | "macromodule" => {
                    (module, has_ports) = (tokens.get(name), declares_ports(&tokens, name + 1));
                    outline.modules.push((module.trim_start_matches('\\').to_owned(), has_ports));
                }
                "package" => outline.packages.push(tokens[name].to_owned()),
                "struct" => outline.has_records = true,
                _ if !tokens.is_name(at) => {}
                "std" if tokens.text(at + 1..at + 3) == "::" => {}
                word if tokens.text(at + 1..at + 3) == "::" => outline.needs.push(word.to_owned()),
                word if has_ports && word != module && starts_an_instance(&tokens, at) => {
                    let word = word.trim_start_matches('\\');
                    if !outline.instantiated.contains(word) {
                        outline.instantiated.insert(word.to_owned());
                    }
                }
                _ => {}
            }
        }
        outline
    }

    pub fn vhdl(text: &str) -> Self {
        let text = text.to_ascii_lowercase();
        let tokens = Tokens::vhdl(&text);
        let mut outline = Self::default();
        let libraries = own_libraries(&tokens);
        let mut is_in_bench = false;
        for at in tokens.all() {
            let name = || tokens[at + 1].to_owned();
            match (&tokens[at], &tokens[at + 2]) {
                ("entity", "is") => {
                    let has_ports = &tokens[tokens.find(at, &["port", "end"])] == "port";
                    outline.modules.push((name(), has_ports));
                }
                ("architecture", "of") => {
                    is_in_bench = outline.modules.contains(&(tokens[at + 3].to_owned(), false));
                }
                ("package" | "context", "is") => outline.packages.push(name()),
                ("record", _) => outline.has_records = true,
                (library, "all") if libraries.contains(library) && &tokens[at + 1] == "." => {}
                (library, unit) if libraries.contains(library) && &tokens[at + 1] == "." => {
                    outline.needs.push(unit.to_owned());
                }
                (_, "map") if !is_in_bench => {
                    // The name of an architecture may follow that of the entity.
                    let unit = if &tokens[at] == ")" { tokens.before(at, 3) } else { &tokens[at] };
                    outline.instantiated.insert(unit.to_owned());
                }
                _ => {}
            }
        }
        outline
    }

    pub fn defines(&self, name: &str) -> bool {
        self.packages.iter().chain(self.modules.iter().map(|(name, _)| name)).any(|it| it == name)
    }
}

/// `at` is the token after the module's name.
fn declares_ports(tokens: &Tokens, mut at: usize) -> bool {
    while &tokens[at] == "import" {
        at = tokens.find(at, &[";"]) + 1;
    }
    if &tokens[at] == "#" {
        at = tokens.skip(at + 1);
    }
    &tokens[at] != ";" && tokens.text(at..at + 2).replace(char::is_whitespace, "") != "()"
}

fn starts_an_instance(tokens: &Tokens, at: usize) -> bool {
    let is_label =
        tokens.before(at, 1) == ":" && matches!(tokens.before(at, 2), "endmodule" | "end");
    !is_label
        && (&tokens[at + 1] == "#"
            || tokens.is_name(at + 1) && matches!(&tokens[at + 2], "(" | "["))
}

/// `work`, and the libraries that the text declares apart from the standard ones.
fn own_libraries<'a>(tokens: &Tokens<'a>) -> HashSet<&'a str> {
    let clauses = tokens.all().filter(|&at| &tokens[at] == "library");
    let names = clauses.flat_map(|at| (at + 1..tokens.find(at, &[";"])).step_by(2));
    let names = names.map(|at| tokens.get(at)).filter(|name| !STANDARD_LIBRARIES.contains(name));
    names.chain(["work"]).collect()
}

/// The VHDL with each of its own libraries renamed to `work`, so that nobody need say which file
/// belongs to which.
pub fn in_one_library(text: &str) -> String {
    let lower = text.to_ascii_lowercase();
    let tokens = Tokens::vhdl(&lower);
    let mut edits = Edits::default();
    let libraries = own_libraries(&tokens);
    let mut is_in_clause = false;
    for at in tokens.all() {
        is_in_clause = &tokens[at] == "library" || is_in_clause && &tokens[at] != ";";
        let is_prefix = &tokens[at + 1] == "." && tokens.before(at, 1) != ".";
        if libraries.contains(&tokens[at]) && (is_in_clause || is_prefix) {
            edits.replace(tokens.span(at..at + 1), "work");
        }
    }
    edits.apply(text)
}
