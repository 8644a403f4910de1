//! The Boolean functions of a Liberty file, such as `(!((A B)+C))`.

use mlca_tools::rtl_text::Tokens;

use super::Expr;
use crate::circuit::Function;

const MAX_LENGTH: usize = 2000;

struct Parser<'a, F> {
    tokens: Tokens<'a>,
    at: usize,
    name: F,
}

/// `name` gives the meaning of a pin or a state variable.
pub fn parse(text: &str, name: impl Fn(&str) -> Option<Expr>) -> Option<Expr> {
    let text = (text.len() <= MAX_LENGTH).then(|| text.replace('\'', " ' ").replace('\\', " "))?;
    let mut parser = Parser { tokens: Tokens::verilog(&text), at: 0, name };
    let value = parser.level(0)?;
    parser.tokens[parser.at].is_empty().then_some(value)
}

impl<F: Fn(&str) -> Option<Expr>> Parser<'_, F> {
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
        let mut inputs = vec![self.level(level + 1)?];
        while self.eat(signs)
            || function == Function::And && !["", ")", "+", "|"].contains(&&self.tokens[self.at])
        {
            inputs.push(self.level(level + 1)?);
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
}
