use std::path::Path;

use mlca_base::decode::decode;
use mlca_base::error::{Error, Result};
use mlca_generator::math::random::SplitMix64;

use super::{Behaviour, Expr, Liberty};
use crate::xag::Words;

const LIBRARY: &str = r#"library (l) {
  cell (nand) {
    area : 3;
    pg_pin (VDD) { pg_type : primary_power; }
    pin (A) { direction : input; }
    pin (B) { direction : input; }
    pin (Y) {
      direction : output; /* a } in a comment */
      function : "!(A&B)";
      timing () { values ("1, 2", \
        "3, 4"); }
    }
  }
  cell (fill) { area : 1; }
}
"#;

fn read(text: &str) -> Result<Liberty> {
    let mut load = |path: &Path| match path.to_str().map(|path| path.replace('\\', "/")).as_deref()
    {
        Some("pdk/pin.inc") => Ok("pin (B) { direction : input }".to_owned()),
        Some("pdk/bad.inc") => Ok("\narea 3;".to_owned()),
        Some("pdk/self.inc") => Ok("include_file (self.inc);".repeat(6)),
        _ => Err(Error::input("no such file", "")),
    };
    Liberty::parse(Path::new("pdk/l.lib"), &decode(text.as_bytes()), &mut load)
}

fn edited(old: &str, new: &str) -> String {
    assert!(LIBRARY.contains(old), "{old}");
    LIBRARY.replacen(old, new, 1)
}

fn refusal(text: &str) -> String {
    let used = read(text).and_then(|liberty| liberty.library.cell("nand").map(drop));
    used.expect_err(text).to_string().replace("pdk\\", "pdk/")
}

#[test]
fn every_spelling_gives_the_same_gate_and_so_does_its_copy() {
    let both_pins = "pin (A) { direction : input; }\n    pin (B)";
    for text in [
        LIBRARY.to_owned(),
        edited("A&B", "A& \\\n B").replace('\n', "\r\n"),
        edited("function : ", "function : \\  \n"),
        edited("\"!(A&B)\";", "!A | \\\n !B // unquoted"),
        edited("output;", "output").replace("area : 3;", "area : 3"),
        edited(both_pins, "pin (A, \"B\")"),
        edited("pin (B) { direction : input; }", "include_file (pin.inc)"),
        edited("area : 1;", "pin (Y) { function : \"A&\"; }"),
    ] {
        let liberty = read(&text).unwrap();
        let copy = liberty.excerpt(&["nand"]);
        assert!(!copy.contains("include_file") && copy.matches("direction : input").count() == 2);
        for library in [liberty.library, read(&copy).unwrap().library] {
            let cell = library.cell("nand").unwrap().unwrap();
            assert_eq!(Vec::from_iter(cell.pins.iter().map(|pin| &pin.port)), ["A", "B", "Y"]);
            assert_eq!(cell.supplies, ["VDD"]);
            assert_eq!(cell.area, 3.0);
            let table = cell.outputs[0].1.evaluate(&mut Words, &[0b1010, 0b1100], 0);
            assert_eq!(table & 0b1111, 0b0111, "{text}");
        }
    }
}

