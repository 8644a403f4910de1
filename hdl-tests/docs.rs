//! The docs' commands run, and print what the docs show.
//!
//! Each page runs in its own folder, which holds a copy of `examples`. In a `sh` block, the lines
//! that start with `mlca` must succeed. In a `console` block, the lines under a command must appear
//! in its output in that order; `...` stands for anything.

use rayon::prelude::*;

use crate::common::{ROOT, Sandbox};

fn run_page(page: &str) -> usize {
    let sandbox = Sandbox::new();
    sandbox.tool(&format!("cp -r \"{ROOT}/examples\" .")).ok();
    let text = std::fs::read_to_string(format!("{ROOT}/{page}")).unwrap().replace("\\\n", "");
    let mut commands = 0;
    for (language, body) in
        text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        if !matches!(language, "sh" | "console") {
            continue;
        }
        let mut unread = String::new();
        for line in body.lines() {
            if let Some(arguments) = line.trim_start_matches("$ ").strip_prefix("mlca ") {
                let ran = sandbox.mlca(arguments.split(" # ").next().unwrap());
                let ran = if language == "sh" { ran.ok() } else { ran };
                unread = ran.stdout + &ran.stderr;
                commands += 1;
            } else if language == "console" {
                for piece in line.split("...") {
                    let rest = unread.split_once(piece).map(|(_, rest)| rest.to_owned());
                    unread = rest.unwrap_or_else(|| panic!("{page}: no `{piece}` in:\n{unread}"));
                }
            }
        }
    }
    commands
}

#[test]
fn the_readme_runs() {
    assert!(run_page("README.md") > 0);
}

#[test]
fn every_docs_page_runs() {
    let pages = Sandbox::new().list(&format!("{ROOT}/docs"));
    let pages = pages.par_iter().with_max_len(1).filter(|page| page.ends_with(".md"));
    assert!(pages.map(|page| run_page(&format!("docs/{page}"))).sum::<usize>() > 0);
}
