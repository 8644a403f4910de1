//! Mending the Verilog that GHDL 2.0 writes, which is not always the netlist that it made.

use std::collections::{HashMap, HashSet};

use crate::rtl_text::{Edits, Tokens};
use mlca_base::error::{Error, Result};

/// The signals that were replaced by `X`, in lower case. A latch is among them.
pub fn undefined_signals(verilog: &str) -> HashSet<String> {
    let signal = |line: &str| {
        let (name, value) = line.trim().trim_start_matches("assign ").split_once(" = ")?;
        (value.contains("'bX;") && value.ends_with("signal)")).then(|| name.to_ascii_lowercase())
    };
    // A signal of a generate statement or a block gets that label as a prefix.
    let with_suffixes = |name: String| {
        let starts = [0].into_iter().chain(name.match_indices('_').map(|(at, _)| at + 1));
        Vec::from_iter(starts.map(|start| name[start..].to_owned()))
    };
    verilog.lines().filter_map(signal).flat_map(with_suffixes).collect()
}

pub fn lacks_defaults(verilog: &str) -> bool {
    verilog.matches("endcase").count() > verilog.matches("default:").count()
}

/// The `others` choice of each selection in the same netlist written as VHDL, by its target.
pub fn defaults(vhdl: &str) -> HashMap<String, String> {
    let default = |selection: &str| {
        let (target, choices) = selection.split_once(" <=")?;
        let value = choices.split_once(" when others;")?.0.lines().next_back()?.trim();
        let value = match value.strip_prefix('(').and_then(|all| all.rsplit_once("=> ")) {
            Some((range, bit)) => {
                let width = range.split(' ').next()?.parse::<usize>().ok()? + 1;
                format!("{{{width}{{1'b{}}}}}", bit.trim_matches(['\'', ')']))
            }
            None if value.starts_with(['\'', '"']) => {
                format!("{}'b{}", value.len() - 2, value.trim_matches(['\'', '"']))
            }
            None => value.to_owned(),
        };
        Some((target.to_owned(), value))
    };
    vhdl.split(" select ").skip(1).filter_map(default).collect()
}

/// Restores the default of each `case`, wide constants, the signs of signed operations, and
/// flip-flops that only hold.
pub fn repaired(verilog: &str, defaults: &HashMap<String, String>) -> Result<String> {
    let mut text = String::new();
    let mut previous = "";
    for line in verilog.lines() {
        if line.trim() == "endcase" && !previous.contains("default:") {
            let target = previous.split_whitespace().nth(1).unwrap_or_default();
            let value = defaults.get(target).ok_or_else(|| {
                Error::unestablished("GHDL lost the `others` of a selection", "use a later GHDL")
            })?;
            text += &format!("      default: {target} <= {value};\n");
        }
        text += &with_signs(&with_wide_constants(without_self_assignment(line)));
        text.push('\n');
        previous = line;
    }
    Ok(text)
}

/// A flip-flop that never changes comes as a wire that drives itself.
fn without_self_assignment(line: &str) -> &str {
    match Vec::from_iter(line.split([' ', ';']).filter(|word| !word.is_empty()))[..] {
        ["assign", target, "=", source, "//", _] if target == source => "",
        [target, "=", source, "//", "(isignal)"] if target == source => ";",
        _ => line,
    }
}

/// Constants of over 32 bits come as `"0101"`, which Verilog would read as text.
fn with_wide_constants(line: &str) -> String {
    let repair = |(index, part): (usize, &str)| match index % 2 {
        0 => part.to_owned(),
        _ if part.len() > 32 && part.chars().all(|c| "01XZ".contains(c)) => {
            format!("{}'b{part}", part.len())
        }
        _ => format!("\"{part}\""),
    };
    line.split('"').enumerate().map(repair).collect()
}

fn with_signs(line: &str) -> String {
    let words: Vec<_> = line.split([' ', ';']).filter(|word| !word.is_empty()).collect();
    match words[..] {
        ["assign", _, "=", a, ">>", _] if a.starts_with("$signed(") => line.replace(">>", ">>>"),
        ["assign", target, "=", a, sign, b, "//", operation @ ("sdiv" | "srem" | "smod")] => {
            let plain = format!("$signed({a}) {sign} $signed({b})");
            // The result of `mod` has the sign of the divisor.
            let is_opposite = format!("({plain}) != 0 && ($signed({a}) < 0) != ($signed({b}) < 0)");
            match operation {
                "smod" => {
                    format!("  assign {target} = {plain} + ({is_opposite} ? $signed({b}) : 0);")
                }
                _ => format!("  assign {target} = {plain};"),
            }
        }
        _ => line.to_owned(),
    }
}

/// Also returns the name of the top module, whose case GHDL may have changed.
pub fn with_lower_case_ports(verilog: &str, top: &str) -> Option<(String, String)> {
    let tokens = Tokens::verilog(verilog);
    let mut edits = Edits::default();
    let is_top =
        |&at: &usize| tokens.before(at, 1) == "module" && tokens[at].eq_ignore_ascii_case(top);
    let name = tokens.all().find(is_top)?;
    let header = name + 1..tokens.skip(name + 1);
    let ports: HashSet<_> = header.filter(|&at| tokens.is_name(at)).map(|at| &tokens[at]).collect();
    for index in name + 1..tokens.find(name, &["endmodule"]) {
        if ports.contains(&tokens[index]) && tokens.before(index, 1) != "." {
            edits.replace(tokens.span(index..index + 1), tokens[index].to_ascii_lowercase());
        }
    }
    Some((edits.apply(verilog), tokens[name].to_owned()))
}
