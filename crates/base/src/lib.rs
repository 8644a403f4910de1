//! What every part of mlca shares. This crate is internal: use `mlca`, whose interface is stable.

pub mod decode;
pub mod error;
pub mod limits;
pub mod progress;
pub mod stamp;
pub mod text;
