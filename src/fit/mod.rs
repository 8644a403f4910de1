//! Synthesis, place and route, and timing, with other people's tools.

mod area;
mod lfsr;
mod technology;
mod timing;

pub use area::{Fit, fit};
pub use lfsr::lfsr_pair;
pub use technology::{Target, Technology};
