//! A design as settings that make it again without any search.

use mlca_base::error::Result;
use mlca_base::text::joined;

use super::options::is_set;
use super::{Design, FORMAT_VERSION, Role, Spec, value_name};
use crate::automaton::any::AnyAutomaton;
use crate::automaton::binary::Boundary;
use crate::automaton::gfq::FieldRule;
use crate::math::algebra::Verdict;
use crate::math::algebra::gfq::factorize;
use crate::notation::{parse_cells, parse_field_rules};

pub struct Setting {
    pub key: &'static str,
    /// The value in a spec file.
    pub toml: String,
    pub flag: Flag,
}

/// The same setting on a command line.
pub enum Flag {
    Default,
    Switch,
    Value(String),
    FileOnly,
}

#[derive(Default)]
struct Settings(Vec<Setting>);

impl Settings {
    fn add(&mut self, key: &'static str, toml: String, flag: Flag) {
        self.0.push(Setting { key, toml, flag });
    }

    fn text(&mut self, key: &'static str, value: &str) {
        self.add(key, quoted(value), Flag::Value(value.to_owned()));
    }

    fn number(&mut self, key: &'static str, value: impl ToString) {
        self.add(key, value.to_string(), Flag::Value(value.to_string()));
    }

    fn choice<T: serde::Serialize + Default + PartialEq>(&mut self, key: &'static str, value: T) {
        if value == T::default() {
            self.add(key, quoted(&value_name(&value)), Flag::Default);
        } else {
            self.text(key, &value_name(&value));
        }
    }

    fn switch(&mut self, key: &'static str, is_on: bool) {
        if is_on {
            self.add(key, "true".to_owned(), Flag::Switch);
        }
    }
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

/// `per_line` is chosen for each key so that its lines stay within 100 columns.
fn array<T: ToString>(items: impl IntoIterator<Item = T>, per_line: usize) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() <= per_line {
        return format!("[{}]", items.join(", "));
    }
    format!("[\n    {},\n]", joined(items.chunks(per_line).map(|line| line.join(", ")), ",\n    "))
}

fn field_rules(rules: &[FieldRule]) -> String {
    array(rules.iter().map(|rule| format!("[{}]", joined(rule, ", "))), 5)
}

impl Spec {
    /// The design's settings with `mirror` and `complement` as keys over the rules of this
    /// generated spec, if they are to be kept so.
    ///
    /// They are normally folded into the rules. But both undo themselves, so a spec that was
    /// rewritten in place would flip each time that the same command ran.
    pub fn restated(&self, design: &Design, is_in_place: bool) -> Result<Option<Vec<Setting>>> {
        let options = &self.automaton;
        let has_keys = self.is_from_file("mirror") || self.is_from_file("complement");
        let is_kept =
            self.is_generated() && self.is_from_file("rules") && (is_in_place || has_keys);
        if !is_kept {
            return Ok(None);
        }
        let Some(rules) = &options.rules else { return Ok(None) };
        let mut stated = Settings::default();
        let rules = match &design.automaton {
            AnyAutomaton::Binary(_) => array(self.binary_rules(&rules.0)?, 16),
            AnyAutomaton::Gfq(analysis) => {
                field_rules(&parse_field_rules(&rules.0, analysis.automaton.field)?)
            }
        };
        stated.add("rules", rules, Flag::FileOnly);
        stated.switch("mirror", is_set(options.mirror));
        if let Some(cells) = self.parse_option("complement", &options.complement, parse_cells)? {
            stated.add("complement", array(cells, 16), Flag::FileOnly);
        }
        let restate = |setting: Setting| match setting.key {
            "rules" => std::mem::take(&mut stated.0),
            _ => vec![setting],
        };
        Ok(Some(design.settings().into_iter().flat_map(restate).collect()))
    }
}

