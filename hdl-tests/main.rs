//! Tests that run HDL tools. A missing tool fails them; `make test` installs the tools.

#[path = "../tests/common/mod.rs"]
mod common;

mod ambiguous;
mod current_tools;
mod docs;
mod downstream;
mod dpi;
mod edited;
mod edited_vhdl;
mod flows;
mod kinds;
mod languages;
mod lint;
mod mutations;
mod netlists;
mod old_tools;
mod period;
mod period_inputs;
mod period_reasons;
mod processes;
mod reader;
#[cfg(feature = "rust-hdl")]
mod rust_hdl_register;
mod schedule;
mod seed_parameter;
mod segments;
mod self_test;
mod self_test_designs;
mod self_test_reports;
mod self_test_safety;
mod self_test_seeds;
mod sources;
mod variants;
mod verify;
mod wrapper_edits;
mod wrapper_source;
