//! A core in no particular language: constants, nets and one register.

use crate::design::Port;
use crate::math::algebra::Bits;

/// The register.
pub const STATE_Q: &str = "state_q";
pub const SEED: &str = "SEED_STATE";
pub const LOCKUP: &str = "LOCKUP_STATE";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    And,
    Or,
    Xor,
}

/// Operands of one operator have the same width.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    Bit(bool),
    Name(String),
    Index(String, usize),
    /// A net from a high bit down to a low one.
    Slice(String, usize, usize),
    Not(Box<Expr>),
    Apply(Operator, Vec<Expr>),
    /// One bit, repeated to a width.
    Repeat(Box<Expr>, usize),
    /// The most significant part first.
    Concat(Vec<Expr>),
}

impl Expr {
    pub fn name(name: &str) -> Self {
        Self::Name(name.to_owned())
    }

    pub fn index(name: &str, bit: usize) -> Self {
        Self::Index(name.to_owned(), bit)
    }

    pub fn inverted(self) -> Self {
        match self {
            Self::Bit(value) => Self::Bit(!value),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn repeated(self, width: usize) -> Self {
        Self::Repeat(Box::new(self), width)
    }

    /// One flat XOR, with any inversion outermost.
    pub fn xor(operands: impl IntoIterator<Item = Self>) -> Self {
        let mut terms = Vec::new();
        let mut is_inverted = false;
        for operand in operands {
            let is_negative = matches!(operand, Self::Not(_) | Self::Bit(true));
            is_inverted ^= is_negative;
            match if is_negative { operand.inverted() } else { operand } {
                Self::Apply(Operator::Xor, inner) => terms.extend(inner),
                Self::Bit(_) => {}
                other => terms.push(other),
            }
        }
        let sum = Self::apply(Operator::Xor, terms);
        if is_inverted { sum.inverted() } else { sum }
    }

    pub fn apply(operator: Operator, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut operands: Vec<_> = operands.into_iter().collect();
        match operands.len() {
            0 => Self::Bit(operator == Operator::And),
            1 => operands.remove(0),
            _ => Self::Apply(operator, operands),
        }
    }
}

/// The right-hand side of an assignment. VHDL allows comparisons and choices only at this level.
#[derive(Clone, Debug)]
pub enum Value {
    Plain(Expr),
    Equal(Expr, Expr),
    /// A condition, the value when it holds, and the value when it does not.
    Select(Expr, Expr, Expr),
    /// A sum over GF(q) of cells, each with its factor.
    FieldSum(Vec<(u8, Expr)>),
}

#[derive(Clone, Debug)]
pub struct Assignment {
    pub target: Expr,
    pub value: Value,
    pub note: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Net {
    pub name: String,
    /// `None` for a scalar.
    pub range: Option<usize>,
    /// Whether synthesis is told to keep it.
    pub is_kept: bool,
}

/// Assignments that belong together.
#[derive(Clone, Debug)]
pub struct Block {
    pub comment: String,
    pub assignments: Vec<Assignment>,
}

/// What the register takes at a clock edge, if `condition` holds and no earlier one does.
#[derive(Clone, Debug)]
pub struct Update {
    pub condition: Option<Expr>,
    pub value: Expr,
}

/// The input that puts the seed in the register.
#[derive(Clone, Copy, Debug)]
pub struct ResetInput {
    pub name: &'static str,
    pub is_active_low: bool,
    pub is_asynchronous: bool,
}

/// A value modulo `q`, held in so many bits.
#[derive(Clone, Copy, Debug)]
pub struct FieldCode {
    pub q: usize,
    pub bits: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub ports: Vec<Port>,
    pub reset: Option<ResetInput>,
    /// The field of its sums, if it has any.
    pub field: Option<FieldCode>,
    /// For each factor in those sums: the truth table of each bit of its products, bit 0 first.
    pub tables: Vec<(u8, Bits)>,
    pub constants: Vec<(String, Bits)>,
    /// The parameter that gives the seed its value, if one does.
    pub seed_parameter: Option<&'static str>,
    /// Constants that only assertions use.
    pub assertion_constants: Vec<(&'static str, Bits)>,
    pub nets: Vec<Net>,
    pub blocks: Vec<Block>,
    pub register_comment: &'static str,
    /// By priority, after the reset.
    pub updates: Vec<Update>,
    pub outputs: Vec<Block>,
}

impl Module {
    /// Declares a net, and returns it.
    pub fn net(&mut self, name: &str, range: Option<usize>) -> Expr {
        self.nets.push(Net { name: name.to_owned(), range, is_kept: false });
        Expr::name(name)
    }

    pub fn kept_net(&mut self, name: &str, width: usize) {
        self.nets.push(Net { name: name.to_owned(), range: Some(width), is_kept: true });
    }

    pub fn parameter_for(&self, constant: &str) -> Option<&'static str> {
        if constant == SEED { self.seed_parameter } else { None }
    }

    /// The reset as an update. VHDL writes an asynchronous one apart.
    pub fn reset_update(&self) -> Option<Update> {
        let reset = self.reset?;
        let level = Expr::name(reset.name);
        Some(Update {
            condition: Some(if reset.is_active_low { level.inverted() } else { level }),
            value: Expr::name(SEED),
        })
    }

    pub fn asynchronous_reset(&self) -> Option<ResetInput> {
        self.reset.filter(|reset| reset.is_asynchronous)
    }

    /// Whether some sum over GF(q) has more than one term.
    pub fn has_field_addition(&self) -> bool {
        let mut assignments = self.blocks.iter().flat_map(|block| &block.assignments);
        assignments.any(
            |assignment| matches!(&assignment.value, Value::FieldSum(terms) if terms.len() > 1),
        )
    }

    pub fn constant(&mut self, name: &str, value: &Bits) -> Expr {
        self.constants.push((name.to_owned(), value.clone()));
        Expr::name(name)
    }

    pub fn block(&mut self, comment: &str, assignments: Vec<Assignment>) {
        if !assignments.is_empty() {
            self.blocks.push(Block { comment: comment.to_owned(), assignments });
        }
    }
}

impl Assignment {
    pub fn new(target: &Expr, value: Value) -> Self {
        Self { target: target.clone(), value, note: None }
    }

    pub fn plain(target: &Expr, value: Expr) -> Self {
        Self::new(target, Value::Plain(value))
    }
}

/// A sum over GF(q) as nested calls, which Verilog and VHDL spell alike.
pub fn field_calls(terms: &[(u8, Expr)], spell: fn(&Expr) -> String) -> String {
    let products =
        terms.iter().map(|(factor, cell)| format!("gf_times(TIMES_{factor}, {})", spell(cell)));
    products.reduce(|sum, product| format!("gf_add({sum}, {product})")).unwrap_or_default()
}
