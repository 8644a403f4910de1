//! Reads the Verilog expressions that `mlca gen` writes.

use std::collections::{HashMap, VecDeque};

use super::{Expr, Op, concat, constant, mux};

/// The loosest comes first.
const BINARY: [(&str, Op); 4] = [("|", Op::Or), ("^", Op::Xor), ("&", Op::And), ("==", Op::Equal)];

pub struct Parser {
    tokens: VecDeque<String>,
    /// What each declared name stands for.
    pub scope: HashMap<String, Expr>,
}

impl Parser {
    pub fn new(text: &str) -> Self {
        let is_word = |letter: char| letter.is_alphanumeric() || "_'".contains(letter);
        let mut tokens = VecDeque::new();
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let word = rest.find(|letter| !is_word(letter)).unwrap_or(rest.len());
            let is_pair = rest.starts_with("==") || rest.starts_with("<=");
            let (token, after) = rest.split_at(if is_pair { 2 } else { word.max(1) });
            tokens.push_back(token.into());
            rest = after.trim_start();
        }
        Self { tokens, scope: HashMap::new() }
    }

    pub fn take(&mut self) -> String {
        self.tokens.pop_front().expect("the core ends early")
    }

    pub fn accept(&mut self, token: &str) -> bool {
        let is_next = self.tokens.front().is_some_and(|next| next == token);
        is_next && self.tokens.pop_front().is_some()
    }

    pub fn expect(&mut self, token: &str) {
        assert!(self.accept(token), "expected {token} before {:?}", self.tokens);
    }

    /// The lowest bit and the width of a `[high:low]` or `[bit]`, if one is next.
    pub fn range(&mut self) -> Option<(usize, usize)> {
        self.accept("[").then(|| {
            let high: usize = self.take().parse().unwrap();
            let low = if self.accept(":") { self.take().parse().unwrap() } else { high };
            self.expect("]");
            (low, high - low + 1)
        })
    }

    pub fn expression(&mut self) -> Expr {
        let condition = self.binary(0);
        if !self.accept("?") {
            return condition;
        }
        let high = self.expression();
        self.expect(":");
        mux(condition, high, self.expression())
    }

    fn binary(&mut self, level: usize) -> Expr {
        let Some((token, op)) = BINARY.get(level) else { return self.operand() };
        let mut left = self.binary(level + 1);
        while self.accept(token) {
            left = left.binary(op.clone(), self.binary(level + 1));
        }
        left
    }

    fn list(&mut self, closing: &str) -> Vec<Expr> {
        let mut items = vec![self.expression()];
        while self.accept(",") {
            items.push(self.expression());
        }
        self.expect(closing);
        items
    }

    fn operand(&mut self) -> Expr {
        let token = self.take();
        match token.as_str() {
            "~" | "!" => !self.operand(),
            "(" => self.list(")").remove(0),
            "{" => match self.tokens[0].parse() {
                Ok(count) => {
                    self.take();
                    self.list("}")[0].repeated(count)
                }
                Err(_) => concat(self.list("}")),
            },
            _ if token.contains('\'') => literal(&token),
            _ if self.accept("(") => {
                let args = self.list(")");
                // The functions over GF(q) return an element, like their last argument.
                Expr { op: Op::Call(token), width: args.last().unwrap().width, args }
            }
            _ => {
                let whole = self.scope.get(&token).expect(&token).clone();
                self.range().map(|(low, width)| whole.slice(low, width)).unwrap_or(whole)
            }
        }
    }
}

fn literal(token: &str) -> Expr {
    let (width, digits) = token.split_once('\'').unwrap();
    let radix = match &digits[..1] {
        "b" => 2,
        "d" => 10,
        _ => 16,
    };
    constant(width.parse().unwrap(), u64::from_str_radix(&digits[1..], radix).unwrap())
}
