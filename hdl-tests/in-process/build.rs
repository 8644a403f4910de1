//! Translates the core with Verilator, and compiles it with its shim.
//!
//! The core is checked in, since mlca as a build dependency would be compiled a second time.

use std::error::Error;
use std::path::PathBuf;
use std::process::Command;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=tpg.v");
    println!("cargo::rerun-if-changed=src/shim.cpp");
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::copy("tpg.v", out.join("tpg.v"))?;

    let verilator = |arguments: &[&str]| -> Result<String, Box<dyn Error>> {
        let ran = Command::new("verilator").args(arguments).current_dir(&out).output()?;
        if !ran.status.success() {
            return Err(String::from_utf8(ran.stderr)?.into());
        }
        Ok(String::from_utf8(ran.stdout)?)
    };
    let model = out.join("model");
    let _ = std::fs::remove_dir_all(&model);
    verilator(&["--cc", "tpg.v", "--Mdir", "model"])?;
    let runtime = PathBuf::from(verilator(&["--getenv", "VERILATOR_ROOT"])?.trim()).join("include");

    let mut build = cc::Build::new();
    build.cpp(true).std("c++17").includes([&model, &runtime, &runtime.join("vltstd")]);
    // As one unit, which parses Verilator's headers once.
    let mut unit = String::from("#include \"verilated_threads.cpp\"\n#include \"shim.cpp\"\n");
    for entry in std::fs::read_dir(&model)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".cpp") {
            unit += &format!("#include \"{name}\"\n");
        }
    }
    std::fs::write(out.join("unit.cpp"), unit)?;
    build.include("src").file(out.join("unit.cpp")).compile("tpg");
    Ok(())
}
