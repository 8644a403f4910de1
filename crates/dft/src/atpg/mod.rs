//! Test generation: a test for each stuck-at fault, or a proof that it has none.

mod builder;
mod compaction;
mod cube;
mod justify;
mod podem;
mod sat;
mod scoap;
mod ternary;
mod test_set;
#[cfg(test)]
mod tests;
mod verdicts;

pub use builder::Builder;
pub use cube::Cube;
pub use podem::Effort;
pub use scoap::Scoap;
pub use test_set::TestSet;
pub use verdicts::{Verdict, Verdicts};
