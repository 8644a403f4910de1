//! The command line as users meet it. These tests need no HDL tool.

#[path = "../common/mod.rs"]
mod common;

mod analyze;
mod atpg;
mod compatibility;
mod field;
mod files;
mod grade;
mod hardening;
mod independence;
mod library_boundary;
mod library_model;
mod library_releases;
mod library_reports;
mod library_search;
mod library_self_test;
mod library_spec;
mod library_testing;
mod packaging;
mod pasted;
mod pitfalls;
mod plot;
mod prng;
mod published;
mod reseed;
mod search;
mod signature;
mod specs;
mod synth;
mod unused_flags;
