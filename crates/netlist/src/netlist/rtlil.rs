//! The parameters of cells in a dump of Yosys's RTLIL.

use std::collections::HashMap;

/// For each module, cell and parameter: the words between `parameter` and the name, and the value.
pub struct Dump<'a>(HashMap<[String; 3], (&'a str, &'a str)>);

/// Recent versions list the names first, and then write `$pub@12` or `$priv@12` for one.
#[derive(Default)]
struct Names<'a>(HashMap<&'a str, String>);

pub fn unescaped(name: &str) -> &str {
    name.trim_start_matches('\\')
}

impl<'a> Dump<'a> {
    pub fn read(rtlil: &'a str) -> Self {
        let mut parameters = HashMap::new();
        let mut names = Names::default();
        let mut module = String::new();
        let mut cell = String::new();
        for (keyword, rest) in rtlil.lines().filter_map(|line| line.trim_start().split_once(' ')) {
            let word = |place| rest.split(' ').nth(place).unwrap_or("");
            match keyword {
                "root" => names.define(word(0), "", rest),
                "suffix" => names.define(word(0), word(1), rest),
                "module" => module = names.get(word(0)),
                "cell" => cell = names.get(word(1)),
                "parameter" => {
                    let (flags, rest) = rest.split_at(rest.find(['\\', '$']).unwrap_or(0));
                    let (name, value) = rest.split_once(' ').unwrap_or((rest, ""));
                    parameters
                        .insert([module.clone(), cell.clone(), names.get(name)], (flags, value));
                }
                _ => {}
            }
        }
        Self(parameters)
    }

    pub fn parameter(&self, module: &str, cell: &str, name: &str) -> Option<(&'a str, &'a str)> {
        self.0.get(&[module, cell, name].map(|name| unescaped(name).to_owned())).copied()
    }
}

impl<'a> Names<'a> {
    /// The name is that of `prefix`, and then the string that ends the `line`.
    fn define(&mut self, number: &'a str, prefix: &str, line: &str) {
        let quoted = line.split_once('"').and_then(|(_, rest)| rest.strip_suffix('"'));
        let end = quoted.unwrap_or("").replace("\\\"", "\"").replace("\\\\", "\\");
        let name = self.0.get(prefix).cloned().unwrap_or_default() + &end;
        self.0.insert(number, name);
    }

    fn get(&self, word: &str) -> String {
        let number = word.strip_prefix("$pub@").or_else(|| word.strip_prefix("$priv@"));
        let listed = number.and_then(|number| self.0.get(number));
        unescaped(listed.map_or(word, String::as_str)).to_owned()
    }
}
