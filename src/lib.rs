//! Maximal-length cellular automata as synthesizable RTL, with the period established.
//!
//! A [`Spec`] holds the same keys as a spec file. It resolves to an [`Automaton`] to study and
//! step, or to a [`Core`] to write, model and verify. [`Polynomial`], [`Search`], [`Circuit`]
//! and [`Rtl`] stand on their own. Turn off the default feature `cli` to leave out the command line.
//!
//! ```
//! let spec: mlca::Spec = r#"
//!     version = 1
//!     name = "tpg"
//!     poly = "x^5+x^2+1"
//! "#
//! .parse()?;
//!
//! let automaton = spec.automaton()?;
//! assert_eq!(automaton.rules(), "90,150,150,150,150");
//! assert_eq!(automaton.maximal(), mlca::Verdict::Yes);
//!
//! assert!(spec.core()?.rtl()?.contains("module tpg"));
//! # Ok::<(), mlca::Error>(())
//! ```

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the commands use some parts")
)]

mod api;
mod automaton;
mod bist;
#[cfg(feature = "cli")]
mod cli;
mod commands;
mod design;
mod emit;
mod error;
mod fit;
mod host;
mod limits;
mod math;
mod netlist;
mod notation;
mod period;
mod progress;
#[cfg(feature = "rust-hdl")]
pub mod rust_hdl;
mod verify;

pub use api::*;
/// The entry point of the `mlca` binary. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command_line;
/// For the Python package. These are not part of the library's interface either.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod embedding {
    pub use crate::cli::run as run_command_line;
    pub use crate::host::prefer_tools_in;
}
pub use error::{Error, ErrorKind};
pub use math::algebra::Verdict;
pub use verify::{Depth, Evidence};
