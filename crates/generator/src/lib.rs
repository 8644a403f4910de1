//! From text to a typed design, and from that to RTL as text.
//!
//! Nothing here touches a file or a process or needs a thread, so it also runs as WebAssembly.
//! This crate is internal: use `mlca`, whose interface is stable.

pub mod automaton;
pub mod design;
pub mod emit;
pub mod math;
pub mod notation;
