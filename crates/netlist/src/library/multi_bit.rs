//! A cell with bundles, such as a bank of flip-flops, as its bits side by side.

use std::collections::HashMap;

use super::syntax::{FUNCTIONS, Group};

/// The same cell with one pin for each member, and one `ff` or `latch` for each bit of a bank.
/// `None` if it has no bundles, or they differ in width, or it has a bus.
pub fn sliced(cell: &Group) -> Option<Group> {
    let members = |bundle: &Group| {
        Vec::from_iter(
            bundle.attribute("members").unwrap_or_default().split(' ').map(str::to_owned),
        )
    };
    let width = members(cell.groups("bundle").next()?).len();
    let mut vectors = HashMap::new();
    for group in &cell.groups {
        match (group.kind.as_str(), &group.names[..]) {
            ("bundle", [name]) => drop(vectors.insert(name, members(group))),
            ("ff_bank" | "latch_bank", [states @ .., bits]) if bits.parse() == Ok(width) => {
                for state in states {
                    vectors.insert(state, (0..width).map(|bit| format!("{state}_{bit}")).collect());
                }
            }
            ("bundle" | "ff_bank" | "latch_bank" | "bus", _) => return None,
            _ => {}
        }
    }
    if vectors.values().any(|names| names.len() != width || names.contains(&String::new())) {
        return None;
    }
    let mut groups = Vec::new();
    for group in &cell.groups {
        let (kind, names) = match group.kind.as_str() {
            "bundle" => ("pin", &group.names[..]),
            "ff_bank" | "latch_bank" => {
                (group.kind.trim_end_matches("_bank"), &group.names[..group.names.len() - 1])
            }
            "test_cell" => continue,
            _ => {
                groups.push(group.clone());
                continue;
            }
        };
        for bit in 0..width {
            let names = Vec::from_iter(names.iter().map(|name| vectors[name][bit].clone()));
            // What a member says of itself comes first.
            let own = group.groups("pin").filter(|pin| pin.names.contains(&names[0]));
            let attributes =
                own.chain([group]).flat_map(|it| &it.attributes).map(|(key, value)| {
                    let value = if FUNCTIONS.contains(&key.as_str()) {
                        renamed(value, |name| Some(&vectors.get(&name.to_owned())?[bit]))
                    } else {
                        value.clone()
                    };
                    (key.clone(), value)
                });
            let attributes = attributes.collect();
            groups.push(Group { kind: kind.to_owned(), names, attributes, ..Group::default() });
        }
    }
    Some(Group { groups, ..cell.clone() })
}

fn renamed<'a>(function: &str, new_name: impl Fn(&str) -> Option<&'a str>) -> String {
    let is_sign = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    let pieces = function.split_inclusive(is_sign).map(|piece| {
        let name = piece.trim_end_matches(is_sign);
        format!("{}{}", new_name(name).unwrap_or(name), &piece[name.len()..])
    });
    pieces.collect()
}
