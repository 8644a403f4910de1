//! Completions, the manual page, the schema, and the order of the modules.

use std::path::Path;

use crate::common::{ROOT, Sandbox, python_tool};

#[test]
fn bash_completes_a_flag_of_a_command() {
    let sandbox = Sandbox::new();
    let complete = "COMP_WORDS=(mlca gen --serial); COMP_CWORD=2; _mlca mlca --serial gen";
    let script = sandbox.mlca("completions bash").ok().stdout;
    sandbox.write("try", format!("{script}\n{complete}; echo $COMPREPLY"));
    assert_eq!(sandbox.tool("bash try").ok().stdout, "--serial-seed\n");
}

#[test]
fn the_manual_page_covers_nested_commands_and_their_flags() {
    let page = Sandbox::new().mlca("man").ok().prints(".TH");
    page.prints(r"\-\-sophie\-germain").prints(r"\-\-exhaustive");
}

#[test]
fn the_schema_takes_every_released_spec_and_example_but_no_mistake() {
    let sandbox = Sandbox::new();
    sandbox.write("schema.json", sandbox.mlca("schema").ok().stdout);
    let check = |files: &str| {
        let checker = python_tool("check-jsonschema");
        sandbox.tool(&format!("\"{checker}\" --schemafile schema.json {files}"))
    };
    let mut specs = String::new();
    for folder in ["tests/version-1", "examples"] {
        let names = sandbox.list(&format!("{ROOT}/{folder}"));
        let names = names.iter().filter(|name| name.ends_with(".toml") && *name != "expected.toml");
        specs.extend(names.map(|name| format!(" \"{ROOT}/{folder}/{name}\"")));
    }
    check(&specs).ok();
    for mistake in ["widht = 8", "reset = \"low\"", "load = 1"] {
        sandbox.write("bad.toml", format!("version = 1\n{mistake}"));
        check("bad.toml").exits(1);
    }
}

#[test]
fn without_the_feature_cli_the_library_has_no_terminal_crate() {
    let crates = |flags: &str| {
        let tree = "tree --locked --offline --edges normal --prefix none --manifest-path";
        Sandbox::new()
            .tool(&format!("\"{}\" {tree} \"{ROOT}/Cargo.toml\" {flags}", env!("CARGO")))
            .ok()
            .stdout
    };
    let (whole, library) = (crates(""), crates("--no-default-features"));
    for name in ["clap", "anyhow", "indicatif", "annotate-snippets", "signal-hook"] {
        assert!(whole.contains(name) && !library.contains(name), "{name}");
    }
}

pub fn source_of(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source_of(&entry.unwrap().path())).collect(),
        Err(_) if path.ends_with("tests.rs") => String::new(),
        Err(_) => std::fs::read_to_string(path.with_extension("rs")).unwrap(),
    }
}

/// The first of the `later` modules that the source names by its path.
pub fn first_used<'a>(source: &str, later: &[&'a str]) -> Option<&'a str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let paths = source.split("crate::").skip(1).flat_map(|rest| {
        let end = rest.find(|c| !is_word(c) && c != ':').unwrap_or(rest.len());
        let group =
            rest[end..].strip_prefix('{').map_or("", |group| group.split(';').next().unwrap());
        group.split(',').map(move |item| format!("{}{}", &rest[..end], item.trim()))
    });
    let names = |path: &str, module: &str| {
        path.strip_prefix(module).is_some_and(|rest| !rest.starts_with(is_word))
    };
    paths.filter_map(|path| later.iter().find(|module| names(&path, module))).next().copied()
}

#[test]
fn modules_use_only_those_above_them_on_the_architecture_page() {
    assert_eq!(first_used("use crate::{host, cli};", &["cli"]), Some("cli"));
    assert_eq!(first_used("crate::cli::main()", &["cli"]), Some("cli"));
    assert_eq!(first_used("use crate::emit::{hdl, plot};", &["emit::plot"]), Some("emit::plot"));
    assert_eq!(first_used("use crate::emit::hdl;", &["emit::plot"]), None);

    let page = std::fs::read_to_string(format!("{ROOT}/docs/architecture.md")).unwrap();
    for (name, folder, groups) in [
        ("generator", "crates/generator/src", &["math", "automaton", "emit"][..]),
        ("mlca", "src", &[]),
    ] {
        let order = modules_on_page(&page, name);
        let folder = Path::new(ROOT).join(folder);
        let entries = |folder: &Path| {
            let files = Sandbox::new().list(folder.to_str().unwrap());
            files
                .iter()
                .filter(|file| !["lib.rs", "main.rs", "mod.rs"].contains(&file.as_str()))
                .count()
        };
        let in_groups: usize = groups.iter().map(|group| entries(&folder.join(group))).sum();
        assert_eq!(order.len(), entries(&folder) - groups.len() + in_groups, "in {name}");
        for (index, module) in order.iter().enumerate() {
            let source = source_of(&folder.join(module.replace("::", "/")));
            assert_eq!(first_used(&source, &order[index + 1..]), None, "in {module}");
        }
    }
}

/// The names in the last column of the crate's row.
fn modules_on_page<'a>(page: &'a str, name: &str) -> Vec<&'a str> {
    let row = page.lines().find(|line| line.starts_with(&format!("| `{name}` |"))).unwrap();
    row.split('|').nth(3).unwrap().split('`').skip(1).step_by(2).collect()
}
