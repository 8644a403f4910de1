use clap::Args;

use super::Common;
use super::rows::RowFormat;
use crate::{Find, Order, PolyFormat, Search};

/// Primitive polynomials of a degree, by default those with the fewest terms
#[derive(Args)]
#[command(after_help = "\
Examples:
  mlca search primitive --degree 102
  mlca search primitive --degree 32 --random 7 --count 3 --poly-format koopman
  mlca search primitive --degree 8 --all")]
pub struct Primitive {
    /// The degree
    #[arg(long, visible_alias = "width", value_name = "N")]
    degree: usize,
    /// Take them in a pseudo-random order with this seed
    #[arg(long, value_name = "SEED")]
    random: Option<u64>,
    /// List them all, ascending as numbers
    #[arg(long, conflicts_with_all = ["random", "count"])]
    all: bool,
    /// How many to find
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// The notation to print
    #[arg(long, value_name = "FORMAT", default_value = "expr")]
    poly_format: PolyFormat,
    #[command(flatten)]
    common: Common,
}

impl Primitive {
    pub fn run(self) -> anyhow::Result<()> {
        let search = if self.all {
            Search::primitive_in(self.degree, Order::Ascending, self.poly_format)
        } else {
            let order = self.random.map_or(Order::FewestTerms, Order::Shuffled);
            Search::primitive_in(self.degree, order, self.poly_format).limit(self.count)
        };
        let line =
            |find: &Find| find.notation().or(find.polynomial.as_deref()).unwrap_or("").to_owned();
        self.common.run(search, RowFormat::Text, line)
    }
}
