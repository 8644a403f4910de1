//! Tests that run HDL tools. A missing tool fails them; `make test` installs the tools.

#[path = "../tests/common/mod.rs"]
mod common;

mod docs;
mod lint;
mod mutations;
mod processes;
mod variants;
mod verify;
