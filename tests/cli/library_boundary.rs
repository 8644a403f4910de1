//! The command line does its jobs through the public library, and through nothing else.

use std::path::Path;

use crate::common::ROOT;
use crate::packaging::source_of;

/// What `cli` may name besides the library's public items, each with all that lies under it.
const ALLOWED: &[&str] = &[
    "crate::cli",
    // The parts of reports, and how numbers and lists are spelled.
    "crate::api::parts",
    "mlca_base::error::Result",
    "mlca_base::limits",
    "mlca_base::text",
    "mlca_generator::automaton::analysis::period_text",
    "mlca_generator::design::value_name",
    "mlca_generator::math::algebra::Factor",
    "mlca_generator::math::algebra::MAX_LOG_DEGREE",
    "mlca_generator::math::algebra::product_text",
    // Flags and their values.
    "mlca_generator::design::{AutomatonOptions, CoreOptions, FORMAT_VERSION, Factors, Text}",
    "mlca_generator::math::simd::Backend",
    "mlca_generator::notation::parse_count",
    "mlca_generator::notation::parse_number",
    "mlca_netlist::PortRole",
    "mlca_netlist::Tie",
    "mlca_tools::rtl_text::Format",
    "mlca_tools::rtl_text::Parameter",
    // The terminal, pipes and signals.
    "mlca_tools::as_file",
    "mlca_tools::cleanup",
    "mlca_tools::is_closed_pipe",
    "mlca_tools::on_termination",
    "mlca_tools::widen_pipe",
];

/// The library's functions. Its other public items are types.
const FUNCTIONS: [&str; 2] = ["crate::doctor", "crate::observe"];

fn is_in_path(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == ':'
}

/// The path at the start of the text, or one for each item of its group. Returns the rest too.
fn expand(text: &str) -> (Vec<String>, &str) {
    let text = text.trim_start();
    let (stem, rest) = text.split_at(text.find(|c| !is_in_path(c)).unwrap_or(text.len()));
    let Some(mut rest) = rest.strip_prefix('{') else { return (vec![stem.to_owned()], rest) };
    let mut paths = Vec::new();
    loop {
        let (items, after) = expand(rest);
        paths.extend(
            items.iter().filter(|item| !item.is_empty()).map(|item| format!("{stem}{item}")),
        );
        let end = after.find([',', '}']).unwrap();
        rest = &after[end + 1..];
        if after[end..].starts_with('}') {
            return (paths, rest);
        }
    }
}

/// The paths into this crate or an internal one that are neither public nor allowed.
fn trespasses(source: &str) -> Vec<String> {
    let allowed = Vec::from_iter(ALLOWED.iter().chain(&FUNCTIONS).flat_map(|path| expand(path).0));
    let is_allowed = |path: &String| {
        let is_type =
            path.strip_prefix("crate::").is_some_and(|it| it.starts_with(char::is_uppercase));
        is_type || allowed.iter().any(|it| path == it || path.starts_with(&format!("{it}::")))
    };
    let starts = ["crate::", "mlca_", "super::super::"]
        .into_iter()
        .flat_map(|root| source.match_indices(root));
    starts.flat_map(|(at, _)| expand(&source[at..]).0).filter(|path| !is_allowed(path)).collect()
}

#[test]
fn every_way_past_the_library_is_noticed() {
    for (source, found) in [
        (
            "use crate::{Spec, verify::{self, Request}};",
            &["crate::verify::self", "crate::verify::Request"][..],
        ),
        ("let x = crate::api::grade::run(&y);", &["crate::api::grade::run"]),
        ("use mlca_netlist::{Tie as Held,\n Testable,\n};", &["mlca_netlist::Testable"]),
        ("use mlca_dft as dft;", &["mlca_dft"]),
        (
            "use mlca_generator::math::algebra::FactorTable;",
            &["mlca_generator::math::algebra::FactorTable"],
        ),
        ("use crate::{Search, doctor}; crate::Search::field; mlca_base::text::joined(", &[]),
    ] {
        assert_eq!(trespasses(source), found, "{source}");
    }
}

#[test]
fn the_command_line_names_only_the_public_library_and_a_short_list() {
    let source = source_of(&Path::new(ROOT).join("src/cli"));
    assert!(source.contains("BistRequest"));
    assert_eq!(trespasses(&source), [""; 0]);
}
