//! Turning RTL and a C++ harness into a simulator.
//!
//! We call the compiler ourselves: Verilator's makefiles fail in a path with a space, and would
//! build its runtime library every time.

use std::fs;
use std::path::{Path, PathBuf};

use mlca_base::error::{Error, Result};
use mlca_base::stamp::sha256;

use super::{SourceFile, Tool, Workspace, cache};

const MODEL_FOLDER: &str = "model";
const COMPILER_FLAGS: [&str; 4] = ["-std=c++17", "-w", "-pthread", "-DVL_TIME_CONTEXT"];

/// What every model and harness includes. Parsing it takes longer than compiling a small core.
const HEADERS: &str = "#include <cstdio>\n#include <fstream>\n#include <string>\n#include <vector>\n\
                       #include \"verilated.h\"\n";
const HEAP_TYPES: [&str; 4] = ["VlQueue<", "VlAssocArray<", "VlClassRef<", "\n    std::string "];
const OUTSIDE_CALLS: [&str; 7] =
    ["VL_RANDOM", "VL_URANDOM", "VL_DIST_", "VL_TIME_", "VL_FGETS", "VL_FSCANF", "VL_FREAD"];

/// How much compile time to trade for speed.
#[derive(Clone, Copy)]
pub enum Effort {
    Least,
    Usual,
    Most,
}

/// A port of the top module.
#[derive(Debug, PartialEq, Eq)]
pub struct ModelPort {
    pub name: String,
    /// Its name in C++.
    pub member: String,
    pub is_output: bool,
    pub width: usize,
}

/// RTL translated to the C++ class `Vcore`.
pub struct Model<'a> {
    workspace: &'a Workspace,
    pub ports: Vec<ModelPort>,
    /// Whether some signal depends on itself through logic or latches, if only in another bit.
    pub is_circular: bool,
    /// Whether an array's index has more bits than the array needs.
    pub has_wide_index: bool,
    /// Verilator's own headers and runtime sources.
    runtime: PathBuf,
}

impl<'a> Model<'a> {
    pub fn translate(workspace: &'a Workspace, sources: &[SourceFile], top: &str) -> Result<Self> {
        let mut arguments =
            vec!["--cc", "--prefix", "Vcore", "--Mdir", MODEL_FOLDER, "--top-module", top];
        // Undefined values become random ones. Short functions keep compile time linear.
        arguments.extend(["--x-assign", "unique", "--x-initial", "unique"]);
        arguments.extend(["--output-split", "0", "--output-split-cfuncs", "400"]);
        arguments.extend([
            "-Wno-fatal",
            "-Wno-lint",
            "-Wno-style",
            "--no-assert",
            "-Wwarn-UNOPTFLAT",
            "-Wwarn-WIDTH",
        ]);
        // The data-flow optimizer is slow on many one-bit assignments, and in Verilator 5.006 the
        // bit-tree optimizer loses an inversion inside some trees of XORs.
        arguments.extend(["--no-timing", "-fno-dfg", "-fno-const-bit-op-tree"]);
        arguments.extend(source_arguments(sources));
        // An earlier model's files would be compiled too.
        let _ = fs::remove_dir_all(workspace.path(MODEL_FOLDER));
        let log = workspace.run_on_sources(Tool::VERILATOR, arguments)?;
        let is_circular = log.contains("-UNOPTFLAT");
        let has_wide_index = log.lines().any(is_wide_index);

        let makefile = workspace.read_text(&format!("{MODEL_FOLDER}/Vcore.mk"))?;
        let root = makefile.lines().find_map(|line| line.strip_prefix("VERILATOR_ROOT = "));
        let root =
            root.ok_or_else(|| Error::internal("Verilator did not say where it is installed"))?;
        let header = workspace.read_text(&format!("{MODEL_FOLDER}/Vcore.h"))?;
        let ports = header.lines().filter_map(parse_port).collect();
        Ok(Self {
            workspace,
            ports,
            is_circular,
            has_wide_index,
            runtime: Path::new(root).join("include"),
        })
    }

    fn files(&self, extension: &str) -> Result<Vec<String>> {
        let listing = fs::read_dir(self.workspace.path(MODEL_FOLDER)).map_err(Error::internal)?;
        let mut files: Vec<_> =
            listing.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
        files.retain(|name| name.ends_with(extension));
        files.sort();
        Ok(files)
    }

