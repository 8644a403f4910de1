//! Cores: their files, and the checks of those.

use std::path::{Path, PathBuf};

use mlca_base::error::Error;
use mlca_generator::design::{self as spec, Design};
use mlca_generator::emit::hdl;

use super::generate::files_of;
use super::{Delivery, VerifyRequest};
use crate::verify::{Depth, Evidence};

/// A validated core, ready to be written and verified.
///
/// In a `build.rs`, the folder would be `OUT_DIR`:
///
/// ```
/// # let scratch = tempfile::tempdir().unwrap();
/// # let folder = scratch.path();
/// let core = "version = 1\nname = 'tpg'\nwidth = 8".parse::<mlca::Spec>()?.core()?;
/// let paths = core.write(folder)?;
///
/// let verification = core.verify(&paths[0], mlca::Depth::Quick)?; // needs Verilator
/// assert_eq!(verification.evidence, mlca::Evidence::Sampled);
/// # Ok::<(), mlca::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Core(pub(super) Design, pub(super) spec::Spec);

impl Core {
    /// The name of the module and its files.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The name of the RTL file, as in `tpg.v`.
    pub fn file_name(&self) -> String {
        self.0.rtl_file_name()
    }

    /// The text of the RTL file.
    pub fn rtl(&self) -> Result<String, Error> {
        hdl::rtl(&self.0).map(|file| file.contents)
    }

    /// Writes what `mlca gen` writes, and returns the paths, the RTL first. Files that are up to
    /// date are left untouched, and so is the hand-written spec that the core came from.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let files = files_of(std::slice::from_ref(&self.0), &self.1, folder.as_ref())?;
        Delivery::Write.deliver(folder.as_ref(), &files, &[])?;
        Ok(files.iter().map(|file| folder.as_ref().join(&file.name)).collect())
    }

    /// Checks an RTL file as `mlca verify` does. Anything short of a pass is an error.
    pub fn verify(&self, rtl: impl AsRef<Path>, depth: Depth) -> Result<Verification, Error> {
        self.verify_with(&VerifyRequest::new([rtl]).depth(depth))
    }

    /// The same, for several files, another top module, tied inputs or a netlist.
    pub fn verify_with(&self, request: &VerifyRequest) -> Result<Verification, Error> {
        let report = request.run_checked(self, &request.checked()?)?.verified;
        Ok(Verification {
            evidence: report.evidence.ok_or_else(|| Error::internal("a pass has no evidence"))?,
            period: report.period.map(|period| period.to_string()),
            clocks: report.clocks,
            assumes: report.assumes,
            not_shown: report.not_shown,
        })
    }
}

/// What a passed verification established.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verification {
    /// What the pass rests on.
    pub evidence: Evidence,
    /// The RTL's period in decimal, if one was established.
    pub period: Option<String>,
    /// The number of clocks simulated and compared.
    pub clocks: u64,
    /// The conditions under which the pass holds, such as a flip-flop's power-up value.
    pub assumes: Vec<String>,
    /// What was not shown. If this is empty, the ports are the model's under every sequence of
    /// inputs from reset.
    pub not_shown: Vec<String>,
}
