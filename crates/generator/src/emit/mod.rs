//! A design as RTL, models, test benches and pictures.

pub mod hdl;
pub mod plot;
