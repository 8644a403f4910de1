//! Gate primitives as instances of modules, which Yosys then leaves as they are written.

use std::collections::BTreeSet;

use mlca_base::text::joined;

use super::{Edits, Tokens};

const PREFIX: &str = "mlca_primitive_";
/// Each keyword with its value for inputs that are joined by the sign.
const GATES: [(&str, &str, &str); 8] = [
    ("and", "", " & "),
    ("nand", "~", " & "),
    ("or", "", " | "),
    ("nor", "~", " | "),
    ("xor", "", " ^ "),
    ("xnor", "~", " ^ "),
    ("buf", "", ""),
    ("not", "~", ""),
];
const DRIVERS: [&str; 4] = ["bufif0", "bufif1", "notif0", "notif1"];

/// The keyword and the number of inputs that a module stands for.
pub fn of_module(name: &str) -> Option<(&str, usize)> {
    let (keyword, inputs) = name.strip_prefix(PREFIX)?.split_once('_')?;
    Some((keyword, inputs.parse().ok()?))
}

pub fn module_name(keyword: &str, inputs: usize) -> String {
    format!("{PREFIX}{keyword}_{inputs}")
}

/// Delays are dropped, and a gate without a name is named after its output. `used` gains the
/// modules that the result needs.
pub fn as_modules(text: &str, used: &mut BTreeSet<String>) -> String {
    let tokens = Tokens::verilog(text);
    let mut edits = Edits::default();
    for at in tokens.all() {
        let keyword = &tokens[at];
        used.extend(of_module(keyword).map(|_| keyword.to_owned()));
        let is_primitive = GATES.iter().any(|gate| gate.0 == keyword) || DRIVERS.contains(&keyword);
        let Some(instances) = is_primitive.then(|| instances(&tokens, at)).flatten() else {
            continue;
        };
        for (index, &(lead, start, inputs)) in instances.iter().enumerate() {
            let module = module_name(keyword, inputs);
            let mut name = String::new();
            if &tokens[start] == "(" {
                let output = tokens.text(start + 1..tokens.find(start + 1, &[","]));
                name = format!(
                    "{keyword}_{}_{start}",
                    output.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
                );
            }
            edits.replace(
                tokens.span(lead..start),
                format!("{}{module} {name}", if index > 0 { "; " } else { "" }),
            );
            used.insert(module);
        }
    }
    edits.apply(text)
}

/// For each gate of the statement: the keyword or comma before it, its first token, and its inputs.
fn instances(tokens: &Tokens, keyword: usize) -> Option<Vec<(usize, usize, usize)>> {
    let mut lead = keyword;
    let mut start = keyword + 1;
    let mut found = Vec::new();
    if &tokens[start] == "#" {
        start = tokens.skip(start + 1);
        start += 2 * usize::from(&tokens[start] == ".");
    }
    loop {
        let mut list = start + usize::from(tokens.is_name(start));
        list = if &tokens[list] == "[" { tokens.skip(list) } else { list };
        let end = (&tokens[list] == "(").then(|| tokens.skip(list))?;
        let inside = std::iter::successors(Some(list + 1), |&at| Some(tokens.skip(at)))
            .take_while(|&at| at < end);
        let inputs = inside.filter(|&at| &tokens[at] == ",").count();
        // A buffer with several outputs is left to Yosys.
        if inputs == 0 || inputs > 1 && matches!(&tokens[keyword], "buf" | "not") {
            return None;
        }
        found.push((lead, start, inputs));
        match &tokens[end] {
            "," => (lead, start) = (end, end + 1),
            sign => return (sign == ";").then_some(found),
        }
    }
}

/// What the module of a gate holds. A tri-state driver is always a black box.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Model {
    BlackBox,
    Logic,
}

pub fn definitions(used: &BTreeSet<String>, model: Model) -> String {
    let define = |name: &String| {
        let (keyword, inputs) = of_module(name)?;
        let inputs = || (1..=inputs).map(|input| format!("A{input}"));
        let gate = GATES.iter().find(|gate| gate.0 == keyword && model == Model::Logic);
        let body = gate.map_or(String::new(), |(_, not, sign)| {
            format!("assign Y = {not}({});", joined(inputs(), sign))
        });
        let attribute = if gate.is_some() { "" } else { "(* blackbox *) " };
        Some(format!(
            "{attribute}module {name} (output Y, input {}); {body} endmodule\n",
            joined(inputs(), ", ")
        ))
    };
    used.iter().filter_map(define).collect()
}
