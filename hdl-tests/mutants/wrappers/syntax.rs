//! Finds the places in a wrapper's Verilog where an edit can go. It knows only what `bist` writes.

use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
}

pub type Tokens<'a> = Vec<Token<'a>>;

impl Token<'_> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn is_name(&self) -> bool {
        self.text.starts_with(|first: char| first.is_alphabetic() || "_\\".contains(first))
    }
}

pub fn span(tokens: &[Token]) -> Range<usize> {
    tokens[0].start..tokens[tokens.len() - 1].span().end
}

pub fn tokens(text: &str) -> Tokens<'_> {
    let is_in_word = |letter: char| letter.is_alphanumeric() || "_'$`".contains(letter);
    let mut tokens = vec![];
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let length = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if rest.starts_with("/*") {
            rest.find("*/").unwrap() + 2
        } else if rest.starts_with('\\') {
            // The space that ends an escaped name has to move with it.
            rest.find(char::is_whitespace).unwrap() + 1
        } else if ["<=", ">=", "==", "!=", "&&", "||"].iter().any(|pair| rest.starts_with(pair)) {
            2
        } else {
            rest.find(|letter| !is_in_word(letter)).unwrap_or(rest.len()).max(1)
        };
        if !rest.starts_with("//") && !rest.starts_with("/*") {
            tokens.push(Token { text: &rest[..length], start: text.len() - rest.len() });
        }
        rest = rest[length..].trim_start();
    }
    tokens
}

/// The first of these symbols that is in no brackets.
fn find_outside(tokens: &[Token], symbols: &[&str]) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().position(|token| {
        let is_found = depth == 0 && symbols.contains(&token.text);
        depth += i32::from("([{".contains(token.text)) - i32::from(")]}".contains(token.text));
        is_found
    })
}

#[derive(Clone, Copy)]
pub struct Net<'a> {
    /// `input`, `output`, `inout`, `wire` or `reg`.
    pub kind: &'a str,
    pub name: &'a str,
    pub width: usize,
}

pub struct Instance<'a> {
    pub kind: Token<'a>,
    pub name: Token<'a>,
    pub inputs: Vec<Tokens<'a>>,
    pub outputs: Vec<Tokens<'a>>,
}

#[derive(Default)]
pub struct Module<'a> {
    pub name: &'a str,
    /// The first is the header.
    pub statements: Vec<Tokens<'a>>,
    pub nets: Vec<Net<'a>>,
    pub instances: Vec<Instance<'a>>,
    /// Conditions, right-hand sides, and what instances read.
    pub expressions: Vec<Tokens<'a>>,
    /// The constants of `initial`, `reg` and `localparam`.
    pub initial_values: Tokens<'a>,
    /// Where `endmodule` starts.
    pub end: usize,
}

/// The first module is the top.
pub fn modules(text: &str) -> Vec<Module<'_>> {
    let tokens = tokens(text);
    let mut modules = vec![];
    for tokens in tokens.split_inclusive(|token| token.text == "endmodule") {
        let statements = tokens.split_inclusive(|token| token.text == ";");
        let statements: Vec<_> = statements.map(<[Token]>::to_vec).collect();
        let nets = statements.iter().flat_map(|statement| declared(statement)).collect();
        let end = tokens[tokens.len() - 1].start;
        modules.push(Module { name: tokens[1].text, statements, nets, end, ..Module::default() });
    }
    let mut outputs = vec![];
    for module in &modules {
        let nets = module.nets.iter().filter(|net| net.kind == "output");
        outputs.extend(nets.map(|net| (module.name, net.name)));
    }
    for module in &mut modules {
        for statement in module.statements.clone().iter().skip(1) {
            module.read(statement, &outputs);
        }
    }
    modules
}

