//! The keys of a spec file, read off the flags so that the two cannot drift apart.

use std::any::TypeId;

use clap::builder::PossibleValue;
use clap::{Arg, Args, Command};
use mlca_generator::design::{AutomatonOptions, CoreOptions, FORMAT_VERSION, Factors, Text};
use serde_json::{Map, Value, json};

fn flags() -> Command {
    CoreOptions::augment_args(AutomatonOptions::augment_args(Command::new("spec")))
}

fn values(flag: &Arg) -> Value {
    let parsed = flag.get_value_parser().type_id();
    let is = |candidate: TypeId| parsed == candidate;
    let names: Vec<_> = flag
        .get_possible_values()
        .iter()
        .flat_map(PossibleValue::get_name_and_aliases)
        .map(str::to_owned)
        .collect();
    if is(TypeId::of::<bool>()) {
        json!({"type": "boolean"})
    } else if !names.is_empty() {
        json!({"enum": names})
    } else if is(TypeId::of::<usize>()) || is(TypeId::of::<u64>()) {
        json!({"type": ["integer", "string"], "minimum": 0, "pattern": r"^\+?[0-9]+$"})
    } else if is(TypeId::of::<f64>()) {
        json!({"type": ["number", "string"], "minimum": 0, "pattern": r"^\+?[0-9.]+([eE][-+]?[0-9]+)?$"})
    } else if is(TypeId::of::<Factors>()) {
        json!({"type": ["string", "array"], "items": {"type": "string"}})
    } else if is(TypeId::of::<Text>()) && flag.get_id() == "poly" {
        json!({"type": ["string", "array"]})
    } else if is(TypeId::of::<Text>()) {
        json!({"type": ["string", "integer", "array"]})
    } else {
        json!({"type": "string"})
    }
}

pub fn schema() -> Value {
    let mut properties = Map::from_iter([("version".to_owned(), json!({"const": FORMAT_VERSION}))]);
    for flag in flags().get_arguments() {
        let mut property = values(flag);
        property["description"] = flag.get_help().map(ToString::to_string).into();
        properties.insert(flag.get_id().to_string(), property);
    }
    json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "mlca spec file",
        "type": "object",
        "required": ["version"],
        "additionalProperties": false,
        "properties": properties,
    })
}
