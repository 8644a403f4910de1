//! The command line as users meet it. These tests need no HDL tool.

#[path = "../common/mod.rs"]
mod common;

mod analyze;
mod files;
mod pitfalls;
mod published;
mod specs;
mod synth;
