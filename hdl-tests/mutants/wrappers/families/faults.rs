//! Slips of one token or one pin.

use super::Draft;
use crate::wrappers::syntax::{Token, span};

/// Operators, gates and cells that can stand in for each other.
const ALIKE: &[&[&str]] = &[
    &["&", "|", "^"],
    &["&&", "||"],
    &["==", "!=", ">=", "<"],
    &["+", "-"],
    &["and", "or", "xor", "nand", "nor", "xnor"],
    &["buf", "not"],
    &["bufif1", "bufif0", "notif1"],
    &["AND2X1", "OR2X1", "NAND2X1", "NOR2X1", "XOR2X1", "XNOR2X1"],
    &["NAND3X1", "NOR3X1", "AOI21X1", "OAI21X1"],
    &["AOI22X1", "OAI22X1"],
    &["INVX1", "INVX2", "BUFX2"],
];

pub fn operator(draft: &mut Draft) -> Option<()> {
    let group = |text: &str| ALIKE.iter().find(|group| group.contains(&text));
    let kinds = draft.module.instances.iter().map(|instance| &instance.kind);
    let tokens = draft.module.expressions.iter().flatten().chain(kinds);
    let token = draft.random.pick(tokens.filter(|token| group(token.text).is_some()))?;
    let other = draft.random.one_of(group(token.text)?);
    draft.replace(&[*token], other)
}

pub fn constant(draft: &mut Draft) -> Option<()> {
    let tokens = draft.module.expressions.iter().flatten();
    let token = draft.random.pick(tokens.filter(|token| token.text.contains('\'')))?;
    flip_a_bit(draft, *token)
}

fn flip_a_bit(draft: &mut Draft, number: Token) -> Option<()> {
    let (width, digits) = number.text.split_once('\'')?;
    let radix = match &digits[..1] {
        "b" => 2,
        "d" => 10,
        _ => 16,
    };
    let value = u64::from_str_radix(&digits[1..], radix).ok()?;
    let flipped = value ^ 1 << draft.random.below(width.parse().ok()?);
    draft.replace(&[number], &format!("{width}'h{flipped:x}"))
}

pub fn inversion(draft: &mut Draft) -> Option<()> {
    let operand = draft.random.pick(draft.module.operands())?;
    draft.replace(operand, "(~@@)")
}

pub fn drop_term(draft: &mut Draft) -> Option<()> {
    let bit = draft.bit()?;
    let level = draft.random.one_of(&["1'b0", "1'b1"]);
    draft.replace(bit, level)
}

pub fn drop_assignment(draft: &mut Draft) -> Option<()> {
    let is_plain = |statement: &&Vec<Token>| {
        statement[0].text == "assign" || statement.get(1).is_some_and(|token| token.text == "<=")
    };
    let statement = draft.random.pick(draft.module.statements.iter().filter(is_plain))?;
    draft.replace(statement, "")
}

pub fn swap_pins(draft: &mut Draft) -> Option<()> {
    let instance = draft.random.pick(&draft.module.instances)?;
    let pins = draft.random.one_of(&[&instance.inputs, &instance.inputs, &instance.outputs]);
    let is_bit = |pin: &&Vec<Token>| {
        pin.first().is_some_and(|net| pin.len() == 4 || draft.module.width(net.text) == Some(1))
    };
    let pins: Vec<_> = pins.iter().filter(is_bit).collect();
    let first = draft.random.pick(&pins)?;
    let second = draft.random.pick(&pins)?;
    draft.replace(first, draft.text_of(second))?;
    draft.replace(second, draft.text_of(first))
}

pub fn rewire(draft: &mut Draft) -> Option<()> {
    let bit = draft.bit()?;
    // A net with a name like its own makes the subtler fault.
    let mut others = draft.module.bits();
    if draft.random.percent(60) {
        others.retain(|other| other[0].text.get(..4) == bit[0].text.get(..4));
    }
    let other = draft.random.pick(others)?;
    draft.replace(bit, draft.text_of(other))
}

pub fn clock_edge(draft: &mut Draft) -> Option<()> {
    let edges = [["posedge", "negedge"], ["DFFPOSX1", "DFFNEGX1"]];
    let pair = |text: &str| edges.iter().find(|pair| pair.contains(&text));
    let token = draft.token(|text| pair(text).is_some())?;
    // The other edge of an asynchronous reset is no Verilog that tools agree on.
    if draft.text[..token.start].ends_with("or ") {
        return None;
    }
    let other = pair(token.text)?.iter().find(|other| **other != token.text)?;
    draft.replace(&[token], other)
}

/// Makes a reset synchronous or asynchronous, or cuts it off.
pub fn reset(draft: &mut Draft) -> Option<()> {
    if draft.random.percent(40) {
        let is_reset = |name: &str| ["rst", "reset", "clear"].iter().any(|it| name.contains(it));
        let resets = draft.module.bits().into_iter().filter(|bit| is_reset(bit[0].text));
        let reset = draft.random.pick(resets)?;
        let is_low = reset[0].text.ends_with("_n") || reset[0].text.contains("resets");
        return draft.replace(reset, if is_low { "1'b1" } else { "1'b0" });
    }
    let blocks = draft.module.statements.iter().filter(|statement| statement[0].text == "always");
    let block = draft.random.pick(blocks)?;
    let words: Vec<_> = block.iter().map(|token| token.text).collect();
    match words.get(4..)? {
        [_, "or", ..] => draft.replace(&block[5..8], ""),
        ["clk", ")", "begin", "if", "(", "rst", ..] => {
            draft.replace(&block[4..5], "clk or posedge rst")
        }
        ["clk", ")", "begin", "if", "(", "clear", ..] => {
            let registers = draft.module.statements.iter().flat_map(|it| it.windows(2));
            let mut registers: Vec<_> =
                registers.filter(|pair| pair[1].text == "<=").map(|pair| pair[0].text).collect();
            registers.sort();
            registers.dedup();
            let cleared = format!("if (rst) {{{}}} <= 0; else ", registers.join(", "));
            draft.insert(block[7].start, &cleared);
            draft.replace(&block[4..5], "clk or posedge rst")
        }
        _ => None,
    }
}

pub fn initial_value(draft: &mut Draft) -> Option<()> {
    let value = *draft.random.pick(&draft.module.initial_values)?;
    let statement = draft.module.statements.iter().find(|it| span(it).contains(&value.start))?;
    match statement[0].text {
        "initial" if draft.random.percent(30) => draft.replace(statement, ""),
        "reg" if draft.random.percent(30) => draft.replace(&statement[statement.len() - 3..], ";"),
        "localparam" => None,
        _ => flip_a_bit(draft, value),
    }
}

/// The first state of a core, or a stored seed.
pub fn wrong_seed(draft: &mut Draft) -> Option<()> {
    if let Some(image) = &mut draft.design.seeds
        && draft.random.percent(30)
    {
        let mut lines: Vec<_> = image.lines().map(String::from).collect();
        let line = draft.random.pick(lines.iter_mut().filter(|line| !line.starts_with("//")))?;
        *line = format!("{:02x}", u8::from_str_radix(line, 16).ok()? ^ 1 << draft.random.below(8));
        *image = lines.join("\n") + "\n";
        return Some(());
    }
    if draft.module.name.ends_with("seeds") {
        return constant(draft);
    }
    let seed = draft.module.statements.iter().find(|it| it[0].text == "localparam")?;
    flip_a_bit(draft, seed[seed.len() - 2])
}
