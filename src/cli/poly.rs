use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::Map;

use super::output::{Format, Output};
use crate::algebra::{Primitivity, all_ones, factorize, primitivity, product_text};
use crate::analysis::{period_text, polynomial_reason};
use crate::limits::MAX_CORE_CELLS;
use crate::spec::read_factors;
use crate::text::{PolyFormat, parse_polynomial, spell_polynomial};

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
    /// More prime factors of q^n - 1, as lines of `q d p1 p2 ...`
    #[arg(long, value_name = "FILE")]
    factors: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

impl PolyCommand {
    pub fn run(self) -> anyhow::Result<()> {
        let p = parse_polynomial(&self.poly, self.poly_format, self.width)?;
        let table = self.factors.as_deref().map(read_factors).transpose()?.unwrap_or_default();
        let primitivity = primitivity(&p, &table);
        let is_reducible = primitivity == Primitivity::Reducible;
        let mut output = Output::default();
        output.field("polynomial", p.to_string()).field("degree", p.degree());
        output.field("irreducible", !is_reducible).field("primitive", primitivity.verdict());
        let order = match &primitivity {
            Primitivity::Primitive => Some(all_ones(p.degree())),
            Primitivity::Imprimitive(order) => order.clone(),
            Primitivity::Reducible | Primitivity::Undecided => None,
        };
        output.key("order", order.as_ref().map(ToString::to_string));
        if let Some(order) = &order {
            output.line("order", period_text(order));
        }
        if primitivity == Primitivity::Undecided {
            output.line("reason", polynomial_reason(&p, &primitivity));
        }
        let can_split = is_reducible && p.degree() <= MAX_CORE_CELLS;
        output.field("factorization", can_split.then(|| product_text(&factorize(&p))));
        output.field("reciprocal", p.reciprocal().to_string());
        let mut notations = Map::new();
        for &format in PolyFormat::value_variants() {
            let text = spell_polynomial(&p, format);
            if let Some(text) = text.as_ref().filter(|_| format != PolyFormat::Expr) {
                output.line(&format.to_string(), text);
            }
            notations.insert(format.to_string(), text.into());
        }
        Ok(output.key("notations", notations).print(&self.format)?)
    }
}
