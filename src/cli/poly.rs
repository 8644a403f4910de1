use std::path::PathBuf;

use clap::Args;
use mlca_generator::automaton::analysis::period_text;

use super::Given;
use super::output::{Format, Output};
use crate::api::parts::Spellings;
use crate::{PolyFormat, PolynomialRequest};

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
        let polynomial = PolynomialRequest::new(self.poly)
            .given(self.poly_format, PolynomialRequest::format)
            .given(self.width, PolynomialRequest::degree)
            .given(self.field, PolynomialRequest::field)
            .given(self.factors, PolynomialRequest::factors_file)
            .run()?;
        let report = &polynomial.0;
        let mut output = Output::default();
        output.line("polynomial", &report.polynomial).line("degree", report.degree);
        output.yes_or_no("irreducible", report.irreducible).line("primitive", report.primitive);
        output.optional("order", report.order.as_ref().map(|order| period_text(&order.0)));
        output.optional("reason", report.reason.as_ref());
        output.optional("factorization", report.factorization.as_ref());
        if let Some(Spellings { reciprocal, notations }) = &report.binary {
            output.line("reciprocal", reciprocal);
            for (format, text) in notations.iter().filter(|each| *each.0 != PolyFormat::Expr) {
                output.optional(&format.to_string(), text.as_ref());
            }
        }
        Ok(output.show(&self.format, &polynomial)?)
    }
}
