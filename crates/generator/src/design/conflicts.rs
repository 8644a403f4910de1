//! Keys that would have no effect or no meaning beside the others.

use mlca_base::error::{Error, Result};

use super::options::is_set;
use super::{Kind, Language, Spec};

/// A key, whether it is at fault, and the words that complete "--key ...".
type Rule = (&'static str, bool, &'static str);

#[derive(Clone, Copy, PartialEq)]
enum Shifter {
    Present,
    Absent,
}

impl Spec {
    pub(super) fn refuse_conflicts(&self, kind: Kind) -> Result<()> {
        let shifter = match (self.core.channels, &self.core.taps) {
            (None, None) => Shifter::Absent,
            _ => Shifter::Present,
        };
        self.refuse_first(self.rules(kind, shifter))
    }

    /// For a generator whose phase shifter takes the place of any output stage in the spec.
    pub(super) fn refuse_conflicts_with_shifter(&self) -> Result<()> {
        let is_replaced = |key| ["out_bits", "spacing", "mix"].contains(&key);
        let rules = self.rules(Kind::Generator, Shifter::Present);
        self.refuse_first(rules.into_iter().filter(|&(key, ..)| !is_replaced(key)))
    }

    fn refuse_first(&self, rules: impl IntoIterator<Item = Rule>) -> Result<()> {
        let Some((key, _, cause)) = rules.into_iter().find(|rule| rule.1) else { return Ok(()) };
        let flag = format!("--{}", key.replace('_', "-"));
        Err(self.blame(
            key,
            Error::input(format!("{flag} {cause}"), format!("change that, or drop {flag}")),
        ))
    }

    fn rules(&self, kind: Kind, shifter: Shifter) -> Vec<Rule> {
        let has_shifter = shifter == Shifter::Present;
        let core = &self.core;
        let automaton = &self.automaton;
        let (has_assertions, is_verilog) = match core.lang.unwrap_or_default() {
            Language::Verilog => (false, true),
            Language::Systemverilog => (true, true),
            Language::Vhdl => (false, false),
        };
        let (compacts, is_serial, has_stage) = match kind {
            Kind::Generator => (false, false, false),
            Kind::Misr | Kind::Bilbo => (true, false, false),
            Kind::Sisr => (true, true, false),
            Kind::Prng => (false, false, true),
        };
        vec![
            (
                "assertions",
                is_set(core.assertions) && !has_assertions,
                "needs --lang systemverilog",
            ),
            ("timescale", core.timescale.is_some() && !is_verilog, "does not exist in VHDL"),
            ("dpi", is_set(core.dpi) && !is_verilog, "binds to Verilog and SystemVerilog only"),
            ("data_width", core.data_width.is_some() && !compacts, "needs --kind misr or bilbo"),
            (
                "data_width",
                core.data_width.is_some_and(|width| width != 1) && is_serial,
                "is always 1 for a SISR",
            ),
            ("mask", is_set(core.mask) && !compacts, "needs --kind misr, sisr or bilbo"),
            (
                "recover",
                is_set(automaton.recover) && compacts,
                "would corrupt a signature that passes through the lock-up state",
            ),
            (
                "field",
                automaton.field.is_some_and(|q| q != 2) && (compacts || has_shifter),
                "has no compactors or phase shifters",
            ),
            ("out_bits", core.out_bits.is_some() && !has_stage, "needs --kind prng"),
            ("spacing", core.spacing.is_some() && !has_stage, "needs --kind prng"),
            ("mix", core.mix.is_some() && !has_stage, "needs --kind prng"),
            ("separation", core.separation.is_some() && !has_shifter, "needs --channels"),
            ("channels", has_shifter && kind.only_compacts(), "needs a core that generates"),
            (
                "channels",
                has_shifter && is_set(automaton.programmable),
                "cannot be certified for every --programmable mask",
            ),
        ]
    }
}
