//! What the text of a wrapper says that synthesis does not show.

use mlca_base::error::{Error, Result};
use mlca_base::text::joined;
use mlca_generator::design::is_verilog_word;
use mlca_tools::rtl_text::{Tokens, Unlisted, verilog};

use super::{CURE, failed};

/// Simulators obey these, and Yosys ignores or misreads them.
const UNREAD: [&str; 12] = [
    "force", "release", "defparam", "bind", "specify", "wand", "wor", "tri0", "tri1", "supply0",
    "supply1", "alias",
];

fn unprovable(what: String) -> Error {
    Error::unestablished(format!("the wrapper has {what}, which no proof here follows"), CURE)
}

/// The proofs read a file with `SYNTHESIS` and without, so no other macro may choose its code.
pub fn check_conditions(text: &str) -> Result<()> {
    let tokens = Tokens::verilog(text);
    for at in tokens.all() {
        if matches!(&tokens[at], "`ifdef" | "`ifndef" | "`elsif") && &tokens[at + 1] != "SYNTHESIS"
        {
            return Err(unprovable(format!(
                "code that depends on the macro `{}`",
                &tokens[at + 1]
            )));
        }
    }
    Ok(())
}

pub fn has_macros(text: &str) -> bool {
    let tokens = Tokens::verilog(text);
    tokens.all().any(|at| tokens[at].starts_with('`') && &tokens[at] != "`timescale")
}

/// Of a text without macros.
pub fn check_constructs(text: &str, top: &str) -> Result<()> {
    if let Some(Unlisted { signal, list }) = verilog::unlisted(text, top) {
        let list = joined(list.split_whitespace(), " ");
        return Err(failed(format!(
            "`{list}` leaves out `{signal}`, so a simulator does not run what synthesis builds"
        )));
    }

    let tokens = Tokens::verilog(text);
    let is_identifier = |at: usize| tokens.is_name(at) && !is_verilog_word(&tokens[at]);
    for at in tokens.all() {
        let before = at.wrapping_sub(1);
        match &tokens[at] {
            "#" if !is_identifier(before) || &tokens[at + 1] != "(" => {
                return Err(unprovable("a delay".to_owned()));
            }
            "." if is_identifier(before) => {
                return Err(unprovable(format!(
                    "the hierarchical name `{}`",
                    tokens.text(before..at + 2)
                )));
            }
            word if UNREAD.contains(&word) => return Err(unprovable(format!("`{word}`"))),
            _ => {}
        }
    }
    if let Some(assignment) = verilog::blocking_at_an_edge(text) {
        return Err(unprovable(format!("a blocking assignment at a clock's edge, `{assignment}`")));
    }
    Ok(())
}

/// Whether the text defines the module once, with the same tokens as `module`.
pub fn has_module(text: &str, name: &str, module: &str) -> bool {
    let definitions = |text| {
        let tokens = Tokens::verilog(text);
        let starts = tokens.all().filter(|&at| {
            &tokens[at] == "module" && tokens[at + 1].trim_start_matches('\\') == name
        });
        let words = |start| {
            Vec::from_iter((start..tokens.find(start, &["endmodule"])).map(|at| tokens.get(at)))
        };
        Vec::from_iter(starts.map(words))
    };
    definitions(text) == definitions(module)
}
