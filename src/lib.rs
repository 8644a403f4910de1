//! Maximal-length cellular automata as synthesizable RTL, with the period established.
//!
//! A [`Spec`] holds the same keys as a spec file. It resolves to an [`Automaton`] to study and
//! step, or to a [`Core`] to write, model and verify. [`Polynomial`], [`Search`], [`Circuit`]
//! and [`Rtl`] stand on their own, and a [`SelfTest`] wraps a circuit. A command with many options
//! has a request, such as [`BistRequest`], whose report serializes as the command's JSON. Turn off
//! the default feature `cli` to leave out the command line.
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

#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the commands use some parts")
)]

mod api;
#[cfg(feature = "cli")]
mod cli;

mod fit;
mod period;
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
    pub use mlca_tools::prefer_tools_in;

    pub use crate::cli::run as run_command_line;
}
/// ```
/// let error = "version = 1\nwidht = 8".parse::<mlca::Spec>().unwrap_err();
/// let excerpt = error.excerpt().unwrap();
/// assert_eq!(excerpt.span, 12..17);
/// assert_eq!(&excerpt.text[excerpt.span.clone()], "widht");
/// ```
pub use mlca_base::error::Excerpt;
pub use mlca_base::error::{Error, ErrorKind};
/// ```
/// let interrupt = mlca::Interrupt::default();
/// let circuit = mlca::Circuit::from_bench("INPUT(a)\nOUTPUT(y)\ny = NOT(a)")?;
/// let spec = mlca::Spec::builder().build();
/// assert!(interrupt.run(|| circuit.grade(&spec, 10)).is_some());
/// interrupt.trigger();
/// assert!(interrupt.run(|| circuit.grade(&spec, 1 << 32)).is_none());
/// # Ok::<(), mlca::Error>(())
/// ```
pub use mlca_base::progress::Interrupt;
pub use mlca_generator::math::algebra::Verdict;
pub use verify::{Depth, Evidence};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
mod library_page {}
