//! Names in Yosys's JSON, as the source spells them.

use std::borrow::Cow;

use indexmap::IndexMap;

use super::Netlist;

/// Yosys writes a byte past ASCII as a negative 32-bit number: this, and two more hex digits.
const WIDENED: &str = r"\uFFFFFF";

/// The JSON with each such byte as itself.
pub fn with_plain_bytes(json: &[u8]) -> Cow<'_, str> {
    let text = String::from_utf8_lossy(json);
    if !text.contains(WIDENED) {
        return text;
    }
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = &text[..];
    while let Some((before, after)) = rest.split_once('\\') {
        bytes.extend(before.bytes());
        let escape = &rest[before.len()..];
        let digits = escape.strip_prefix(WIDENED).and_then(|it| it.get(..2));
        if let Some(byte) = digits.and_then(|it| u8::from_str_radix(it, 16).ok()) {
            bytes.push(byte);
            rest = &escape[WIDENED.len() + 2..];
        } else {
            let length = if after.starts_with('\\') { 2 } else { 1 };
            bytes.extend(escape[..length].bytes());
            rest = &escape[length..];
        }
    }
    bytes.extend(rest.bytes());
    Cow::Owned(String::from_utf8_lossy(&bytes).into_owned())
}

/// An older Yosys leaves the backslash before a name that starts with a digit.
pub fn plain(name: &str) -> &str {
    name.strip_prefix('\\')
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        .unwrap_or(name)
}

/// It does so before `$` too. Elsewhere that one stays, since a bare `$` marks Yosys's own names.
pub fn of_wire(name: &str) -> &str {
    name.strip_prefix('\\').filter(|rest| rest.starts_with('$')).unwrap_or(plain(name))
}

pub fn with_plain_keys<T>(map: IndexMap<String, T>) -> impl Iterator<Item = (String, T)> {
    map.into_iter().map(|(name, value)| (plain(&name).to_owned(), value))
}

impl Netlist {
    /// A name as Yosys's JSON had it. Released signatures have the flip-flops in the order of these.
    pub(crate) fn spelt_by_yosys(&self, name: &str) -> String {
        let mut spelt = String::new();
        if self.had_marked_names && name.starts_with(|c: char| c.is_ascii_digit()) {
            spelt.push('\\');
        }
        for byte in name.bytes() {
            if byte.is_ascii() {
                spelt.push(byte.into());
            } else {
                spelt += &format!("\u{ffff}FF{byte:02X}");
            }
        }
        spelt
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_yosyss_own_marks_are_taken_off() {
        let json =
            br#""\uFFFFFFC3\uFFFFFFA9 \\uFFFFFFC3 \\\uFFFFFFC3\uFFFFFFB6 \"\u0009\uFFFFFFE9""#;
        assert_eq!(with_plain_bytes(json), "\"é \\\\uFFFFFFC3 \\\\ö \\\"\\u0009\u{fffd}\"");
        assert_eq!([r"\1a", "1a", r"\$x", r"\\a"].map(plain), ["1a", "1a", r"\$x", r"\\a"]);
        assert_eq!([r"\1a", r"\$x"].map(of_wire), ["1a", "$x"]);
    }
}
