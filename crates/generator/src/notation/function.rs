//! The argument of `--inject`: cells, each with an optional Boolean function.

use mlca_base::error::Result;

use super::cursor::Cursor;
use crate::automaton::binary::Anf;

const HELP: &str = "write cells with optional functions, as in `2,7` or `2=x0&x4^x6`; the \
                    operators are ~ & ^ | and parentheses";
const MAX_INPUTS: usize = 8;
const MAX_NESTING: usize = 64;

pub fn parse_injections(text: &str) -> Result<Vec<(usize, Option<Anf>)>> {
    let mut cursor = Cursor::new(text);
    let close = cursor.open_bracket();
    let mut injections = Vec::new();
    while let Some((cell, _)) = cursor.decimal() {
        let function = match cursor.eat(&["=", ":"]) {
            Some(_) => Some(Function { cursor: &mut cursor, inputs: Vec::new() }.or(0)?),
            None => None,
        };
        injections.push((cell, function));
        cursor.eat(&[",", ";"]);
    }
    cursor.close_bracket(close, HELP)?;
    if cursor.is_done() { Ok(injections) } else { Err(cursor.expected("a cell number", HELP)) }
}

/// Recursive descent with Verilog's precedence.
struct Function<'a, 'b> {
    cursor: &'a mut Cursor<'b>,
    inputs: Vec<usize>,
}

/// With at most `MAX_INPUTS` cells, a product always fits.
fn and(a: &Anf, b: &Anf) -> Anf {
    a.and(b).unwrap_or_default()
}

impl Function<'_, '_> {
    fn or(&mut self, depth: usize) -> Result<Anf> {
        let mut value = self.xor(depth)?;
        while self.cursor.eat(&["||", "|", "∨"]).is_some() {
            let other = self.xor(depth)?;
            value ^= and(&value, &other);
            value ^= other;
        }
        Ok(value)
    }

    fn xor(&mut self, depth: usize) -> Result<Anf> {
        let mut value = self.and(depth)?;
        while self.cursor.eat(&["^", "+", "⊕"]).is_some() {
            value ^= self.and(depth)?;
        }
        Ok(value)
    }

    fn and(&mut self, depth: usize) -> Result<Anf> {
        let mut value = self.operand(depth)?;
        while self.cursor.eat(&["&&", "&", "*", "·", "∧"]).is_some() {
            value = and(&value, &self.operand(depth)?);
        }
        Ok(value)
    }

    fn operand(&mut self, depth: usize) -> Result<Anf> {
        let start = self.cursor.start();
        if depth > MAX_NESTING {
            let cause = format!("the function is nested past the limit of {MAX_NESTING} levels");
            return Err(self.cursor.error(cause, "simplify it", start..start));
        }
        match self.cursor.eat(&["~", "!", "¬", "(", "0", "1", "x", "X"]) {
            Some("~" | "!" | "¬") => {
                let mut value = self.operand(depth + 1)?;
                value ^= Anf::constant(true);
                Ok(value)
            }
            Some("(") => {
                let value = self.or(depth + 1)?;
                self.cursor.close_bracket(Some(")"), HELP)?;
                Ok(value)
            }
            Some("x" | "X") => self.cell(start),
            Some(digit) if self.cursor.take_while(|c| c.is_ascii_digit()).is_empty() => {
                Ok(Anf::constant(digit == "1"))
            }
            Some(_) => {
                let span = start..self.cursor.position();
                Err(self.cursor.error("a cell is written with an x, as in `x12`", HELP, span))
            }
            None => Err(self.cursor.expected("a cell such as `x3`", HELP)),
        }
    }

    fn cell(&mut self, start: usize) -> Result<Anf> {
        self.cursor.eat(&["_"]);
        let close = self.cursor.open_bracket();
        let (cell, _) =
            self.cursor.decimal().ok_or_else(|| self.cursor.expected("a cell number", HELP))?;
        self.cursor.close_bracket(close, HELP)?;
        if !self.inputs.contains(&cell) {
            self.inputs.push(cell);
        }
        if self.inputs.len() > MAX_INPUTS {
            let cause = format!("a function reads at most {MAX_INPUTS} cells");
            let span = start..self.cursor.position();
            return Err(self.cursor.error(cause, "spread it over several injections", span));
        }
        Ok(Anf::term([cell]))
    }
}
