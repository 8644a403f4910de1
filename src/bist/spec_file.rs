//! The spec of a self-test: all that is needed to work out again what its wrapper must be.

use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Options, Plan};
use crate::design::FORMAT_VERSION;
use crate::error::{Error, Result};
use crate::host::files::{GeneratedFile, STAMP, read_text};
use crate::limits::{MAX_PATTERNS_LOG2, MAX_SPEC_BYTES};
use crate::math::algebra::Bits;
use crate::netlist::{Macro, PortOptions, RtlInput};
use crate::notation::rtl::Parameter;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: i64,
    self_test: SelfTestSpec,
}

/// The keys are named as the flags of `bist`. Paths start at the spec's folder.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SelfTestSpec {
    name: String,
    rtl: Vec<PathBuf>,
    top: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    include: Vec<PathBuf>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    define: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    param: Vec<String>,
    slang: Option<bool>,
    liberty: Option<PathBuf>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    port: Vec<String>,
    patterns: u64,
    chains: usize,
    signature_width: usize,
    isolate: Option<String>,
    reset_after: Option<bool>,
    /// The spec of the pattern generator.
    pub generator: PathBuf,
    pub signature: String,
}

impl SelfTestSpec {
    /// `folder` is where the file is going.
    pub fn file(
        plan: &Plan,
        input: &RtlInput,
        signature: &Bits,
        folder: &Path,
    ) -> Result<GeneratedFile> {
        let (options, from_there) = (&plan.options, |path: &PathBuf| relative(path, folder));
        let self_test = Self {
            name: options.name.clone(),
            rtl: input.files.iter().chain(&input.libraries).map(from_there).collect(),
            top: plan.design.circuit.pin_names.as_ref().map(|_| plan.design.circuit.name.clone()),
            include: input.folders.iter().map(from_there).collect(),
            define: input.macros.iter().map(|it| format!("{}={}", it.name, it.value)).collect(),
            param: input.parameters.iter().map(|it| format!("{}={}", it.name, it.value)).collect(),
            slang: input.needs_slang.then_some(true),
            liberty: input.liberty.as_ref().map(from_there),
            port: options
                .ports
                .roles
                .iter()
                .map(|it| format!("{}={}", it.role, it.name.as_deref().unwrap_or("")))
                .collect(),
            patterns: options.patterns,
            chains: plan.chains,
            signature_width: options.signature_width,
            isolate: options.isolation.as_ref().map(ToString::to_string),
            reset_after: options.resets_after.then_some(true),
            generator: format!("{}.toml", plan.generator.name).into(),
            signature: signature.to_string(),
        };
        let keys = toml::to_string(&File { version: FORMAT_VERSION, self_test });
        let keys = keys.map_err(|error| {
            Error::input(
                format!("the self-test's spec cannot be written: {error}"),
                "rename the file",
            )
        })?;
        let text =
            format!("# {STAMP}. `mlca verify` checks the wrapper against this file.\n{keys}");
        Ok(GeneratedFile::stamped(format!("{}.toml", options.name), &text))
    }

    /// `None` if it is not the spec of a self-test.
    pub fn read(path: &Path) -> Option<Result<Self>> {
        let text = read_text(path, MAX_SPEC_BYTES).ok()?;
        text.parse::<toml::Table>().ok()?.get("self_test")?;
        let cure = "write it again with `mlca bist`";
        let file = toml::from_str::<File>(&text).map_err(|error| {
            Error::input(error.message(), cure)
                .at(&text, error.span().unwrap_or(0..0))
                .in_file(&path.display().to_string())
        });
        Some(file.and_then(|File { version, self_test }| match () {
            () if version != FORMAT_VERSION => Err(Error::input(
                format!("{} has the unknown version {version}", path.display()),
                "use a later mlca",
            )),
            () if !(1..=1 << MAX_PATTERNS_LOG2).contains(&self_test.patterns)
                || !(2..=64).contains(&self_test.signature_width) =>
            {
                Err(Error::input("`patterns` or `signature_width` is out of range", cure))
            }
            () => Ok(self_test),
        }))
    }

    pub fn input(&self, folder: &Path) -> Result<RtlInput> {
        let from_here = |path: &PathBuf| folder.join(path);
        Ok(RtlInput {
            files: self.rtl.iter().map(from_here).collect(),
            libraries: Vec::new(),
            top: self.top.clone(),
            folders: self.include.iter().map(from_here).collect(),
            macros: self.define.iter().map(|text| Macro::parse(text)).collect::<Result<_>>()?,
            parameters: self
                .param
                .iter()
                .map(|text| Parameter::parse(text))
                .collect::<Result<_>>()?,
            liberty: self.liberty.as_ref().map(from_here),
            needs_slang: self.slang == Some(true),
        })
    }

    pub fn options(&self) -> Result<Options> {
        Ok(Options {
            name: self.name.clone(),
            patterns: self.patterns,
            chains: Some(self.chains),
            signature_width: self.signature_width,
            isolation: self.isolate.as_deref().map(str::parse).transpose()?,
            resets_after: self.reset_after == Some(true),
            ports: PortOptions {
                roles: self.port.iter().map(|text| text.parse()).collect::<Result<_>>()?,
                ties: Vec::new(),
            },
        })
    }
}

/// A path that was given in full stays so, and any other can move with the project.
fn relative(path: &Path, folder: &Path) -> PathBuf {
    let resolved = |path: &Path| {
        let whole = std::path::absolute(Path::new(".").join(path)).unwrap_or_default();
        let known = whole.ancestors().find_map(|start| {
            Some(start.canonicalize().ok()?.join(whole.strip_prefix(start).ok()?))
        });
        known.unwrap_or(whole)
    };
    if path.is_absolute() {
        return path.to_owned();
    }
    let (to, from) = (resolved(path), resolved(folder));
    let shared = to.components().zip(from.components()).take_while(|(a, b)| a == b).count();
    let ups = from.components().skip(shared).map(|_| Component::ParentDir);
    let path = PathBuf::from_iter(ups.chain(to.components().skip(shared)));
    if path.as_os_str().is_empty() { ".".into() } else { path }
}
