//! The ports that are declared with a range. Yosys does not tell `[0:0]` from a scalar.

use std::collections::HashSet;

use mlca_tools::rtl_text::Tokens;

use super::Netlist;

const DIRECTIONS: [&str; 3] = ["input", "output", "inout"];

impl Netlist {
    /// `text` is a source file, which may or may not have this module.
    pub(super) fn find_one_bit_vectors(&mut self, text: &str) {
        if !text.contains(&self.name) {
            return;
        }
        let ranged = ranged_ports(text, &self.name);
        for vector in self.ports.iter().map(|port| &port.vector) {
            if vector.range.is_none() && ranged.contains(vector.name.as_str()) {
                self.one_bit_vectors.insert(vector.name.clone());
            }
        }
    }
}

fn ranged_ports<'a>(text: &'a str, module: &str) -> HashSet<&'a str> {
    let tokens = Tokens::verilog(text);
    let name = |at: usize| tokens.get(at).strip_prefix('\\').unwrap_or(tokens.get(at));
    let mut ranged = HashSet::new();
    let start = tokens.all().find(|&at| tokens.before(at, 1) == "module" && name(at) == module);
    let Some(mut at) = start else { return ranged };
    loop {
        match tokens.get(at) {
            "endmodule" | "" => return ranged,
            "function" | "task" => at = tokens.find(at, &["endfunction", "endtask", "endmodule"]),
            word if DIRECTIONS.contains(&word) => {
                let end = tokens.find(at + 1, &[&DIRECTIONS[..], &[";", ")"]].concat());
                let mut has_range = false;
                while at < end {
                    let item_end = tokens.find(at, &[",", ";", ")"]).min(end);
                    let last = tokens.find(at, &["=", ",", ";", ")"]).min(item_end) - 1;
                    // An item that is only a name has the type of the one before it.
                    if last > at {
                        has_range = tokens.before(last, 1) == "]";
                    }
                    if has_range && tokens.is_name(last) {
                        ranged.insert(name(last));
                    }
                    at = item_end + 1;
                }
                at = end;
            }
            _ => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_holds_for_the_names_of_its_own_declaration() {
        for (text, expected) in [
            (
                r"module other (input [0:0] s); endmodule
                  module m #(parameter W = 1) (input s, input wire [W-1:0] a, \1b , wire t,
                    output reg [0:0] c = 0, (* keep *) output u, inout [f(1,2):0] d); endmodule",
                &["1b", "a", "c", "d"][..],
            ),
            (
                "module m (a, b, s); input [0:0] a, b; input s; // input [0:0] s;
                   function f; input [0:0] s; f = s; endfunction endmodule
                 module other (input [0:0] s); endmodule",
                &["a", "b"],
            ),
            ("module m (input [0:0] a, input", &["a"]),
        ] {
            assert_eq!(ranged_ports(text, "m"), HashSet::from_iter(expected.iter().copied()));
        }
    }
}
