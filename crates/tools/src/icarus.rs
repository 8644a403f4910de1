//! Simulating Verilog with all four values, in Icarus.

use mlca_base::error::{ErrorKind, Result};

use crate::{Pipes, Rtl, SHARED_MACRO, Tool, Workspace};

const PROGRAM: &str = "simulation.vvp";

/// As synthesis sees it, with `SYNTHESIS` defined. A refusal counts as bad input.
pub fn compile(workspace: &Workspace, rtl: &Rtl) -> Result<()> {
    let with = |standard: &str| {
        let options = [standard, "-DSYNTHESIS", SHARED_MACRO, "-s", &rtl.top, "-o", PROGRAM];
        let files = rtl.sources.iter().map(|source| source.copy.as_str());
        workspace.run_on_sources(Tool::ICARUS, options.into_iter().chain(files)).map(drop)
    };
    // Older Verilog may use SystemVerilog's keywords as names.
    with("-g2012").or_else(|error| with("-g2005").map_err(|_| error))
}

/// Runs what was compiled last. `$stop` ends it.
pub fn run(workspace: &Workspace) -> Result<()> {
    let compiler = Tool::ICARUS.locate()?;
    let runner = compiler.with_file_name(format!("vvp{}", std::env::consts::EXE_SUFFIX));
    let job = workspace.start("vvp", &runner, ["-n", PROGRAM, "-none"], Pipes::None)?;
    job.finish(ErrorKind::NotEstablished).map(drop)
}
