//! Decides whether a mutant keeps the promises of docs/wrapper.md, by simulating it in Icarus.
//!
//! A broken promise is certain, since the bench saw it. A kept one is only sampled.

mod wiring;

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::wrapper::{Design, LIBRARY, Wrapper};
use crate::cores::NAME;
use crate::truth::{Discard, Truth};

/// A bench that is silent for so long is in a loop with no delay. It prints after every test.
const PATIENCE: Duration = Duration::from_secs(10);

/// The first line of a difference is the promise.
pub fn decide(wrapper: &Wrapper, mutant: &Design) -> Result<Truth, Discard> {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write_bench(wrapper, mutant, folder);
    let mut readings = vec![mutant.verilog.clone()];
    if mutant.verilog.contains("SYNTHESIS") {
        readings.push(format!("`define SYNTHESIS\n{}", mutant.verilog));
    }
    // Cells have no initial values.
    let runs = if wrapper.has("--liberty") { &["+rst"][..] } else { &["+rst", "+power-up"] };
    for reading in readings {
        fs::write(folder.join("mutant.v"), reading).unwrap();
        compile(folder).map_err(Discard::Broken)?;
        for run in runs {
            let printed = simulate(folder, run).map_err(Discard::Broken)?;
            if let Some((_, difference)) = printed.split_once("broken: ") {
                return Ok(Truth::Different(difference.into()));
            }
            assert!(printed.ends_with("kept\n"), "the bench stopped: {printed}");
        }
    }
    Ok(Truth::Equivalent)
}

fn write_bench(wrapper: &Wrapper, mutant: &Design, folder: &Path) {
    let (macros, wiring) = wiring::wiring(wrapper, &mutant.witness);
    let mut bench = macros + include_str!("bench.v") + wrapper.circuit.verilog;
    bench += &wrapper.design.verilog.replace(NAME, "unedited");
    let mut cells = String::new();
    if wrapper.has("--liberty") {
        let library = fs::read_to_string(format!("{LIBRARY}.v")).expect("the judge needs osu018");
        cells = library.replace("module DFF", "module UNUSED_DFF") + include_str!("flip_flops.v");
    }
    let files = [
        ("bench.v", bench),
        ("wiring.vh", wiring),
        ("cells.v", cells),
        ("plain.hex", wrapper.design.seeds.clone().unwrap_or_default()),
        ("mutant.hex", mutant.seeds.clone().unwrap_or_default()),
    ];
    for (name, text) in files {
        fs::write(folder.join(name), text).unwrap();
    }
}

fn compile(folder: &Path) -> Result<(), String> {
    let output = Command::new("iverilog")
        .args(["-g2005", "-s", "bench", "-o", "bench.vvp", "bench.v", "mutant.v", "cells.v"])
        .current_dir(folder)
        .output()
        .expect("the judge needs iverilog");
    if output.status.success() {
        return Ok(());
    }
    Err(format!("it does not compile: {}", String::from_utf8_lossy(&output.stderr)))
}

fn simulate(folder: &Path, run: &str) -> Result<String, String> {
    let mut child = Command::new("vvp")
        .args(["-n", "bench.vvp", run])
        .current_dir(folder)
        .stdout(Stdio::piped())
        .spawn()
        .expect("the judge needs vvp");
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let mut printed = String::new();
    let result = loop {
        match receiver.recv_timeout(PATIENCE) {
            Ok(line) => printed += &(line + "\n"),
            Err(RecvTimeoutError::Disconnected) => break Ok(printed),
            Err(RecvTimeoutError::Timeout) => break Err("it does not settle".into()),
        }
    };
    let _ = child.kill();
    child.wait().unwrap();
    result
}
