use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::Map;

use super::output::{Format, Output};
use crate::automaton::analysis::period_text;
use crate::design::{odd_field, read_factors};
use crate::error::{Error, Result};
use crate::limits::MAX_CORE_CELLS;
use crate::math::algebra::gfq::{self, Field};
use crate::math::algebra::{FactorTable, Primitivity, factorize, primitivity, product_text};
use crate::notation::{PolyFormat, parse_field_polynomial, parse_polynomial, spell_polynomial};

/// Test a polynomial, and convert it to every notation
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca poly 16,5,4,3
  mlca poly 0xEDB88320 --poly-format reversed")]
pub struct PolyCommand {
    /// The polynomial: "x^8+x^4+x^3+x^2+1", 8,4,3,2,0 or 0x11D
    #[arg(value_name = "P")]
    poly: String,
    /// The notation of P
    #[arg(long, value_name = "FORMAT")]
    poly_format: Option<PolyFormat>,
    /// The degree, for notations that leave it out
    #[arg(long, value_name = "N")]
    width: Option<usize>,
    /// Work over GF(Q), for a prime Q to 251 [default: 2]
    #[arg(long, value_name = "Q")]
    field: Option<u64>,
    /// More prime factors of q^n - 1, as lines of `q d p1 p2 ...`
    #[arg(long, value_name = "FILE")]
    factors: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

impl PolyCommand {
    pub fn run(self) -> anyhow::Result<()> {
        let table = self.factors.as_deref().map(read_factors).transpose()?.unwrap_or_default();
        let mut output = Output::default();
        match odd_field(self.field)? {
            None => self.binary(&mut output, &table)?,
            Some(_) if self.poly_format.is_some_and(|format| format != PolyFormat::Expr) => {
                Err(Error::input(
                    "--poly-format is defined for binary polynomials only",
                    "drop it",
                ))?;
            }
            Some(field) => {
                let p = parse_field_polynomial(&self.poly, field, self.width)?;
                let primitivity = gfq::primitivity(&p, &table);
                verdicts(&mut output, p.to_string(), field.order(), p.degree(), &primitivity);
                let is_reducible = primitivity == Primitivity::Reducible;
                output
                    .field("factorization", is_reducible.then(|| product_text(gfq::factorize(&p))));
            }
        }
        Ok(output.print(&self.format)?)
    }

    fn binary(&self, output: &mut Output, table: &FactorTable) -> Result<()> {
        let p = parse_polynomial(&self.poly, self.poly_format, self.width)?;
        let primitivity = primitivity(&p, table);
        verdicts(output, p.to_string(), 2, p.degree(), &primitivity);
        let can_split = primitivity == Primitivity::Reducible && p.degree() <= MAX_CORE_CELLS;
        output.field("factorization", can_split.then(|| product_text(factorize(&p))));
        output.field("reciprocal", p.reciprocal().to_string());
        let mut notations = Map::new();
        for &format in PolyFormat::value_variants() {
            let text = spell_polynomial(&p, format);
            if let Some(text) = text.as_ref().filter(|_| format != PolyFormat::Expr) {
                output.line(&format.to_string(), text);
            }
            notations.insert(format.to_string(), text.into());
        }
        output.key("notations", notations);
        Ok(())
    }
}

fn verdicts(
    output: &mut Output,
    polynomial: String,
    q: u8,
    degree: usize,
    primitivity: &Primitivity,
) {
    output.field("polynomial", polynomial).field("degree", degree);
    output
        .field("irreducible", *primitivity != Primitivity::Reducible)
        .field("primitive", primitivity.verdict());
    let order = match primitivity {
        Primitivity::Primitive => Some(Field::new(q).group_size(degree)),
        Primitivity::Imprimitive(order) => order.clone(),
        Primitivity::Reducible | Primitivity::Undecided => None,
    };
    output
        .key("order", order.as_ref().map(ToString::to_string))
        .line("order", order.as_ref().map_or(String::new(), period_text));
    if *primitivity == Primitivity::Undecided {
        output.line("reason", primitivity.describe(q, degree));
    }
}
