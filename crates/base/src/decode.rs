//! Bytes to text, however an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The encoding of a text that starts with these bytes, and the length of its byte-order mark.
/// Without a mark, a zero byte gives UTF-16 away, since our formats start with ASCII.
pub fn detect_encoding(start: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(start).unwrap_or(match start {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// Line ends become `\n` and no-break spaces become spaces. Bytes that are not UTF-8 can only be
/// in comments and paths, and are read as Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = detect_encoding(bytes);
    let (mut text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if is_malformed && encoding == UTF_8 {
        text = WINDOWS_1252.decode_without_bom_handling(&bytes[mark..]).0;
    }
    let text = text.trim_end_matches('\u{1a}').replace("\r\n", "\n");
    text.replace('\r', "\n").replace(['\u{a0}', '\u{202f}'], " ")
}
