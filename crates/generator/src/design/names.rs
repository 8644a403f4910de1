//! Which names a core may have. A name becomes an identifier and a file name.

use std::collections::HashSet;
use std::sync::LazyLock;

use mlca_base::error::{Error, Result};

use super::Language;

/// Leaves room for the suffixes of companion files within 100 columns.
const MAX_NAME_LENGTH: usize = 48;

/// Most tools read `.v` files as SystemVerilog, so its keywords count for both languages.
const VERILOG_WORDS: &str = include_str!("../../data/reserved-verilog.txt");

const VHDL_WORDS: &str = include_str!("../../data/reserved-vhdl.txt");

/// Ports and nets that a core may declare. A module cannot share a name with one.
const OWN_WORDS: &str = "clk rst rst_n load seed en rule state lockup shift scan_in scan_out \
    data mask compact channels out out_bits state_q step stepped spliced at_lockup advance \
    response mixed SEED_STATE LOCKUP_STATE a_resets a_holds a_loads a_avoids_lockup";

pub fn is_verilog_word(name: &str) -> bool {
    static WORDS: LazyLock<HashSet<&str>> =
        LazyLock::new(|| VERILOG_WORDS.split_whitespace().collect());
    WORDS.contains(name)
}

/// For the name of a user's module, which goes into tools' scripts.
pub fn check_identifier(name: &str) -> Result<()> {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if name.starts_with(|c: char| !c.is_ascii_digit()) && name.chars().all(is_allowed) {
        return Ok(());
    }
    let cure = "give the name of a module: letters, digits and underscores";
    Err(Error::input(format!("`{}` is not a plain identifier", name.escape_debug()), cure))
}

pub fn check_name(name: &str, language: Language) -> Result<()> {
    let refuse = |cause: String, cure: &str, span| Err(Error::input(cause, cure).at(name, span));
    let spelling = "use letters, digits and single underscores, starting with a letter";
    let is_allowed = |&(at, c): &(usize, char)| {
        c.is_ascii_alphabetic() || (at > 0 && (c.is_ascii_digit() || c == '_'))
    };
    if let Some((at, c)) = name.char_indices().find(|character| !is_allowed(character)) {
        let verb = if at == 0 { "start with" } else { "contain" };
        let cause = format!("a module name cannot {verb} `{}`", c.escape_debug());
        return refuse(cause, spelling, at..at + c.len_utf8());
    }
    if name.is_empty() || name.len() > MAX_NAME_LENGTH {
        return refuse(
            format!("a name has 1 to {MAX_NAME_LENGTH} characters"),
            spelling,
            0..name.len(),
        );
    }
    if let Some(at) = name.find("__") {
        return refuse(
            "simulators reserve names with a double underscore".to_owned(),
            spelling,
            at..at + 2,
        );
    }
    let is_vhdl = match language {
        Language::Verilog | Language::Systemverilog => false,
        Language::Vhdl => true,
    };
    if is_vhdl && name.ends_with('_') {
        return refuse(
            "a VHDL name cannot end with an underscore".to_owned(),
            spelling,
            name.len() - 1..name.len(),
        );
    }
    let listed = |words: &str| {
        words
            .split_whitespace()
            .any(|word| word == name || (is_vhdl && word.eq_ignore_ascii_case(name)))
    };
    let clash = if listed(OWN_WORDS) || is_numbered_net(name) {
        "the name of a port or net inside the core"
    } else if is_vhdl && listed(VHDL_WORDS) {
        "reserved in VHDL"
    } else if listed(VERILOG_WORDS) {
        // VHDL is proved through Verilog.
        "reserved in Verilog or SystemVerilog"
    } else {
        return Ok(());
    };
    refuse(
        format!("`{name}` is {clash}"),
        &format!("use another name, such as `{name}_ca`"),
        0..name.len(),
    )
}

/// Names such as `plain_7_q`, `TIMES_2` and `gf_add`.
fn is_numbered_net(name: &str) -> bool {
    let name = name.to_lowercase();
    name.starts_with("gf_")
        || ["plain_", "times_"].iter().any(|prefix| {
            name.strip_prefix(prefix)
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        })
}