impl Design {
    pub fn settings(&self) -> Vec<Setting> {
        let mut settings = Settings::default();
        settings.add("version", FORMAT_VERSION.to_string(), Flag::Default);
        settings.text("name", &self.name);
        settings.choice("kind", self.kind());
        settings.choice("lang", self.language);
        self.automaton_settings(&mut settings);
        settings.switch("recover", self.recover.is_some());
        settings.switch("programmable", self.programmable);
        let digits = format!("{:x}", self.seed);
        let first = digits.find(|digit| digit != '0').unwrap_or(digits.len() - 1);
        settings.text("seed", &format!("0x{}", &digits[first..]));
        settings.choice("reset", self.reset);
        settings.switch("load", self.load && !self.kind().always_loads());
        settings.switch("serial_seed", self.serial_seed && !self.kind().always_loads());
        settings.switch("seed_parameter", self.seed_parameter.is_some());
        self.role_settings(&mut settings);
        if self.enable != self.default_enable() {
            settings.text("enable", &value_name(&self.enable));
        }
        settings.switch("assertions", self.assertions);
        settings.switch("testbench", self.companions.testbench);
        settings.switch("c_header", self.companions.c_header);
        settings.switch("dpi", self.companions.dpi);
        settings.switch("fusesoc", self.companions.fusesoc);
        if let Some(timescale) = &self.timescale {
            settings.text("timescale", timescale);
        }
        settings.switch("allow_non_maximal", self.maximal == Verdict::No);
        settings.switch("allow_unproved", self.maximal == Verdict::Unknown);
        let degrees = match &self.automaton {
            _ if !self.automaton.table().has_added_lines() => Vec::new(),
            AnyAutomaton::Binary(analysis) => {
                analysis.factors().unwrap_or_default().iter().map(|f| f.poly.degree()).collect()
            }
            AnyAutomaton::Gfq(analysis) => {
                factorize(&analysis.polynomial).iter().map(|f| f.poly.degree()).collect()
            }
        };
        let lines = degrees.into_iter().flat_map(|degree| {
            self.automaton.table().added_lines(self.automaton.q().into(), degree)
        });
        let lines = std::collections::BTreeSet::from_iter(lines);
        if !lines.is_empty() {
            settings.add(
                "factors",
                array(lines.iter().map(|line| quoted(line)), 1),
                Flag::FileOnly,
            );
        }
        settings.0
    }

    fn automaton_settings(&self, settings: &mut Settings) {
        let rules = self.automaton.rule_texts();
        let automaton = match &self.automaton {
            AnyAutomaton::Binary(analysis) => analysis.automaton(),
            AnyAutomaton::Gfq(analysis) => {
                settings.number("field", self.automaton.q());
                let arrays = field_rules(&analysis.automaton.rules);
                return settings.add("rules", arrays, Flag::Value(rules.join(",")));
            }
        };
        let flag = automaton.hybrid_mask().map_or(rules.join(","), |mask| mask.bit_string());
        settings.add("rules", array(&rules, 16), Flag::Value(flag));
        settings.choice::<Boundary>("boundary", automaton.boundary());
        if !automaton.injections().is_empty() {
            let items =
                automaton.injections().iter().map(|injection| quoted(&injection.to_string()));
            settings.add(
                "inject",
                array(items, 4),
                Flag::Value(joined(automaton.injections(), ",")),
            );
        }
        settings.switch("complete", automaton.spliced().is_some());
    }

    fn role_settings(&self, settings: &mut Settings) {
        let implied_data_width = match self.role {
            Role::Misr { .. } | Role::Bilbo { .. } => Some(self.width()),
            Role::Sisr { .. } => Some(1),
            Role::Generator { .. } | Role::Prng { .. } => None,
        };
        if let Some(data) = self.data() {
            if Some(data.width) == implied_data_width {
                settings.add("data_width", data.width.to_string(), Flag::Default);
            } else {
                settings.number("data_width", data.width);
            }
            settings.switch("mask", data.has_mask);
        }
        if let Some(shifter) = self.shifter() {
            let network = &shifter.network;
            settings.number("channels", network.taps.len());
            settings.number("separation", network.separation);
            let taps = network.taps.iter().map(|cells| format!("[{}]", joined(cells, ", ")));
            settings.add(
                "taps",
                array(taps, 4),
                if shifter.is_default { Flag::Default } else { Flag::FileOnly },
            );
        }
        if let Some(stage) = self.output() {
            settings.number("out_bits", stage.bits.len());
            settings.number("spacing", stage.spacing);
            settings.choice("mix", stage.mix);
        }
    }
}