fn declared<'a>(statement: &[Token<'a>]) -> Vec<Net<'a>> {
    let mut nets = vec![];
    let mut kind = None;
    let mut width = 1;
    for (place, token) in statement.iter().enumerate() {
        match token.text {
            "input" | "output" | "inout" => {
                kind = Some(token.text);
                width = 1;
            }
            "wire" | "reg" => kind = kind.or(Some(token.text)),
            "=" => break,
            ":" => width = statement[place - 1].text.parse().map_or(1, |high: usize| high + 1),
            name if token.is_name() => nets.extend(kind.map(|kind| Net { kind, name, width })),
            _ => {}
        }
    }
    nets
}

impl<'a> Module<'a> {
    fn read(&mut self, statement: &[Token<'a>], outputs: &[(&str, &str)]) {
        if let [kind, name, open, pins @ .., _, _] = statement
            && kind.is_name()
            && name.is_name()
            && open.text == "("
            && !["if", "case"].contains(&name.text)
        {
            let instance = Instance::new(*kind, *name, pins, outputs);
            self.expressions.extend(instance.inputs.clone());
            self.instances.push(instance);
            return;
        }
        for (place, _) in statement.iter().enumerate().filter(|(_, token)| token.text == "if") {
            let rest = &statement[place + 2..];
            self.expressions.push(rest[..find_outside(rest, &[")"]).unwrap()].to_vec());
        }
        if let Some(place) = find_outside(statement, &["=", "<="]) {
            let value = &statement[place + 1..statement.len() - 1];
            if ["initial", "reg", "localparam"].contains(&statement[0].text) {
                self.initial_values.push(value[0]);
            } else {
                self.expressions.push(value.to_vec());
            }
        }
    }

    pub fn width(&self, name: &str) -> Option<usize> {
        self.nets.iter().find(|net| net.name == name).map(|net| net.width)
    }

    /// Each net that is read, with its index if it has one.
    pub fn operands(&self) -> Vec<&[Token<'a>]> {
        let mut operands = vec![];
        for expression in &self.expressions {
            let mut rest = &expression[..];
            while let [first, after @ ..] = rest {
                let mut length = 1;
                if after.first().is_some_and(|next| next.text == "[") {
                    length = 3 + find_outside(&after[1..], &["]"]).unwrap();
                }
                if self.width(first.text).is_some() {
                    operands.push(&rest[..length]);
                }
                rest = &rest[length..];
            }
        }
        operands
    }

    /// The operands of one bit.
    pub fn bits(&self) -> Vec<&[Token<'a>]> {
        let mut operands = self.operands();
        operands.retain(|operand| operand.len() == 4 || self.width(operand[0].text) == Some(1));
        operands
    }

    /// The inputs that are no clock and no reset.
    pub fn data_inputs(&self) -> impl Iterator<Item = &Net<'a>> {
        let is_data = |net: &&Net| !["clk", "clk2", "rst_n"].contains(&net.name);
        self.nets.iter().filter(|net| net.kind == "input").filter(is_data)
    }
}

impl<'a> Instance<'a> {
    fn new(
        kind: Token<'a>,
        name: Token<'a>,
        mut pins: &[Token<'a>],
        outputs: &[(&str, &str)],
    ) -> Self {
        let mut instance = Self { kind, name, inputs: vec![], outputs: vec![] };
        while !pins.is_empty() {
            let length = find_outside(pins, &[","]).unwrap_or(pins.len());
            let (is_output, net) = match &pins[..length] {
                [dot, pin, _, net @ .., _] if dot.text == "." => {
                    let is_of_cell = ["Y", "YC", "YS", "Q", "o"].contains(&pin.text);
                    (is_of_cell || outputs.contains(&(kind.text, pin.text)), net)
                }
                net => (instance.outputs.is_empty(), net),
            };
            if is_output {
                instance.outputs.push(net.to_vec());
            } else if !net.is_empty() {
                instance.inputs.push(net.to_vec());
            }
            pins = pins.get(length + 1..).unwrap_or_default();
        }
        instance
    }
}
