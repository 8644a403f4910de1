//! BLIF and AIGER, read by their specifications and written as Verilog.

pub mod aiger;
pub mod blif;
mod network;
#[cfg(test)]
mod tests;
mod verilog;
pub mod yosys_reader;

use mlca_base::error::Error;
pub use network::Network;

/// The name of a file, for its errors.
#[derive(Clone, Copy)]
struct File<'a>(&'a str);

impl File<'_> {
    fn error(self, line: usize, cause: impl std::fmt::Display, cure: &str) -> Error {
        Error::input(format!("{}, line {line}: {cause}", self.0), cure)
    }
}
