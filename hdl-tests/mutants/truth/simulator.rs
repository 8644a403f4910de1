//! Runs the bench in Icarus or GHDL, and asks it what events do.
//!
//! A request is a line of bits: whether to power up, the clock, the inputs and all storage. An
//! answer is a line of snapshots, each the storage and then the outputs of both cores. A power-up
//! gives one. Otherwise each value of the inputs gives two: after the inputs change to it, and
//! after the clock then toggles. The bench starts with one snapshot of the initial values.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use tempfile::TempDir;

use crate::cores::Language;

pub struct Simulator {
    child: Child,
    answers: BufReader<ChildStdout>,
    folder: TempDir,
}

impl Simulator {
    /// Fails with the compiler's message. A missing tool is a panic.
    pub fn start(source: &str, language: Language) -> Result<Self, String> {
        let folder = tempfile::tempdir().unwrap();
        let file = language.file("bench");
        fs::write(folder.path().join(&file), source).unwrap();
        let tool = |name: &str| {
            let mut command = Command::new(name);
            command.current_dir(folder.path());
            command
        };
        let mut command = tool(if language == Language::Vhdl { "ghdl" } else { "vvp" });
        if language == Language::Vhdl {
            command.args(["-c", "--std=08", &file, "-r", "bench"]);
            command.args(["--unbuffered", "--ieee-asserts=disable"]);
        } else {
            let standard = if language == Language::Verilog { "-g2005" } else { "-g2012" };
            let compiled = tool("iverilog").args([standard, "-o", "bench.vvp", &file]).output();
            let compiled = compiled.expect("the ground truth needs iverilog");
            if !compiled.status.success() {
                return Err(String::from_utf8_lossy(&compiled.stderr).into());
            }
            command.args(["-n", "bench.vvp"]);
        }
        let errors = File::create(folder.path().join("errors")).unwrap();
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(errors).spawn();
        let mut child = child.expect("the ground truth needs vvp and ghdl");
        let answers = BufReader::new(child.stdout.take().unwrap());
        Ok(Self { child, answers, folder })
    }

    /// Fails if the bench has stopped, as it does when a mutant oscillates.
    pub fn answer(&mut self) -> Result<String, String> {
        let mut line = String::new();
        self.answers.read_line(&mut line).unwrap();
        if line.pop() == Some('\n') && line.chars().all(|digit| "01xzUXZ".contains(digit)) {
            return Ok(line);
        }
        let errors = fs::read_to_string(self.folder.path().join("errors")).unwrap();
        Err(format!("the simulation stopped: {errors}{line}"))
    }

    pub fn ask(&mut self, request: &str) -> Result<String, String> {
        let requests = self.child.stdin.as_mut().unwrap();
        requests.write_all(format!("{request}\n").as_bytes()).map_err(|error| error.to_string())?;
        self.answer()
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
