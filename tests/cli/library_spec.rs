//! The builder against TOML, and the places of errors.

use std::time::Duration;

use mlca::{Boundary, Enable, Error, Kind, Language, Mix, PolyFormat, Reset, Spec, SpecBuilder};

use crate::common::Sandbox;

fn named() -> SpecBuilder {
    Spec::builder().name("unit")
}

/// `keys` has `; ` between its lines.
fn parsed(keys: &str) -> Spec {
    format!("version = 1\nname = 'unit'\n{}", keys.replace("; ", "\n")).parse().unwrap()
}

fn rtl(spec: &Spec) -> Result<String, Error> {
    spec.core()?.rtl()
}

#[test]
fn the_builder_makes_the_same_cores_as_toml() {
    let wide = || named().width(16);
    let same = |builder: SpecBuilder, keys: &str| {
        assert_eq!(rtl(&builder.build()).unwrap(), rtl(&parsed(keys)).unwrap(), "{keys}");
    };
    same(named().poly("0x8E").poly_format(PolyFormat::Koopman), "poly = '0x11D'");
    same(named().rules([90, 150, 90, 150]).mirror(true), "rules = '0101'; mirror = true");
    same(named().rules_text("0101").complete(true), "rules = '0101'; complete = true");
    same(wide().min_cost(true).seed(77u8), "width = 16; min_cost = true; seed = 77");
    same(wide().boundary(Boundary::Intermediate), "width = 16; boundary = 'intermediate'");
    same(wide().complement([1, 4]).inject([7]), "width = 16; complement = [1, 4]; inject = 7");
    same(wide().inject_text("7=x5&x9"), "width = 16; inject = '7=x5&x9'");
    same(wide().recover(true).load(true), "width = 16; recover = true; load = true");
    same(wide().programmable(true), "width = 16; programmable = true");
    same(
        wide().serial_seed(true).c_header(true),
        "width = 16; serial_seed = true; c_header = true",
    );
    same(wide().testbench(true).fusesoc(true), "width = 16; testbench = true; fusesoc = true");
    same(wide().reset(Reset::AsyncLow), "width = 16; reset = 'async-low'");
    same(wide().enable(Enable::Plain), "width = 16; enable = 'plain'");
    same(wide().channels(3).separation(50), "width = 16; channels = 3; separation = 50");
    same(
        wide().taps([vec![0], vec![3, 9]]).separation(2),
        "width = 16; taps = '(0),(3,9)'; separation = 2",
    );
    same(
        wide().lang(Language::Systemverilog).assertions(true).timescale("1ns/1ps"),
        "width = 16; lang = 'sv'; assertions = true; timescale = '1ns/1ps'",
    );
    same(
        wide().kind(Kind::Misr).data_width(20).mask(true),
        "width = 16; kind = 'misr'; data_width = 20; mask = true",
    );
    same(
        wide().kind(Kind::Prng).out_bits(4).spacing(2).mix(Mix::None),
        "width = 16; kind = 'prng'; out_bits = 4; spacing = 2; mix = 'none'",
    );
    same(
        named().field(3).field_rules([[1, 2, 1], [2, 0, 1]]).allow_non_maximal(true),
        "field = 3; rules = '(1,2,1),(2,0,1)'; allow_non_maximal = true",
    );
}

#[test]
fn the_builder_meets_the_same_refusals_as_toml() {
    let same = |builder: SpecBuilder, keys: &str| {
        let [built, read] = [builder.build(), parsed(keys)].map(|spec| rtl(&spec).unwrap_err());
        assert_eq!(built.to_string(), read.to_string());
        assert_eq!((built.kind(), built.help()), (read.kind(), read.help()));
    };
    same(named(), "");
    same(named().poly("x^4+1"), "poly = 'x^4+1'");
    same(named().poly("x^4+x+1").rules([90, 150]), "poly = 'x^4+x+1'; rules = [90, 150]");
    same(named().width(8).seed(256u16), "width = 8; seed = 256");
    same(named().width(8).mask(true), "width = 8; mask = true");
    same(named().width(8).streams(2), "width = 8; streams = 2");
    same(named().width(8).factors(["2 4 7"]), "width = 8; factors = ['2 4 7']");
    same(named().width(8).factors_file("absent"), "width = 8; factors = 'absent'");
    same(named().width(4).field(3).budget(Duration::MAX), "width = 4; field = 3; budget = 1e19");
}

#[test]
fn an_error_marks_its_place_in_a_file_or_in_a_value() {
    let place = |error: Error| {
        let excerpt = error.excerpt().unwrap().clone();
        (excerpt.file, excerpt.span.start, excerpt.text[excerpt.span].to_owned())
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("unit.toml");
    std::fs::write(&path, "version = 1\nname = 'a-b'\nwidth = 8").unwrap();
    let in_file = rtl(&Spec::read(&path).unwrap()).unwrap_err();
    assert_eq!(place(in_file), (Some(path.display().to_string()), 21, "-".to_owned()));
    let in_value = rtl(&Spec::builder().name("a-b").width(8).build()).unwrap_err();
    assert_eq!(place(in_value), (None, 1, "-".to_owned()));
    assert_eq!(rtl(&named().build()).unwrap_err().excerpt(), None);
}

#[test]
fn the_library_knows_the_same_keys_as_the_flags() {
    let schema = Sandbox::new().mlca("schema").ok().stdout;
    let schema: serde_json::Value = serde_json::from_str(&schema).unwrap();
    let flags = schema["properties"].as_object().unwrap().keys().skip(1).map(String::as_str);
    let error = "version = 1\nzzz = 1".parse::<Spec>().unwrap_err();
    assert_eq!(
        error.help().unwrap(),
        format!("the keys are: {}", Vec::from_iter(flags).join(", "))
    );
}
