//! Synthesis, place and route, and timing, with other people's tools.

mod fit;
mod lfsr;
mod rtl;
mod technology;
mod timing;

pub use fit::{Fit, fit};
pub use lfsr::lfsr_pair;
pub use rtl::Rtl;
pub use technology::{Target, Technology};
