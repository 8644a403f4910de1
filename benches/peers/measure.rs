//! Timing whole processes.

use std::fmt;
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// A command is repeated for about this long, and its best time counts.
const PATIENCE_SECONDS: f64 = 1.5;

#[derive(Clone)]
pub struct Bench {
    pub folder: PathBuf,
    /// All cores, if not given.
    threads: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Seconds(pub f64);

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            ..0.01 => write!(f, "{:.1} ms", 1e3 * self.0),
            ..1.0 => write!(f, "{:.0} ms", 1e3 * self.0),
            ..10.0 => write!(f, "{:.2} s", self.0),
            _ => write!(f, "{:.0} s", self.0),
        }
    }
}

impl Bench {
    pub fn new() -> Result<Self> {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("bench");
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder)?;
        std::os::unix::fs::symlink(ROOT, folder.join("root"))?;
        Ok(Self { folder, threads: None })
    }

    pub fn with_threads(&self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self.clone() }
    }

    /// Runs words that are separated by spaces, and returns the seconds. Only output that is kept
    /// goes to the disk.
    fn run(&self, line: &str, keep_output: bool) -> Result<f64> {
        let words: Vec<_> = line
            .split(' ')
            .map(|word| if word == "mlca" { env!("CARGO_BIN_EXE_mlca") } else { word })
            .collect();
        let stdout = if keep_output {
            File::create(self.folder.join("stdout"))?.into()
        } else {
            Stdio::null()
        };
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(&self.folder).stdin(Stdio::null()).stdout(stdout);
        command.envs(self.threads.map(|count| ("RAYON_NUM_THREADS", count.to_string())));
        let start = Instant::now();
        let ended = command.output()?;
        ensure!(
            ended.status.success(),
            "{line:.200} failed: {}",
            String::from_utf8_lossy(&ended.stderr)
        );
        Ok(start.elapsed().as_secs_f64())
    }

    pub fn timed_output(&self, line: &str) -> Result<(Seconds, String)> {
        let first = self.run(line, true)?;
        Ok((self.best(line, first)?, fs::read_to_string(self.folder.join("stdout"))?))
    }

    /// The time, and the peak memory of the largest process in MB.
    pub fn time_and_memory(&self, line: &str) -> Result<(Seconds, f64)> {
        let first = self.run(&format!("time -f %M -o memory {line}"), false)?;
        let kilobytes: f64 = fs::read_to_string(self.folder.join("memory"))?.trim().parse()?;
        Ok((self.best(line, first)?, kilobytes / 1024.0))
    }

    fn best(&self, line: &str, first: f64) -> Result<Seconds> {
        let repeats = ((PATIENCE_SECONDS / first) as usize).min(300);
        (0..repeats).try_fold(first, |best, _| Ok(best.min(self.run(line, false)?))).map(Seconds)
    }

    pub fn json(&self, line: &str) -> Result<serde_json::Value> {
        self.run(&format!("{line} --json"), true)?;
        Ok(serde_json::from_slice(&fs::read(self.folder.join("stdout"))?)?)
    }

    pub fn prepare(&self, line: &str) -> Result<()> {
        self.run(line, false).map(drop)
    }
}
