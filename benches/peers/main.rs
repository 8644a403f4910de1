//! Measures mlca beside its peers, and each command at two sizes, and writes the tables into
//! docs/performance.md. Arguments choose among `peers`, `exhaustive` and `growth`.

mod growth;
mod measure;
mod peers;

use anyhow::{Context, Result};

use measure::{Bench, ROOT};

type Table = fn(&Bench) -> Result<String>;

fn main() -> Result<()> {
    let chosen: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let (bench, page) = (Bench::new()?, format!("{ROOT}/docs/performance.md"));
    let tables: [(&str, Table); 3] =
        [("peers", peers::table), ("exhaustive", peers::exhaustive), ("growth", growth::table)];
    for (name, table) in tables
        .into_iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|word| word == name))
    {
        let table = table(&bench)?;
        println!("{table}");
        let (text, opening) = (std::fs::read_to_string(&page)?, format!("<!-- {name} -->\n"));
        let (before, rest) =
            text.split_once(&opening).context("the page lacks a table's marker")?;
        let after = &rest[rest.find("<!-- end -->").context("the page lacks an end marker")?..];
        std::fs::write(&page, format!("{before}{opening}{table}{after}"))?;
    }
    Ok(())
}
