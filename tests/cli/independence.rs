//! The emitter shares no equation-building code with the checker or the algebra.

use std::collections::BTreeSet;
use std::path::Path;

use crate::common::ROOT;
use crate::packaging::{first_used, source_of};

/// The files of `hdl` that write no logic of the RTL.
const BESIDE_THE_RTL: [&str; 9] = [
    "assertions.rs",
    "c_header.rs",
    "dpi.rs",
    "facts.rs",
    "header.rs",
    "mod.rs",
    "spec_file.rs",
    "testbench.rs",
    "tests.rs",
];
const TEMPLATES: [&str; 4] = ["core.v", "core.vhd", "field.v", "field.vhd"];
/// The checker's modules, which the emitter may not name at all.
const CHECKER: [&str; 3] = ["design::reference", "math::logic", "automaton::model"];
/// The modules that a `Design` leads into. The checker and the period are built on them.
const BEHIND_A_DESIGN: &str = "math/algebra/gfq automaton/analysis automaton/any automaton/binary \
    automaton/gfq automaton/phase automaton/prng design";
/// The functions there that the emitter may name. `(..)` marks a call with arguments.
const PLAIN_DATA: &str = "automaton() boundary() data() injections() kind() order() out_port() \
    output() ports() rules() shifter() spliced() terms() width()";
/// This gives a constant to the assertions alone.
const FOR_ASSERTIONS: &str = "never_entered_lockup()";
/// Names that those modules happen to share with the emitter's own types, `Bits` or `std`.
const NAMESAKES: &str =
    "apply(..) constant(..) count() from_fn(..) new() new(..) port(..) reduce(..) take(..)";

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn first_word(text: &str) -> &str {
    text.split(|c| !is_word(c)).next().unwrap()
}

/// The public functions of `provider` that `user` calls as methods, or names by a path.
fn functions_used(user: &str, provider: &str) -> BTreeSet<String> {
    let is_public = |line: &&str| line.trim_start().starts_with("pub");
    let declarations = provider.lines().filter(is_public).filter_map(|line| line.split_once("fn "));
    let offered = BTreeSet::from_iter(declarations.map(|(_, rest)| first_word(rest)));
    let code = user.lines().filter(|line| !line.trim_start().starts_with("//"));
    let mut used = BTreeSet::new();
    for statement in String::from_iter(code).split(';') {
        let is_import = statement.trim_start().starts_with("use crate::");
        let starts = statement.match_indices(|c| !is_word(c));
        for (before, rest) in starts.map(|(at, mark)| statement.split_at(at + mark.len())) {
            let name = first_word(rest);
            let after = &rest[name.len()..];
            let is_method = before.ends_with('.') && after.starts_with('(');
            let is_path = (is_import || before.ends_with("::")) && !after.starts_with("::");
            if offered.contains(name) && (is_method || is_path) {
                used.insert(format!(
                    "{name}{}",
                    if after.starts_with("()") { "()" } else { "(..)" }
                ));
            }
        }
    }
    used
}

#[test]
fn every_way_to_reach_a_function_is_noticed() {
    let provider = "pub fn terms(&self, cell: usize)\npub fn bits(self)\npub fn step()";
    let user = "use crate::model::{Engine, step};\nlet bits = a.terms(0).map(Field::bits);";
    assert_eq!(
        Vec::from_iter(functions_used(user, provider)),
        ["bits(..)", "step(..)", "terms(..)"]
    );
    assert!(functions_used("let bits = code.bits; // \n// a.terms(0)", provider).is_empty());
}

#[test]
fn the_emitter_takes_only_plain_data_from_the_checker_and_the_algebra() {
    let root = Path::new(ROOT);
    let generator = root.join("crates/generator/src");
    let files =
        std::fs::read_dir(generator.join("emit/hdl")).unwrap().map(|entry| entry.unwrap().path());
    let files = files.filter(|path| !BESIDE_THE_RTL.iter().any(|name| path.ends_with(name)));
    let files = files.chain(TEMPLATES.map(|name| root.join("templates").join(name)));
    let emitter = String::from_iter(files.map(|path| std::fs::read_to_string(path).unwrap()));
    let modules =
        BEHIND_A_DESIGN.split_whitespace().map(|module| source_of(&generator.join(module)));

    let used = functions_used(&emitter, &String::from_iter(modules));
    let allowed =
        [PLAIN_DATA, FOR_ASSERTIONS, NAMESAKES].into_iter().flat_map(str::split_whitespace);
    let allowed = BTreeSet::from_iter(allowed.map(str::to_owned));
    assert_eq!(Vec::from_iter(used.difference(&allowed)), [""; 0]);
    assert!(PLAIN_DATA.split_whitespace().all(|name| used.contains(name)), "{used:?}");
    assert_eq!(first_used(&emitter, &CHECKER), None);
}