#[test]
fn a_mistake_is_refused_with_its_file_and_line() {
    for (old, new, expected) in [
        ("area : 3", "area 3", "pdk/l.lib, line 3: expected `:` or `(` after `area`"),
        ("pin (B)", "pin (B", "line 6: expected a value or `)`, and found `{`"),
        ("comment */", "", "line 8: this comment never ends"),
        ("  }\n  cell (fill)", "\n  cell (fill)", "line 14: this cell is not directly inside"),
        ("area : 1; }", "area : 1; } }", "line 15: this `}` closes nothing"),
        ("area : 3;", "include_file (bad.inc);", "pdk/bad.inc, line 2: expected"),
        ("area : 3;", "include_file (gone.inc);", "pdk/l.lib, line 3: no such file"),
        ("area : 3;", "include_file (self.inc);", "nested too deeply"),
        ("A&B", "A&", "line 7: `!(A&)` is not a function of the pins of `nand`"),
        ("A&B", "A&C", "line 7: `!(A&C)` is not a function"),
        ("direction : input", "direction : inptu", "line 5: the pin `A` of `nand` has no valid"),
        ("area : 3", "area : big", "line 2: the area of `nand` is no number"),
        ("cell (fill)", "cell (nand)", "line 14: the cell `nand` is defined twice"),
    ] {
        let message = refusal(&edited(old, new));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_refused() {
    for length in 0..LIBRARY.trim_end().len() {
        assert!(read(&LIBRARY[..length]).is_err(), "{length}");
    }
}

#[test]
fn random_edits_never_panic_and_never_lose_a_cell_in_silence() {
    let mut random = SplitMix64::new(1);
    let signs = ["", "\\", "\\\n", "\"", "{", "}", "(", ")", ":", ";", ",", "/*", "//", "\n", "é"];
    let start = LIBRARY.find("area").unwrap();
    for _ in 0..5000 {
        let at = start + random.below(LIBRARY.find("  cell (fill)").unwrap() - start - 2);
        let mut text = LIBRARY.to_owned();
        text.replace_range(at..at + random.below(2), signs[random.below(signs.len())]);
        if let Ok(liberty) = read(&text) {
            assert_eq!(liberty.library.names().count(), 2, "{text}");
        }
    }
}

#[test]
fn cells_that_are_not_modelled_are_black_boxes() {
    let cells = r#"
        type (word) { bit_width : 4; }
        cell (ram) { bus (D) { bus_type : word; pin (D[3:0]) { direction : input; } }
            pin (Y) { direction : output; function : "D[0]"; } }
        cell (gate) { statetable ("CK E", "M") { table : "L L : - : L, \
            H - : - : N"; } pin (M) { direction : internal; } pin (CK) { direction : input; }
            pin (G) { direction : output; function : "CK&M"; } }
        cell (flop) { ff (IQ, IQN) { clocked_on : CK; next_state : D; clear : !RN }
            pin (CK, D, RN) { direction : input; } pin (Q) { direction : output; function : IQ; } }"#;
    let library = read(&format!("library (l) {{ {cells} }}")).unwrap().library;
    let cell = |name| library.cell(name).unwrap().unwrap();
    assert!(matches!(cell("ram").behaviour, Behaviour::Unknown));
    assert!(matches!(cell("gate").behaviour, Behaviour::Unknown));
    let flop = cell("flop").flip_flop().unwrap();
    assert_eq!(flop.next, Expr::Pin(1));
    assert_eq!(flop.clear.map(|clear| (clear.pin, clear.is_low)), Some((2, true)));
}

#[test]
#[ignore = "needs MLCA_REFERENCE_DIR"]
fn every_cell_of_the_makers_libraries_is_read() {
    let folder = Path::new(&std::env::var("MLCA_REFERENCE_DIR").unwrap()).join("cells");
    let kits = folder.read_dir().unwrap().map(|kit| kit.unwrap().path()).filter(|kit| kit.is_dir());
    let files = Vec::from_iter(kits.flat_map(|kit| kit.read_dir().unwrap()));
    assert!(files.len() >= 4);
    for file in files {
        let path = file.unwrap().path();
        let text = decode(&mlca_tools::Loaded::read(&path).unwrap().bytes);
        let library = read(&text).unwrap_or_else(|error| panic!("{path:?}: {error}")).library;
        assert!(library.unreadable.is_empty(), "{path:?}: {:?}", library.unreadable);
        let starts_a_cell = |line: &&str| line.replace([' ', '\t'], "").starts_with("cell(");
        assert_eq!(library.cells.len(), text.lines().filter(starts_a_cell).count(), "{path:?}");
    }
}

/// Its text, with as few parentheses as Liberty needs, and its values. Levels 0 to 2 are OR, AND
/// and XOR.
fn random_function(random: &mut SplitMix64, level: usize, depth: usize) -> (String, u64) {
    if level == 3 {
        let (text, value) = match random.below(2 + usize::from(depth > 0)) {
            2 => {
                let (inner, value) = random_function(random, 0, depth - 1);
                (format!("({inner})"), value)
            }
            pin => (["A", "B"][pin].to_owned(), [0b1010, 0b1100][pin]),
        };
        return match random.below(4) {
            0 => (format!("!{text}"), !value),
            1 => (format!("{text}'"), !value),
            _ => (text, value),
        };
    }
    let (left, a) = random_function(random, level + 1, depth);
    if random.below(2) == 0 {
        return (left, a);
    }
    let (right, b) = random_function(random, level + 1, depth);
    let sign = [["+", " | ", "|"], ["&", " ", "*"], ["^", " ^ ", "^"]][level][random.below(3)];
    (format!("{left}{sign}{right}"), [a | b, a & b, a ^ b][level])
}

#[test]
fn a_random_function_has_its_values_and_so_has_its_copy() {
    let mut random = SplitMix64::new(2);
    for _ in 0..300 {
        let (function, expected) = random_function(&mut random, 0, 1);
        let liberty = read(&edited("!(A&B)", &function)).unwrap();
        for library in [read(&liberty.cleaned).unwrap().library, liberty.library] {
            let value = &library.cells["nand"].outputs[0].1;
            assert_eq!(value.evaluate(&mut Words, &[0b1010, 0b1100], 0), expected, "{function}");
        }
    }
}

#[test]
fn a_scan_twin_must_behave_alike_and_take_data_on_its_data_pin() {
    let flop = |name: &str, next: &str, both: &str, more: &str| {
        format!(
            r#"cell ({name}) {{ pin (C, D, R, S) {{ direction : input; }} {more}
            ff (IQ, IQN) {{ clocked_on : C; next_state : "{next}"; clear : R; preset : S;
                clear_preset_var1 : {both}; }}
            pin (Q) {{ direction : output; function : IQ; }} }}"#
        )
    };
    for (next, both, roles, fits) in [
        ("D !E + I E", "L", "pin (I) { signal_type : test_scan_in; }", true),
        ("D !E + I E", "H", "", false),
        ("D E + I !E", "L", "pin (E) { signal_type : test_scan_enable_inverted; }", false),
        ("D E + I !E", "L", "pin (I) { signal_type : test_scan_in; }", false),
    ] {
        let more = format!("pin (E, I) {{ direction : input; }} test_cell () {{ {roles} }}");
        let cells = flop("plain", "D", "L", "") + &flop("twin", next, both, &more);
        let library = read(&format!("library (l) {{ {cells} }}")).unwrap().library;
        assert_eq!(library.scan_cell(&library.cells["plain"]).is_some(), fits, "{next} {both}");
    }
}
