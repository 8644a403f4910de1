//! The logic of `verify` that needs no tool.

mod checker;
mod ports;
mod verdict;

use mlca_base::progress::Silent;
use mlca_generator::design::{Design, Spec};

/// From the lines of a spec, with `;` between them.
pub fn design(keys: &str) -> Design {
    let text = format!("version = 1; name = 'core'; {keys}").replace(';', "\n");
    Spec::parse(&text).unwrap().design(&Silent).unwrap()
}
