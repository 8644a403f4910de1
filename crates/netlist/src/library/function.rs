//! The Boolean functions of a Liberty file, such as `(!((A B)+C))`.

use std::ops::Range;

use mlca_tools::rtl_text::{Edits, Tokens};

use super::Expr;
use crate::circuit::Function;

const MAX_LENGTH: usize = 2000;

struct Parser<'a, F> {
    tokens: Tokens<'a>,
    at: usize,
    name: F,
    /// The tokens of each XOR that is an operand of an AND, without parentheses.
    bare_xors: Vec<Range<usize>>,
}

/// `name` gives the meaning of a pin or a state variable.
pub fn parse(text: &str, name: impl Fn(&str) -> Option<Expr>) -> Option<Expr> {
    Parser::new(&spaced(text)?, name).whole()
}

/// ABC lets AND bind tighter than XOR, so `A&B^C` becomes `A&(B^C)`. Any other text stays as it is.
pub fn unambiguous(text: &str) -> String {
    let edited = || {
        let text = spaced(text)?;
        let mut parser =
            Parser::new(&text, |name: &str| (!name.is_empty()).then_some(Expr::Stored));
        parser.whole()?;
        let mut edits = Edits::default();
        for xor in &parser.bare_xors {
            let span = parser.tokens.span(xor.clone());
            edits.replace(span.start..span.start, "(");
            edits.replace(span.end..span.end, ")");
        }
        (!parser.bare_xors.is_empty()).then(|| edits.apply(&text).replace(" '", "'"))
    };
    edited().unwrap_or_else(|| text.to_owned())
}

/// So that Verilog's tokens will do.
fn spaced(text: &str) -> Option<String> {
    (text.len() <= MAX_LENGTH).then(|| text.replace('\'', " ' ").replace('\\', " "))
}

impl<'a, F: Fn(&str) -> Option<Expr>> Parser<'a, F> {
    fn new(text: &'a str, name: F) -> Self {
        Self { tokens: Tokens::verilog(text), at: 0, name, bare_xors: Vec::new() }
    }

    fn whole(&mut self) -> Option<Expr> {
        let value = self.level(0)?;
        self.tokens[self.at].is_empty().then_some(value)
    }

    fn eat(&mut self, signs: &[&str]) -> bool {
        let is_there = signs.contains(&&self.tokens[self.at]);
        self.at += usize::from(is_there);
        is_there
    }

    /// XOR binds tighter than AND, and a space is an AND.
    fn level(&mut self, level: usize) -> Option<Expr> {
        const LEVELS: [(Function, &[&str]); 3] =
            [(Function::Or, &["+", "|"]), (Function::And, &["*", "&"]), (Function::Xor, &["^"])];
        let Some(&(function, signs)) = LEVELS.get(level) else { return self.operand() };
        let mut inputs = Vec::new();
        let mut spans = Vec::new();
        loop {
            let start = self.at;
            inputs.push(self.level(level + 1)?);
            spans.push(start..self.at);
            let is_implied =
                function == Function::And && !["", ")", "+", "|"].contains(&&self.tokens[self.at]);
            if !self.eat(signs) && !is_implied {
                break;
            }
        }
        if function == Function::And && inputs.len() > 1 {
            spans.retain(|span| self.tokens.find(span.start, &["^"]) < span.end);
            self.bare_xors.extend(spans);
        }
        if inputs.len() == 1 { inputs.pop() } else { Some(Expr::Gate(function, inputs)) }
    }

    fn operand(&mut self) -> Option<Expr> {
        self.at += 1;
        let mut value = match self.tokens.before(self.at, 1) {
            "!" => self.operand()?.inverted_if(true),
            "(" => {
                let inner = self.level(0)?;
                self.eat(&[")"]).then_some(inner)?
            }
            digit @ ("0" | "1") => Expr::Constant(digit == "1"),
            name => (self.name)(name)?,
        };
        while self.eat(&["'"]) {
            value = value.inverted_if(true);
        }
        Some(value)
    }
}

#[cfg(test)]
mod tests {
    use mlca_generator::math::logic::Sliced;
    use mlca_generator::math::simd::Lanes;

    use super::*;

    #[test]
    fn every_spelling_has_its_truth_table() {
        let a = 0xaa;
        let b = 0xcc;
        let c = 0xf0u8;
        let table = |text| {
            let expr = parse(text, |name| {
                ["A", "B", "C"].iter().position(|it| *it == name).map(Expr::Pin)
            })?;
            Some(
                expr.evaluate(
                    &mut Sliced,
                    &[a, b, c].map(|word| Lanes([word.into(); 8])),
                    Lanes::ZERO,
                )
                .0[0] as u8,
            )
        };
        assert_eq!(table("(!((A B)+C))"), Some(!(a & b | c)));
        assert_eq!(table("A'*B | !C&1"), Some(!a & b | !c));
        assert_eq!(table("A B^C"), Some(a & (b ^ c)));
        assert_eq!(table("(A+B)' !C"), Some(!(a | b) & !c));
        assert_eq!(["A+", "(A", "A)", "D"].map(table), [None; 4]);
    }

    #[test]
    fn only_an_xor_under_an_and_gets_parentheses() {
        assert_eq!(unambiguous("A&B^C"), "A&(B^C)");
        assert_eq!(unambiguous("!A^B C+D^E"), "(!A^B) C+D^E");
        assert_eq!(unambiguous("A'^B' C"), "(A' ^B')  C");
        for text in ["A&(B^C)", "(A&B)^C", "A^B + C'", "A&B^"] {
            assert_eq!(unambiguous(text), text);
        }
    }
}
