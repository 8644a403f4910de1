use mlca_base::decode::decode;
use mlca_base::error::Result;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::math::algebra::{FactorTable, Poly};

const POLY_FORMATS: [PolyFormat; 9] = PolyFormat::ALL;
const DATA_FORMATS: [DataFormat; 4] =
    [DataFormat::Hex, DataFormat::Prefixed, DataFormat::Binary, DataFormat::Raw];

fn marked<T: std::fmt::Debug>(result: Result<T>) -> String {
    let error = result.unwrap_err();
    let excerpt = error.excerpt().unwrap();
    excerpt.text[excerpt.span.clone()].to_owned()
}

fn marks_whole_characters<T>(result: Result<T>) -> bool {
    let Err(error) = result else { return true };
    error.help().is_some() && error.excerpt().is_some_and(|e| e.text.get(e.span.clone()).is_some())
}

#[test]
fn every_notation_of_one_polynomial_is_read() {
    let expected = Poly::from(0x11d);
    for text in [
        "x^8 + x^4 + x^3 + x^2 + 1",
        "1+X^2+x^3+X^4+X^8",
        "x**8+x**4+x**3+x**2+x**0",
        "x^{8}+x^{4}+x^(3)+x^2+1",
        "x8+x4+x3+x2+1",
        "x⁸ + x⁴ + x³ + x² + 1",
        "D^8+D^4+D^3+D^2+1",
        "\u{feff}z^8\u{a0}+\u{a0}z^4\u{200b}+z^3+z^2+1\r\n",
        "8,4,3,2,0",
        "[8, 4, 3, 2]",
        "2 3 4 8",
        "0x11D",
        "9'h11d",
        "0b1_0001_1101",
    ] {
        assert_eq!(parse_polynomial(text, None, None).unwrap(), expected, "{text}");
    }
    for (text, format, width) in [
        ("0x1D", PolyFormat::Normal, Some(8)),
        ("8'h1D", PolyFormat::Normal, None),
        ("0xB8", PolyFormat::Reversed, None),
        ("8E", PolyFormat::Koopman, Some(8)),
    ] {
        assert_eq!(parse_polynomial(text, Some(format), width).unwrap(), expected, "{text}");
    }
}

#[test]
fn errors_mark_the_characters_at_fault() {
    let poly = |text| marked(parse_polynomial(text, None, None));
    assert_eq!(poly("x^4+x^4+x+1"), "x^4");
    assert_eq!(poly("x^4+y+1"), "y");
    assert_eq!(poly("x^4+z+1"), "z");
    assert_eq!(poly("x^4+2x+1"), "2");
    assert_eq!(poly("x^-4+x+1"), "x");
    assert_eq!(poly("x^4 x+1"), "x");
    assert_eq!(poly("0x1G"), "G");
    assert_eq!(poly("8'h11D"), "8");
    assert_eq!(poly("16'h1021"), "16'h1021");
    assert_eq!(poly("x^99999999999999999999999+1"), "x^99999999999999999999999");
    assert_eq!(marked(parse_rules("90,256,90")), "256");
    assert_eq!(marked(parse_rules("90,,90")), ",");
    assert_eq!(marked(parse_injections("2=x0&é")), "é");
    assert_eq!(marked(parse_injections("2=x0&12")), "12");
    assert_eq!(marked(parse_injections("9=x0&x1&x2&x3&x4&x5&x6&x7&x8")), "x8");
    assert_eq!(marked(parse_injections(&format!("2={}", "(".repeat(100_000)))), "");
}

#[test]
fn rule_vectors_are_read_in_both_forms() {
    for text in ["90,150,90,150", "(90, 150, 90, 150)", "[90 150 90 150]", "0101", " 01_01\n"] {
        assert_eq!(parse_rules(text).unwrap(), [90, 150, 90, 150], "{text}");
    }
    assert_eq!(parse_rules("0101 1").unwrap(), [90, 150, 90, 150, 150]);
    assert_eq!(parse_rules("110 110").unwrap(), [110, 110]);
}

#[test]
fn functions_follow_verilog_precedence() {
    let injections = parse_injections("9 = ~x0 & x[1] | x2 ^ x_3 & (x0 ^ 1), 7").unwrap();
    assert_eq!(injections[1], (7, None));
    for state in 0..16 {
        let x = |cell: usize| state >> cell & 1 == 1;
        assert_eq!(
            injections[0].1.as_ref().unwrap().evaluate(x),
            (!x(0) & x(1)) | (x(2) ^ (x(3) & !x(0)))
        );
    }
}

#[test]
fn text_is_decoded_as_editors_save_it() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    for bytes in [
        b"\xef\xbb\xbfa \xc3\xa9\r\n".to_vec(),
        b"a\xa0\xe9\r".to_vec(),
        utf16("\u{feff}a é\r\n", u16::to_le_bytes),
        utf16("\u{feff}a é\n", u16::to_be_bytes),
        utf16("a é\n", u16::to_le_bytes),
    ] {
        assert_eq!(decode(&bytes), "a é\n");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn notations_round_trip(middle in prop::collection::btree_set(1..300usize, 1..20)) {
        let poly = Poly::from_exponents(middle.into_iter().chain([0]));
        for format in POLY_FORMATS {
            let text = spell_polynomial(&poly, format).unwrap();
            prop_assert_eq!(&parse_polynomial(&text, Some(format), None).unwrap(), &poly);
        }
    }

    #[test]
    fn any_data_is_read_or_refused(
        text in r"(0x|[0-9a-fA-F]{1,20}|[01]{1,70}|[xz_@ \r\n]|//|/\*|\*/|\PC){0,12}",
        format in prop::sample::select(&DATA_FORMATS[..]),
        width in 1..70usize,
    ) {
        let mut taken = 0;
        match read_words(text.as_bytes(), "data", format, width, |_| taken += 1) {
            Ok(count) => prop_assert_eq!(count, taken),
            Err(error) => prop_assert_eq!(error.kind(), mlca_base::error::ErrorKind::BadInput),
        }
    }

    #[test]
    fn parsers_never_panic(
        text in "(0x|0b|8'h|2\\^|x|X|z|\\^|\\*\\*|[0-9]{1,3}|9{25}|[-+,=&|~()\\[\\]{}_' ]|[A-F]|²|é|\u{a0}|\\PC){0,12}",
        format in prop::option::of(prop::sample::select(&POLY_FORMATS[..])),
        width in prop::option::of(prop_oneof![0..20usize, any::<usize>()]),
    ) {
        prop_assert!(marks_whole_characters(parse_polynomial(&text, format, width)));
        prop_assert!(marks_whole_characters(parse_rules(&text)));
        prop_assert!(marks_whole_characters(parse_cells(&text)));
        prop_assert!(marks_whole_characters(parse_number(&text)));
prop_assert!(marks_whole_characters(parse_taps(&text)));
        let field = crate::math::algebra::gfq::Field::new(7);
        prop_assert!(marks_whole_characters(parse_field_polynomial(&text, field, width)));
        prop_assert!(marks_whole_characters(parse_field_rules(&text, field)));
        prop_assert!(marks_whole_characters(parse_injections(&text)));
        prop_assert!(marks_whole_characters(FactorTable::with_lines(&text)));
    }
}
