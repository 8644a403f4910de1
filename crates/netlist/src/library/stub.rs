//! What Yosys gets in place of a cell that we do not model: its pins and its area. Yosys refuses
//! a whole library for one cell that it cannot read, and must never map logic to such a cell.

use mlca_base::error::Result;

use super::syntax::Group;
use super::{CellType, Direction};

const MAX_BUS_WIDTH: u32 = 1 << 16;

pub fn text(cell: &CellType, group: &Group, library: &Group) -> Result<String> {
    let mut lines =
        vec![format!("cell (\"{}\") {{ area : {}; dont_use : true;", cell.name, cell.area)];
    for pin in &cell.pins {
        lines.push(format!(
            "pin (\"{}\") {{ direction : {}; }}",
            pin.port,
            pin.direction.keyword()
        ));
    }
    for vector in group.groups("bundle").chain(group.groups("bus")) {
        let name = vector.names.join(", ");
        let flaw = |what| vector.error(&format!("`{name}` of `{}` has no valid {what}", cell.name));
        let mut words = vector.groups("pin").filter_map(|pin| pin.attribute("direction"));
        let word = vector.attribute("direction").or_else(|| words.next()).unwrap_or_default();
        if word == "internal" {
            continue;
        }
        Direction::of(word).ok_or_else(|| flaw("direction"))?;
        if vector.kind == "bundle" {
            for member in vector.attribute("members").ok_or_else(|| flaw("members"))?.split(' ') {
                lines.push(format!("pin (\"{member}\") {{ direction : {word}; }}"));
            }
            continue;
        }
        let mut types = group.groups("type").chain(library.groups("type"));
        let shape =
            types.find(|it| it.names.first().map(String::as_str) == vector.attribute("bus_type"));
        let shape = shape.and_then(bits).ok_or_else(|| flaw("bus_type"))?;
        let number = lines.len();
        lines
            .push(format!("type (bits{number}) {{ base_type : array; data_type : bit; {shape} }}"));
        lines.push(format!("bus (\"{name}\") {{ bus_type : bits{number}; direction : {word}; }}"));
    }
    Ok(lines.join("\n") + " }")
}

/// The attributes of a type, with those that it leaves to be worked out.
fn bits(shape: &Group) -> Option<String> {
    let number = |key| shape.attribute(key).and_then(|value| value.parse::<u16>().ok());
    let (from, to) = match (number("bit_from"), number("bit_to")) {
        (Some(from), Some(to)) => (from, to),
        _ => (number("bit_width")?.checked_sub(1)?, 0),
    };
    let width = u32::from(from.abs_diff(to)) + 1;
    let downto = !matches!(shape.attribute("downto"), Some("false" | "0"));
    (width < MAX_BUS_WIDTH && number("bit_width").is_none_or(|given| u32::from(given) == width))
        .then(|| {
            format!("bit_width : {width}; bit_from : {from}; bit_to : {to}; downto : {downto};")
        })
}
