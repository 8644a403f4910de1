//! The spec of a self-test: all that is needed to work out again what its wrapper must be.

use std::path::{Component, Path, PathBuf};

use mlca_base::error::{Error, Result};
use mlca_base::limits::{MAX_PATTERNS_LOG2, MAX_SPEC_BYTES};
use mlca_base::progress::Progress;
use mlca_base::stamp::{GeneratedFile, STAMP};
use mlca_base::text::joined;
use mlca_generator::design::{FORMAT_VERSION, Kind};
use mlca_generator::math::algebra::Bits;
use mlca_netlist::{Macro, NetlistReader, PortOptions, RtlInput, Testable};
use mlca_tools::files::{load_factors, read_spec, read_text};
use mlca_tools::rtl_text::{Format, Parameter};
use serde::{Deserialize, Serialize};

use super::{FaultList, Options, Plan, Prediction, SEED_BITS, SavedSeeds, SeedRom};
use crate::architecture::{Choices, CompactorRules};

pub(super) const CURE: &str = "write it again with `mlca bist`";
const PURPOSE: &str = "`mlca verify` checks the wrapper against this file.";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: i64,
    self_test: SelfTestSpec,
}

/// The keys are named as the flags of `bist`. Paths start at the spec's folder.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SelfTestSpec {
    name: String,
    rtl: Vec<PathBuf>,
    top: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    include: Vec<PathBuf>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    libext: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    define: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    param: Vec<String>,
    slang: Option<bool>,
    /// Of BLIF and AIGER. A spec that has such a file and names no reader was made with Yosys's.
    reader: Option<NetlistReader>,
    liberty: Option<PathBuf>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    black_box: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    port: Vec<String>,
    patterns: u64,
    chains: usize,
    signature_width: usize,
    /// As a rule string, if they are not the usual ones for that width.
    compactor_rules: Option<String>,
    isolate: Option<String>,
    reset_after: Option<bool>,
    /// The spec of the pattern generator.
    generator: PathBuf,
    signature: String,
    pub reseed: Option<SavedSeeds>,
}

impl SelfTestSpec {
    /// `folder` is where the file is going.
    pub fn new(
        plan: &Plan,
        input: &RtlInput,
        signature: &Bits,
        reseed: Option<SavedSeeds>,
        folder: &Path,
    ) -> Self {
        let (options, from_there) = (&plan.options, |path: &PathBuf| relative(path, folder));
        let has_a_reader = plan.design.sources.iter().any(|source| {
            matches!(Format::of_name(source.copy.as_ref()), Some(Format::Blif | Format::Aiger))
        });
        Self {
            name: options.name.clone(),
            rtl: input.files.iter().chain(&input.libraries).map(from_there).collect(),
            top: plan.design.circuit.pin_names.as_ref().map(|_| plan.design.circuit.name.clone()),
            include: input.folders.iter().map(from_there).collect(),
            libext: input.extensions.clone(),
            define: input.macros.iter().map(|it| format!("{}={}", it.name, it.value)).collect(),
            param: input.parameters.iter().map(|it| format!("{}={}", it.name, it.value)).collect(),
            slang: input.needs_slang.then_some(true),
            reader: has_a_reader.then_some(input.netlist_reader),
            liberty: input.liberty.as_ref().map(from_there),
            black_box: input.black_boxes.clone(),
            port: options
                .ports
                .roles
                .iter()
                .map(|it| format!("{}={}", it.role, it.name.as_deref().unwrap_or("")))
                .collect(),
            patterns: options.patterns,
            chains: plan.chains(),
            signature_width: options.signature_width,
            compactor_rules: match plan.choices.compactor {
                CompactorRules::Mask(mask) => {
                    Some(joined((0..options.signature_width).map(|cell| mask >> cell & 1), ""))
                }
                CompactorRules::Usual | CompactorRules::Unshared => None,
            },
            isolate: options.isolation.as_ref().map(ToString::to_string),
            reset_after: options.resets_after.then_some(true),
            generator: format!("{}.toml", plan.generator.name).into(),
            signature: signature.to_string(),
            reseed,
        }
    }

