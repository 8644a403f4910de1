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

#[test]
fn data_from_the_compactors_own_polynomial_gets_a_warning() {
    let sandbox = Sandbox::new();
    let states = |flags: &str| -> Vec<u32> {
        let text = sandbox.mlca(&format!("run --width 32 --steps 256 {flags}")).ok().stdout;
        text.lines().map(|line| u32::from_str_radix(&line[2..], 16).unwrap()).collect()
    };
    let compact = |flags: &str, words: &[u32]| {
        sandbox.write("data", String::from_iter(words.iter().map(|word| format!("{word:x}\n"))));
        let report = sandbox.json(&format!("signature --width 32 --data data {flags}"));
        (report["signature"] == "0x00000000", report["warnings"].to_string())
    };
    let own = states("--skip 99999");
    for words in [&own[..], &own[..2], &[&[0, 0], &own[..]].concat()] {
        let (is_zero, warnings) = compact("", words);
        assert!(is_zero && warnings.contains("own sequence"), "{warnings}");
    }
    sandbox.mlca("signature --width 32 --data data").ok().prints("different polynomials");

    let slice = |shift: u32, mask: u32| Vec::from_iter(own.iter().map(|it| it >> shift & mask));
    for (flags, words) in [
        ("--data-width 16", slice(8, 0xffff)),
        ("--kind sisr", slice(5, 1)),
        ("", states("--mirror")),
        ("", states("--complement 3")),
    ] {
        let (_, warnings) = compact(flags, &words);
        assert!(warnings.contains("this automaton's polynomial"), "{flags}: {warnings}");
    }

    let mut broken = own.clone();
    broken[255] ^= 1;
    for (flags, words) in [
        ("--min-cost", own.clone()),
        ("", states("--min-cost")),
        ("", broken),
        ("", vec![7; 256]),
        ("--kind sisr", slice(5, 1)[..40].to_vec()),
    ] {
        assert_eq!(compact(flags, &words), (false, "[]".to_owned()), "{flags}");
    }
}

#[test]
fn a_new_compactor_comes_with_the_hazard_and_the_cure() {
    let sandbox = Sandbox::new();
    let misr = sandbox.mlca("gen --width 32 --kind misr --name misr").ok();
    misr.prints("a dead RAM").prints("different polynomials");
    assert_eq!(sandbox.json("gen --width 32 --name plain")["warnings"].to_string(), "[]");
}

#[test]
fn the_cores_of_a_new_self_test_have_different_polynomials() {
    let sandbox = Sandbox::new();
    sandbox.write("c.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = XOR(a, b)");
    let polynomial = |spec| sandbox.json(&format!("analyze {spec}"))["polynomial"].clone();
    for (width, flags) in [(3, ""), (4, "--mirror"), (64, ""), (32, "--reseed"), (32, "")] {
        let sizes = format!("--width {width} --signature-width {width}");
        sandbox.mlca(&format!("bist c.bench --name t --patterns 3 {sizes} {flags}")).ok();
        assert_ne!(polynomial("t_generator.toml"), polynomial("t_compactor.toml"));
        assert_eq!(sandbox.json("analyze t_compactor.toml")["maximal"], "yes");
        sandbox.mlca("bist t.toml --check").ok();
    }
    sandbox.edit("t.toml", "compactor_rules = \"", "compactor_rules = \"1");
    sandbox.mlca("bist t.toml").refused("`compactor_rules` is not");
}