    /// Whether the model's future follows from its inputs and the bytes of its own objects.
    pub fn is_self_contained(&self) -> Result<bool> {
        for name in [self.files(".h")?, self.files(".cpp")?].concat() {
            let text = self.workspace.read_text(&format!("{MODEL_FOLDER}/{name}"))?;
            let marks = if name.ends_with(".h") { &HEAP_TYPES[..] } else { &OUTSIDE_CALLS[..] };
            // What a message reads does not matter.
            let mut statements = text.split(";\n").filter(|each| !each.contains("VL_WRITEF"));
            if statements.any(|each| marks.iter().any(|mark| each.contains(mark))) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether this Verilator's `eval` calls a function that the harness can call in its place.
    pub fn has_bare_eval(&self) -> Result<bool> {
        let text = self.workspace.read_text(&format!("{MODEL_FOLDER}/Vcore.cpp"))?;
        Ok(text.contains("Vcore___024root___eval(&(vlSymsp->TOP));"))
    }

    /// Compiles the model with `harness`, and returns the program.
    pub fn build(&self, harness: &str, effort: Effort) -> Result<PathBuf> {
        let files = self.files(".cpp")?;
        // One unit parses Verilator's headers once, and lets the model inline into the harness.
        let unit: String = files.iter().map(|name| format!("#include \"{name}\"\n")).collect();
        self.workspace.write("simulator.cpp", unit + harness)?;
        let level = match effort {
            Effort::Least => "-O0",
            Effort::Usual => "-O1",
            Effort::Most => "-O3",
        };
        let toolchain = self.toolchain()?;
        std::thread::scope(|scope| {
            let runtime = scope.spawn(|| self.build_runtime(&toolchain));
            self.workspace.write(&format!("{MODEL_FOLDER}/headers.h"), HEADERS)?;
            let compiled = self.compiled_headers(&toolchain, level);
            let mut arguments = Vec::new();
            if let Some(folder) = compiled.as_deref().and_then(Path::to_str) {
                arguments.extend(["-iquote", folder]);
            }
            arguments.extend([level, "-I", MODEL_FOLDER, "-include", "headers.h"]);
            arguments.extend(["-c", "simulator.cpp"]);
            self.compile(&arguments)?;
            runtime.join().map_err(|_| Error::internal("a build thread failed"))?
        })?;
        self.compile(&["simulator.o", "runtime.o", "-o", "simulator"])?;
        Ok(self.workspace.path(&format!("simulator{}", std::env::consts::EXE_SUFFIX)))
    }

    /// The compiler, its flags and Verilator's runtime, as a part of a key of the cache.
    fn toolchain(&self) -> Result<String> {
        let read = |name: &str| fs::read(self.runtime.join(name)).unwrap_or_default();
        let contents =
            ["verilated_config.h", "verilated.h", "verilated.cpp"].map(|name| sha256(&read(name)));
        let compiler = self.workspace.run(Tool::CXX, ["-v"])?;
        Ok(format!("{COMPILER_FLAGS:?} {contents:?} {compiler}"))
    }

    /// The folder of the compiled headers. Without them the compiler only takes longer.
    fn compiled_headers(&self, toolchain: &str, level: &str) -> Option<PathBuf> {
        // No other compiler is known to take headers that were compiled in a folder that is gone.
        if !cfg!(target_os = "linux") || !toolchain.contains("\ngcc version ") {
            return None;
        }
        let build = || {
            let source = format!("{MODEL_FOLDER}/headers.h");
            self.compile(&[level, "-x", "c++-header", &source, "-o", "compiled.gch"])?;
            self.workspace.read("compiled.gch")
        };
        cache::folder_with(&format!("{HEADERS} {level} {toolchain}"), "headers.h.gch", build)
            .ok()?
    }

    fn build_runtime(&self, toolchain: &str) -> Result<()> {
        let unit = "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n";
        let key = format!("{unit} {toolchain}");
        let object = cache::get_or_build(&key, || {
            self.workspace.write("runtime.cpp", unit)?;
            self.compile(&["-O2", "-c", "runtime.cpp"])?;
            self.workspace.read("runtime.o")
        })?;
        self.workspace.write("runtime.o", object)
    }

    fn compile(&self, arguments: &[&str]) -> Result<()> {
        let includes =
            ["-I".into(), self.runtime.clone(), "-I".into(), self.runtime.join("vltstd")];
        let flags = COMPILER_FLAGS.iter().chain(arguments).map(PathBuf::from);
        self.workspace.run(Tool::CXX, includes.into_iter().chain(flags)).map(drop)
    }
}

fn source_arguments(sources: &[SourceFile]) -> impl Iterator<Item = &str> {
    let files = sources.iter().map(|source| source.copy.as_str());
    [super::SHARED_MACRO].into_iter().chain(files)
}

/// The sources as a simulator reads them, with macros and includes expanded.
pub fn preprocess(workspace: &Workspace, sources: &[SourceFile]) -> Result<String> {
    let arguments = ["-E", "-P"].into_iter().chain(source_arguments(sources));
    workspace.output(Tool::VERILATOR, arguments)
}

/// Reads a warning such as `... of array[1:0] requires 1 bit index, not 2 bits.`
fn is_wide_index(line: &str) -> bool {
    let widths = || {
        let (needed, given) = line.split_once("of array")?.1.split_once(" bit index, not ")?;
        Some((
            needed.rsplit(' ').next()?.parse::<u32>().ok()?,
            given.split(' ').next()?.parse().ok()?,
        ))
    };
    widths().is_some_and(|(needed, given)| needed < given)
}

/// Verilator puts a prefix on the keywords of C++, and spells other characters as `__0` and hex.
fn source_name(member: &str) -> String {
    let mut parts = member.trim_start_matches("__SYM__").split("__0");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |name, part| {
        match part
            .split_at_checked(2)
            .and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)))
        {
            Some((byte, rest)) => format!("{name}{}{rest}", char::from(byte)),
            None => format!("{name}__0{part}"),
        }
    })
}

/// Reads a declaration such as `VL_OUT8(&state,7,0);`.
fn parse_port(line: &str) -> Option<ModelPort> {
    let (kind, arguments) = line.trim().strip_prefix("VL_")?.split_once('(')?;
    let is_output = kind.starts_with("OUT");
    if !is_output && !kind.starts_with("IN") {
        return None;
    }
    let mut fields = arguments.split([',', ')']);
    let member = fields.next()?.trim_start_matches('&').to_owned();
    let (high, low): (i64, i64) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
    Some(ModelPort {
        name: source_name(&member),
        member,
        is_output,
        width: high.abs_diff(low) as usize + 1,
    })
}
