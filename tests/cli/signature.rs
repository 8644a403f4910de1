//! `signature`.

use crate::common::{Ran, Sandbox};

/// Rule 150 in cells 1 and 2.
fn signature(flags: &str, data: impl AsRef<[u8]>) -> Ran {
    let sandbox = Sandbox::new();
    sandbox.write("data", data);
    sandbox.mlca(&format!("signature --rules 01100000 --data data --json {flags}"))
}

fn expected(words: &[u8]) -> String {
    format!("{:#04x}", words.iter().fold(0u8, |s, word| (s << 1) ^ (s >> 1) ^ (s & 0b110) ^ word))
}

#[test]
fn the_order_of_words_and_bits_is_the_documented_one() {
    for (data, value) in [("1\n0\n", "0x02"), ("0\n1\n", "0x01"), ("80\n0\n", "0x40")] {
        assert_eq!(signature("", data).ok().json()["signature"], value);
    }
}

#[test]
fn every_way_to_write_the_words_gives_one_signature() {
    let utf16 = "\u{feff}a5\r\n3\r\nff\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (flags, data) in [
        ("", b"a5\n03\nff".to_vec()),
        (
            "",
            b"\xef\xbb\xbf// 0x00000000\r\n@0 A_5 /* 12\r\n */ 0003 // \xe9\r\n@2\r\nFf\r\n\r\n"
                .to_vec(),
        ),
        ("", b"0xa5\n0X03\n0xff\n".to_vec()),
        ("", utf16),
        ("--data-format binary", b"1010_0101\n11\n11111111\n".to_vec()),
        ("--data-format raw", vec![0xa5, 3, 0xff]),
        ("--data-width 20", b"1a501\n3\n0f00f\n".to_vec()),
    ] {
        let found = signature(flags, &data).ok().json();
        assert_eq!(
            (&found["signature"], &found["words"]),
            (&expected(&[0xa5, 3, 0xff]).into(), &3.into()),
            "{data:?}"
        );
    }
    assert_eq!(
        signature("--kind sisr", "1 0 1 1").ok().json()["signature"],
        expected(&[1, 0, 1, 1])
    );
}

#[test]
fn bad_words_are_refused_with_their_line() {
    for (flags, data, words) in [
        ("", "00\r\n1x\r\n", "line 2: the word has an X"),
        ("", "00\n/*\n*/ 0x\n", "line 3: the word has an X"),
        ("--data-width 16", "0x1f\n", "line 1: the word has an X"),
        ("", "\n\n100\n", "line 3: the word does not fit in 8 bits"),
        ("--data-width 7", "80\n", "does not fit in 7 bits"),
        ("", "1g\n", "`g` is not a base-16 digit"),
        ("--data-format binary", "12\n", "base-2"),
        ("", "1\n@5 2\n", "line 2: this address skips"),
        ("", "1\n/* 2\n3\n", "line 2: this comment never ends"),
        ("", "// nothing\n", "holds no word"),
        ("--data-format raw --data-width 16", "abc", "byte 2 is cut short"),
        ("--data-format raw --data-width 4", "a", "does not fit in 4 bits"),
    ] {
        signature(flags, data).refused(words);
    }
    signature("--data-width 16 --data-format 0x", "0x1f\n").ok();
}