    pub fn file(&self) -> Result<GeneratedFile> {
        let keys = toml::to_string(&File { version: FORMAT_VERSION, self_test: self.clone() });
        let keys = keys.map_err(|error| {
            Error::input(
                format!("the self-test's spec cannot be written: {error}"),
                "rename the file",
            )
        })?;
        let text = format!("# {STAMP}. {PURPOSE}\n{keys}");
        Ok(GeneratedFile::stamped(format!("{}.toml", self.name), &text))
    }

    /// `None` if it is not the spec of a self-test. One that is cut short is known by its start.
    pub fn read(path: &Path) -> Option<Result<Self>> {
        let text = read_text(path, MAX_SPEC_BYTES).ok()?;
        let is_marked = |line: &str| {
            line.starts_with("[self_test") || line.starts_with('#') && line.contains(PURPOSE)
        };
        let is_self_test = text.lines().any(is_marked)
            || text.parse::<toml::Table>().is_ok_and(|keys| keys.contains_key("self_test"));
        is_self_test.then(|| Self::parse(&text, path))
    }

    fn parse(text: &str, path: &Path) -> Result<Self> {
        let File { version, self_test } = toml::from_str(text).map_err(|error| {
            Error::input(error.message(), CURE)
                .at(text, error.span().unwrap_or(0..0))
                .in_file(&path.display().to_string())
        })?;
        if version != FORMAT_VERSION {
            let cause = format!("{} has the unknown version {version}", path.display());
            return Err(Error::input(cause, "use a later mlca"));
        }
        if !(1..=1 << MAX_PATTERNS_LOG2).contains(&self_test.patterns)
            || !(2..=64).contains(&self_test.signature_width)
        {
            return Err(Error::input("`patterns` or `signature_width` is out of range", CURE));
        }
        Ok(self_test)
    }

    /// The test that it describes, unless the circuit is no longer the one that it was made for.
    pub fn plan<'a>(
        &self,
        design: &'a Testable,
        faults: &FaultList,
        folder: &Path,
        progress: &dyn Progress,
    ) -> Result<(Plan<'a>, Prediction)> {
        let stale = || {
            Error::failed(
                format!(
                    "the self-test `{}` was not made for the circuit as it is now read",
                    self.name
                ),
                "run `mlca bist` on the circuit again; another version of Yosys also synthesizes RTL to other gates",
            )
        };
        let rom = self.reseed.as_ref().map_or(Ok(None), SavedSeeds::rom)?;
        let generator =
            load_factors(read_spec(&folder.join(&self.generator))?)?.design(progress)?;
        let takes_seeds = generator.kind() == Kind::Bilbo
            && generator
                .data()
                .is_some_and(|it| it.width == generator.width() && it.width >= SEED_BITS);
        let fits = if rom.is_some() {
            takes_seeds && self.patterns >= SeedRom::LEAD
        } else {
            generator.data().is_none()
        };
        let generator_for = |channels, _| {
            (fits && generator.shifter().is_some_and(|it| it.network.taps.len() == channels))
                .then_some(generator)
                .ok_or_else(stale)
        };
        let choices = Choices {
            compactor: self.compactor()?,
            ..Choices::implied_by(design.library.as_ref())
        };
        let plan = Plan::new(design, self.options()?, choices, rom, generator_for, progress)?;
        let prediction = plan.predict(faults, progress)?;
        (prediction.signature.to_string() == self.signature)
            .then_some((plan, prediction))
            .ok_or_else(stale)
    }

    fn compactor(&self) -> Result<CompactorRules> {
        let Some(rules) = &self.compactor_rules else { return Ok(CompactorRules::Usual) };
        if rules.len() != self.signature_width || rules.contains(|c| c != '0' && c != '1') {
            return Err(Error::input("`compactor_rules` is not a 0 or a 1 for each cell", CURE));
        }
        Ok(CompactorRules::Mask(
            rules.bytes().rfold(0, |mask, rule| mask << 1 | u64::from(rule == b'1')),
        ))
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
            black_boxes: self.black_box.clone(),
            needs_slang: self.slang == Some(true),
            extensions: self.libext.clone(),
            netlist_reader: self.reader.unwrap_or(NetlistReader::Yosys),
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
    let parts = Vec::from_iter(ups.chain(to.components().skip(shared)).map(Component::as_os_str));
    // Every system reads forward slashes. Another drive has no relative path.
    let path = if shared == 0 { to.clone() } else { PathBuf::from(parts.join("/".as_ref())) };
    if path.as_os_str().is_empty() { ".".into() } else { path }
}
