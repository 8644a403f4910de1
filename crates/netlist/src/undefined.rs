//! Modules that nothing defines, and the patterns that declare them to be black boxes.

use std::collections::BTreeSet;

use glob::Pattern;
use mlca_base::error::{Error, Result};

use crate::library::Behaviour;
use crate::netlist::Netlist;

#[derive(Default)]
pub struct Undefined {
    /// Those that no pattern declares.
    pub modules: Vec<String>,
    /// The patterns that match no black box.
    pub idle_patterns: Vec<String>,
}

pub fn parse_patterns(texts: &[String]) -> Result<Vec<Pattern>> {
    let parse = |text: &String| {
        Pattern::new(text).map_err(|error| {
            Error::input(
                format!("--black-box `{}` is no pattern: {}", text.escape_debug(), error.msg),
                "give a module's name, with * for any characters and ? for one",
            )
        })
    };
    texts.iter().map(parse).collect()
}

impl Undefined {
    /// Refuses a design that has nothing else.
    pub fn find(netlist: &Netlist, patterns: &[Pattern]) -> Result<Self> {
        let cells = netlist.instances.iter().map(|it| &it.cell);
        let boxes = cells.clone().filter(|it| matches!(it.behaviour, Behaviour::Unknown));
        let mut modules =
            BTreeSet::from_iter(boxes.clone().filter(|it| !it.is_defined).map(|it| &it.name));
        modules.retain(|name| !patterns.iter().any(|pattern| pattern.matches(name)));
        if let Some(first) = cells.clone().next()
            && cells.clone().all(|it| modules.contains(&it.name))
        {
            return Err(Error::input(
                format!(
                    "the design has only modules that nothing defines, such as `{}`",
                    first.name
                ),
                "give the library of a netlist with --liberty, or the missing files with --rtl",
            ));
        }
        let is_idle = |pattern: &&Pattern| !boxes.clone().any(|it| pattern.matches(&it.name));
        Ok(Self {
            modules: modules.into_iter().cloned().collect(),
            idle_patterns: patterns.iter().filter(is_idle).map(Pattern::to_string).collect(),
        })
    }
}
