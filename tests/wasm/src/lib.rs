//! The generator behind calls that pass one byte each, so that no pointer crosses the boundary.

use std::cell::RefCell;
use std::collections::VecDeque;

use mlca_base::error::Result;
use mlca_base::progress::Silent;
use mlca_generator::design::Spec;
use mlca_generator::emit::hdl;

thread_local! {
static BYTES: RefCell<VecDeque<u8>> = RefCell::default();
}

/// The name and the contents of each file, each followed by a NUL.
fn files(spec: &str) -> Result<String> {
    let files = hdl::generate(&Spec::parse(spec)?.design(&Silent)?)?;
    Ok(files.iter().map(|file| format!("{}\0{}\0", file.name, file.contents)).collect())
}

// SAFETY: Rust has no other way to export a function, and nothing else has these names.
#[unsafe(no_mangle)]
extern "C" fn mlca_push(byte: u8) {
    BYTES.with_borrow_mut(|bytes| bytes.push_back(byte));
}

/// Replaces the text of a spec with its files or with an error, and returns their length.
#[unsafe(no_mangle)]
extern "C" fn mlca_generate() -> usize {
    let spec = Vec::from(BYTES.take());
    let answer = files(&String::from_utf8_lossy(&spec)).unwrap_or_else(|error| error.to_string());
    BYTES.set(answer.bytes().collect());
    answer.len()
}

#[unsafe(no_mangle)]
extern "C" fn mlca_pop() -> u8 {
    BYTES.with_borrow_mut(|bytes| bytes.pop_front().unwrap_or(0))
}
